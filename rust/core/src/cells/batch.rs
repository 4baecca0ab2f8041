//! The paper's routines: many independent runs of one start and one search.

use super::kernels::{Purpose, Tables};
use super::layout::Layout;
use super::problem::Reduced;
use super::searches::annealing::{Annealing, AnnealingRun};
use super::searches::craft::{Craft, CraftRun};
use super::starts::assign::Assignment;
use crate::common::control::{Control, Stopped};
use crate::common::error::{Error, require};
use crate::common::outcome::{Outcome, Run, StopReason};
use crate::common::points::Point;
use crate::common::random::Stream;
use crate::common::settings::Settings;
use crate::common::simd::Level;
use crate::common::value::Value;
use crate::common::workers::Workers;
use crate::scatter::graph::Graph;
use crate::scatter::links::Links;

/// Runs are gathered in blocks of this many, so that unwanted layouts do not pile up.
const BLOCK: usize = 4096;
/// Nor do a block's layouts hold more places than this.
const BLOCK_PLACES: usize = 1 << 22;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Craft(Craft),
    Annealing(Annealing),
}

#[derive(Clone, Debug)]
pub enum Start {
    Random,
    Given(Layout),
    /// Links with one angle, RotLinks with more. `cells` has a point for each location.
    Scatter {
        links: Links,
        angles: usize,
        assignment: Assignment,
        cells: Vec<Point>,
    },
}

#[derive(Clone, Debug)]
pub struct Batch {
    pub method: Method,
    pub start: Start,
    /// Run `k` draws from the stream `(seed, first_run + k)`.
    pub first_run: u64,
    pub runs: usize,
    pub keep_layouts: bool,
}

/// What the runs of a batch share.
struct Prepared<'a, T> {
    batch: &'a Batch,
    reduced: &'a Reduced<T>,
    tables: Tables,
    graph: Graph,
    cells: Vec<Point>,
    control: &'a Control,
}

impl Batch {
    pub fn solve<T: Value>(
        &self,
        reduced: &Reduced<T>,
        settings: Settings<T>,
        control: &Control,
    ) -> Result<Outcome<T>, Error> {
        let problem = reduced.whole();
        require(self.runs > 0, "there must be a run")?;
        match &self.start {
            Start::Random => {}
            Start::Given(layout) => problem.check_layout(layout)?,
            Start::Scatter { cells, angles, .. } => {
                require(cells.len() == problem.locations() && *angles > 0, "bad scatter start")?;
            }
        }
        let workers = Workers::new(settings.threads.min(self.runs), control)?;
        let prepared = self.prepare(reduced, settings.level, control);
        let reached = |run: &Run<T>| settings.target.is_some_and(|target| run.cost <= target);
        let mut outcome: Option<Outcome<T>> = None;
        let block = BLOCK.min(settings.threads.max(BLOCK_PLACES / problem.facilities()));
        for first in (0..self.runs).step_by(block) {
            let task = |offset: usize| {
                let index = first + offset;
                // Run 0 always gives a layout, however early the stop.
                (index == 0 || !control.stopped()).then_some(())?;
                let began = control.seconds();
                let mut stream =
                    Stream::new(settings.seed, self.first_run.wrapping_add(index as u64));
                let layouts = prepared.as_ref().and_then(|prepared| prepared.run(&mut stream).ok());
                let (start, layout) = layouts.or_else(|| {
                    let start = self.plain_start(reduced, &mut stream);
                    (index == 0 || !reduced.has_choice()).then(|| (start.clone(), start))
                })?;
                let start_cost = reduced.cost(&start);
                let cost = if layout == start { start_cost } else { reduced.cost(&layout) };
                control.report((index + 1) as f64 / self.runs as f64, cost.to_f64());
                let ended = control.seconds();
                Some((
                    Run {
                        start_cost,
                        cost,
                        seconds: ended - began,
                        layout: reduced.expand(&layout),
                    },
                    ended,
                ))
            };
            let runs = workers.map_until(block.min(self.runs - first), task, |run| reached(&run.0));
            for (mut run, ended) in runs {
                let outcome =
                    outcome.get_or_insert_with(|| Outcome::new(run.cost, &run.layout, ended));
                outcome.offer(run.cost, &run.layout, ended);
                outcome.searches += 1;
                if reached(&run) {
                    outcome.reason = StopReason::Target;
                }
                if !self.keep_layouts {
                    run.layout = Layout::new();
                }
                outcome.runs.push(run, control)?;
            }
            if control.stopped() || outcome.as_ref().is_some_and(|o| o.reason == StopReason::Target)
            {
                break;
            }
        }
        let mut outcome = outcome.expect("run 0 always gives a layout");
        if outcome.reason != StopReason::Target {
            outcome.reason = StopReason::short_of_goal(control, !control.stopped());
        }
        Ok(outcome)
    }

    /// `None` if there is nothing to search, or no time left to.
    fn prepare<'a, T: Value>(
        &'a self,
        reduced: &'a Reduced<T>,
        level: Level,
        control: &'a Control,
    ) -> Option<Prepared<'a, T>> {
        reduced.has_choice().then_some(())?;
        let purpose = match self.method {
            Method::Craft(_) => Purpose::Descent,
            Method::Annealing(_) => Purpose::RandomSwaps,
        };
        let tables = Tables::new(reduced.problem(), purpose, level, control).ok()?;
        let (graph, cells) = match &self.start {
            Start::Scatter { cells, .. } => {
                (reduced.problem().graph(control).ok()?, reduced.of_free_locations(cells))
            }
            _ => Default::default(),
        };
        Some(Prepared { batch: self, reduced, tables, graph, cells, control })
    }

    fn plain_start<T: Value>(&self, reduced: &Reduced<T>, stream: &mut Stream) -> Layout {
        match &self.start {
            Start::Given(layout) => reduced.restrict(layout, stream),
            _ => reduced.problem().random_layout(stream),
        }
    }
}

impl<T: Value> Prepared<'_, T> {
    /// One run's start and final layout.
    fn run(&self, stream: &mut Stream) -> Result<(Layout, Layout), Stopped> {
        let (problem, control) = (self.reduced.problem(), self.control);
        let start = match &self.batch.start {
            Start::Scatter { links, angles, assignment, .. } => {
                let plot = links.plot(&self.graph, stream, control)?;
                let finish = |layout: &mut Layout| {
                    problem.repair(layout, stream);
                    problem.cost(layout)
                };
                assignment.best_rotation(
                    &plot,
                    &self.cells,
                    *angles,
                    finish,
                    self.tables.level,
                    control,
                )?
            }
            _ => self.batch.plain_start(self.reduced, stream),
        };
        let layout = match self.batch.method {
            Method::Craft(options) => self.tables.run(CraftRun { options, start: &start, control }),
            Method::Annealing(options) => {
                let run = AnnealingRun { options, unit: self.tables.unit, stream, control };
                self.tables.walk(run, &start, control)
            }
        };
        let layout = layout.unwrap_or_else(|Stopped| start.clone());
        Ok((start, layout))
    }
}
