//! The paper's simulated annealing.

use crate::cells::kernels::metropolis::{HOPELESS, accepts};
use crate::cells::kernels::{Moves, Occupancy, Walk};
use crate::cells::layout::Layout;
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::value::Value;

/// Proposals between looks at the clock, on a floor of 512 locations.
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

impl Annealing {
    /// The first temperature, from the sum of the sizes of `count` sampled deltas.
    pub(super) fn temperature_for(&self, total: f64, count: usize) -> f64 {
        -(total / count.max(1) as f64) / self.acceptance.ln()
    }
}

/// A run between two epochs, all but its present layout and its stream.
pub struct Paused {
    pub best: Layout,
    pub above_best: i64,
    pub temperature: f64,
    pub epochs_done: usize,
}

pub struct AnnealingRun<'a> {
    pub options: Annealing,
    /// The problem's cost for each unit of delta.
    pub unit: f64,
    pub stream: &'a mut Stream,
    pub control: &'a Control,
    /// Where to go on from, unless the run is new.
    pub paused: Option<Paused>,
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
        self.options.temperature_for(total, count)
    }
}

impl Walk for AnnealingRun<'_> {
    type Output = Layout;

    fn run<M: Moves>(mut self, mut moves: M, tolerance: f64) -> Layout {
        let paused = self.paused.take().unwrap_or_else(|| Paused {
            best: moves.occupancy().layout().to_vec(),
            above_best: 0,
            temperature: self.first_temperature(&moves),
            epochs_done: 0,
        });
        let Paused { mut best, mut temperature, .. } = paused;
        let (zero, margin) = (M::Delta::ZERO, M::Delta::from_f64(-tolerance));
        let mut above_best = M::Delta::from_i64(paused.above_best);
        let epoch = self.options.epoch_factor.saturating_mul(best.len());
        let stretch = (CHECK_EVERY * 512 / moves.occupancy().locations()).max(16);
        for _ in paused.epochs_done..self.options.temperatures {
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
                        && (delta + margin <= zero
                            || accepts(self.stream.unit(), delta.to_f64() / temperature));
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
