//! The paper's simulated annealing.

use crate::cells::kernels::{Moves, Occupancy, Walk};
use crate::cells::layout::Layout;
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::value::Value;

/// Proposals between looks at the clock, on a floor of 512 locations.
const CHECK_EVERY: usize = 256;
/// A rise of more than this many temperatures has less than a chance in a billion, and is refused
/// without a draw.
const HOPELESS: f64 = 21.0;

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

/// A random facility's location, and any other location.
#[inline(always)]
fn propose(occupancy: &Occupancy, stream: &mut Stream) -> (usize, usize) {
    let (facility, other) = stream.two_below(occupancy.layout().len(), occupancy.locations() - 1);
    let first = occupancy.layout()[facility] as usize;
    (first, other + usize::from(other >= first))
}

/// Uses up proposals until one has a delta of at most `ceiling`. Most of a run is spent here.
#[inline(never)]
fn next_candidate<M: Moves>(
    moves: &M,
    stream: &mut Stream,
    proposals: &mut usize,
    ceiling: M::Delta,
) -> Option<(usize, usize, M::Delta)> {
    let (probe, occupancy) = (moves.probe(), moves.occupancy());
    // Local copies stay in registers.
    let (mut local, mut left, mut found) = (stream.clone(), *proposals, None);
    while left > 0 {
        left -= 1;
        let (first, second) = propose(occupancy, &mut local);
        let delta = probe(first, second);
        if delta <= ceiling {
            found = Some((first, second, delta));
            break;
        }
    }
    (*stream, *proposals) = (local, left);
    found
}

/// Whether no swap has a delta of at most `ceiling`.
fn is_frozen<M: Moves>(moves: &M, ceiling: M::Delta, control: &Control) -> bool {
    let (probe, occupancy) = (moves.probe(), moves.occupancy());
    occupancy.layout().iter().enumerate().all(|(facility, &first)| {
        let mut others = (0..occupancy.locations()).filter(|&second| second != first as usize);
        control.check_at(facility).is_ok()
            && others.all(|second| probe(first as usize, second) > ceiling)
    })
}

impl AnnealingRun<'_> {
    fn first_temperature(&mut self, moves: &impl Moves) -> f64 {
        if let Some(temperature) = self.options.first_temperature {
            return temperature / self.unit;
        }
        let (mut total, mut count) = (0.0, 0usize);
        for sample in 1..=moves.occupancy().layout().len().pow(2) {
            if sample % CHECK_EVERY == 0 && self.control.stopped() {
                break;
            }
            let (first, second) = propose(moves.occupancy(), self.stream);
            if moves.occupancy().permits(first, second) {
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
        // Truncated series bracket the exponential, and settle most draws without it.
        let below_inverse = 1.0 + ratio * (1.0 + ratio * (0.5 + ratio * (1.0 / 6.0)));
        let below = 1.0 - ratio * (1.0 - ratio * (0.5 - ratio * (1.0 / 6.0)));
        draw * below_inverse < 1.0 + 1e-9 && (draw < below - 1e-9 || draw < (-ratio).exp())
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
        let stretch = (CHECK_EVERY * 512 / moves.occupancy().locations()).max(16);
        for _ in 0..self.options.temperatures {
            let ceiling = M::Delta::from_f64((HOPELESS * temperature).max(tolerance));
            let mut stirred = false;
            for done in (0..epoch).step_by(stretch) {
                if self.control.stopped() {
                    return best;
                }
                let mut proposals = stretch.min(epoch - done);
                while let Some((first, second, delta)) =
                    next_candidate(&moves, self.stream, &mut proposals, ceiling)
                {
                    stirred = true;
                    let passes = moves.occupancy().permits(first, second)
                        && (delta + margin <= zero || self.accepts(delta.to_f64() / temperature));
                    if passes {
                        moves.swap(first, second);
                        above_best += delta;
                    }
                    if above_best < margin {
                        above_best = zero;
                        best.copy_from_slice(moves.occupancy().layout());
                    }
                }
            }
            // Colder epochs could change nothing either, so skipping them gives the same result.
            if !stirred && is_frozen(&moves, ceiling, self.control) {
                break;
            }
            temperature *= self.options.cooling;
        }
        best
    }
}
