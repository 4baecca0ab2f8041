//! How an anneal of either engine is paced.

use crate::common::control::Control;
use crate::common::random::Stream;

#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// 1 melts a layout, and 0 is as cold as the end of every anneal.
    pub heat: f64,
    /// Estimated cycles to spend.
    pub effort: f64,
    /// Overlaps and misfits cost so many times what they usually do.
    pub strictness: f64,
    /// The anneal cools faster than planned if it would not be over by then.
    pub deadline: Option<f64>,
}

pub struct Pace<'a> {
    schedule: Schedule,
    control: &'a Control,
    began: f64,
}

impl<'a> Pace<'a> {
    pub fn new(schedule: Schedule, control: &'a Control) -> Self {
        Self { schedule, control, began: control.seconds() }
    }

    /// Whether an anneal that is over may go on, for this share of its effort, to mend what is invalid.
    pub fn has_overtime(&self, work: f64, share: f64) -> bool {
        work < (1.0 + share) * self.schedule.effort && !self.control.stopped()
    }

    /// The heat after so much work, or `None` when the anneal is over.
    pub fn heat(&self, work: f64) -> Option<f64> {
        let Schedule { heat, effort, deadline, .. } = self.schedule;
        let gone = |end: f64| (self.control.seconds() - self.began) / (end - self.began).max(1e-9);
        let progress = (work / effort).max(deadline.map_or(0.0, gone));
        (progress < 1.0 && !self.control.halted()).then_some(heat * (1.0 - progress))
    }
}

/// Between `cold` at 0 and `hot` at 1, by equal factors.
pub fn at_heat(heat: f64, cold: f64, hot: f64) -> f32 {
    (cold * (hot / cold).powf(heat)) as f32
}

/// The rise that the Metropolis rule lets pass at a temperature of 1. A float's bits are close
/// enough to its logarithm.
#[inline(always)]
pub fn allowance(stream: &mut Stream) -> f32 {
    let bits = (stream.unit() as f32).to_bits() as i32;
    (1.0f32.to_bits() as i32 - bits) as f32 * (std::f32::consts::LN_2 / (1 << 23) as f32)
}
