//! One descent in the relaxed problem: soft steps from even shares, then Frank-Wolfe steps.

use super::objective::Relaxed;
use super::spread::Spread;
use crate::cells::layout::Layout;
use crate::common::control::Stopped;
use crate::common::random::Stream;

const MOST_SOFT_STEPS: usize = 40;
/// Shares this sharp are as good as a layout.
const SHARP: f64 = 0.7;
/// Soft steps end when the last three have gained less than this share of the whole gain.
const STALLED: f64 = 0.02;
/// The share of the effort that soft steps may take.
const SOFT_SHARE: f64 = 0.75;
/// While shares are blunter than this, only the top level of a problem can have been decided.
const BLUNT: f64 = 0.06;
/// How hard each further fork is pushed away from the best. A harder push blurs the later choices.
const SHUNNING: [f32; 3] = [3e-4, 1e-3, 3e-3];
/// Forks end when two differ by this share of the cost.
const CLEAR_CHOICE: f64 = 0.2;
/// The share of the effort after which no further fork is begun.
const FORK_SHARE: f64 = 0.58;

impl Relaxed<'_> {
    /// The first layout, and the estimated cycles spent. `spent` says what share of the effort so
    /// many cycles are.
    pub fn descend<'a>(
        &'a self,
        mut spread: Spread<'a>,
        spent: impl Fn(f64) -> f64,
        stream: &mut Stream,
    ) -> Result<(Layout, f64), Stopped> {
        let (mut costs, mut has_forked) = (vec![spread.cost()], false);
        for step in 0..MOST_SOFT_STEPS {
            if spent(spread.work) > SOFT_SHARE {
                break;
            }
            let sharpness = spread.soften(1.0)?;
            costs.push(spread.cost());
            let recent =
                |steps: usize| costs[costs.len().saturating_sub(1 + steps)] - spread.cost();
            let whole = recent(MOST_SOFT_STEPS);
            if !has_forked && sharpness < BLUNT && recent(1).abs() < 0.05 * whole {
                if spent(3.0 * spread.work) < SOFT_SHARE {
                    spread = self.best_fork(spread, step, &spent, stream)?;
                }
                (costs, has_forked) = (vec![spread.cost()], true);
            } else if sharpness > SHARP || (costs.len() > 4 && recent(3) < STALLED * whole) {
                break;
            }
        }
        let layout = spread.settle(|work| spent(work) < 1.0)?;
        Ok((layout, spread.work))
    }

    /// Another layout each time: the start is uneven, and the soft steps are cut short at random.
    pub fn wander(&self, stream: &mut Stream) -> Result<(Layout, f64), Stopped> {
        let mut spread = Spread::random(self, stream)?;
        let first_rate = if stream.unit() < 0.5 { 1.0 } else { -1.0 };
        for step in 0..stream.below(MOST_SOFT_STEPS) {
            if spread.soften(if step == 0 { first_rate } else { 1.0 })? > SHARP {
                break;
            }
        }
        let layout = spread.settle(|_| true)?;
        Ok((layout, spread.work))
    }

    /// The cost has fallen at a stroke, so one large-scale choice is made. Other choices are as good
    /// while shares hide what does not quite fit, and may be much better once they are whole.
    fn best_fork<'a>(
        &'a self,
        mut best: Spread<'a>,
        steps: usize,
        spent: &impl Fn(f64) -> f64,
        stream: &mut Stream,
    ) -> Result<Spread<'a>, Stopped> {
        let mut lowest = best.promise()?;
        let (mut highest, mut work) = (lowest, best.work);
        for (strength, done) in SHUNNING.into_iter().zip(2..) {
            let mut other = best.shunned(strength, stream)?;
            for _ in 0..=steps {
                other.soften(1.0)?;
            }
            let promise = other.promise()?;
            (highest, work) = (highest.max(promise), work + other.work);
            if promise < lowest {
                (best, lowest) = (other, promise);
            }
            if highest - lowest > CLEAR_CHOICE * highest.abs()
                || spent(work + work / f64::from(done)) > FORK_SHARE
            {
                break;
            }
        }
        best.work = work;
        Ok(best)
    }
}
