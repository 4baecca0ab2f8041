//! One descent in the relaxed problem: soft steps from even shares, then Frank-Wolfe steps.

use super::objective::Relaxed;
use super::spread::Spread;
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;

/// What a descent may take: so many estimated cycles, and a share of the time that is left.
pub struct Effort<'a> {
    cycles: f64,
    time_share: f64,
    began: f64,
    control: &'a Control,
}

impl<'a> Effort<'a> {
    pub fn new(cycles: f64, time_share: f64, control: &'a Control) -> Self {
        Self { cycles, time_share, began: control.seconds(), control }
    }

    /// The share that has gone, once this much work is done.
    pub fn spent(&self, work: f64) -> f64 {
        (work / self.cycles).max(self.control.share_gone(self.began) / self.time_share)
    }
}

impl Relaxed<'_> {
    /// The first layout, and the estimated cycles spent. A descent that is stopped still gives what
    /// its shares have decided.
    pub fn descend<'a>(
        &'a self,
        mut spread: Spread<'a>,
        effort: &Effort,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let layout = self
            .sharpen(&mut spread, effort, stream)
            .and_then(|()| spread.settle(|work| effort.spent(work) < 1.0))
            .or_else(|Stopped| spread.snatched().ok_or(Stopped))?;
        Ok((layout, spread.work))
    }

    fn sharpen<'a>(
        &'a self,
        spread: &mut Spread<'a>,
        effort: &Effort,
        stream: &mut Stream,
    ) -> Result<(), Stopped> {
        let (mut costs, mut has_forked) = (vec![spread.cost()], false);
        for step in 0..MAX_MIRROR_STEPS {
            if effort.spent(spread.work) > MIRROR_SHARE {
                break;
            }
            let sharpness = spread.soften(1.0)?;
            costs.push(spread.cost());
            let recent =
                |steps: usize| costs[costs.len().saturating_sub(1 + steps)] - spread.cost();
            let whole = recent(MAX_MIRROR_STEPS);
            if !has_forked
                && sharpness < RESTART_CONCENTRATION
                && recent(1).abs() < RESTART_STALL * whole
            {
                if 3.0 * effort.spent(spread.work) < MIRROR_SHARE {
                    self.fork(spread, step, effort, stream)?;
                }
                (costs, has_forked) = (vec![spread.cost()], true);
            } else if sharpness > FINAL_CONCENTRATION
                || (costs.len() > 4 && recent(3) < MIRROR_STALL * whole)
            {
                break;
            }
        }
        Ok(())
    }

    /// Another layout each time: the start is uneven, and the soft steps are cut short at random.
    pub fn wander(&self, stream: &mut Stream) -> Result<(Layout, f64), Stopped> {
        let mut spread = Spread::random(self, stream)?;
        let first_rate = if stream.unit() < 0.5 { 1.0 } else { -1.0 };
        for step in 0..stream.below(MAX_MIRROR_STEPS) {
            if spread.soften(if step == 0 { first_rate } else { 1.0 })? > FINAL_CONCENTRATION {
                break;
            }
        }
        let layout = spread.settle(|_| true)?;
        Ok((layout, spread.work))
    }

    /// The cost has fallen at a stroke, so one large-scale choice is made. Other choices are as good
    /// while shares hide what does not quite fit, and may be much better once they are whole.
    fn fork<'a>(
        &'a self,
        best: &mut Spread<'a>,
        steps: usize,
        effort: &Effort,
        stream: &mut Stream,
    ) -> Result<(), Stopped> {
        let mut lowest = best.promise()?;
        let (mut highest, mut work) = (lowest, best.work);
        for (strength, done) in RESTART_REPULSION.into_iter().zip(2..) {
            let mut other = best.shunned(strength, stream)?;
            for _ in 0..=steps {
                other.soften(1.0)?;
            }
            let promise = other.promise()?;
            (highest, work) = (highest.max(promise), work + other.work);
            if promise < lowest {
                (*best, lowest) = (other, promise);
            }
            if highest - lowest > RESTART_SPREAD * highest.abs()
                || effort.spent(work) * (1.0 + 1.0 / f64::from(done)) > RESTART_SHARE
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
    fn a_stopped_descent_gives_what_its_shares_have_decided() {
        let (n, control, stream) = (40, &Control::new(None), &mut Stream::new(1, 0));
        let draws: Vec<i64> = (0..n * n).map(|_| stream.below(100) as i64).collect();
        let distances: Vec<i64> = (0..n * n).map(|k| draws[k] + draws[k % n * n + k / n]).collect();
        // The flows are the distances reversed and negated, so reversing is best.
        let flows: Vec<i64> = distances.iter().rev().map(|distance| -distance).collect();
        let problem = Problem::new(Parts::dense(&flows, &distances, control).unwrap(), control);
        let (problem, level) = (problem.unwrap(), Level::choose(None).unwrap());
        let relaxed = Relaxed::new(&problem, level, control).unwrap();
        let mut spread = Spread::even(&relaxed, stream).unwrap();
        for _ in 0..10 {
            spread.soften(1.0).unwrap();
        }
        control.interrupt();
        let effort = Effort::new(f64::INFINITY, 1.0, control);
        let (layout, _) = relaxed.descend(spread, &effort, stream).unwrap();
        assert_eq!(layout, (0..n as u32).rev().collect::<Layout>());
    }
}
