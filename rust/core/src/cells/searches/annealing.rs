//! The paper's simulated annealing.

use crate::cells::kernels::{Occupancy, SwapKernel, WithKernel};
use crate::cells::layout::Layout;
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::value::Value;
use crate::search::cooling::{MAX_DELTA_RATIO, accepts};

/// The number of proposals between two checks of the clock, on a floor of 512 locations.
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
    /// The first temperature, `-mean|delta| / ln(acceptance)`, from a sum of `count` sizes.
    pub(super) fn temperature_for(&self, total: f64, count: usize) -> f64 {
        -(total / count.max(1) as f64) / self.acceptance.ln()
    }
}

/// The state of a run between two epochs, apart from its layout and its stream.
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
    /// The state to continue from, unless the run is new.
    pub paused: Option<Paused>,
}

/// Draws a random facility's location, and any other location.
#[inline(always)]
fn propose(occupancy: &Occupancy, stream: &mut Stream) -> (usize, usize) {
    let (facility, other) = stream.two_below(occupancy.layout().len(), occupancy.locations() - 1);
    let first = occupancy.layout()[facility] as usize;
    (first, other + usize::from(other >= first))
}

/// Uses up proposals until one has a delta of at most `ceiling`. Most of a run is spent here.
#[inline(never)]
fn next_candidate<M: SwapKernel>(
    kernel: &M,
    stream: &mut Stream,
    proposals: &mut usize,
    ceiling: M::Delta,
) -> Option<(usize, usize, M::Delta)> {
    let (delta_fn, occupancy) = (kernel.delta_fn(), kernel.occupancy());
    // Local copies stay in registers.
    let (mut local, mut left, mut found) = (stream.clone(), *proposals, None);
    while left > 0 {
        left -= 1;
        let (first, second) = propose(occupancy, &mut local);
        let delta = delta_fn(first, second);
        if delta <= ceiling {
            found = Some((first, second, delta));
            break;
        }
    }
    (*stream, *proposals) = (local, left);
    found
}

/// Whether no swap has a delta of at most `ceiling`.
fn is_frozen<M: SwapKernel>(kernel: &M, ceiling: M::Delta, control: &Control) -> bool {
    let (delta_fn, occupancy) = (kernel.delta_fn(), kernel.occupancy());
    occupancy.layout().iter().enumerate().all(|(facility, &first)| {
        let mut others = (0..occupancy.locations()).filter(|&second| second != first as usize);
        control.check_at(facility).is_ok()
            && others.all(|second| delta_fn(first as usize, second) > ceiling)
    })
}

impl AnnealingRun<'_> {
    fn first_temperature(&mut self, kernel: &impl SwapKernel) -> f64 {
        if let Some(temperature) = self.options.first_temperature {
            return temperature / self.unit;
        }
        let (mut total, mut count) = (0.0, 0usize);
        for sample in 1..=kernel.occupancy().layout().len().pow(2) {
            if sample % CHECK_EVERY == 0 && self.control.stopped() {
                break;
            }
            let (first, second) = propose(kernel.occupancy(), self.stream);
            if kernel.occupancy().permits(first, second) {
                total += kernel.delta(first, second).to_f64().abs();
                count += 1;
            }
        }
        self.options.temperature_for(total, count)
    }
}

impl WithKernel for AnnealingRun<'_> {
    type Output = Layout;

    fn run<M: SwapKernel>(mut self, mut kernel: M, tolerance: f64) -> Layout {
        let paused = self.paused.take().unwrap_or_else(|| Paused {
            best: kernel.occupancy().layout().to_vec(),
            above_best: 0,
            temperature: self.first_temperature(&kernel),
            epochs_done: 0,
        });
        let Paused { mut best, mut temperature, .. } = paused;
        let (zero, margin) = (M::Delta::ZERO, M::Delta::from_f64(-tolerance));
        let mut above_best = M::Delta::from_i64(paused.above_best);
        let epoch = self.options.epoch_factor.saturating_mul(best.len());
        let chunk = (CHECK_EVERY * 512 / kernel.occupancy().locations()).max(16);
        for _ in paused.epochs_done..self.options.temperatures {
            let ceiling = M::Delta::from_f64((MAX_DELTA_RATIO * temperature).max(tolerance));
            let mut had_candidate = false;
            for done in (0..epoch).step_by(chunk) {
                if self.control.stopped() {
                    return best;
                }
                let mut proposals = chunk.min(epoch - done);
                while let Some((first, second, delta)) =
                    next_candidate(&kernel, self.stream, &mut proposals, ceiling)
                {
                    had_candidate = true;
                    let passes = kernel.occupancy().permits(first, second)
                        && (delta + margin <= zero
                            || accepts(self.stream.unit(), delta.to_f64() / temperature));
                    if passes {
                        kernel.swap(first, second);
                        above_best += delta;
                    }
                    if above_best < margin {
                        above_best = zero;
                        best.copy_from_slice(kernel.occupancy().layout());
                    }
                }
            }
            // Colder epochs could change nothing either, so skipping them gives the same result.
            if !had_candidate && is_frozen(&kernel, ceiling, self.control) {
                break;
            }
            temperature *= self.options.cooling;
        }
        best
    }
}
