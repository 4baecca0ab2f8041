//! The local searches that every new layout goes through.

use std::sync::OnceLock;

use super::parts::Auto;
use super::style;
use crate::cells::kernels::{Kind, Pasture, Purpose, Tables};
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::cells::searches::cooling::{Cooled, Cooling};
use crate::cells::searches::insertions::Row;
use crate::cells::searches::pairs::{Pairs, roomy};
use crate::cells::searches::tabu::TabuRun;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;
use crate::common::simd::Level;
use crate::common::value::Value;

/// Estimated cycles, for each pair of locations, to set a small problem up.
const SET_UP: f64 = 150.0;

/// How much of a layout's structure a search may melt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heat {
    /// None: a plain descent.
    Cold,
    /// The details, at this share of the usual temperature.
    Warm(f64),
    /// All of it.
    Hot,
}

/// Which moves an anneal makes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moves {
    Swaps,
    /// Only on a row.
    Insertions,
    /// Always the best swap, which is quicker where few would be accepted.
    Tabu,
}

pub struct Improver<'a, T> {
    pub problem: &'a Problem<T>,
    pub control: &'a Control,
    pub pairs: Pairs,
    pub style: Strategy,
    pub row: Option<Row<'a, T>>,
    /// For annealing many layouts at once, where that is quicker.
    pub pasture: Option<Pasture>,
    /// The temperatures of [`Heat::Hot`] and [`Heat::Warm`], in units of cost.
    pub hot: f64,
    pub warm: f64,
    tables: Tables,
    /// Made when first needed, if the style anneals.
    tabu_tables: OnceLock<Option<Tables>>,
    level: Level,
}

impl<'a, T: Value> Improver<'a, T> {
    pub fn new(
        parts: Auto,
        problem: &'a Problem<T>,
        level: Level,
        control: &'a Control,
    ) -> Result<Self, Stopped> {
        let style = style::choose(problem, parts.tabu);
        let purpose = match (style.annealing.is_none(), parts.separable || problem.axes().is_none())
        {
            (true, _) => Purpose::Tabu,
            (false, true) if style.clustered || !parts.direct => Purpose::NearSwaps,
            (false, true) => Purpose::WarmNearSwaps,
            (false, false) => Purpose::Swaps(Kind::Field),
        };
        let tables = Tables::new(problem, purpose, level, control)?;
        let mut pairs = Pairs::new(problem, level, control)?;
        if !parts.near_pairs && !pairs.pairs.is_empty() {
            pairs.tiers = vec![0..pairs.pairs.len(); 1];
        }
        let row = if parts.insertions { Row::of(problem, control)? } else { None };
        // With no time limit the tasks may not follow the threads, and few flocks would leave cores idle.
        let may_flock = parts.replicas
            && control.time_limit().is_some()
            && style.annealing.is_some()
            && !pairs.pairs.is_empty();
        let pasture = may_flock.then(|| Pasture::of(problem, level, control)).flatten();
        Ok(Self {
            pasture,
            problem,
            control,
            pairs,
            style,
            row,
            hot: 0.0,
            warm: 0.0,
            tables,
            tabu_tables: OnceLock::new(),
            level,
        })
    }

    pub fn swap_cycles(&self) -> f64 {
        self.tables.cycles.1
    }

    /// Estimated cycles for a search that is just long enough to be of use.
    pub fn least_effort(&self) -> f64 {
        match self.style.annealing {
            None => self.problem.facilities() as f64 * self.swap_cycles(),
            Some(_) => annealing_unit(self.problem, &self.tables),
        }
    }

    /// The improved layout, and the estimated cycles spent on it.
    pub fn improve(
        &self,
        start: &[u32],
        (moves, heat): (Moves, Heat),
        effort: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let swap = self.swap_cycles();
        let set_up = swap * start.len() as f64 / 2.0;
        if self.style.annealing.is_none() || moves == Moves::Tabu {
            return self.tabu(start, effort, stream);
        }
        let (first, last) = self.temperatures(heat, stream);
        if let (Moves::Insertions, Some(row)) = (moves, &self.row) {
            let last = last * INSERTION_COOLING;
            return Ok(row.anneal(start, (first, last), effort, stream, self.control));
        }
        let effort = if heat == Heat::Cold { 0.0 } else { effort };
        let cooled = self.cool(start, (first, last), effort, stream)?;
        Ok((cooled.layout, set_up + cooled.work))
    }

    /// The first and the last of an anneal.
    pub fn temperatures(&self, heat: Heat, stream: &mut Stream) -> (f64, f64) {
        let share = if let Heat::Warm(share) = heat { share } else { 1.0 };
        let warm = share * self.warm * TEMPERATURE_NOISE.powf(2.0 * stream.unit() - 1.0);
        let first = if heat == Heat::Hot { self.hot.max(warm) } else { warm };
        (first, warm.min(self.warm) * self.style.annealing.map_or(1.0, |x| x.cooling))
    }

    fn tabu(
        &self,
        start: &[u32],
        effort: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let made = || Tables::new(self.problem, Purpose::Tabu, self.level, self.control).ok();
        let tables = match self.style.annealing {
            Some(_) => self.tabu_tables.get_or_init(made).as_ref().ok_or(Stopped)?,
            None => &self.tables,
        };
        let (n, cycles) = (start.len(), tables.cycles.1);
        let moves = n.max((effort / cycles) as usize);
        let (layout, made) = tables.run(TabuRun { moves, start, stream, control: self.control })?;
        Ok((layout, (n / 2 + made) as f64 * cycles))
    }

    /// Anneals a smaller problem whose costs are in this one's units, for so many least efforts.
    pub fn anneal_other<V: Value>(
        &self,
        problem: &Problem<V>,
        start: &[u32],
        temperatures: (f64, f64),
        efforts: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let control = self.control;
        let tables = &Tables::new(problem, Purpose::NearSwaps, self.level, control)?;
        let pairs = &Pairs::new(problem, self.level, control)?;
        let effort = efforts * annealing_unit(problem, tables);
        let cooled =
            Cooling { temperatures, effort, tables, pairs, stream, control }.anneal(start)?;
        Ok((cooled.layout, cooled.work + SET_UP * problem.locations().pow(2) as f64))
    }

    pub fn cool(
        &self,
        start: &[u32],
        temperatures: (f64, f64),
        effort: f64,
        stream: &mut Stream,
    ) -> Result<Cooled, Stopped> {
        let Self { tables, pairs, control, .. } = self;
        Cooling { temperatures, effort, tables, pairs, stream, control }.anneal(start)
    }
}

/// The effort unit of annealing: about one proposal for each pair of a facility and a location.
fn annealing_unit<T: Value>(problem: &Problem<T>, tables: &Tables) -> f64 {
    let (n, (proposal, swap)) = (problem.facilities(), tables.cycles);
    (n.min(MAX_UNIT_FACILITIES) * problem.locations().min(roomy(n))) as f64
        * (proposal + 0.1 * swap)
}
