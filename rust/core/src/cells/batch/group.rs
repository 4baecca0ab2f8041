//! Makes a batch's runs. They begin in groups that share SIMD vectors, and finish one by one.

use super::{Batch, Method, Start};
use crate::cells::kernels::lockstep::{Lockstep, MAX_RUNS, MIN_RUNS, lockstep};
use crate::cells::kernels::{Purpose, Tables};
use crate::cells::layout::Layout;
use crate::cells::problem::Reduced;
use crate::cells::searches::annealing::{Annealing, AnnealingRun, Paused};
use crate::cells::searches::craft::CraftRun;
use crate::cells::searches::hot_epochs::hot_epochs;
use crate::common::control::{Control, Stopped};
use crate::common::points::Point;
use crate::common::random::Stream;
use crate::common::value::Value;
use crate::scatter::graph::Graph;

/// A run whose shared part is done.
pub struct Begun {
    stream: Stream,
    plot: Option<Vec<Point>>,
    /// The start, and the layout and state after the hot epochs.
    hot: Option<(Layout, (Layout, Paused))>,
    /// An equal share of its group's time.
    seconds: f64,
}

pub struct Finished {
    pub start: Layout,
    pub layout: Layout,
    pub seconds: f64,
}

/// What the runs of a batch share.
pub struct Prepared<'a, T> {
    batch: &'a Batch,
    reduced: &'a Reduced<T>,
    tables: Tables,
    /// The kernel for annealing's hot epochs, and for the costs of RotLinks' many layouts.
    lockstep: Option<Box<dyn Lockstep>>,
    /// The tables for the epochs after the hot ones.
    cold_tables: Option<Tables>,
    graph: Graph,
    cells: Vec<Point>,
    control: &'a Control,
}

impl<'a, T: Value> Prepared<'a, T> {
    /// Returns `None` if there is nothing to search, or no time left.
    pub fn new(batch: &'a Batch, reduced: &'a Reduced<T>, control: &'a Control) -> Option<Self> {
        let problem = reduced.has_choice().then(|| reduced.problem())?;
        let tables = |purpose| Tables::new(problem, purpose, control).ok();
        let (purpose, has_many_runs) = match batch.method {
            Method::Craft { .. } => (Purpose::Descent, false),
            Method::Annealing(_) => (Purpose::RandomSwaps, batch.runs >= MIN_RUNS),
        };
        let has_many_angles = matches!(batch.start, Start::Scatter { angles: 16.., .. });
        let lockstep =
            (has_many_runs || has_many_angles).then(|| lockstep(problem, control)).flatten();
        let cold_tables =
            (has_many_runs && lockstep.is_some()).then(|| tables(Purpose::ColdSwaps)).flatten();
        let tables = tables(purpose)?;
        let (graph, cells) = match &batch.start {
            Start::Scatter { cells, .. } => (
                problem.graph(control).ok()?,
                reduced.locations.iter().map(|&at| cells[at]).collect(),
            ),
            _ => Default::default(),
        };
        Some(Self { batch, reduced, tables, lockstep, cold_tables, graph, cells, control })
    }

    /// How many runs gain from being made together.
    pub fn group_size(&self) -> usize {
        match (&self.cold_tables, &self.batch.start) {
            (Some(_), _) => MAX_RUNS,
            (None, Start::Scatter { .. }) => self.control.level.float_lanes(),
            (None, _) => 1,
        }
    }

    /// Does the part of these runs that shares vectors: their plots and their hot epochs.
    pub fn begin(&self, mut streams: Vec<Stream>) -> Result<Vec<Begun>, Stopped> {
        let began = self.control.seconds();
        let plots = match &self.batch.start {
            Start::Scatter { links, .. } => {
                links.plots(&self.graph, &mut streams, links.steps, self.control)?
            }
            _ => Vec::new(),
        };
        let mut hot = Vec::new();
        if let (Method::Annealing(options), Some(lockstep)) = (self.batch.method, &self.lockstep)
            && streams.len() >= MIN_RUNS
        {
            let starts =
                streams.iter_mut().enumerate().map(|(k, own)| self.start(plots.get(k), own));
            let starts = starts.collect::<Result<Vec<_>, _>>()?;
            let (unit, control) = (self.tables.unit, self.control);
            let paused = hot_epochs(&options, &**lockstep, unit, &starts, &mut streams, control);
            hot.extend(starts.into_iter().zip(paused));
        }
        let seconds = (self.control.seconds() - began) / streams.len() as f64;
        let (mut plots, mut hot) = (plots.into_iter(), hot.into_iter());
        let begun = |stream| Begun { stream, plot: plots.next(), hot: hot.next(), seconds };
        Ok(streams.into_iter().map(begun).collect())
    }

    /// Does the rest of one run. If it is stopped in its search, it returns the best layout so far.
    pub fn finish(&self, begun: Begun) -> Result<Finished, Stopped> {
        let Begun { mut stream, plot, hot, seconds } = begun;
        let (control, began) = (self.control, self.control.seconds());
        let (start, paused) = match hot {
            Some((start, paused)) => (start, Some(paused)),
            None => (self.start(plot.as_ref(), &mut stream)?, None),
        };
        let layout = match self.batch.method {
            Method::Craft { max_swaps } => {
                let run = CraftRun { max_swaps, start: &start, control };
                self.tables.with_model(run).unwrap_or_else(|Stopped| start.clone())
            }
            Method::Annealing(options) => self.anneal(options, &start, paused, &mut stream),
        };
        Ok(Finished { start, layout, seconds: seconds + control.seconds() - began })
    }

    fn start(&self, plot: Option<&Vec<Point>>, stream: &mut Stream) -> Result<Layout, Stopped> {
        let (Start::Scatter { angles, assignment, .. }, Some(plot)) = (&self.batch.start, plot)
        else {
            return Ok(self.batch.plain_start(self.reduced, stream));
        };
        let (problem, lockstep) = (self.reduced.problem(), self.lockstep.as_ref());
        let finish = |layout: &mut Layout| {
            problem.repair(layout, stream);
            lockstep.map_or_else(|| problem.cost(layout), |x| T::from_i64(x.cost(layout)))
        };
        assignment.best_rotation(plot, &self.cells, *angles, finish, self.control)
    }

    /// Makes a whole annealing run, or the rest of one that has paused at a layout.
    fn anneal(
        &self,
        options: Annealing,
        start: &Layout,
        paused: Option<(Layout, Paused)>,
        stream: &mut Stream,
    ) -> Layout {
        let (layout, paused) = paused.unzip();
        let best = paused.as_ref().map_or(start, |paused| &paused.best).clone();
        let cold = self.cold_tables.as_ref().filter(|_| paused.is_some());
        let (tables, control) = (cold.unwrap_or(&self.tables), self.control);
        let run = AnnealingRun { options, unit: tables.unit, stream, control, paused };
        tables.with_kernel(run, layout.as_ref().unwrap_or(start), control).unwrap_or(best)
    }
}
