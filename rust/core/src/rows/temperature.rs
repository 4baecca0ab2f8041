//! The temperatures that suit a problem.

use super::problem::Problem;
use super::tuning::*;
use crate::common::line::Items;
use crate::search::cooling::geometric;

#[derive(Clone, Copy)]
pub struct Temperatures {
    cold: f64,
    hot: f64,
}

impl Temperatures {
    /// The temperatures for the order of all facilities in one row.
    pub fn of_line(problem: &Problem) -> Self {
        let (count, links) = (problem.count() as f64, problem.links().values());
        let stride = (links.len() / LINK_SAMPLE) | 1;
        let sample = links.iter().step_by(stride).map(|x| x.abs() / problem.heaviest);
        let mean =
            |of: fn(f64) -> f64| sample.clone().map(of).sum::<f64>() / sample.len().max(1) as f64;
        let norm = (mean(|x| x * x) * links.len() as f64 / count).sqrt();
        let unit = problem.heaviest * problem.lengths.iter().sum::<f64>() / count;
        let cold = (COLD * unit * mean(f64::ln).exp()).max(1e-15 * unit);
        Self { cold, hot: (HOT * unit * norm * count).max(10.0 * cold) }
    }

    pub fn of_rows(problem: &Problem) -> Self {
        let (line, rows) = (Self::of_line(problem), problem.rows.min(problem.count()) as f64);
        // The anneal must begin hot enough to cross a wide gap, and to pay a high move cost.
        let gap = problem.row_gap * (rows - 1.0).min(1.0) * problem.heaviest;
        let moving =
            problem.homes.iter().map(|x| x.move_cost).sum::<f64>() / problem.count() as f64;
        let hot = (line.hot / rows).max(gap).max(moving.min(100.0 * line.hot));
        Self { cold: ROWS_COLD * line.cold / rows, hot }
    }

    /// The absolute temperature for a relative one.
    pub fn at(self, relative: f64) -> f64 {
        geometric(relative, [self.cold, self.hot]) * (2.0 * relative / QUENCH - 1.0).clamp(0.0, 1.0)
    }
}
