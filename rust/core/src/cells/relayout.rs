//! Undoes relocations that do not lower the cost, so that ties favour the current layout.

use super::kernels::Occupancy;
use super::layout::{Layout, hamming_distance};
use super::problem::{Problem, Reduced};
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;

/// A pass follows each chain of displaced facilities to its end once. Starting again from the
/// middle of chains, it takes only about this many steps in all.
const REPEATED_STEPS: usize = 2048;
/// A sum of deltas in floats is off by less than this share of the problem's magnitude.
const ROUNDING: f64 = 1e-11;

/// Returns a permitted layout that costs no more than `layout`, and has as many facilities at their
/// `current` locations as it can find. `images` are rotations and reflections of `layout`.
pub fn with_fewest_moves<T: Value>(
    reduced: &Reduced<T>,
    layout: Layout,
    mut images: Vec<Layout>,
    current: &[u32],
    control: &Control,
) -> Layout {
    let (problem, permits) = (&reduced.whole, reduced.permits());
    let moves = |layout: &Layout| hamming_distance(layout, current);
    let is_permitted = |layout: &Layout| (0..layout.len()).all(|i| permits(i, layout[i] as usize));
    let cost = problem.cost(&layout);
    images.retain(|image| moves(image) < moves(&layout) && is_permitted(image));
    images.sort_by_key(moves);
    let mut images = images.into_iter().take_while(|_| !control.stopped());
    let costed = |image: Layout| Some((problem.cost(&image), image)).filter(|own| own.0 <= cost);
    let (max_cost, layout) = images.find_map(costed).unwrap_or((cost, layout));
    let occupancy = Occupancy::new(&layout, problem.locations, None);
    let mut reverter = MoveReverter { problem, permits, current, occupancy, max_cost, gained: 0.0 };
    while reverter.pass(control) == Ok(true) {}
    reverter.occupancy.layout().to_vec()
}

/// Moves facilities back *home*, which is their location in the current layout.
struct MoveReverter<'a, T, P> {
    problem: &'a Problem<T>,
    permits: P,
    current: &'a [u32],
    occupancy: Occupancy<'a>,
    /// The cost at the beginning, and how far it has fallen since.
    max_cost: T,
    gained: f64,
}

impl<T: Value, P: Fn(usize, usize) -> bool> MoveReverter<'_, T, P> {
    /// Tries to send each facility home, and returns whether any went.
    fn pass(&mut self, control: &Control) -> Result<bool, Stopped> {
        let n = self.current.len();
        let (mut seen, mut changed) = (vec![false; n], false);
        for facility in 0..n {
            let most = if seen[facility] { REPEATED_STEPS.div_ceil(n) } else { n };
            changed |= self.send_chain_home(facility, most, &mut seen, control);
            control.check()?;
        }
        Ok(changed)
    }

    /// Sends a facility home, then the one that it displaces, and so on, for at most `most` swaps.
    /// Keeps as many as do not raise the cost together, and returns whether it kept any.
    fn send_chain_home(
        &mut self,
        mut facility: usize,
        most: usize,
        seen: &mut [bool],
        control: &Control,
    ) -> bool {
        let (mut pending, mut total, mut misplaced, mut changed) = (Vec::new(), T::ZERO, 0, false);
        for step in 0..most {
            let [from, home] =
                [self.occupancy.layout(), self.current].map(|x| x[facility] as usize);
            if from == home || control.check_at(step).is_err() {
                break;
            }
            seen[facility] = true;
            total += self.problem.swap_delta(self.occupancy.layout(), from, home);
            misplaced -= self.misplaced(from, home);
            self.occupancy.swap(from, home);
            misplaced += self.misplaced(from, home);
            pending.push([from, home]);
            if misplaced <= 0 && self.costs_nothing(total.to_f64()) {
                self.gained -= total.to_f64();
                (total, misplaced, changed) = (T::ZERO, 0, true);
                pending.clear();
            }
            facility = self.occupancy.occupants(from, home).0;
            if facility == self.current.len() {
                break;
            }
        }
        pending.into_iter().rev().for_each(|[from, home]| self.occupancy.swap(from, home));
        changed
    }

    /// Whether the pending swaps do not raise the cost. A delta near zero may be rounding error, so
    /// the full cost decides then.
    fn costs_nothing(&self, delta: f64) -> bool {
        if T::EXACT {
            return delta <= 0.0;
        }
        let rounding = ROUNDING * self.problem.magnitude;
        delta <= rounding
            && (delta - self.gained < -rounding
                || self.problem.cost(self.occupancy.layout()) <= self.max_cost)
    }

    /// How many occupants of the two locations stand where they may not.
    fn misplaced(&self, first: usize, second: usize) -> isize {
        let (r, s) = self.occupancy.occupants(first, second);
        let is_misplaced = |i: usize, at: usize| i < self.current.len() && !(self.permits)(i, at);
        isize::from(is_misplaced(r, first)) + isize::from(is_misplaced(s, second))
    }
}
