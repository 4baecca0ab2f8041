//! Runs the tasks of one solve, and offers their layouts to the search state as the user sees them.

use crate::cells::bounds::Bound;
use crate::cells::layout::{Layout, inverse};
use crate::cells::problem::{Problem, Reduced};
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;
use crate::common::value::{Value, ascending};
use crate::common::workers::Workers;
use crate::search::settings::Settings;
use crate::search::state::SearchState;

/// A layout of the searched problem, with its cost in the user's problem.
#[derive(Clone)]
pub struct Member<T> {
    pub layout: Layout,
    pub cost: T,
}

pub struct Runner<'a, T> {
    /// The problem as the search sees it: without pins, and perhaps with its penalties capped.
    pub problem: &'a Problem<T>,
    pub control: &'a Control,
    pub state: SearchState<'a, T, u32>,
    pub reduced: &'a Reduced<T>,
    pub workers: &'a Workers,
    /// Whether that problem's facilities are the user's locations.
    exchanged: bool,
    /// The first layout, and its cost.
    pub first: Layout,
    pub start_cost: T,
    tasks: u64,
}

/// Estimated cycles to spend when there is no time limit.
fn default_cycles<T: Value>(problem: &Problem<T>) -> f64 {
    let n = problem.facilities();
    let size = ((n * problem.locations.min(mostly_empty_limit(n))) as f64).sqrt();
    (CYCLES_AT_100 * (size / 100.0).powf(BUDGET_POWER)).clamp(MIN_CYCLES, MAX_CYCLES)
}

impl<'a, T: Value> Runner<'a, T> {
    pub fn new(
        reduced: &'a Reduced<T>,
        (problem, exchanged): (&'a Problem<T>, bool),
        first: Layout,
        settings: Settings<T>,
        workers: &'a Workers,
        control: &'a Control,
    ) -> Self {
        let start_cost = reduced.cost(&first);
        let (whole, cycles) = (reduced.expand(&first), default_cycles(problem));
        let state = SearchState::new((start_cost, &whole), cycles, settings, control);
        let first = if exchanged { inverse(&first) } else { first };
        Self { problem, control, state, reduced, exchanged, workers, first, start_cost, tasks: 0 }
    }

    pub fn spent(&self) -> f64 {
        self.state.budget.spent
    }

    /// The estimated cycles that one thread has for the whole solve.
    pub fn allowance(&self) -> f64 {
        self.state.budget.total()
    }

    pub fn best_cost(&self) -> T {
        self.state.incumbent.cost
    }

    /// The share of the way from the first layout's cost to the bound that is still to go.
    pub fn gap_left(&self) -> f64 {
        let bound = self.state.incumbent.lower_bound.map_or(0.0, T::to_f64);
        ((self.best_cost().to_f64() - bound) / (self.start_cost.to_f64() - bound)).clamp(0.0, 1.0)
    }

    pub fn raise_bound(&mut self, bound: Bound<T>) -> Result<(), Stopped> {
        let known = &mut self.state.incumbent.lower_bound;
        *known = known.filter(|&known| known > bound.value).or(Some(bound.value));
        self.state.set_optimal_cost(bound.proof);
        self.state.check()
    }

    /// Keeps a layout of the free facilities if it is the best so far.
    pub fn offer(&mut self, cost: T, free: &[u32], seconds: f64) {
        if cost < self.best_cost() {
            self.state.offer(cost, &self.reduced.expand(free), seconds);
        }
    }

    /// Runs tasks that each give a layout and the work it took, each on a stream of its own.
    pub fn run(
        &mut self,
        count: usize,
        task: impl Fn(usize, &mut Stream) -> Result<(Layout, f64), Stopped> + Sync,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let single = |index: usize, stream: &mut Stream| {
            task(index, stream).map(|(layout, work)| vec![(layout, work, ())])
        };
        Ok(self.run_several(count, single)?.into_iter().map(|made| made.0).collect())
    }

    /// As [`Self::run`], for tasks that give several layouts, each with a tag.
    pub fn run_several<Tag: Send>(
        &mut self,
        count: usize,
        task: impl Fn(usize, &mut Stream) -> Result<Vec<(Layout, f64, Tag)>, Stopped> + Sync,
    ) -> Result<Vec<(Member<T>, Tag)>, Stopped> {
        let evaluated = |(layout, work, tag): (Layout, f64, Tag)| {
            let free = if self.exchanged { inverse(&layout) } else { layout.clone() };
            let cost = self.reduced.cost(&free);
            (Member { layout, cost }, tag, free, work, self.control.seconds())
        };
        let results = self.state.run_tasks(self.workers, count, |index| {
            let made = task(index, &mut self.stream_of(index))?;
            let made: Vec<_> = made.into_iter().map(evaluated).collect();
            let least = made.iter().map(|made| made.0.cost).min_by(ascending);
            Ok((made, least))
        });
        self.tasks += count as u64;
        let mut members = Vec::new();
        for (member, tag, free, work, seconds) in results.into_iter().flatten() {
            self.offer(member.cost, &free, seconds);
            self.state.count_search(work);
            members.push((member, tag));
        }
        self.state.check().map(|()| members)
    }

    /// As [`Self::run`], for tasks that give something other than a layout.
    pub fn run_aside<R: Send>(
        &mut self,
        count: usize,
        task: impl Fn(usize, &mut Stream) -> Result<(R, f64), Stopped> + Sync,
    ) -> Result<Vec<R>, Stopped> {
        let done = |index: usize| task(index, &mut self.stream_of(index)).ok();
        let results = self.workers.map_until(count, done, |_| false);
        self.tasks += count as u64;
        self.state.budget.charge(results.iter().map(|result| result.1).sum());
        self.state.check()?;
        (results.len() == count).then(|| results.into_iter().map(|x| x.0).collect()).ok_or(Stopped)
    }

    /// A stream that no task has.
    pub fn stream(&mut self) -> Stream {
        let stream = self.stream_of(0);
        self.tasks += 1;
        stream
    }

    fn stream_of(&self, task: usize) -> Stream {
        Stream::new(self.state.settings.seed, 1 + self.tasks + task as u64)
    }
}
