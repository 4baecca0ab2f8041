//! The memetic search: each attempt begins from nothing, or from one or two layouts of the pool.

use std::sync::Mutex;

use super::attempt::{Attempt, Origin, Workshop};
use super::pool::{Found, Pool};
use super::problem::Layout;
use crate::common::random::Stream;
use crate::common::workers::Workers;
use crate::search::budget::CYCLES_PER_SECOND;
use crate::search::selection::OperatorSelection;
use crate::search::state::SearchState;

/// Work that must end in time is planned for this share of the time left, since it may run slow.
pub const TIME_SHARE: f64 = 0.6;
/// Without a time limit, so many attempts are made at a time, on any number of threads.
pub const ROUND: usize = 8;
/// The shares of attempts that begin afresh, from two layouts, and from one.
const OPERATOR_SHARES: [f64; 3] = [0.3, 0.25, 0.45];
/// Estimated cycles of the first attempts, for each facility.
const FIRST_EFFORT: f64 = 6e3;
/// Each later one takes this share of all before it more, so that any limit suits the search.
const GROWTH: f64 = 0.025;
/// Many facilities gain more from a few long anneals: the share is at least their number over this.
const GROWTH_COUNT: f64 = 7000.0;
/// But those that run together take no more than this share.
const MOST_GROWTH: f64 = 0.3;
/// So many attempts fill the pool before it is drawn on.
const FOUNDERS: u64 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Restart,
    Crossover,
    Reanneal,
}

pub struct Memetic<'a> {
    workshop: &'a Workshop<'a>,
    pub state: SearchState<'a, f64, Vec<u32>>,
    pool: Pool,
    operators: OperatorSelection<Operator>,
    /// The user's start, until an attempt has begun from it.
    start: Option<Layout>,
    stream: Stream,
}

impl<'a> Memetic<'a> {
    /// The incumbent of `state` founds the pool. `is_given` says that it is the user's start.
    pub fn new(
        workshop: &'a Workshop<'a>,
        state: SearchState<'a, f64, Vec<u32>>,
        is_given: bool,
        stream: Stream,
    ) -> Self {
        let first = &state.incumbent.layout;
        let pool = Pool::of(Found::as_it_is(workshop.problem, first.clone()));
        let operators = [Operator::Restart, Operator::Crossover, Operator::Reanneal];
        let operators = OperatorSelection::new(operators.into_iter().zip(OPERATOR_SHARES), 1.0);
        Self { workshop, start: is_given.then(|| first.clone()), state, pool, operators, stream }
    }

    /// Plans one of `parallel` attempts that run at once. Returns `None` when the search is over.
    fn next(&mut self, parallel: usize) -> Option<Attempt<'a>> {
        self.state.may_continue().then_some(())?;
        let (budget, count) = (&self.state.budget, self.workshop.problem.count() as f64);
        let growth = GROWTH.max(count / GROWTH_COUNT).min(MOST_GROWTH / parallel as f64);
        let mut effort = FIRST_EFFORT * count + budget.spent() * growth;
        if budget.is_timed() {
            effort = effort.min((TIME_SHARE * budget.left(CYCLES_PER_SECOND)).max(1.0));
        }
        let (pool, stream) = (&self.pool, &mut self.stream);
        let origin = match self.start.take() {
            Some(layout) => Origin::One(layout),
            None if self.state.incumbent.searches < FOUNDERS => Origin::Nothing,
            None => match self.operators.draw(stream) {
                Operator::Restart => Origin::Nothing,
                Operator::Crossover => {
                    Origin::Two(pool.any(stream).clone(), pool.any(stream).clone())
                }
                Operator::Reanneal => Origin::One(pool.any(stream).layout.clone()),
            },
        };
        Some(Attempt::new(self.workshop, origin, effort, stream.fork()))
    }

    /// Takes in a layout that was found at `seconds`, and the estimated cycles that it took.
    pub fn accept(&mut self, (found, work): (Found, f64), seconds: f64) {
        debug_assert!(self.workshop.problem.rules.hold_in(&found.layout));
        self.state.count_search(work);
        self.state.offer(found.cost, &found.layout, seconds);
        self.pool.offer(found);
    }

    /// Searches on the calling thread until `cycles` have been spent.
    pub fn run_serial(&mut self, cycles: f64) {
        while self.state.budget.spent() < cycles
            && let Some(attempt) = self.next(1)
        {
            self.accept(attempt.make(), self.state.control.seconds());
        }
    }

    /// Searches until the time limit, with no thread waiting for another.
    pub fn run_asynchronous(&mut self, workers: &Workers) {
        let (control, threads) = (self.state.control, self.state.settings.threads);
        let shared = Mutex::new(self);
        let lock = || shared.lock().expect("no thread has panicked");
        let work = |_| loop {
            let attempt = lock().next(threads)?;
            let (made, mut search) = (attempt.make(), lock());
            search.accept(made, control.seconds());
            if search.state.is_solved() {
                control.halt();
            }
        };
        workers.map_until(threads, work, |(): &()| false);
    }

    /// Spends the budget in rounds, so that the result does not depend on the number of threads.
    pub fn run_in_rounds(&mut self, workers: &Workers) {
        while self.state.may_continue() {
            let round: Vec<_> = std::iter::from_fn(|| self.next(ROUND)).take(ROUND).collect();
            let results = self.state.run_tasks(workers, round.len(), |index| {
                let made = round[index].clone().make();
                let cost = made.0.cost;
                Ok(((made, self.state.control.seconds()), Some(cost)))
            });
            results.into_iter().for_each(|(made, seconds)| self.accept(made, seconds));
        }
    }
}
