//! The memetic search: each attempt begins from nothing, or from one or two layouts of the pool.

use std::sync::Mutex;

use super::attempt::{Attempt, Origin};
use super::pool::{Pool, Solution};
use super::problem::{Layout, Problem};
use super::tuning::*;
use crate::common::random::Stream;
use crate::common::workers::Workers;
use crate::search::budget::CYCLES_PER_SECOND;
use crate::search::selection::OperatorSelection;
use crate::search::state::SearchState;

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Restart,
    Crossover,
    Reanneal,
}

pub struct Memetic<'a> {
    problem: &'a Problem,
    pub state: SearchState<'a, f64, Vec<u32>>,
    pool: Pool,
    operators: OperatorSelection<Operator>,
    /// The user's start, until an attempt has begun from it.
    start: Option<Layout>,
    stream: Stream,
}

impl<'a> Memetic<'a> {
    /// The pool begins with the incumbent of `state`. `is_given` says that it is the user's start.
    pub fn new(
        problem: &'a Problem,
        state: SearchState<'a, f64, Vec<u32>>,
        is_given: bool,
        stream: Stream,
    ) -> Self {
        let first = &state.incumbent.layout;
        let pool = Pool(vec![Solution::unoriented(problem, first.clone())]);
        let operators = [Operator::Restart, Operator::Crossover, Operator::Reanneal];
        let operators = OperatorSelection::new(operators.into_iter().zip(OPERATOR_SHARES), 1.0);
        Self { problem, start: is_given.then(|| first.clone()), state, pool, operators, stream }
    }

    /// Plans one of `parallel` attempts that run at once. Returns `None` when the search is over.
    fn next(&mut self, parallel: usize) -> Option<(Attempt<'a>, Origin)> {
        self.state.may_continue().then_some(())?;
        let (budget, count) = (&self.state.budget, self.problem.count() as f64);
        let growth =
            EFFORT_GROWTH.max(count / EFFORT_GROWTH_COUNT).min(MAX_EFFORT_GROWTH / parallel as f64);
        let mut effort = FIRST_EFFORT * count + budget.spent * growth;
        if budget.is_timed() {
            effort = effort.min((TIME_SHARE * budget.left(CYCLES_PER_SECOND)).max(1.0));
        }
        let (pool, stream) = (&self.pool, &mut self.stream);
        let origin = match self.start.take() {
            Some(layout) => Origin::One(layout),
            None if self.state.incumbent.searches < FIRST_RESTARTS => Origin::Nothing,
            None => match self.operators.draw(stream) {
                Operator::Restart => Origin::Nothing,
                Operator::Crossover => {
                    Origin::Two(pool.any(stream).clone(), pool.any(stream).clone())
                }
                Operator::Reanneal => Origin::One(pool.any(stream).layout.clone()),
            },
        };
        Some((Attempt::new(self.problem, self.state.control, effort, stream.fork()), origin))
    }

    /// Takes in a layout that was found at `seconds`, and the estimated cycles that it took.
    pub fn accept(&mut self, (solution, work): (Solution, f64), seconds: f64) {
        debug_assert!(self.problem.rules.hold_in(&solution.layout));
        self.state.count_search(work);
        self.state.offer(solution.cost, &solution.layout, seconds);
        self.pool.offer(solution);
    }

    /// Takes in an exact method's layout, if it has one, and its proof that none is better.
    pub fn accept_exact(&mut self, layout: Option<Layout>, is_proven: bool) {
        let (problem, control) = (self.problem, self.state.control);
        if let Some(layout) = layout {
            self.accept((Solution::of(problem, layout), 0.0), control.seconds());
        }
        if is_proven {
            self.state.set_optimal_cost(self.state.incumbent.cost);
        }
    }

    /// Searches until the time limit, with no thread waiting for another.
    pub fn run_asynchronous(&mut self, workers: &Workers) {
        let (control, threads) = (self.state.control, self.state.settings.threads);
        let shared = Mutex::new(self);
        let lock = || shared.lock().expect("no thread has panicked");
        let work = |_| loop {
            let (attempt, origin) = lock().next(threads)?;
            let (made, mut search) = (attempt.make(origin), lock());
            search.accept(made, control.seconds());
            if search.state.is_solved() {
                control.halt();
            }
        };
        workers.map_until(threads, work, |(): &()| false);
    }

    /// Searches in rounds of `width` attempts, until the budget or `cycles` have been spent. The
    /// result does not depend on the number of threads.
    pub fn run_in_rounds(&mut self, workers: &Workers, width: usize, cycles: f64) {
        while self.state.may_continue() && self.state.budget.spent < cycles {
            let round: Vec<_> = std::iter::from_fn(|| self.next(width)).take(width).collect();
            let results = self.state.run_tasks(workers, round.len(), |index| {
                let (attempt, origin) = round[index].clone();
                let made = attempt.make(origin);
                let cost = made.0.cost;
                Ok(((made, self.state.control.seconds()), Some(cost)))
            });
            results.into_iter().for_each(|(made, seconds)| self.accept(made, seconds));
        }
    }
}
