//! The local search that improves every new layout: simulated annealing or tabu search.

use std::sync::OnceLock;

use super::options::Auto;
use super::strategy;
use crate::cells::kernels::{Kernel, Purpose, ReplicaModel, Tables};
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::cells::searches::insertions::Insertions;
use crate::cells::searches::nearness::Nearness;
use crate::cells::searches::neighbourhood::Neighbourhood;
use crate::cells::searches::sweep_annealing::{Annealed, SweepAnnealing};
use crate::cells::searches::tabu::TabuRun;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;
use crate::common::value::Value;

/// Estimated cycles to set up a subproblem, for each pair of its locations.
const SET_UP: f64 = 150.0;

/// The temperature at which an anneal starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Temperature {
    /// No annealing, only a descent.
    Zero,
    /// This multiple of the warm temperature, which keeps a layout's large-scale structure.
    Warm(f64),
    /// A temperature that rearranges the whole layout.
    Hot,
}

/// The kinds of local search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Annealing by swaps.
    Swaps,
    /// Annealing by insertions, on a single row.
    Insertions,
    /// Tabu search, which is faster where annealing would accept few swaps.
    Tabu,
}

pub struct LocalSearch<'a, T> {
    pub problem: &'a Problem<T>,
    pub control: &'a Control,
    pub nearness: Nearness<'a, T>,
    pub pairs: Neighbourhood,
    pub strategy: Strategy,
    pub insertions: Option<Insertions<'a, T>>,
    /// The model for annealing many layouts at once, if the problem allows that.
    pub replica_model: Option<ReplicaModel>,
    /// The temperatures of [`Temperature::Hot`] and [`Temperature::Warm`], in units of cost.
    pub hot: f64,
    pub warm: f64,
    tables: Tables,
    /// Tables for an occasional tabu search under an annealing strategy, made when first needed.
    tabu_tables: OnceLock<Option<Tables>>,
}

impl<'a, T: Value> LocalSearch<'a, T> {
    pub fn new(
        parts: Auto,
        problem: &'a Problem<T>,
        control: &'a Control,
    ) -> Result<Self, Stopped> {
        let strategy = strategy::choose(problem, parts.tabu);
        let purpose = match strategy.annealing {
            None => Purpose::Tabu,
            _ if !parts.separable && problem.axes.is_some() => Purpose::Swaps(Kernel::Field),
            _ if strategy.clustered || !parts.direct => Purpose::NearSwaps,
            _ => Purpose::WarmNearSwaps,
        };
        let nearness = Nearness::new(problem, control)?;
        let mut pairs = Neighbourhood::new(&nearness, control)?;
        if !parts.near_pairs && !pairs.pairs.is_empty() {
            pairs.tiers = vec![0..pairs.pairs.len(); 1];
        }
        // Without a time limit the number of tasks may not depend on the threads, and the few tasks
        // that replicas need would leave cores idle.
        let may_use_replicas = parts.replicas
            && control.time_limit.is_some()
            && strategy.annealing.is_some()
            && !pairs.pairs.is_empty();
        Ok(Self {
            replica_model: may_use_replicas.then(|| ReplicaModel::of(problem, control)).flatten(),
            problem,
            control,
            nearness,
            pairs,
            strategy,
            insertions: if parts.insertions { Insertions::of(problem, control)? } else { None },
            hot: 0.0,
            warm: 0.0,
            tables: Tables::new(problem, purpose, control)?,
            tabu_tables: OnceLock::new(),
        })
    }

    pub fn swap_cycles(&self) -> f64 {
        self.tables.cycles.1
    }

    /// The estimated cycles of the shortest useful search, in which other efforts are measured.
    pub fn effort_unit(&self) -> f64 {
        match self.strategy.annealing {
            None => self.problem.facilities() as f64 * self.swap_cycles(),
            Some(_) => annealing_unit(self.problem, &self.tables),
        }
    }

    /// Returns the improved layout, and the estimated cycles spent on it.
    pub fn improve(
        &self,
        start: &[u32],
        (method, temperature): (Method, Temperature),
        effort: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let set_up = self.swap_cycles() * start.len() as f64 / 2.0;
        if self.strategy.annealing.is_none() || method == Method::Tabu {
            return self.tabu(start, effort, stream);
        }
        let (first, last) = self.temperatures(temperature, stream);
        if let (Method::Insertions, Some(insertions)) = (method, &self.insertions) {
            let last = last * INSERTION_COOLING;
            return Ok(insertions.anneal(start, (first, last), effort, stream, self.control));
        }
        let effort = if temperature == Temperature::Zero { 0.0 } else { effort };
        let annealed = self.anneal(start, (first, last), effort, stream)?;
        Ok((annealed.layout, set_up + annealed.work))
    }

    /// Draws the first and the last temperature of an anneal.
    pub fn temperatures(&self, temperature: Temperature, stream: &mut Stream) -> (f64, f64) {
        let share = if let Temperature::Warm(share) = temperature { share } else { 1.0 };
        let warm = share * self.warm * TEMPERATURE_NOISE.powf(2.0 * stream.unit() - 1.0);
        let first = if temperature == Temperature::Hot { self.hot.max(warm) } else { warm };
        (first, warm.min(self.warm) * self.strategy.annealing.map_or(1.0, |x| x.cooling))
    }

    fn tabu(
        &self,
        start: &[u32],
        effort: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let made = || Tables::new(self.problem, Purpose::Tabu, self.control).ok();
        let tables = match self.strategy.annealing {
            Some(_) => self.tabu_tables.get_or_init(made).as_ref().ok_or(Stopped)?,
            None => &self.tables,
        };
        let (n, cycles) = (start.len(), tables.cycles.1);
        let moves = n.max((effort / cycles) as usize);
        let (layout, made) =
            tables.with_model(TabuRun { moves, start, stream, control: self.control })?;
        Ok((layout, (n / 2 + made) as f64 * cycles))
    }

    /// Anneals a smaller problem, whose costs are in this one's units, for so many effort units.
    pub fn anneal_subproblem<V: Value>(
        &self,
        problem: &Problem<V>,
        start: &[u32],
        temperatures: (f64, f64),
        efforts: f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let control = self.control;
        let tables = &Tables::new(problem, Purpose::NearSwaps, control)?;
        let pairs = &Neighbourhood::new(&Nearness::new(problem, control)?, control)?;
        let effort = efforts * annealing_unit(problem, tables);
        let search = SweepAnnealing { temperatures, effort, tables, pairs, stream, control };
        let annealed = tables.with_kernel(search, start, control)?;
        Ok((annealed.layout, annealed.work + SET_UP * problem.locations.pow(2) as f64))
    }

    pub fn anneal(
        &self,
        start: &[u32],
        temperatures: (f64, f64),
        effort: f64,
        stream: &mut Stream,
    ) -> Result<Annealed, Stopped> {
        let Self { tables, pairs, control, .. } = self;
        let search = SweepAnnealing { temperatures, effort, tables, pairs, stream, control };
        tables.with_kernel(search, start, control)
    }
}

/// The effort unit of annealing: about one proposal for each pair of a facility and a location.
fn annealing_unit<T: Value>(problem: &Problem<T>, tables: &Tables) -> f64 {
    let (n, (proposal, swap)) = (problem.facilities(), tables.cycles);
    (n.min(MAX_UNIT_FACILITIES) * problem.locations.min(mostly_empty_limit(n))) as f64
        * (proposal + 0.1 * swap)
}
