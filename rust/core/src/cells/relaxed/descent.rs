//! One descent in the relaxation: mirror descent from even shares, then Frank-Wolfe steps.

use super::objective::Relaxation;
use super::soft_assignment::SoftAssignment;
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;

/// A descent may take so many estimated cycles, and a share of the time that is left.
pub struct DescentBudget<'a> {
    cycles: f64,
    time_share: f64,
    began: f64,
    control: &'a Control,
}

impl<'a> DescentBudget<'a> {
    pub fn new(cycles: f64, time_share: f64, control: &'a Control) -> Self {
        Self { cycles, time_share, began: control.seconds(), control }
    }

    /// The share of the budget that is spent once this much work is done.
    pub fn spent(&self, work: f64) -> f64 {
        (work / self.cycles).max(self.control.share_gone(self.began) / self.time_share)
    }
}

impl Relaxation<'_> {
    /// Returns a layout and the estimated cycles spent. If it is stopped, it rounds greedily.
    pub fn descend<'a>(
        &'a self,
        mut soft: SoftAssignment<'a>,
        budget: &DescentBudget,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let layout = self
            .mirror_descent(&mut soft, budget, stream)
            .and_then(|()| soft.frank_wolfe(|work| budget.spent(work) < 1.0))
            .or_else(|Stopped| soft.round_greedily().ok_or(Stopped))?;
        Ok((layout, soft.work))
    }

    fn mirror_descent<'a>(
        &'a self,
        soft: &mut SoftAssignment<'a>,
        budget: &DescentBudget,
        stream: &mut Stream,
    ) -> Result<(), Stopped> {
        let (mut costs, mut has_restarted) = (vec![soft.cost()], false);
        for step in 0..MAX_MIRROR_STEPS {
            if budget.spent(soft.work) > MIRROR_SHARE {
                break;
            }
            let concentration = soft.mirror_step(1.0)?;
            costs.push(soft.cost());
            let recent = |steps: usize| costs[costs.len().saturating_sub(1 + steps)] - soft.cost();
            let whole = recent(MAX_MIRROR_STEPS);
            if !has_restarted
                && concentration < RESTART_CONCENTRATION
                && recent(1).abs() < RESTART_STALL * whole
            {
                if 3.0 * budget.spent(soft.work) < MIRROR_SHARE {
                    self.restart(soft, step, budget, stream)?;
                }
                (costs, has_restarted) = (vec![soft.cost()], true);
            } else if concentration > FINAL_CONCENTRATION
                || (costs.len() > 4 && recent(3) < MIRROR_STALL * whole)
            {
                break;
            }
        }
        Ok(())
    }

    /// A randomised descent: it starts from random shares and takes a random number of steps.
    pub fn random_descent(&self, stream: &mut Stream) -> Result<(Layout, f64), Stopped> {
        let mut soft = SoftAssignment::random(self, stream)?;
        let first_rate = if stream.unit() < 0.5 { 1.0 } else { -1.0 };
        for step in 0..stream.below(MAX_MIRROR_STEPS) {
            if soft.mirror_step(if step == 0 { first_rate } else { 1.0 })? > FINAL_CONCENTRATION {
                break;
            }
        }
        let layout = soft.frank_wolfe(|_| true)?;
        Ok((layout, soft.work))
    }

    /// A sudden fall in cost means that the descent has made one large-scale choice, such as which
    /// cluster goes where. Other choices may prove better once rounded. So this repeats the first
    /// `steps` steps from starts that avoid that choice, and keeps the most promising result.
    fn restart<'a>(
        &'a self,
        best: &mut SoftAssignment<'a>,
        steps: usize,
        budget: &DescentBudget,
        stream: &mut Stream,
    ) -> Result<(), Stopped> {
        let mut lowest = best.vertex_cost()?;
        let (mut highest, mut work) = (lowest, best.work);
        for (strength, done) in RESTART_REPULSION.into_iter().zip(2..) {
            let mut other = best.avoiding(strength, stream)?;
            for _ in 0..=steps {
                other.mirror_step(1.0)?;
            }
            let vertex_cost = other.vertex_cost()?;
            (highest, work) = (highest.max(vertex_cost), work + other.work);
            if vertex_cost < lowest {
                (*best, lowest) = (other, vertex_cost);
            }
            if highest - lowest > RESTART_SPREAD * highest.abs()
                || budget.spent(work) * (1.0 + 1.0 / f64::from(done)) > RESTART_SHARE
            {
                break;
            }
        }
        best.work = work;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::problem::{Parts, Problem};
    use crate::common::simd::Level;

    #[test]
    fn a_stopped_descent_rounds_its_shares() {
        let (n, control, stream) = (40, &Control::new(None), &mut Stream::new(1, 0));
        let draws: Vec<i64> = (0..n * n).map(|_| stream.below(100) as i64).collect();
        let distances: Vec<i64> = (0..n * n).map(|k| draws[k] + draws[k % n * n + k / n]).collect();
        // The flows are the distances reversed and negated, so reversing is best.
        let flows: Vec<i64> = distances.iter().rev().map(|distance| -distance).collect();
        let problem = Problem::new(Parts::dense(&flows, &distances, control).unwrap(), control);
        let (problem, level) = (problem.unwrap(), Level::choose(None).unwrap());
        let relaxed = Relaxation::new(&problem, level, control).unwrap();
        let mut soft = SoftAssignment::even(&relaxed, stream).unwrap();
        for _ in 0..10 {
            soft.mirror_step(1.0).unwrap();
        }
        control.interrupt();
        let budget = DescentBudget::new(f64::INFINITY, 1.0, control);
        let (layout, _) = relaxed.descend(soft, &budget, stream).unwrap();
        assert_eq!(layout, (0..n as u32).rev().collect::<Layout>());
    }
}
