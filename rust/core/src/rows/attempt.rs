//! One try at a better layout: a start, and the searches that suit the problem.

use super::coarse::Stretches;
use super::heat::Temperatures;
use super::pool::Found;
use super::problem::{Layout, Problem};
use super::{beam, exchanging, sliding};
use crate::common::control::Control;
use crate::common::line::Items;
use crate::common::random::Stream;
use crate::common::simd::Level;
use crate::search::cooling::Pace;

/// Beyond so many facilities, this share of good orders have whole stretches reordered first.
const LONG: usize = 150;
const REGROUPED: f64 = 0.7;
/// The ranges that a first heat is drawn from: for a crossed order, for reordered stretches, for a
/// good order, and for rows.
const MENDING: [f64; 2] = [0.0, 0.7];
const JOINING: [f64; 2] = [0.25, 0.6];
const REORDERING: [f64; 2] = [0.5, 0.9];
const REARRANGING: [f64; 2] = [0.3, 0.75];
/// The beam always adds to the shortest row. So it misses layouts in which a row ends early, or a
/// light facility only serves to line up heavy ones. Up to `FEW` facilities, this share of the
/// attempts do without it; beyond, ever fewer.
const MOST_UNMESHED: f64 = 0.6;
const FEW: f64 = 20.0;
/// After the beam, which leaves little but the rows' far ends to improve.
const POLISHING: f64 = 0.1;

/// What an attempt begins from.
#[derive(Clone)]
pub enum Origin {
    Nothing,
    Two(Found, Found),
    One(Layout),
}

/// What all attempts of a solve share.
pub struct Workshop<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control,
    level: Level,
    of_line: Temperatures,
    of_rows: Temperatures,
}

impl<'a> Workshop<'a> {
    pub fn new(problem: &'a Problem, level: Level, control: &'a Control) -> Self {
        let (of_line, of_rows) = (Temperatures::of_line(problem), Temperatures::of_rows(problem));
        Self { problem, control, level, of_line, of_rows }
    }
}

#[derive(Clone)]
pub struct Attempt<'a> {
    workshop: &'a Workshop<'a>,
    origin: Origin,
    /// Estimated cycles: about so many are to be spent, and so many have been.
    effort: f64,
    work: f64,
    stream: Stream,
}

impl<'a> Attempt<'a> {
    pub fn new(workshop: &'a Workshop<'a>, origin: Origin, effort: f64, stream: Stream) -> Self {
        Self { workshop, origin, effort, work: 0.0, stream }
    }

    /// A layout that keeps to the rules, and the estimated cycles that it took.
    pub fn make(mut self) -> (Found, f64) {
        let origin = std::mem::replace(&mut self.origin, Origin::Nothing);
        let problem = self.workshop.problem;
        let layout = match problem.rows == 1 && problem.has_like_rows() {
            true => vec![self.order(origin, 1.0)],
            false => self.rows(origin),
        };
        let costing = 4 * problem.links().values().len() + 300 * problem.count();
        (Found::of(problem, layout), self.work + costing as f64)
    }

    fn order(&mut self, origin: Origin, share: f64) -> Vec<u32> {
        let Workshop { problem, of_line, .. } = *self.workshop;
        let (start, heat) = match origin {
            Origin::Nothing => (self.stream.permutation(problem.count()), 1.0),
            Origin::Two(one, other) => (one.crossed(&other, &mut self.stream), self.heat(MENDING)),
            Origin::One(layout) if problem.count() > LONG && self.stream.unit() < REGROUPED => {
                (self.regrouped(problem.order_of(&layout), 0.2 * share), self.heat(JOINING))
            }
            Origin::One(layout) => (problem.order_of(&layout), self.heat(REORDERING)),
        };
        let pace = self.pace(heat, share);
        let (order, work) = sliding::anneal(
            problem,
            start,
            of_line,
            (&pace, self.workshop.level),
            &mut self.stream,
        );
        self.work += work;
        order
    }

    fn regrouped(&mut self, order: Vec<u32>, share: f64) -> Vec<u32> {
        let Workshop { problem, control, .. } = *self.workshop;
        let order = problem.with_ends_outside(order);
        let Ok(stretches) = Stretches::of(problem, &order, &mut self.stream, control) else {
            return order;
        };
        let (coarse, pace) = (&stretches.problem, self.pace(1.0, share));
        let start = self.stream.permutation(coarse.count());
        let (found, work) = sliding::anneal(
            coarse,
            start,
            Temperatures::of_line(coarse),
            (&pace, self.workshop.level),
            &mut self.stream,
        );
        self.work += work + 8.0 * problem.links().values().len() as f64;
        stretches.expanded(problem, &found)
    }

    fn rows(&mut self, origin: Origin) -> Layout {
        let problem = self.workshop.problem;
        let unmeshed = (FEW / problem.count() as f64).powi(2).min(1.0) * MOST_UNMESHED;
        let meshes = problem.has_like_rows() && self.stream.unit() >= unmeshed;
        let (chance, heat) = (self.stream.unit(), self.heat(REARRANGING));
        let order = match origin {
            // Unless the beam can build them anew, good rows are worth more than their order.
            Origin::One(layout) if chance < if meshes { 0.25 } else { 0.8 } => {
                return self.exchanged(layout, heat, 1.0);
            }
            // Rows are flush only on the left, so the mirror image is another problem.
            Origin::One(layout) if self.stream.below(2) == 0 => {
                problem.order_of(&layout).into_iter().rev().collect()
            }
            Origin::One(layout) => problem.order_of(&layout),
            origin => self.order(origin, if meshes { 0.5 } else { 0.2 }),
        };
        // The beam suits flows that attract; others are better left to the exchanges now and then.
        if meshes && !(problem.repels && chance > 0.6) {
            let meshed = self.meshed(order, 0.6);
            return self.exchanged(problem.dealt(&meshed, problem.rows), POLISHING, 0.2);
        }
        // Across a wide gap, fewer rows may cost less.
        let spared = if self.stream.below(4) == 0 { self.stream.below(problem.rows) } else { 0 };
        self.exchanged(problem.dealt(&order, problem.rows - spared), heat, 1.0)
    }

    fn meshed(&mut self, order: Vec<u32>, share: f64) -> Vec<u32> {
        let Workshop { problem, level, control, .. } = *self.workshop;
        let width = beam::width(problem, share * self.effort);
        self.work += width as f64 * beam::cycles(problem);
        beam::improved(problem, &problem.with_ends_outside(order.clone()), width, level, control)
            .unwrap_or(order)
    }

    fn exchanged(&mut self, layout: Layout, heat: f64, share: f64) -> Layout {
        let (Workshop { problem, of_rows, .. }, pace) = (self.workshop, self.pace(heat, share));
        let (layout, work) = exchanging::anneal(problem, layout, *of_rows, &pace, &mut self.stream);
        self.work += work;
        layout
    }

    fn heat(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * self.stream.unit()
    }

    fn pace(&self, heat: f64, share: f64) -> Pace<'a> {
        let control = self.workshop.control;
        Pace::new(heat, share * self.effort, control.time_limit(), control)
    }
}
