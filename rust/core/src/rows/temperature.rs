//! The temperatures that suit a problem.

use super::tuning::*;
use crate::search::cooling::geometric;

#[derive(Clone, Copy)]
pub struct Temperatures {
    pub cold: f64,
    pub hot: f64,
}

impl Temperatures {
    /// The temperatures for the order of all facilities in one row.
    pub fn of_line(links: &[f64], heaviest: f64, lengths: &[f64]) -> Self {
        let count = lengths.len() as f64;
        let sample = links.iter().step_by((links.len() / LINK_SAMPLE) | 1);
        let sample = sample.map(|link| link.abs() / heaviest);
        let mean =
            |of: fn(f64) -> f64| sample.clone().map(of).sum::<f64>() / sample.len().max(1) as f64;
        let norm = (mean(|x| x * x) * links.len() as f64 / count).sqrt();
        let unit = heaviest * lengths.iter().sum::<f64>() / count;
        let cold = (COLD * unit * mean(f64::ln).exp()).max(1e-15 * unit);
        Self { cold, hot: (HOT * unit * norm * count).max(10.0 * cold) }
    }

    /// The absolute temperature for a relative one.
    pub fn at(self, relative: f64) -> f64 {
        geometric(relative, [self.cold, self.hot]) * (2.0 * relative / QUENCH - 1.0).clamp(0.0, 1.0)
    }
}
