//! Tabu search: always the best exchange, but no pair twice within a few moves.

use pulp::Simd;

use crate::Layout;
use crate::control::{Control, Stopped};
use crate::kernels::{Deltas, Exchange, Job, Lane, Model};
use crate::problem::Value;
use crate::random::Stream;
use crate::auto::knob;

/// Needs tables made for [`crate::kernels::Purpose::Tabu`], and no forbidden locations.
pub struct TabuRun<'a> {
    pub moves: usize,
    pub start: &'a [u32],
    pub stream: &'a mut Stream,
    pub control: &'a Control,
}

impl Job for TabuRun<'_> {
    type Output = Result<Layout, Stopped>;

    #[inline(never)]
    fn run<S: Simd, L: Lane>(self, simd: S, model: &Model<L>) -> Self::Output {
        let mut deltas = Deltas::new(simd, model, self.start, self.control)?;
        let n = self.start.len();
        let longest_tenure = knob("TENC", 4.0) as usize + (n as f64 * knob("TEN", 0.3)) as usize;
        // A penalty lifts a tabu pair above every other, so the scan needs no tabu table.
        let penalty = L::narrow(2.0 * model.delta_bound + if L::Wide::EXACT || size_of::<L>() == 4 { 1.0 } else { model.delta_bound });
        let lift = L::ZERO.minus(penalty);
        let mut tabu: Vec<((usize, usize), usize)> = Vec::new();
        let mut best = self.start.to_vec();
        let mut above_best = 0.0;
        let mut last_best = 0;
        let (patience, kick) = ((knob("PAT", 1e9) * n as f64) as usize, (knob("KICK", 0.2) * n as f64) as usize);
        let mut kicks = 0;
        for step in 0..self.moves {
            let Some(mut chosen) = deltas.best() else { break };
            if self.control.check_at(step).is_err() || chosen.delta.wide().to_f64() > model.delta_bound {
                break;
            }
            if step - last_best > patience { last_best = step; kicks = kick; }
            if kicks > 0 {
                kicks -= 1;
                let r = self.stream.below(n);
                let s = self.stream.other_than(r, n);
                let pair = (r.min(s), r.max(s));
                let delta = deltas.delta(pair);
                if delta.wide().to_f64() <= model.delta_bound { chosen = Exchange { pair, delta }; }
            }
            let mut aspired = false;
            let mut slot = 0;
            while let Some(&(pair, until)) = tabu.get(slot) {
                let delta = deltas.delta(pair).plus(lift);
                if delta < chosen.delta && above_best + delta.wide().to_f64() < -model.tolerance() {
                    (chosen, aspired) = (Exchange { pair, delta }, true);
                }
                if until <= step {
                    deltas.penalise(pair, lift);
                    tabu.swap_remove(slot);
                } else {
                    slot += 1;
                }
            }
            if !aspired {
                deltas.penalise(chosen.pair, penalty);
                tabu.push((chosen.pair, step + 1 + self.stream.below(longest_tenure)));
            }
            deltas.exchange(chosen);
            above_best += chosen.delta.wide().to_f64();
            if above_best < -model.tolerance() {
                above_best = 0.0;
                last_best = step;
                best.copy_from_slice(deltas.layout());
            }
        }
        Ok(best)
    }
}
