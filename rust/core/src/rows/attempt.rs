//! An attempt is one try at a better layout: a start, and the searches that suit the problem.

use super::multilevel::Segments;
use super::pool::Solution;
use super::problem::{Layout, Problem};
use super::tuning::*;
use super::{beam, exchange, insertion};
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::search::cooling::Cooling;

/// What an attempt begins from.
#[derive(Clone)]
pub enum Origin {
    Nothing,
    Two(Solution, Solution),
    One(Layout),
}

#[derive(Clone)]
pub struct Attempt<'a> {
    problem: &'a Problem,
    control: &'a Control,
    /// The estimated cycles to spend, and those spent so far.
    effort: f64,
    work: f64,
    stream: Stream,
}

impl<'a> Attempt<'a> {
    pub fn new(problem: &'a Problem, control: &'a Control, effort: f64, stream: Stream) -> Self {
        Self { problem, control, effort, work: 0.0, stream }
    }

    /// Returns a layout that keeps to the rules, and the estimated cycles that it took.
    pub fn make(mut self, origin: Origin) -> (Solution, f64) {
        let problem = self.problem;
        let layout = match problem.rows == 1 && problem.has_interchangeable_rows() {
            true => vec![self.order(origin, 1.0)],
            false => self.rows(origin),
        };
        let costing = 4 * problem.links.values().len() + 300 * problem.count();
        (Solution::of(problem, layout), self.work + costing as f64)
    }

    /// Anneals the order of all facilities, as if they were in one row, for a share of the effort.
    fn order(&mut self, origin: Origin, share: f64) -> Vec<u32> {
        let (problem, stream) = (self.problem, &mut self.stream);
        let (start, temperature) = match origin {
            Origin::Nothing => (stream.permutation(problem.count()), 1.0),
            Origin::Two(a, b) => (a.crossed(&b, stream), stream.between(CROSSOVER_TEMPERATURE)),
            Origin::One(layout)
                if problem.count() > MULTILEVEL_FROM && stream.unit() < MULTILEVEL_CHANCE =>
            {
                let order = self.multilevel(problem.order_of(&layout), MULTILEVEL_SHARE * share);
                (order, self.stream.between(MULTILEVEL_TEMPERATURE))
            }
            Origin::One(layout) => (problem.order_of(&layout), stream.between(ORDER_TEMPERATURE)),
        };
        self.inserted(problem, start, self.cooling(temperature, share))
    }

    /// Cuts the order into segments, and anneals the order of those.
    fn multilevel(&mut self, order: Vec<u32>, share: f64) -> Vec<u32> {
        let Self { problem, control, .. } = *self;
        let order = problem.with_ends_outside(order);
        let Ok(segments) = Segments::of(problem, &order, &mut self.stream, control) else {
            return order;
        };
        let (coarse, cooling) = (&segments.problem, self.cooling(1.0, share));
        let start = self.stream.permutation(coarse.count());
        self.work += 8.0 * problem.links.values().len() as f64;
        segments.expanded(problem, &self.inserted(coarse, start, cooling))
    }

    /// Finds an order, fills the rows in it or by beam search, and anneals the result.
    fn rows(&mut self, origin: Origin) -> Layout {
        let Self { problem, control, .. } = *self;
        let no_beam = (NO_BEAM_COUNT / problem.count() as f64).powi(2).min(1.0) * NO_BEAM_CHANCE;
        let uses_beam = problem.has_interchangeable_rows() && self.stream.unit() >= no_beam;
        let (chance, temperature) = (self.stream.unit(), self.stream.between(ROWS_TEMPERATURE));
        let order = match origin {
            Origin::One(layout) if chance < KEEP_ROWS_CHANCE[usize::from(uses_beam)] => {
                return self.exchanged(layout, self.cooling(temperature, 1.0));
            }
            // Rows are flush only on the left, so the mirror image has another cost.
            Origin::One(layout) if self.stream.below(2) == 0 => {
                problem.order_of(&layout).into_iter().rev().collect()
            }
            Origin::One(layout) => problem.order_of(&layout),
            origin => self.order(origin, ORDER_SHARE[usize::from(uses_beam)]),
        };
        if uses_beam && !(problem.has_negative && chance > REPELLING_BEAM_CHANCE) {
            let width = beam::width(problem, BEAM_SHARE * self.effort);
            self.work += width as f64 * beam::cycles(problem);
            let guide = problem.with_ends_outside(order.clone());
            let order = beam::improved(problem, &guide, width, control).unwrap_or(order);
            let cooling = self.cooling(AFTER_BEAM_TEMPERATURE, AFTER_BEAM_SHARE);
            return self.exchanged(problem.filled(&order, problem.rows), cooling);
        }
        // Across a wide gap, fewer rows may cost less.
        let is_fewer = self.stream.below(FEWER_ROWS_ONE_IN) == 0;
        let used = problem.rows - if is_fewer { self.stream.below(problem.rows) } else { 0 };
        self.exchanged(problem.filled(&order, used), self.cooling(temperature, 1.0))
    }

    fn inserted(&mut self, problem: &Problem, start: Vec<u32>, cooling: Cooling) -> Vec<u32> {
        let (order, work) = insertion::anneal(problem, start, cooling, &mut self.stream);
        self.work += work;
        order
    }

    fn exchanged(&mut self, start: Layout, cooling: Cooling) -> Layout {
        let (layout, work) = exchange::anneal(self.problem, start, cooling, &mut self.stream);
        self.work += work;
        layout
    }

    fn cooling(&self, temperature: f64, share: f64) -> Cooling<'a> {
        Cooling::new(temperature, share * self.effort, self.control)
    }
}
