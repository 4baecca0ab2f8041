//! What a search has found, and what it tries next.

use super::attempt::{Attempt, Origin, Workshop};
use super::pool::{Found, Pool};
use super::problem::Layout;
use crate::common::control::Control;
use crate::common::outcome::Outcome;
use crate::common::random::Stream;

/// Estimated cycles that a thread surely does in a second.
pub const SPEED: f64 = 1.5e9;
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

pub struct Record<'a> {
    workshop: &'a Workshop<'a>,
    /// Its layout is left empty.
    pub outcome: Outcome<f64, i32>,
    pub best: Layout,
    pub is_proven: bool,
    /// Estimated cycles, and their share of the whole solve.
    pub budget: f64,
    pub share: f64,
    spent: f64,
    pool: Pool,
    /// Until an attempt has begun from it.
    start: Option<Layout>,
    target: Option<f64>,
    stream: Stream,
}

impl<'a> Record<'a> {
    pub fn new(
        workshop: &'a Workshop<'a>,
        first: Found,
        is_given: bool,
        target: Option<f64>,
        stream: Stream,
    ) -> Self {
        workshop.control.report(0.0, first.cost);
        Self {
            workshop,
            outcome: Outcome::new(first.cost, &[], workshop.control.seconds()),
            best: first.layout.clone(),
            is_proven: workshop.problem.count() == 1 && workshop.problem.homes.is_empty(),
            budget: f64::INFINITY,
            share: 1.0,
            spent: 0.0,
            start: is_given.then(|| first.layout.clone()),
            pool: Pool::of(first),
            target,
            stream,
        }
    }

    pub fn control(&self) -> &'a Control {
        self.workshop.control
    }

    /// `None` when the search is over. So many attempts run `together`.
    pub fn next(&mut self, together: usize) -> Option<(Attempt<'a>, Origin)> {
        let (control, count) = (self.control(), self.workshop.problem.count() as f64);
        if self.spent >= self.budget || self.is_done() || control.stopped() {
            return None;
        }
        let effort = FIRST_EFFORT * count
            + self.spent * GROWTH.max(count / GROWTH_COUNT).min(MOST_GROWTH / together as f64);
        let left = control.time_limit().map_or(f64::INFINITY, |x| SPEED * (x - control.seconds()));
        let origin = match self.start.take() {
            Some(layout) => Origin::One(layout),
            None if self.outcome.searches < FOUNDERS => Origin::Nothing,
            None => Origin::drawn(&self.pool, &mut self.stream),
        };
        Some((Attempt::new(self.workshop, effort.min(left.max(1.0)), self.stream.fork()), origin))
    }

    pub fn accept(&mut self, found: Found, work: f64, seconds: f64) {
        debug_assert!(self.workshop.problem.rules.hold_in(&found.layout));
        self.spent += work;
        self.outcome.searches += 1;
        if found.cost < self.outcome.cost {
            self.outcome.offer(found.cost, &[], seconds);
            self.best.clone_from(&found.layout);
        }
        self.control().report(self.share * (self.spent / self.budget).min(1.0), found.cost);
        self.pool.offer(found);
    }

    pub fn is_optimal(&self) -> bool {
        self.is_proven || self.is_least(self.outcome.cost)
    }

    /// No layout costs less than 0 if no flow is negative.
    fn is_least(&self, cost: f64) -> bool {
        cost == 0.0 && !self.workshop.problem.repels
    }

    pub fn is_goal(&self, cost: f64) -> bool {
        self.is_least(cost) || self.target.is_some_and(|target| cost <= target)
    }

    pub fn is_done(&self) -> bool {
        self.is_proven || self.is_goal(self.outcome.cost)
    }
}
