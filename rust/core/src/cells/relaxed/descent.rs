//! One descent in the relaxation: mirror descent from even shares, then Frank-Wolfe steps.

use super::soft_assignment::SoftAssignment;
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;

/// The share of a descent's budget that is spent once so many estimated cycles are done.
pub type Spent<'a> = &'a (dyn Fn(f64) -> f64 + Sync);

impl SoftAssignment<'_> {
    /// Returns a layout and the estimated cycles spent. If it is stopped, it rounds greedily.
    pub fn descend(mut self, spent: Spent, stream: &mut Stream) -> Result<(Layout, f64), Stopped> {
        let layout = self
            .mirror_descent(spent, stream)
            .and_then(|()| self.frank_wolfe(|work| spent(work) < 1.0))
            .or_else(|Stopped| self.round_greedily().ok_or(Stopped))?;
        Ok((layout, self.work))
    }

    fn mirror_descent(&mut self, spent: Spent, stream: &mut Stream) -> Result<(), Stopped> {
        let (mut costs, mut has_restarted) = (vec![self.cost()], false);
        for step in 0..MAX_MIRROR_STEPS {
            if spent(self.work) > MIRROR_SHARE {
                break;
            }
            let concentration = self.mirror_step(1.0)?;
            costs.push(self.cost());
            let recent = |steps: usize| costs[costs.len().saturating_sub(1 + steps)] - self.cost();
            let whole = recent(MAX_MIRROR_STEPS);
            if !has_restarted
                && concentration < RESTART_CONCENTRATION
                && recent(1).abs() < RESTART_STALL * whole
            {
                if 3.0 * spent(self.work) < MIRROR_SHARE {
                    self.restart(step, spent, stream)?;
                }
                (costs, has_restarted) = (vec![self.cost()], true);
            } else if concentration > FINAL_CONCENTRATION
                || (costs.len() > 4 && recent(3) < MIRROR_STALL * whole)
            {
                break;
            }
        }
        Ok(())
    }

    /// A randomised descent, which takes a random number of steps.
    pub fn random_descent(mut self, stream: &mut Stream) -> Result<(Layout, f64), Stopped> {
        let first_rate = if stream.unit() < 0.5 { 1.0 } else { -1.0 };
        for step in 0..stream.below(MAX_MIRROR_STEPS) {
            if self.mirror_step(if step == 0 { first_rate } else { 1.0 })? > FINAL_CONCENTRATION {
                break;
            }
        }
        let layout = self.frank_wolfe(|_| true)?;
        Ok((layout, self.work))
    }

    /// A sudden fall in cost means that the descent has made one large-scale choice, such as which
    /// cluster goes where. Other choices may prove better once rounded. So this repeats the first
    /// `steps` steps from starts that avoid that choice, and keeps the most promising result.
    fn restart(&mut self, steps: usize, spent: Spent, stream: &mut Stream) -> Result<(), Stopped> {
        let mut lowest = self.vertex_cost()?;
        let (mut highest, mut work) = (lowest, self.work);
        for (strength, done) in RESTART_REPULSION.into_iter().zip(2..) {
            let mut other = self.avoiding(strength, stream)?;
            for _ in 0..=steps {
                other.mirror_step(1.0)?;
            }
            let vertex_cost = other.vertex_cost()?;
            (highest, work) = (highest.max(vertex_cost), work + other.work);
            if vertex_cost < lowest {
                (*self, lowest) = (other, vertex_cost);
            }
            if highest - lowest > RESTART_SPREAD * highest.abs()
                || spent(work) * (1.0 + 1.0 / f64::from(done)) > RESTART_SHARE
            {
                break;
            }
        }
        self.work = work;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::problem::{Extras, Problem};
    use crate::cells::relaxed::objective::Relaxation;
    use crate::common::control::Control;

    #[test]
    fn a_stopped_descent_rounds_its_shares() {
        let (n, control, stream) = (40, &Control::new(None), &mut Stream::new(1, 0));
        let draws: Vec<i64> = (0..n * n).map(|_| stream.below(100) as i64).collect();
        let distances: Vec<i64> = (0..n * n).map(|k| draws[k] + draws[k % n * n + k / n]).collect();
        // The flows are the distances reversed and negated, so reversing is best.
        let flows: Vec<i64> = distances.iter().rev().map(|distance| -distance).collect();
        let problem = Problem::new(&flows, &distances, Extras::default(), control);
        let problem = problem.unwrap();
        let relaxed = Relaxation::new(&problem, control).unwrap();
        let mut soft = SoftAssignment::even(&relaxed, stream).unwrap();
        for _ in 0..10 {
            soft.mirror_step(1.0).unwrap();
        }
        control.interrupt();
        let (layout, _) = soft.descend(&|_| 0.0, stream).unwrap();
        assert_eq!(layout, (0..n as u32).rev().collect::<Layout>());
    }
}
