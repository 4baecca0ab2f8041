//! Shares a batch's runs among the threads, and gathers them in order.

use std::ops::Range;

use super::group::{Finished, Prepared};
use super::{Batch, Method, Start};
use crate::cells::layout::Layout;
use crate::cells::problem::Reduced;
use crate::common::control::Control;
use crate::common::error::{Error, require};
use crate::common::outcome::{Outcome, Run, StopReason};
use crate::common::random::Stream;
use crate::common::settings::Settings;
use crate::common::value::Value;
use crate::common::workers::Workers;

/// Runs are gathered in blocks of this many, so that unwanted layouts do not pile up.
const BLOCK: usize = 4096;
/// Nor do a block's layouts hold more places than this.
const BLOCK_PLACES: usize = 1 << 22;
/// Proposals. A group of such runs takes about half a second.
const LONG_RUN: f64 = 4e6;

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
        let prepared = Prepared::new(self, reduced, settings.level, control);
        let reached = |run: &Run<T>| settings.target.is_some_and(|target| run.cost <= target);
        let most = prepared.as_ref().map_or(1, Prepared::group_size);
        let may_end_early = settings.target.is_some()
            || control.time_limit().is_some()
            || self.has_long_runs(problem.facilities());
        let task = |runs: Range<usize>| {
            // Run 0 always gives a layout, however early the stop.
            (runs.start == 0 || !control.stopped()).then_some(())?;
            let stream =
                |k: usize| Stream::new(settings.seed, self.first_run.wrapping_add(k as u64));
            let mut streams: Vec<Stream> = runs.clone().map(stream).collect();
            let mut done = Vec::with_capacity(runs.len());
            let mut record = |Finished { start, layout, seconds }| {
                let start_cost = reduced.cost(&start);
                let cost = if layout == start { start_cost } else { reduced.cost(&layout) };
                let share = (runs.start + done.len() + 1) as f64 / self.runs as f64;
                control.report(share, cost.to_f64());
                let run = Run { start_cost, cost, seconds, layout: reduced.expand(&layout) };
                let goes_on = !reached(&run);
                done.push((run, control.seconds()));
                goes_on
            };
            let any = prepared.as_ref().is_some_and(|ready| ready.run(&mut streams, &mut record));
            if !any && (runs.start == 0 || !reduced.has_choice()) {
                let start = self.plain_start(reduced, &mut streams[0]);
                record(Finished { layout: start.clone(), start, seconds: 0.0 });
            }
            (!done.is_empty()).then_some(done)
        };
        let mut outcome: Option<Outcome<T>> = None;
        let block = BLOCK.min(settings.threads.max(BLOCK_PLACES / problem.facilities()));
        for first in (0..self.runs).step_by(block) {
            let runs = first..self.runs.min(first + block);
            let groups = groups(runs, most, settings.threads, may_end_early);
            let is_last = |done: &Vec<(Run<T>, f64)>| done.iter().any(|run| reached(&run.0));
            let runs = workers.map_until(groups.len(), |k| task(groups[k].clone()), is_last);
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

/// Cuts runs into groups of at most `most`, so that the threads finish together.
///
/// A group's runs end together, and a stop or a target wastes them. Where one may come, a group
/// therefore has no more runs than its thread has made already.
fn groups(
    runs: Range<usize>,
    most: usize,
    threads: usize,
    may_end_early: bool,
) -> Vec<Range<usize>> {
    let (mut groups, mut first, threads) = (Vec::new(), runs.start, threads.max(1));
    while first < runs.end {
        // Half a group still fills a vector, and leaves the other threads less to wait for.
        let is_near_the_end = threads > 1 && runs.end - first < 2 * most * threads;
        let most = if is_near_the_end { most.div_ceil(2) } else { most };
        let most = if may_end_early { (first / threads).clamp(1, most) } else { most };
        let count = (runs.end - first).min(most * threads);
        let edge = |thread: usize| first + (count * thread).div_ceil(threads);
        groups.extend((0..threads).map(|k| edge(k)..edge(k + 1)).filter(|group| !group.is_empty()));
        first += count;
    }
    groups
}
