//! The temperatures that suit a problem.

use super::problem::Problem;
use crate::common::line::Items;
use crate::search::cooling::at_heat;

/// Of a typical link times a length, which is what two neighbours stand to gain by a swap.
const COLD: f64 = 0.5;
/// Of a facility's random pull times the whole line, which is what it could gain anywhere.
const HOT: f64 = 0.3;
/// Rows mesh at a finer scale than an order freezes.
const MESHING: f64 = 0.4;
/// Below this heat the temperature falls to 0, and from half of it the anneal is a descent.
const QUENCH: f64 = 0.16;
/// About so many links are looked at.
const SAMPLE: usize = 10_000;

#[derive(Clone, Copy)]
pub struct Temperatures {
    cold: f64,
    hot: f64,
}

impl Temperatures {
    /// For the order of all facilities in one row.
    pub fn of_line(problem: &Problem) -> Self {
        let (count, links) = (problem.count() as f64, problem.links().values());
        let sample =
            links.iter().step_by((links.len() / SAMPLE) | 1).map(|x| x.abs() / problem.heaviest);
        let mean =
            |of: fn(f64) -> f64| sample.clone().map(of).sum::<f64>() / sample.len().max(1) as f64;
        let pull = (mean(|x| x * x) * links.len() as f64 / count).sqrt();
        let unit = problem.heaviest * problem.lengths.iter().sum::<f64>() / count;
        let cold = (COLD * unit * mean(f64::ln).exp()).max(1e-15 * unit);
        Self { cold, hot: (HOT * unit * pull * count).max(10.0 * cold) }
    }

    pub fn of_rows(problem: &Problem) -> Self {
        let (line, rows) = (Self::of_line(problem), problem.rows.min(problem.count()) as f64);
        // Hot enough to cross a wide gap, and to leave a home that is dear.
        let gap = problem.row_gap * (rows - 1.0).min(1.0) * problem.heaviest;
        let moving =
            problem.homes.iter().map(|x| x.move_cost).sum::<f64>() / problem.count() as f64;
        let hot = (line.hot / rows).max(gap).max(moving.min(100.0 * line.hot));
        Self { cold: MESHING * line.cold / rows, hot }
    }

    pub fn at(self, heat: f64) -> f64 {
        at_heat(heat, self.cold, self.hot) * (2.0 * heat / QUENCH - 1.0).clamp(0.0, 1.0)
    }
}
