//! The ways to make a new layout, and the record of which ones pay.

use std::sync::Mutex;

use super::breeding::Breeder;
use super::improver::{Heat, Improver, Moves};
use super::ledger::{Ledger, Member};
use super::parts::Auto;
use super::payoff::Payoff;
use super::{coarse, style, windows};
use crate::cells::layout::Layout;
use crate::cells::relaxed::Relaxed;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;

/// Below this many locations there is no smaller part worth solving by itself.
const DIVISIBLE: usize = 40;
/// No success counts as more than this many typical ones.
const LARGEST_GAIN: f64 = 4.0;
/// A heat twice or half the usual one begins with this share of its work.
const OCTAVE_SHARE: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    /// From a random layout.
    Fresh,
    Relaxed,
    Crossed,
    RegionsSwapped,
    Coarse,
    Windows,
    /// Windows that begin by swapping two regions.
    SwappedWindows,
    /// The mother as she is.
    Reheated,
}

/// How a child came about.
#[derive(Clone, Copy)]
struct Birth {
    way: Way,
    search: (Moves, Heat),
    mother: usize,
    work: f64,
}

pub struct Nursery<'a, T> {
    pub improver: &'a Improver<'a, T>,
    pub breeder: &'a Breeder<'a, T>,
    relaxed: Option<&'a Relaxed<'a>>,
    ways: Payoff<Way>,
    moves: Payoff<Moves>,
    heats: Payoff<Heat>,
    typical_gain: f64,
}

impl<'a, T: Value> Nursery<'a, T> {
    /// `is_alone` if there is only ever one parent. The figures are first shares of the work, with
    /// a population and alone.
    pub fn new(
        parts: Auto,
        improver: &'a Improver<T>,
        breeder: &'a Breeder<T>,
        relaxed: Option<&'a Relaxed>,
        is_alone: bool,
    ) -> Self {
        let style = improver.style;
        let divides = style.annealing.is_some() && improver.problem.locations() >= DIVISIBLE;
        let share = |is_on: bool, [together, alone]: [f64; 2]| {
            f64::from(is_on) * if is_alone { alone } else { together }
        };
        let favour = |most: f64| if parts.payoff { most } else { 1.0 };
        let has_windows = parts.windows && divides;
        let ways = [
            (Way::Fresh, share(true, [0.05, 0.0])),
            (Way::Relaxed, share(relaxed.is_some(), [0.02, 0.0])),
            (Way::Crossed, share(parts.crossover, [1.0 - style.region_swaps, 0.0])),
            (Way::RegionsSwapped, share(parts.region_swaps, [style.region_swaps, 0.1])),
            (Way::Coarse, share(parts.multilevel && divides, [0.15, 0.15])),
            (Way::Windows, share(has_windows, [0.06, 0.3])),
            (Way::SwappedWindows, share(has_windows, [0.15, 0.2])),
            (Way::Reheated, share(true, [if parts.crossover { 0.0 } else { 0.7 }, 0.5])),
        ];
        let may_use_tabu = parts.tabu && style::suits_tabu(improver.problem);
        let moves = [
            (Moves::Swaps, 1.0),
            (Moves::Insertions, share(improver.row.is_some(), [1.0, 4.0])),
            (Moves::Tabu, share(may_use_tabu && style.annealing.is_some(), [0.03, 0.03])),
        ];
        let coolest = if is_alone { 0.125 } else { style.annealing.map_or(1.0, |x| x.coolest) };
        let heats = [0.06, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0].map(|warmth: f64| {
            let octaves = (coolest / warmth).max(warmth).max(1.0).log2();
            (Heat::Warm(warmth), OCTAVE_SHARE.powf(octaves))
        });
        Self {
            improver,
            breeder,
            relaxed,
            ways: Payoff::new(ways, favour(6.0)),
            moves: Payoff::new(moves, favour(20.0)),
            heats: Payoff::new(heats, favour(6.0)),
            typical_gain: 0.0,
        }
    }

    pub fn favourite_moves(&self) -> Moves {
        self.moves.favourite()
    }

    pub fn fresh(&self, effort: f64, stream: &mut Stream) -> Result<(Layout, f64), Stopped> {
        let start = self.improver.problem.random_layout(stream);
        self.improver.improve(&start, (self.moves.draw(stream), Heat::Hot), effort, stream)
    }

    /// Makes `count` children, and returns the `size` members that stay, `spacing` apart.
    pub fn generation(
        &mut self,
        ledger: &mut Ledger<T>,
        parents: Vec<Member<T>>,
        (count, effort): (usize, f64),
        (size, spacing): (usize, usize),
    ) -> Result<Vec<Member<T>>, Stopped> {
        let births = Mutex::new(vec![None; count]);
        let children = ledger.run(count, |index, stream| {
            let (layout, birth) = self.child(&parents, effort, stream)?;
            births.lock().map_err(|_| Stopped)?[index] = Some(birth);
            Ok((layout, birth.work))
        })?;
        let everyone = parents.iter().chain(&children).cloned().collect();
        let survivors = self.breeder.select(everyone, size, spacing);
        let births = births.into_inner().map_err(|_| Stopped)?;
        for (child, birth) in children.iter().zip(births.into_iter().flatten()) {
            let has_it = |members: &[Member<T>]| members.iter().any(|x| x.cost == child.cost);
            let gain = (parents[birth.mother].cost - child.cost).to_f64();
            let is_gain = gain > 0.0 && (size == 1 || has_it(&survivors)) && !has_it(&parents);
            // A child that is much like its mother adds little to a population.
            let moved = child
                .layout
                .iter()
                .zip(&parents[birth.mother].layout)
                .filter(|x| x.0 != x.1)
                .count();
            let novelty = if size > 1 {
                (moved as f64 / (spacing + 1) as f64).min(1.0).powf(1.5)
            } else {
                1.0
            };
            self.record(birth, if is_gain { gain } else { 0.0 }, novelty);
        }
        Ok(survivors)
    }

    fn record(&mut self, birth: Birth, mut gain: f64, novelty: f64) {
        if gain > 0.0 {
            let known = if self.typical_gain > 0.0 { self.typical_gain } else { gain };
            self.typical_gain = known.powf(0.8) * gain.powf(0.2);
            gain = novelty * (gain / self.typical_gain).powf(0.7).min(LARGEST_GAIN);
        }
        self.ways.record(birth.way, birth.work, gain);
        if !matches!(birth.way, Way::Windows | Way::SwappedWindows) {
            self.moves.record(birth.search.0, birth.work, gain);
            if birth.search.0 != Moves::Tabu {
                self.heats.record(birth.search.1, birth.work, gain);
            }
        }
    }

    fn child(
        &self,
        parents: &[Member<T>],
        effort: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, Birth), Stopped> {
        let (improver, problem) = (self.improver, self.improver.problem);
        let (way, mut search) =
            (self.ways.draw(stream), (self.moves.draw(stream), self.heats.draw(stream)));
        // The population is roughly in order of cost, so this favours the better parents.
        let mother = stream.below(parents.len()).min(stream.below(parents.len()));
        let own = &parents[mother].layout;
        let (mut layout, work) = match (way, self.relaxed) {
            (Way::Windows | Way::SwappedWindows, _) => {
                let (layout, work) =
                    windows::improve(improver, own, way == Way::SwappedWindows, effort, stream)?;
                return Ok((layout, Birth { way, search, mother, work }));
            }
            (Way::Fresh, _) => {
                search.1 = Heat::Hot;
                (problem.random_layout(stream), 0.0)
            }
            (Way::Relaxed, Some(relaxed)) => relaxed.wander(stream)?,
            (Way::Crossed, _) if parents.len() > 1 => {
                let other = &parents[stream.other_than(mother, parents.len())].layout;
                (self.mutated(self.breeder.cross(own, other, stream), stream), 0.0)
            }
            (Way::RegionsSwapped, _) => {
                (self.mutated(self.breeder.swap_regions(own, stream), stream), 0.0)
            }
            (Way::Coarse, _) => coarse::rearranged(improver, own, stream)?,
            _ => (own.clone(), 0.0),
        };
        problem.repair(&mut layout, stream);
        // A cool search has less to do.
        let is_one_of_many =
            parents.len() > 1 && improver.style.annealing.is_some() && search.0 != Moves::Tabu;
        let effort = match search.1 {
            Heat::Warm(warmth) if is_one_of_many => effort * warmth.sqrt(),
            _ => effort,
        };
        let (layout, more) = improver.improve(&layout, search, effort, stream)?;
        Ok((layout, Birth { way, search, mother, work: work + more }))
    }

    fn mutated(&self, mut layout: Layout, stream: &mut Stream) -> Layout {
        for _ in 0..(self.improver.style.mutation * layout.len() as f64 * stream.unit()) as usize {
            let first = stream.below(layout.len());
            let second = stream.other_than(first, layout.len());
            layout.swap(first, second);
        }
        layout
    }
}
