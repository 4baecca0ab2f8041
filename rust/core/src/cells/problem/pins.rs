//! Folds fixed facilities into placement costs, so that no search has to know about them.

use super::definition::Problem;
use crate::cells::layout::Layout;
use crate::common::control::Control;
use crate::common::error::{Error, require};
use crate::common::order::distinct_below;
use crate::common::random::Stream;
use crate::common::value::Value;

/// A problem with pins (fixed facilities), reduced to the free facilities on the free locations.
pub struct Reduced<T> {
    pub whole: Problem<T>,
    /// Pairs of facility and location.
    fixed: Vec<(usize, usize)>,
    /// The reduced problem, if there are pins. It is made once, so that no solve waits for it.
    folded: Option<Problem<T>>,
    /// The free facilities, and the free locations.
    facilities: Vec<usize>,
    pub locations: Vec<usize>,
}

impl<T: Value> Reduced<T> {
    pub fn new(
        whole: Problem<T>,
        fixed: Vec<(usize, usize)>,
        control: &Control,
    ) -> Result<Self, Error> {
        let free = |count: usize, side: fn(&(usize, usize)) -> usize| {
            require(distinct_below(fixed.iter().map(side), count), "bad pins")?;
            let mut is_free = vec![true; count];
            fixed.iter().for_each(|pin| is_free[side(pin)] = false);
            Ok::<_, Error>((0..count).filter(|&index| is_free[index]).collect())
        };
        let facilities = free(whole.facilities(), |pin| pin.0)?;
        let locations = free(whole.locations, |pin| pin.1)?;
        let mut reduced = Self { whole, fixed, folded: None, facilities, locations };
        reduced.whole.is_feasible(reduced.permits()).then_some(()).ok_or(Error::Infeasible)?;
        if !reduced.fixed.is_empty() {
            let Self { whole, facilities, locations, .. } = &reduced;
            reduced.folded =
                Some(whole.subproblem(facilities, locations, &reduced.pin_of(), control)?);
        }
        Ok(reduced)
    }

    /// The problem without pins. Its costs differ from the whole problem's by a constant.
    pub fn problem(&self) -> &Problem<T> {
        self.folded.as_ref().unwrap_or(&self.whole)
    }

    /// Whether there is more than one layout to choose from.
    pub fn has_choice(&self) -> bool {
        !self.facilities.is_empty() && self.locations.len() > 1
    }

    /// The cost in the whole problem of a layout of the free facilities.
    pub fn cost(&self, layout: &[u32]) -> T {
        match self.folded {
            Some(_) => self.whole.cost(&self.expand(layout)),
            None => self.whole.cost(layout),
        }
    }

    /// What the pins cost among themselves, which every layout adds to [`Self::problem`]'s cost.
    pub fn constant(&self) -> T {
        let (pin_of, mut total) = (self.pin_of(), T::ZERO);
        for &(facility, at) in &self.fixed {
            let distances = self.whole.distances_from(at);
            for (other, flow) in self.whole.flows.row(facility) {
                total += pin_of[other].map_or(T::ZERO, |pin| flow * distances[pin]);
            }
            total += self.whole.placement(facility, at);
        }
        total
    }

    /// A function that says whether a facility may stand at a location.
    pub fn permits(&self) -> impl Fn(usize, usize) -> bool {
        let (pin_of, whole) = (self.pin_of(), &self.whole);
        move |i, at| pin_of[i].is_none_or(|pin| pin == at) && whole.allows(i, at)
    }

    fn pin_of(&self) -> Vec<Option<usize>> {
        let mut pin_of = vec![None; self.whole.facilities()];
        self.fixed.iter().for_each(|&(facility, at)| pin_of[facility] = Some(at));
        pin_of
    }

    /// Converts a layout of the free facilities into one of the whole problem.
    pub fn expand(&self, layout: &[u32]) -> Layout {
        let mut whole = vec![0; self.whole.facilities()];
        self.fixed.iter().for_each(|&(facility, at)| whole[facility] = at as u32);
        for (&facility, &at) in self.facilities.iter().zip(layout) {
            whole[facility] = self.locations[at as usize] as u32;
        }
        whole
    }

    /// The free part of a whole layout. Facilities that break a constraint move elsewhere.
    pub fn restrict(&self, whole: &[u32], stream: &mut Stream) -> Layout {
        let slot = |&facility: &usize| self.locations.binary_search(&(whole[facility] as usize));
        let mut vacant = vec![true; self.locations.len()];
        self.facilities.iter().flat_map(slot).for_each(|at| vacant[at] = false);
        let mut vacancies = (0..vacant.len()).filter(|&at| vacant[at]);
        let placed =
            self.facilities.iter().filter_map(|i| slot(i).ok().or_else(|| vacancies.next()));
        let mut layout: Layout = placed.map(|at| at as u32).collect();
        self.problem().repair(&mut layout, stream);
        layout
    }
}
