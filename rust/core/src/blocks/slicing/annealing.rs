//! Anneals a tree. A facility that does not fit its cell pays for the excess.

use super::moves::Editor;
use super::plan::Plan;
use super::stage::Stage;
use super::tree::{Node, Tree};
use crate::blocks::problem::Metric;
use crate::blocks::schedule::{Schedule, at_heat};
use crate::common::random::Stream;
use crate::search::cooling::allowance;

const HOT_TREE: f64 = 0.21;
const COLD_TREE: f64 = 0.023;
/// What misfits cost, as multiples of their usual price.
const HOT_PRICE: f64 = 0.2;
const COLD_PRICE: f64 = 0.09;
const RISE: f64 = 0.45;
const FALL: f64 = 0.25;
const ROUND: f64 = 10.0;
/// The same for choosing the best tree, where nothing can mend a misfit and where something may.
const FULL_PRICE: f64 = 1e6;
const ROOMY_PRICE: f64 = 2.0;
/// Estimated cycles for an edit, and between looks at the clock.
const EDIT_CYCLES: usize = 350;
const STRETCH_CYCLES: f64 = 1e5;
/// The share of the effort that may be added to be rid of misfits, the share of edits that then aim
/// at them, and how fast their prices rise.
const USUAL_OVERTIME: f64 = 0.25;
const TILED_OVERTIME: f64 = 1.5;
const FITTING_FOCUS: f64 = 0.8;
const FITTING_RISE: f64 = 0.7;
const MOST_GAIN: f32 = 1.8;

/// The best tree that was met, and the estimated cycles spent.
pub fn anneal(stage: &Stage, start: Tree, schedule: Schedule, stream: &mut Stream) -> (Tree, f64) {
    match stage.workshop.problem.metric {
        _ if start.leaf_count() < 2 => (start, 0.0),
        Metric::Rectilinear => Run::<false>::new(stage, start, stream).cool(schedule),
        Metric::Euclidean => Run::<true>::new(stage, start, stream).cool(schedule),
    }
}

struct Run<'a, const EUCLIDEAN: bool> {
    stage: &'a Stage<'a>,
    plan: Plan<'a>,
    editor: Editor<'a>,
    /// The nodes and the root.
    best: (Vec<Node>, usize),
    best_score: f64,
    /// Whether the best tree has no misfit.
    has_fitted: bool,
}

impl<'a, const EUCLIDEAN: bool> Run<'a, EUCLIDEAN> {
    fn new(stage: &'a Stage<'a>, start: Tree, stream: &mut Stream) -> Self {
        let (plan, editor) =
            (Plan::new::<EUCLIDEAN>(stage, start.clone()), Editor::new(stage, stream.fork()));
        Self {
            stage,
            plan,
            editor,
            best: (start.nodes, start.root),
            best_score: f64::INFINITY,
            has_fitted: false,
        }
    }

    fn cool(mut self, schedule: Schedule) -> (Tree, f64) {
        let workshop = self.stage.workshop;
        let (pace, level) = (schedule.pace(workshop.control), workshop.level.for_short_rows());
        while let Some(heat) = pace.heat(self.plan.travel.work as f64) {
            let until = self.plan.travel.work + STRETCH_CYCLES.min(schedule.effort / 50.0) as usize;
            let price = schedule.strictness * f64::from(at_heat(heat, COLD_PRICE, HOT_PRICE));
            let temperature = at_heat(heat, COLD_TREE, HOT_TREE) * workshop.roughness;
            while self.plan.travel.work <= until {
                self.plan.reprice(1.0 + RISE, 1.0 / (1.0 + RISE * FALL), price);
                level.run(
                    #[inline(always)]
                    || self.edits(temperature),
                );
            }
        }
        // Prices soar until no misfit is left.
        let overtime = if self.stage.is_tiled() { TILED_OVERTIME } else { USUAL_OVERTIME };
        self.editor.focus = FITTING_FOCUS;
        while !self.has_fitted && pace.has_overtime(self.plan.travel.work as f64, overtime) {
            self.plan.reprice(1.0 + FITTING_RISE, 1.0, COLD_PRICE);
            level.run(
                #[inline(always)]
                || self.edits(at_heat(0.0, COLD_TREE, HOT_TREE) * workshop.roughness),
            );
        }
        (Tree::new(self.best.0, self.best.1), self.plan.travel.work as f64)
    }

    #[inline(always)]
    fn edits(&mut self, temperature: f32) {
        for _ in 0..ROUND as usize * self.plan.tree.leaf_count().min(50) {
            self.edit(temperature);
        }
    }

    #[inline(always)]
    fn edit(&mut self, temperature: f32) {
        let plan = &mut self.plan;
        plan.travel.work += EDIT_CYCLES;
        let Some((top, old_top)) =
            self.editor.edit(&mut plan.tree, &plan.regions[0], &plan.misfits)
        else {
            return;
        };
        let dues = plan.try_below(top, old_top);
        let rise = ((dues.misfit - plan.dues.misfit) + (dues.moves - plan.dues.moves)) as f32;
        let allowed = temperature * allowance(&mut self.editor.stream) - rise;
        let is_hopeless = allowed < -MOST_GAIN * self.stage.workshop.roughness;
        let travel =
            if is_hopeless { f32::INFINITY } else { plan.travel.tried_total::<EUCLIDEAN>() };
        if travel - plan.travel.total > allowed {
            return plan.undo();
        }
        plan.keep(travel, dues);
        let price = if self.stage.is_full() { FULL_PRICE } else { ROOMY_PRICE };
        let score = f64::from(travel)
            + dues.moves
            + if dues.misfits > 0 { price * (dues.excess + 1e-3) } else { 0.0 };
        if score < self.best_score {
            (self.best_score, self.has_fitted) = (score, dues.misfits == 0);
            self.best.0.copy_from_slice(&plan.tree.nodes);
            self.best.1 = plan.tree.root;
        }
    }
}
