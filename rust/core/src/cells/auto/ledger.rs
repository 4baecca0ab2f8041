//! The bookkeeping of one solve: tasks, work spent, the best layout, and when to stop.

use crate::cells::bounds::Bound;
use crate::cells::layout::{Layout, inverse};
use crate::cells::problem::{Problem, Reduced};
use crate::cells::searches::pairs::roomy;
use crate::common::control::{Control, Stopped};
use crate::common::outcome::{Outcome, Run, StopReason};
use crate::common::random::Stream;
use crate::common::settings::Settings;
use crate::common::value::Value;
use crate::common::workers::Workers;

/// A layout of the searched problem, with its cost in the user's problem.
#[derive(Clone)]
pub struct Member<T> {
    pub layout: Layout,
    pub cost: T,
}

/// The problem as the search sees it: without pins, and perhaps with its penalties capped.
pub struct Searched<'a, T> {
    pub problem: &'a Problem<T>,
    /// Whether its facilities are the user's locations.
    pub exchanged: bool,
}

/// Estimated cycles in a second, until the speed has been measured.
pub const NOMINAL_SPEED: f64 = 2.5e9;

pub struct Ledger<'a, T> {
    pub problem: &'a Problem<T>,
    pub control: &'a Control,
    pub settings: Settings<T>,
    /// Estimated cycles spent so far.
    pub work: f64,
    pub reduced: &'a Reduced<T>,
    pub workers: &'a Workers,
    exchanged: bool,
    outcome: Outcome<T>,
    first: Layout,
    start_cost: T,
    tasks: u64,
    /// A cost this low is optimal.
    proof: Option<T>,
}

impl<'a, T: Value> Ledger<'a, T> {
    pub fn new(
        reduced: &'a Reduced<T>,
        Searched { problem, exchanged }: Searched<'a, T>,
        first: Layout,
        settings: Settings<T>,
        workers: &'a Workers,
        control: &'a Control,
    ) -> Self {
        let start_cost = reduced.cost(&first);
        Self {
            problem,
            control,
            settings,
            work: 0.0,
            reduced,
            exchanged,
            workers,
            outcome: Outcome::new(start_cost, &reduced.expand(&first), control.seconds()),
            first: if exchanged { inverse(&first) } else { first },
            start_cost,
            tasks: 0,
            proof: None,
        }
    }

    /// Estimated cycles to spend when there is no time limit.
    pub fn budget(&self) -> f64 {
        let n = self.problem.facilities();
        let size = ((n * self.problem.locations().min(roomy(n))) as f64).sqrt();
        (6e9 * (size / 100.0).powf(2.5)).clamp(2e7, 4e10)
    }

    pub fn first_member(&self) -> Member<T> {
        Member { layout: self.first.clone(), cost: self.start_cost }
    }

    /// Estimated cycles that one thread has for the whole solve.
    pub fn allowance(&self) -> f64 {
        self.control.time_limit().map_or(self.budget(), |limit| limit * NOMINAL_SPEED)
    }

    pub fn best_cost(&self) -> T {
        self.outcome.cost
    }

    /// The share of the way from the first layout's cost to the bound that is still to go.
    pub fn gap_left(&self) -> f64 {
        let above = |cost: T| cost.to_f64() - self.outcome.lower_bound.map_or(0.0, T::to_f64);
        (above(self.outcome.cost) / above(self.start_cost)).clamp(0.0, 1.0)
    }

    pub fn raise_bound(&mut self, bound: Bound<T>) -> Result<(), Stopped> {
        let higher = |known: Option<T>, new: T| known.filter(|&known| known > new).or(Some(new));
        self.outcome.lower_bound = higher(self.outcome.lower_bound, bound.value);
        self.proof = higher(self.proof, bound.proof);
        self.check()
    }

    /// Keeps a layout of the free facilities if it is the best so far.
    pub fn offer(&mut self, cost: T, free: &[u32], seconds: f64) {
        if cost < self.outcome.cost {
            self.outcome.offer(cost, &self.reduced.expand(free), seconds);
        }
    }

    /// Why a layout of this cost ends the solve, if it does.
    fn goal_met(&self, cost: T) -> Option<StopReason> {
        if self.proof.is_some_and(|proof| cost <= proof) {
            Some(StopReason::LowerBound)
        } else {
            self.settings.target.filter(|&target| cost <= target).map(|_| StopReason::Target)
        }
    }

    fn check(&self) -> Result<(), Stopped> {
        self.goal_met(self.outcome.cost).map_or(self.control.check(), |_| Err(Stopped))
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
        let (control, budget) = (self.control, self.budget());
        let timed = control.time_limit().is_some();
        let evaluated = |(layout, work, tag): (Layout, f64, Tag)| {
            let free = if self.exchanged { inverse(&layout) } else { layout.clone() };
            let cost = self.reduced.cost(&free);
            control.report(if timed { 0.0 } else { self.work / budget }, cost.to_f64());
            if timed && self.goal_met(cost).is_some() {
                // A timed solve is not repeatable anyway, so it need not wait for earlier tasks.
                control.halt();
            }
            (Member { layout, cost }, tag, free, work, control.seconds())
        };
        let done = |index: usize| {
            control.check().ok()?;
            let made = task(index, &mut self.stream_of(index)).ok()?;
            Some(made.into_iter().map(evaluated).collect::<Vec<_>>())
        };
        let results = self.workers.map_until(count, done, |done| {
            done.iter().any(|made| self.goal_met(made.0.cost).is_some())
        });
        self.tasks += count as u64;
        let mut members = Vec::new();
        for (member, tag, free, work, seconds) in results.into_iter().flatten() {
            self.offer(member.cost, &free, seconds);
            self.outcome.searches += 1;
            self.work += work;
            members.push((member, tag));
        }
        self.check().map(|()| members)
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
        self.work += results.iter().map(|result| result.1).sum::<f64>();
        self.check()?;
        let results: Vec<R> = results.into_iter().map(|result| result.0).collect();
        if results.len() == count { Ok(results) } else { Err(Stopped) }
    }

    /// A stream that no task has.
    pub fn stream(&mut self) -> Stream {
        let stream = self.stream_of(0);
        self.tasks += 1;
        stream
    }

    fn stream_of(&self, task: usize) -> Stream {
        Stream::new(self.settings.seed, 1 + self.tasks + task as u64)
    }

    pub fn finish(self, finished: bool) -> Result<Outcome<T>, Stopped> {
        let goal = self.goal_met(self.outcome.cost);
        let mut outcome = self.outcome;
        outcome.reason = goal.unwrap_or(StopReason::short_of_goal(self.control, finished));
        let (cost, layout) = (outcome.cost, outcome.layout.clone());
        let run =
            Run { start_cost: self.start_cost, cost, seconds: self.control.seconds(), layout };
        outcome.runs.push(run, self.control).map(|()| outcome)
    }
}
