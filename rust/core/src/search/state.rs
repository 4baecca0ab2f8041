//! The state of one search: its incumbent, its bounds, its budget, and the rule that stops it.

use super::budget::Budget;
use super::outcome::{Outcome, Run, StopReason};
use super::settings::Settings;
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;
use crate::common::workers::Workers;

/// `T` is the type of a cost, and a layout is a list of `P`.
pub struct SearchState<'a, T, P> {
    pub control: &'a Control,
    pub settings: Settings<T>,
    pub budget: Budget<'a>,
    /// The best layout so far, with its trace. An infinite cost stands for no valid layout.
    pub incumbent: Outcome<T, P>,
    /// A layout that costs this much or less is known to be optimal.
    optimal_cost: Option<T>,
}

impl<'a, T: Value, P: Clone + Sync> SearchState<'a, T, P> {
    /// Begins with a first layout and its cost. `default_cycles` is the budget without a limit.
    pub fn new(
        (cost, layout): (T, &[P]),
        default_cycles: f64,
        settings: Settings<T>,
        control: &'a Control,
    ) -> Self {
        let budget =
            Budget { control, threads: settings.threads, default: default_cycles, spent: 0.0 };
        let incumbent = Outcome::new(cost, layout, control.seconds());
        control.report(0.0, cost.to_f64());
        Self { control, settings, budget, incumbent, optimal_cost: None }
    }

    /// Makes the layout the incumbent if it costs less. `seconds` is when it was found.
    pub fn offer(&mut self, cost: T, layout: &[P], seconds: f64) {
        self.incumbent.offer(cost, layout, seconds);
        self.control.report(0.0, cost.to_f64());
    }

    /// Counts one local search, and charges its estimated cycles to the budget.
    pub fn count_search(&mut self, cycles: f64) {
        self.incumbent.searches += 1;
        self.budget.charge(cycles);
    }

    /// Records that a layout is optimal if it costs this much or less.
    pub fn set_optimal_cost(&mut self, cost: T) {
        self.optimal_cost = self.optimal_cost.filter(|&known| known > cost).or(Some(cost));
    }

    /// Why a layout of this cost ends the search, if it does.
    pub fn goal_met(&self, cost: T) -> Option<StopReason> {
        let goals = [
            (self.optimal_cost, StopReason::LowerBound),
            (self.settings.target, StopReason::Target),
        ];
        let meets = |goal: T| cost <= goal && cost.to_f64().is_finite();
        goals.into_iter().find(|(goal, _)| goal.is_some_and(meets)).map(|(_, reason)| reason)
    }

    /// The stopping rule: whether the incumbent needs no more search.
    pub fn is_solved(&self) -> bool {
        self.goal_met(self.incumbent.cost).is_some()
    }

    /// Fails once the problem is solved, the time is up, or the user has interrupted.
    pub fn check(&self) -> Result<(), Stopped> {
        if self.is_solved() { Err(Stopped) } else { self.control.check() }
    }

    /// Whether a new search may begin: [`Self::check`] passes, and some of the budget is left.
    pub fn may_continue(&self) -> bool {
        let budget = &self.budget;
        self.check().is_ok() && (budget.is_timed() || budget.spent < budget.default)
    }

    /// Runs tasks `0..count` in parallel. Each gives a result and the cost of its best layout, if
    /// it has a valid one. Returns the results in order, up to the first that meets a goal.
    pub fn run_tasks<R: Send>(
        &self,
        workers: &Workers,
        count: usize,
        task: impl Fn(usize) -> Result<(R, Option<T>), Stopped> + Sync,
    ) -> Vec<R> {
        let run = |index: usize| {
            let (result, cost) = self.control.check().and_then(|()| task(index)).ok()?;
            cost.inspect(|cost| self.control.report(0.0, cost.to_f64()));
            let is_last = cost.and_then(|cost| self.goal_met(cost)).is_some();
            if is_last && self.budget.is_timed() {
                // A timed solve is not repeatable anyway, so it need not wait for earlier tasks.
                self.control.halt();
            }
            Some((result, is_last))
        };
        workers.map_until(count, run, |x| x.1).into_iter().map(|x| x.0).collect()
    }

    /// Why the search ended. `finished` says whether it did all the work that it had planned.
    pub fn stop_reason(&self, finished: bool) -> StopReason {
        let otherwise = StopReason::short_of_goal(self.control, finished);
        self.goal_met(self.incumbent.cost).unwrap_or(otherwise)
    }

    /// The outcome as a single run. `encode` gives the layout in the form that the caller returns.
    pub fn finish<Q: Clone>(
        self,
        start_cost: T,
        reason: StopReason,
        encode: impl FnOnce(Vec<P>) -> Vec<Q>,
    ) -> Result<Outcome<T, Q>, Stopped> {
        let Outcome { cost, layout, trace, lower_bound, searches, .. } = self.incumbent;
        let lower_bound = lower_bound.or((reason == StopReason::LowerBound).then_some(cost));
        let (layout, seconds) = (encode(layout), self.control.seconds());
        let mut outcome = Outcome::new(cost, &layout, seconds);
        outcome.runs.push(Run { start_cost, cost, seconds, layout }, self.control)?;
        Ok(Outcome { trace, lower_bound, searches, reason, ..outcome })
    }
}
