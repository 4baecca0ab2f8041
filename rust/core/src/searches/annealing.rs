//! The paper's simulated annealing.

use crate::Layout;
use crate::control::Control;
use crate::kernels::{Moves, Walk};
use crate::problem::Value;
use crate::random::Stream;

/// Proposals between looks at the clock.
const CHECK_EVERY: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Annealing {
    /// Proposals at each temperature, for each facility.
    pub epoch_factor: usize,
    pub temperatures: usize,
    pub cooling: f64,
    /// The chance that the first temperature accepts a swap of average size.
    pub acceptance: f64,
    pub first_temperature: Option<f64>,
}

pub struct AnnealingRun<'a> {
    pub options: Annealing,
    /// The problem's cost for each unit of delta.
    pub unit: f64,
    pub stream: &'a mut Stream,
    pub control: &'a Control,
}

impl AnnealingRun<'_> {
    /// A random facility's location, and any other location.
    #[inline(always)]
    fn propose(&mut self, moves: &impl Moves) -> Option<(usize, usize)> {
        let occupancy = moves.occupancy();
        let first = occupancy.layout()[self.stream.below(occupancy.layout().len())] as usize;
        let second = self.stream.other_than(first, occupancy.locations());
        occupancy.permits(first, second).then_some((first, second))
    }

    fn first_temperature(&mut self, moves: &impl Moves) -> f64 {
        if let Some(temperature) = self.options.first_temperature {
            return temperature / self.unit;
        }
        let (mut total, mut count) = (0.0, 0usize);
        for sample in 1..=moves.occupancy().layout().len().pow(2) {
            if sample % CHECK_EVERY == 0 && self.control.stopped() {
                break;
            }
            if let Some((first, second)) = self.propose(moves) {
                total += moves.delta(first, second).to_f64().abs();
                count += 1;
            }
        }
        -(total / count.max(1) as f64) / self.options.acceptance.ln()
    }

    /// The Metropolis rule for a swap that costs `ratio` times the temperature.
    #[inline(always)]
    fn accepts(&mut self, ratio: f64) -> bool {
        let draw = self.stream.unit();
        // A truncated series is below exp(ratio), so most rejections need no exponential.
        let series = 1.0 + ratio * (1.0 + ratio * (0.5 + ratio / 6.0));
        draw * series < 1.0 + 1e-9 && draw < (-ratio).exp()
    }
}

impl Walk for AnnealingRun<'_> {
    type Output = Layout;

    fn run<M: Moves>(mut self, mut moves: M, tolerance: f64) -> Layout {
        let mut best = moves.occupancy().layout().to_vec();
        let (zero, margin) = (M::Delta::ZERO, M::Delta::from_f64(-tolerance));
        let mut above_best = zero;
        let mut temperature = self.first_temperature(&moves);
        let epoch = self.options.epoch_factor.saturating_mul(best.len());
        for _ in 0..self.options.temperatures {
            for proposal in 0..epoch {
                if proposal % CHECK_EVERY == 0 && self.control.stopped() {
                    return best;
                }
                let Some((first, second)) = self.propose(&moves) else { continue };
                let delta = moves.delta(first, second);
                if delta + margin <= zero || self.accepts(delta.to_f64() / temperature) {
                    moves.swap(first, second);
                    above_best += delta;
                    if above_best < margin {
                        above_best = zero;
                        best.copy_from_slice(moves.occupancy().layout());
                    }
                }
            }
            temperature *= self.options.cooling;
        }
        best
    }
}
