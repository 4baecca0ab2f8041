//! How an anneal of a given effort cools.

use crate::common::control::Control;
use crate::common::random::Stream;

pub struct Pace<'a> {
    /// At the start. 1 melts a layout, and 0 is as cold as the end of every anneal.
    heat: f64,
    /// Estimated cycles to spend.
    effort: f64,
    /// The anneal cools faster than planned if it would not be over by then.
    deadline: Option<f64>,
    control: &'a Control,
    began: f64,
}

impl<'a> Pace<'a> {
    pub fn new(heat: f64, effort: f64, deadline: Option<f64>, control: &'a Control) -> Self {
        Self { heat, effort, deadline, control, began: control.seconds() }
    }

    /// Whether an anneal that is over may go on, for this share of its effort, to mend what is invalid.
    pub fn has_overtime(&self, work: f64, share: f64) -> bool {
        work < (1.0 + share) * self.effort && !self.control.stopped()
    }

    /// The heat after so much work, or `None` when the anneal is over.
    pub fn heat(&self, work: f64) -> Option<f64> {
        let Self { heat, effort, deadline, .. } = *self;
        let gone = |end: f64| (self.control.seconds() - self.began) / (end - self.began).max(1e-9);
        let progress = (work / effort).max(deadline.map_or(0.0, gone));
        (progress < 1.0 && !self.control.halted()).then_some(heat * (1.0 - progress))
    }
}

/// Between `cold` at 0 and `hot` at 1, by equal factors.
pub fn at_heat(heat: f64, cold: f64, hot: f64) -> f64 {
    cold * (hot / cold).powf(heat)
}

/// The rise that the Metropolis rule lets pass at a temperature of 1. A float's bits are close
/// enough to its logarithm.
#[inline(always)]
pub fn allowance(stream: &mut Stream) -> f32 {
    let bits = (stream.unit() as f32).to_bits() as i32;
    (1.0f32.to_bits() as i32 - bits) as f32 * (std::f32::consts::LN_2 / (1 << 23) as f32)
}
