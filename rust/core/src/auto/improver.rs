//! The local search that every new layout goes through, and its temperatures.

use super::session::Session;
use super::{Auto, knob};
use crate::Layout;
use crate::control::{Control, Stopped};
use crate::kernels::{Kind, Level, Purpose, Tables};
use crate::problem::{Problem, Value};
use crate::random::Stream;
use crate::searches::cooling::{Cooled, Cooling};
use crate::searches::pairs::Pairs;
use crate::searches::tabu::TabuRun;

/// How much of a layout's structure a search may melt.
#[derive(Clone, Copy, PartialEq)]
pub enum Heat {
    /// None: a plain descent.
    Cold,
    /// The details.
    Warm,
    /// All of it.
    Hot,
}

pub struct Improver<'a, T> {
    problem: &'a Problem<T>,
    control: &'a Control,
    tables: Tables,
    pub pairs: Pairs,
    pub uses_tabu: bool,
    hot: f64,
    warm: f64,
    cold: f64,
}

/// The coefficients of variation of the flows and of the distances, diagonals aside.
pub fn unevenness<T: Value>(problem: &Problem<T>) -> (f64, f64) {
    fn variation<T: Value>(size: usize, entries: impl Iterator<Item = (usize, (usize, T))>) -> f64 {
        let values = entries.filter(|(row, entry)| *row != entry.0).map(|(_, entry)| entry.1.to_f64());
        let (sum, squares) = values.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
        ((size * (size - 1)) as f64 * squares / (sum * sum) - 1.0).max(0.0).sqrt()
    }
    let (n, m) = (problem.facilities().max(1), problem.locations().max(1));
    let flows = (0..problem.facilities()).flat_map(|i| problem.flows().row(i).map(move |entry| (i, entry)));
    let distances = (0..problem.locations())
        .flat_map(|a| problem.distances_from(a).iter().copied().enumerate().map(move |entry| (a, entry)));
    (variation(n, flows), variation(m, distances))
}

impl<'a, T: Value> Improver<'a, T> {
    pub fn new(parts: Auto, problem: &'a Problem<T>, level: Level, control: &'a Control) -> Result<Self, Stopped> {
        let suits_tabu = problem.allowed().is_none() && problem.magnitude() < 1e17 && problem.axes().is_none() && problem.locations() <= 400 && {
            let (flows, distances) = unevenness(problem);
            flows.max(distances) < knob("CV", 0.9)
        };
        let uses_tabu = parts.tabu && (suits_tabu || knob("TABU", 0.0) > 0.0) && knob("TABU", 0.0) >= 0.0;
        let purpose = match (uses_tabu, parts.separable || problem.axes().is_none()) {
            (true, _) => Purpose::Tabu,
            (false, true) if knob("KIND", 0.0) > 0.0 => Purpose::Swaps([Kind::Field, Kind::Adjacency, Kind::Separable][knob("KIND", 0.0) as usize - 1]),
            (false, true) => Purpose::NearSwaps,
            (false, false) => Purpose::Swaps(Kind::Field),
        };
        let tables = Tables::new(problem, purpose, level, control)?;
        let mut pairs = Pairs::new(problem, control)?;
        if !parts.near_pairs {
            pairs.tiers = vec![0..pairs.pairs.len(); 1];
        }
        Ok(Self { problem, control, tables, pairs, uses_tabu, hot: 0.0, warm: 0.0, cold: 0.0 })
    }

    /// Estimated cycles for a search that is just long enough to be of use.
    pub fn least_effort(&self) -> f64 {
        let (n, m) = (self.problem.facilities() as f64, self.problem.locations() as f64);
        if self.uses_tabu {
            n * self.tabu_move_cycles()
        } else {
            (n * m).min(400.0 * m) * (self.tables.cycles.0 + 0.1 * self.tables.cycles.1)
        }
    }

    fn tabu_move_cycles(&self) -> f64 {
        let (n, m) = (self.problem.facilities() as f64, self.problem.locations() as f64);
        200.0 + 10.0 * m + 0.2 * n * m
    }

    /// Cools one random layout all the way, and notes the temperatures at which set shares of
    /// the whole fall in cost were still to come.
    pub fn calibrate(&mut self, session: &mut Session<T>) -> Result<(), Stopped> {
        if self.uses_tabu {
            return Ok(());
        }
        let profile = std::sync::OnceLock::new();
        session.run(1, |_, stream| {
            let start = self.problem.random_layout(stream);
            let mut largest: f64 = 0.0;
            for _ in 0..64 {
                let first = start[stream.below(start.len())] as usize;
                let second = stream.other_than(first, self.problem.locations());
                largest = largest.max(self.problem.swap_delta(&start, first, second).to_f64().abs());
            }
            let hottest = if largest > 0.0 { largest } else { self.problem.magnitude() } / self.tables.unit;
            let effort = (knob("PILOT", 12.0) * self.least_effort()).max(4e5);
            let cooled = self.cool(&start, (hottest, 1e-5 * hottest), effort, true, stream)?;
            profile.get_or_init(|| cooled.profile);
            Ok((cooled.layout, cooled.work))
        })?;
        let profile = profile.into_inner().unwrap_or_default();
        let melted = &profile[..profile.len().div_ceil(10)];
        let fall = melted.iter().map(|round| round.1).sum::<f64>() / melted.len().max(1) as f64;
        // Counting the rounds above a level smooths out the noise in any single one.
        let temperature_at = |share: f64| {
            let above = profile.iter().filter(|round| round.1 > share * fall).count();
            profile.get(above.min(profile.len().saturating_sub(1))).map_or(0.0, |round| round.0).max(f64::MIN_POSITIVE)
        };
        (self.hot, self.warm) = (temperature_at(knob("HOT", 0.5)), temperature_at(knob("WARM", 0.15)));
        self.cold = temperature_at(knob("COLD", 0.01)).min(self.warm * knob("COLDMAX", 0.5));
        if knob("V", 0.0) > 0.0 {
            eprintln!("rounds {} hot {:.1} warm {:.1} cold {:.1} cycles {:?}", profile.len(), self.hot, self.warm, self.cold, self.tables.cycles);
        }
        Ok(())
    }

    /// The improved layout, and the estimated cycles spent on it.
    pub fn improve(&self, start: &[u32], heat: Heat, effort: f64, stream: &mut Stream) -> Result<(Layout, f64), Stopped> {
        let effort = if heat == Heat::Cold { 0.0 } else { effort };
        if self.uses_tabu {
            let moves = start.len().max((effort / self.tabu_move_cycles()) as usize);
            let layout = self.tables.run(TabuRun { moves, start, stream, control: self.control })?;
            return Ok((layout, (moves + start.len() / 2) as f64 * self.tabu_move_cycles()));
        }
        let first = if heat == Heat::Hot { self.hot } else { self.warm * knob("SPREAD", 1.0).powf(2.0 * stream.unit() - 1.0) };
        let last = if heat == Heat::Hot { self.warm } else { first } * knob("COLDR", 0.5);
        let cooled = self.cool(start, (first, last), effort, false, stream)?;
        let table_cycles = self.tables.cycles.1 * start.len() as f64 / 2.0;
        Ok((cooled.layout, cooled.work + table_cycles))
    }

    fn cool(
        &self,
        start: &[u32],
        temperatures: (f64, f64),
        effort: f64,
        profiled: bool,
        stream: &mut Stream,
    ) -> Result<Cooled, Stopped> {
        let (cycles, pairs, control) = (self.tables.cycles, &self.pairs, self.control);
        let cooling = Cooling { temperatures, effort, cycles, pairs, stream, control, profiled };
        self.tables.walk(cooling, start, control)
    }
}
