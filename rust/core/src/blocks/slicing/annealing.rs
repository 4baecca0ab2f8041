//! Simulated annealing on a slicing tree. A facility that does not fit its cell pays a penalty,
//! whose weight rises for as long as the violation lasts.

use super::floorplan::Floorplan;
use super::model::SlicingModel;
use super::moves::MoveGenerator;
use super::tree::{Node, Tree};
use crate::blocks::problem::Metric;
use crate::blocks::tuning::*;
use crate::common::random::Stream;
use crate::search::cooling::{Cooling, geometric, metropolis};

/// Returns the best tree seen, and the estimated cycles spent. `penalty` scales the weights.
pub fn anneal(
    model: &SlicingModel,
    start: Tree,
    cooling: Cooling,
    penalty: f64,
    stream: &mut Stream,
) -> (Tree, f64) {
    match model.instance.problem.metric {
        _ if start.leaf_count() < 2 => (start, 0.0),
        Metric::Rectilinear => Anneal::<false>::new(model, start, stream).run(cooling, penalty),
        Metric::Euclidean => Anneal::<true>::new(model, start, stream).run(cooling, penalty),
    }
}

struct Anneal<'a, const EUCLIDEAN: bool> {
    model: &'a SlicingModel<'a>,
    plan: Floorplan<'a>,
    moves: MoveGenerator<'a>,
    /// The nodes and the root of the best tree, its score, and whether all its facilities fit.
    best: (Vec<Node>, usize),
    best_score: f64,
    is_feasible: bool,
}

impl<'a, const EUCLIDEAN: bool> Anneal<'a, EUCLIDEAN> {
    fn new(model: &'a SlicingModel<'a>, start: Tree, stream: &mut Stream) -> Self {
        let best = (start.nodes.clone(), start.root);
        let plan = Floorplan::new::<EUCLIDEAN>(model, start);
        let moves = MoveGenerator::new(model, stream.fork());
        Self { model, plan, moves, best, best_score: f64::INFINITY, is_feasible: false }
    }

    fn run(mut self, cooling: Cooling, penalty: f64) -> (Tree, f64) {
        let step = STEP_CYCLES.min(cooling.effort / MIN_STEPS) as usize;
        let fall = 1.0 / (1.0 + SHAPE_WEIGHT_RISE * SHAPE_WEIGHT_FALL);
        while let Some(relative) = cooling.relative_temperature(self.plan.flows.work as f64) {
            let until = self.plan.flows.work + step;
            let floor = penalty * f64::from(geometric(relative, SHAPE_WEIGHT_FLOOR) as f32);
            while self.plan.flows.work <= until {
                self.plan.update_weights(1.0 + SHAPE_WEIGHT_RISE, fall, floor);
                self.sweep(relative);
            }
        }
        // If no tree was feasible, the weights rise steeply and the moves aim at the violations.
        let overtime = SLICING_OVERTIME[usize::from(self.model.is_exact_partition())];
        self.moves.focus = FOCUS[1];
        while !self.is_feasible && cooling.has_overtime(self.plan.flows.work as f64, overtime) {
            self.plan.update_weights(1.0 + OVERTIME_WEIGHT_RISE, 1.0, SHAPE_WEIGHT_FLOOR[0]);
            self.sweep(0.0);
        }
        (Tree::new(self.best.0, self.best.1), self.plan.flows.work as f64)
    }

    /// Tries the moves between two updates of the weights, at this relative temperature.
    fn sweep(&mut self, relative: f64) {
        let instance = self.model.instance;
        let temperature = geometric(relative, SLICING_TEMPERATURE) as f32 * instance.ruggedness;
        instance.control.level.for_short_rows().run(
            #[inline(always)]
            || {
                for _ in 0..MAX_SWEEP_MOVES.min(MOVES_PER_LEAF * self.plan.tree.leaf_count()) {
                    self.try_move(temperature);
                    debug_assert!(self.plan.matches_tree::<EUCLIDEAN>());
                }
            },
        );
    }

    #[inline(always)]
    fn try_move(&mut self, temperature: f32) {
        let plan = &mut self.plan;
        plan.flows.work += TREE_MOVE_CYCLES;
        let changed = self.moves.apply(&mut plan.tree, &plan.regions[0], &plan.violators);
        let Some((top, old_top)) = changed else { return };
        let (old, new) = (plan.penalties, plan.try_below(top, old_top));
        let rise = ((new.weighted - old.weighted) + (new.moves - old.moves)) as f32;
        let allowed = temperature * metropolis(&mut self.moves.stream) - rise;
        let is_hopeless = allowed < -MAX_FLOW_GAIN * self.model.instance.ruggedness;
        let cost = if is_hopeless { f32::INFINITY } else { plan.flows.tried_total::<EUCLIDEAN>() };
        if cost - plan.flows.total > allowed {
            return plan.undo();
        }
        plan.keep(cost, new);
        let weight = BEST_TREE_WEIGHT[usize::from(self.model.is_full())];
        let penalty = if new.violators > 0 { weight * (new.violation + 1e-3) } else { 0.0 };
        let score = f64::from(cost) + new.moves + penalty;
        if score < self.best_score {
            (self.best_score, self.is_feasible) = (score, new.violators == 0);
            self.best.0.copy_from_slice(&plan.tree.nodes);
            self.best.1 = plan.tree.root;
        }
    }
}
