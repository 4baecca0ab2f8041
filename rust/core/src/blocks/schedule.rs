//! What an anneal of either engine is told.

use crate::common::control::Control;
use crate::search::cooling::{self, Pace};

/// All but the strictness are as in [`Pace`].
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub heat: f64,
    pub effort: f64,
    /// Overlaps and misfits cost so many times what they usually do.
    pub strictness: f64,
    pub deadline: Option<f64>,
}

impl Schedule {
    pub fn pace(self, control: &Control) -> Pace<'_> {
        Pace::new(self.heat, self.effort, self.deadline, control)
    }
}

/// In the precision that the engines work in.
pub fn at_heat(heat: f64, cold: f64, hot: f64) -> f32 {
    cooling::at_heat(heat, cold, hot) as f32
}
