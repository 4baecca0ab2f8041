//! The cooling schedule of an anneal, and the Metropolis rule.
//!
//! Schedules use a relative temperature, from 1 (hot enough to randomise a layout) to 0 (the end of
//! every anneal). Each anneal maps it to its own scale with [`geometric`].

use crate::common::control::Control;
use crate::common::random::Stream;

/// The relative temperature falls from `start` to 0 in proportion to the work done.
#[derive(Clone, Copy)]
pub struct Cooling<'a> {
    start: f64,
    /// The estimated cycles to spend.
    pub effort: f64,
    /// The anneal cools faster than planned if it would otherwise end after this time.
    pub deadline: Option<f64>,
    pub control: &'a Control,
    began: f64,
}

impl<'a> Cooling<'a> {
    pub fn new(start: f64, effort: f64, control: &'a Control) -> Self {
        Self { start, effort, deadline: control.time_limit, control, began: control.seconds() }
    }

    /// Whether a finished anneal may go on, for this share of its effort, to reach a valid layout.
    pub fn has_overtime(&self, work: f64, share: f64) -> bool {
        work < (1.0 + share) * self.effort && !self.control.stopped()
    }

    /// The relative temperature after `work` cycles, or `None` when the anneal is over.
    pub fn relative_temperature(&self, work: f64) -> Option<f64> {
        let gone = |end: f64| (self.control.seconds() - self.began) / (end - self.began).max(1e-9);
        let progress = (work / self.effort).max(self.deadline.map_or(0.0, gone));
        (progress < 1.0 && !self.control.halted()).then_some(self.start * (1.0 - progress))
    }
}

/// Interpolates geometrically from `cold` at a relative temperature of 0 to `hot` at 1.
pub fn geometric(relative: f64, [cold, hot]: [f64; 2]) -> f64 {
    cold * (hot / cold).powf(relative)
}

/// The largest rise in cost that the Metropolis rule accepts at a temperature of 1. It is -ln(u)
/// for a uniform u, with the float's bits standing in for its logarithm.
#[inline(always)]
pub fn metropolis(stream: &mut Stream) -> f32 {
    let bits = (stream.unit() as f32).to_bits() as i32;
    (1.0f32.to_bits() as i32 - bits) as f32 * (std::f32::consts::LN_2 / (1 << 23) as f32)
}

/// A delta above this many times the temperature has less than a one in a billion chance, and is
/// rejected without a random draw.
pub const MAX_DELTA_RATIO: f64 = 21.0;

/// The exact Metropolis rule of the paper's annealing: whether a uniform `draw` in `[0, 1)` is
/// below `exp(-ratio)`, with `ratio = delta / temperature`.
#[inline(always)]
pub fn accepts(draw: f64, ratio: f64) -> bool {
    // Taylor polynomials bound the exponential on both sides, and decide most draws more cheaply.
    let below_inverse = 1.0 + ratio * (1.0 + ratio * (0.5 + ratio * (1.0 / 6.0)));
    let below = 1.0 - ratio * (1.0 - ratio * (0.5 - ratio * (1.0 / 6.0)));
    draw * below_inverse < 1.0 + 1e-9 && (draw < below - 1e-9 || draw < (-ratio).exp())
}
