//! Shares a batch's runs among the threads, and gathers them in order.

use std::sync::{Mutex, OnceLock};

use super::group::{Begun, Finished, Prepared};
use super::schedule::{Schedule, Task};
use super::{Batch, Method, Start};
use crate::cells::layout::Layout;
use crate::cells::problem::Reduced;
use crate::common::control::Control;
use crate::common::error::{Error, require};
use crate::common::random::Stream;
use crate::common::value::Value;
use crate::common::workers::Workers;
use crate::search::outcome::{Outcome, Run, StopReason};
use crate::search::settings::Settings;

/// Runs are gathered in blocks of this many, so that unwanted layouts do not pile up.
const BLOCK: usize = 4096;
/// The layouts of one block hold at most this many entries in all.
const BLOCK_PLACES: usize = 1 << 22;
/// A run with more proposals than this is long: a group of them takes about half a second.
const LONG_RUN: f64 = 4e6;

impl Batch {
    pub fn solve<T: Value>(
        &self,
        reduced: &Reduced<T>,
        settings: Settings<T>,
        control: &Control,
    ) -> Result<Outcome<T>, Error> {
        let problem = &reduced.whole;
        require(self.runs > 0, "there must be a run")?;
        if let Start::Scatter { cells, angles, .. } = &self.start {
            require(cells.len() == problem.locations && *angles > 0, "bad scatter start")?;
        }
        let workers = Workers::new(settings.threads.min(self.runs), control)?;
        let prepared = Prepared::new(self, reduced, control);
        let reached = |run: &Run<T>| settings.target.is_some_and(|target| run.cost <= target);
        let most = prepared.as_ref().map_or(1, Prepared::group_size);
        let may_end_early = settings.target.is_some()
            || control.time_limit.is_some()
            || self.has_long_runs(problem.facilities());
        let stream = |run| Stream::new(settings.seed, self.first_run.wrapping_add(run as u64));
        let record = |index: usize, finished: Option<Finished>| {
            // Run 0 always gives a layout, however early the stop.
            let Finished { start, layout, seconds } = finished.or_else(|| {
                (index == 0 || !reduced.has_choice()).then_some(())?;
                let start = self.plain_start(reduced, &mut stream(index));
                Some(Finished { layout: start.clone(), start, seconds: 0.0 })
            })?;
            let start_cost = reduced.cost(&start);
            let cost = if layout == start { start_cost } else { reduced.cost(&layout) };
            control.report((index + 1) as f64 / self.runs as f64, cost.to_f64());
            let run = Run { start_cost, cost, seconds, layout: reduced.expand(&layout) };
            Some((run, control.seconds()))
        };
        let mut outcome: Option<Outcome<T>> = None;
        let block = BLOCK.min(settings.threads.max(BLOCK_PLACES / problem.facilities()));
        for first in (0..self.runs).step_by(block) {
            let runs = first..self.runs.min(first + block);
            let Schedule { groups, tasks } =
                Schedule::new(runs, most, settings.threads, may_end_early);
            let begun: Vec<OnceLock<Vec<Mutex<Option<Begun>>>>> =
                groups.iter().map(|_| OnceLock::new()).collect();
            let task = |number: usize| {
                let Task { group, finishes } = &tasks[number];
                let is_wanted = |run: usize| run == 0 || !control.stopped();
                let members = groups[*group].clone();
                let begun = begun[*group].get_or_init(|| {
                    let ready = prepared.as_ref().filter(|_| is_wanted(members.start));
                    let runs =
                        ready.and_then(|x| x.begin(members.clone().map(stream).collect()).ok());
                    runs.into_iter().flatten().map(|run| Mutex::new(Some(run))).collect()
                });
                let mut done = Vec::new();
                for run in finishes.clone().take_while(|&run| is_wanted(run)) {
                    let own = begun.get(run - members.start).and_then(|x| x.lock().ok()?.take());
                    done.extend(record(run, own.and_then(|x| prepared.as_ref()?.finish(x).ok())));
                    if done.last().is_some_and(|run| reached(&run.0)) {
                        break;
                    }
                }
                (finishes.is_empty() || !done.is_empty()).then_some(done)
            };
            let is_last = |done: &Vec<(Run<T>, f64)>| done.iter().any(|run| reached(&run.0));
            let runs = workers.map_until(tasks.len(), task, is_last);
            for (mut run, ended) in runs.into_iter().flatten() {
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

    /// Whether a user might interrupt a group before its runs have cooled.
    fn has_long_runs(&self, facilities: usize) -> bool {
        let Method::Annealing(options) = self.method else { return false };
        options.epoch_factor as f64 * facilities as f64 * options.temperatures as f64 > LONG_RUN
    }

    pub(super) fn plain_start<T: Value>(
        &self,
        reduced: &Reduced<T>,
        stream: &mut Stream,
    ) -> Layout {
        match &self.start {
            Start::Given(layout) => reduced.restrict(layout, stream),
            _ => reduced.problem().random_layout(stream),
        }
    }
}
