//! The local search that every new layout goes through, and its temperatures.

use std::sync::OnceLock;

use super::ledger::{Ledger, Member};
use super::parts::Auto;
use super::style::Style;
use crate::cells::kernels::{Kind, Purpose, Tables};
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::cells::searches::cooling::{Cooled, Cooling};
use crate::cells::searches::pairs::{Pairs, roomy};
use crate::cells::searches::tabu::TabuRun;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;
use crate::common::simd::Level;
use crate::common::value::Value;

/// Children's first temperatures vary by this factor either way, which forgives a rough pilot.
const WARMTH_SPREAD: f64 = 1.45;
/// The pilot's length, in least efforts.
const PILOT_EFFORTS: f64 = 10.0;
/// The pilot's last temperature over its first.
const PILOT_COOLING: f64 = 1e-5;

/// How much of a layout's structure a search may melt.
#[derive(Clone, Copy, PartialEq)]
pub enum Heat {
    /// None: a plain descent.
    Cold,
    /// The details, at this share of the usual temperature.
    Warm(f64),
    /// All of it.
    Hot,
}

pub struct Improver<'a, T> {
    problem: &'a Problem<T>,
    control: &'a Control,
    tables: Tables,
    pub pairs: Pairs,
    pub style: Style,
    hot: f64,
    warm: f64,
}

impl<'a, T: Value> Improver<'a, T> {
    pub fn new(
        parts: Auto,
        problem: &'a Problem<T>,
        level: Level,
        control: &'a Control,
    ) -> Result<Self, Stopped> {
        let style = Style::of(problem, parts.tabu);
        let purpose = match (style.annealing.is_none(), parts.separable || problem.axes().is_none())
        {
            (true, _) => Purpose::Tabu,
            (false, true) => Purpose::NearSwaps,
            (false, false) => Purpose::Swaps(Kind::Field),
        };
        let tables = Tables::new(problem, purpose, level, control)?;
        let mut pairs = Pairs::new(problem, control)?;
        if !parts.near_pairs && !pairs.pairs.is_empty() {
            pairs.tiers = vec![0..pairs.pairs.len(); 1];
        }
        Ok(Self { problem, control, tables, pairs, style, hot: 0.0, warm: 0.0 })
    }

    /// Estimated cycles for a search that is just long enough to be of use.
    pub fn least_effort(&self) -> f64 {
        let (n, m) = (self.problem.facilities() as f64, self.problem.locations() as f64);
        let (proposal, swap) = self.tables.cycles;
        match self.style.annealing {
            None => n * swap,
            _ => {
                n.min(400.0)
                    * m.min(roomy(self.problem.facilities()) as f64)
                    * (proposal + 0.1 * swap)
            }
        }
    }

    /// Cools one random layout all the way, and notes the temperatures at which set shares of
    /// the whole fall in cost were still to come. Returns that layout.
    pub fn calibrate(&mut self, ledger: &mut Ledger<T>) -> Result<Option<Member<T>>, Stopped> {
        let Some(shares) = self.style.annealing else { return Ok(None) };
        let profile = OnceLock::new();
        let mut pilot = ledger.run(1, |_, stream| {
            let start = self.problem.random_layout(stream);
            let hottest = self.large_delta(&start, stream) / self.tables.unit;
            let effort = (PILOT_EFFORTS * self.least_effort()).clamp(4e5, 1e9);
            // A tenth of the time limit, at a billion cycles a second.
            let effort = self.control.time_limit().map_or(effort, |limit| effort.min(1e8 * limit));
            let cooled = self.cool(&start, (hottest, PILOT_COOLING * hottest), effort, stream)?;
            profile.get_or_init(|| cooled.profile);
            Ok((cooled.layout, cooled.work))
        })?;
        let profile = profile.into_inner().unwrap_or_default();
        let melted = &profile[..profile.len().div_ceil(10)];
        let fall = melted.iter().map(|round| round.1).sum::<f64>() / melted.len().max(1) as f64;
        // Counting the rounds above a level smooths out the noise in any single one.
        let temperature_at = |share: f64| {
            let above = profile.iter().filter(|round| round.1 > share * fall).count();
            profile
                .get(above)
                .or(profile.last())
                .map_or(0.0, |round| round.0)
                .max(f64::MIN_POSITIVE)
        };
        (self.hot, self.warm) = (temperature_at(shares.hot), temperature_at(shares.warm));
        Ok(pilot.pop())
    }

    /// The largest of a few random deltas.
    fn large_delta(&self, layout: &[u32], stream: &mut Stream) -> f64 {
        let sample = |_| {
            let first = layout[stream.below(layout.len())] as usize;
            let second = stream.other_than(first, self.problem.locations());
            self.problem.swap_delta(layout, first, second).to_f64().abs()
        };
        let largest = (0..64).map(sample).fold(0.0, f64::max);
        if largest > 0.0 { largest } else { self.problem.magnitude().max(f64::MIN_POSITIVE) }
    }

    /// The improved layout, and the estimated cycles spent on it.
    pub fn improve(
        &self,
        start: &[u32],
        heat: Heat,
        effort: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let swap = self.tables.cycles.1;
        let set_up = swap * start.len() as f64 / 2.0;
        let Some(temperatures) = self.style.annealing else {
            let moves = start.len().max((effort / swap) as usize);
            let layout =
                self.tables.run(TabuRun { moves, start, stream, control: self.control })?;
            return Ok((layout, set_up + moves as f64 * swap));
        };
        let share = if let Heat::Warm(share) = heat { share } else { 1.0 };
        let warm = share * self.warm * WARMTH_SPREAD.powf(2.0 * stream.unit() - 1.0);
        let first = if heat == Heat::Hot { self.hot } else { warm };
        let effort = if heat == Heat::Cold { 0.0 } else { effort };
        let cooled = self.cool(start, (first, warm * temperatures.cooling), effort, stream)?;
        Ok((cooled.layout, set_up + cooled.work))
    }

    fn cool(
        &self,
        start: &[u32],
        temperatures: (f64, f64),
        effort: f64,
        stream: &mut Stream,
    ) -> Result<Cooled, Stopped> {
        let (cycles, pairs, control) = (self.tables.cycles, &self.pairs, self.control);
        let reach_far = self.style.clustered;
        let cooling = Cooling { temperatures, effort, cycles, reach_far, pairs, stream, control };
        self.tables.walk(cooling, start, control)
    }
}
