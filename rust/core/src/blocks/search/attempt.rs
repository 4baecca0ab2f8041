//! An attempt is one anneal, followed by the refinement and repair that make its layout valid.

use super::lns;
use super::plots::Plots;
use super::solution::{ROUNDING, Solution};
use crate::blocks::convex::refine_all;
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::packing::packed_near;
use crate::blocks::penalty;
use crate::blocks::slicing::{self, SlicingModel};
use crate::blocks::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::search::cooling::Cooling;

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    Slicing,
    Penalty,
}

/// The choices that are drawn for one attempt.
#[derive(Clone)]
pub struct Task {
    pub engine: Engine,
    /// The index of the candidate to begin from, or `None` for a fresh start.
    pub parent: Option<usize>,
    pub is_lns: bool,
    /// The relative temperature at the start.
    pub temperature: f64,
    /// The factor on the penalty weights.
    pub penalty: f64,
    pub stream: Stream,
}

pub struct Attempt<'a> {
    pub model: &'a SlicingModel<'a>,
    pub task: Task,
    /// The estimated cycles that the anneal may spend, and those that the attempt has spent.
    pub effort: f64,
    pub work: f64,
    /// The incumbent's cost when the attempt began.
    pub best_cost: f64,
    /// When the attempt began, and how many seconds a refinement is expected to take.
    pub began: f64,
    pub refining: f64,
    /// A valid layout that was packed from a result that is not valid.
    pub packed: Option<Solution>,
}

impl<'a> Attempt<'a> {
    pub fn run(&mut self, parent: Option<&Solution>, plots: &Plots) -> Result<Solution, Stopped> {
        let (model, Task { temperature, penalty, .. }) = (self.model, self.task.clone());
        if let Some(parent) = parent.filter(|_| self.task.is_lns) {
            return self.lns(parent.clone(), false);
        }
        if self.task.engine == Engine::Penalty {
            let start = match parent {
                Some(parent) => parent.layout.clone(),
                None => model.cells(&plots.tree(model, self.effort, &mut self.task.stream)),
            };
            let solution = self.penalty_anneal(&start, self.cooling(temperature, 1.0), penalty)?;
            return self.repaired(solution);
        }
        let start = match parent {
            Some(Solution { tree: Some(tree), .. }) => tree.clone(),
            Some(parent) => model.tree_of_layout(&parent.layout),
            None => plots.tree(model, self.effort, &mut self.task.stream),
        };
        let cooling = self.cooling(temperature, 1.0);
        let (tree, work) = slicing::anneal(model, start, cooling, penalty, &mut self.task.stream);
        self.work += work;
        let solution = self.refined(model.cells(&tree));
        Ok(Solution { tree: Some(tree), ..self.repaired(solution)? })
    }

    /// The schedule for a share of the effort. It leaves time for a refinement, or for a repair.
    fn cooling(&self, temperature: f64, share: f64) -> Cooling<'a> {
        let mut cooling =
            Cooling::new(temperature, share * self.effort, self.model.instance.control);
        if let Some(deadline) = &mut cooling.deadline {
            let left = *deadline - self.began;
            *deadline -=
                if self.refining < 0.5 * left { self.refining } else { REPAIR_TIME * left };
        }
        cooling
    }

    fn penalty_anneal(
        &mut self,
        start: &[Rect],
        cooling: Cooling,
        penalty: f64,
    ) -> Result<Solution, Stopped> {
        let (instance, stream) = (self.model.instance, &mut self.task.stream);
        let (rough, work) =
            penalty::anneal(instance, start, &instance.movable, cooling, penalty, stream)?;
        self.work += work;
        Ok(self.refined(rough))
    }

    /// Tries to make a layout valid if it would beat the incumbent: by a short anneal with high
    /// penalties, then by LNS, and at last by packing.
    fn repaired(&mut self, start: Solution) -> Result<Solution, Stopped> {
        if start.is_valid() || start.cost >= self.best_cost || self.model.is_exact_partition() {
            return Ok(start);
        }
        let (instance, cooling) =
            (self.model.instance, self.cooling(REPAIR_TEMPERATURE, REPAIR_SHARE));
        let next =
            self.penalty_anneal(&start.layout, cooling, REPAIR_PENALTY * self.task.penalty)?;
        let mut best = if next.is_better_than(&start) { next } else { start };
        if !best.is_valid() && instance.movable.len() >= LNS_MIN_FACILITIES {
            best = self.lns(best, true)?;
        }
        if !best.is_valid() && best.cost + PACKING_LOSS * best.cost.abs() < self.best_cost {
            let packed = packed_near(&instance.problem, &best.layout).map(|x| self.refined(x));
            self.packed = packed.filter(Solution::is_valid);
        }
        Ok(best)
    }

    /// Spends the effort on LNS steps. A repair takes only a share, and ends at a valid layout.
    fn lns(&mut self, mut best: Solution, is_repair: bool) -> Result<Solution, Stopped> {
        let share = if is_repair { LNS_REPAIR_SHARE } else { 1.0 };
        let (instance, end) = (self.model.instance, self.work + share * self.effort);
        while self.work < end && !instance.control.stopped() && !(is_repair && best.is_valid()) {
            let Task { temperature, stream, .. } = &mut self.task;
            let (solution, work) = lns::step(instance, &best, *temperature, stream)?;
            self.work += work;
            best = solution.filter(|solution| solution.is_better_than(&best)).unwrap_or(best);
        }
        Ok(self.refined(best.layout))
    }

    /// Repeats the convex refinement while it gains, since each may let other pairs change sides.
    fn refined(&mut self, mut rough: Layout) -> Solution {
        let (model, instance) = (self.model, self.model.instance);
        let mut best = Solution::of(instance, &rough);
        // In a full hall, refinement can only close the last gaps.
        let in_gaps = GAP_GAIN * model.spare_share() - NEGLIGIBLE_GAIN;
        let gain = if model.is_full() { in_gaps } else { REFINEMENT_GAIN };
        let promising = self.best_cost + gain * self.best_cost.abs();
        let (control, end) = (instance.control, self.work + self.effort.max(REFINEMENT_CYCLES));
        let last_start = control.time_limit.unwrap_or(f64::INFINITY) - MIN_REFINING * self.refining;
        for round in 0..MAX_REFINEMENTS {
            let is_due = if best.is_valid() {
                best.cost < promising && gain > 0.0 && self.work < end
                    || round == 0 && !model.is_full()
            } else {
                !model.is_exact_partition()
                    && (round == 0 || round == 1 && best.overlap < SMALL_OVERLAP && self.work < end)
            };
            if !is_due || control.stopped() || control.seconds() > last_start {
                break;
            }
            let work;
            (rough, work) = refine_all(instance, &rough, round % 2);
            self.work += work;
            let next = Solution::of(instance, &rough);
            let has_gained = !best.is_valid() || next.cost < best.cost - ROUNDING * best.cost.abs();
            best = if next.is_better_than(&best) { next } else { best };
            if !has_gained && round > 0 {
                break;
            }
        }
        best
    }
}
