//! How the search spends its time, chosen from measured properties of the problem.

use crate::problem::{Problem, Value};

/// Above this many locations a tabu move, which updates every pair, costs too much.
const TABU_LOCATIONS: usize = 400;
/// Matrices more even than this leave annealing no large-scale structure to find.
const TABU_UNEVENNESS: f64 = 0.9;
/// Tabu penalties need room in 64-bit lanes.
const TABU_MAGNITUDE: f64 = 1e17;
/// A floor whose [`closeness`] is below this falls into clusters.
const CLUSTERED: f64 = 0.55;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// An evenly spread floor: fewer, longer anneals that melt a good part of each child.
    Melt,
    /// A floor of clusters: many short, cool anneals that only mend each child's seams.
    Mend,
    /// Both matrices are dense and even.
    Tabu,
}

impl Style {
    pub fn suits_tabu<T: Value>(problem: &Problem<T>) -> bool {
        let is_even = || {
            let (flows, distances) = unevenness(problem);
            flows.max(distances) < TABU_UNEVENNESS
        };
        problem.locations() <= TABU_LOCATIONS
            && problem.axes().is_none()
            && problem.allowed().is_none()
            && problem.magnitude() < TABU_MAGNITUDE
            && is_even()
    }

    /// The annealing style that suits the floor.
    pub fn for_annealing<T: Value>(problem: &Problem<T>) -> Self {
        if problem.axes().is_none() && closeness(problem) < CLUSTERED { Self::Mend } else { Self::Melt }
    }

    /// The share of the whole fall in cost that a child's first temperature gives back.
    pub fn warmth(self) -> f64 {
        super::knob("WARM", if self == Self::Melt { 0.115 } else { 0.028 })
    }

    /// The last temperature over a child's first.
    pub fn cooling(self) -> f64 {
        super::knob("COLDR", if self == Self::Melt { 0.45 } else { 0.3 })
    }

    /// How many searches an epoch of this many least efforts is cut into.
    pub fn searches(self, efforts: f64) -> f64 {
        super::knob("NC", 1.0)
            * match self {
                Self::Melt => 5.0 * efforts.powf(0.55),
                Self::Mend => 13.0 * efforts.powf(0.7),
                Self::Tabu => 0.8 * efforts.powf(0.7),
            }
    }
}

/// The mean distance to a location's √m nearest over that to all, scaled so that an evenly filled
/// plane gives about 0.8 at any size. A sample of locations is enough.
fn closeness<T: Value>(problem: &Problem<T>) -> f64 {
    let m = problem.locations();
    let (mut near, mut all) = (0.0, 0.0);
    for from in (0..m).step_by(m.div_ceil(32)) {
        let mut distances: Vec<f64> = problem.distances_from(from).iter().map(|d| d.to_f64()).collect();
        distances.swap_remove(from);
        distances.select_nth_unstable_by(m.isqrt() - 1, f64::total_cmp);
        near += distances[..m.isqrt()].iter().sum::<f64>() / m.isqrt() as f64;
        all += distances.iter().sum::<f64>() / (m - 1) as f64;
    }
    near / all * (m as f64).sqrt().sqrt()
}

/// The coefficients of variation of the flows and of the distances, diagonals aside.
pub fn unevenness<T: Value>(problem: &Problem<T>) -> (f64, f64) {
    fn variation<T: Value, R: Iterator<Item = (usize, T)>>(
        size: usize,
        row: impl Fn(usize) -> R,
    ) -> f64 {
        let values = (0..size)
            .flat_map(|i| row(i).filter(move |entry| entry.0 != i))
            .map(|entry| entry.1.to_f64());
        let (sum, squares) =
            values.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
        ((size * size.saturating_sub(1)) as f64 * squares / (sum * sum) - 1.0).max(0.0).sqrt()
    }
    let distances = |from: usize| problem.distances_from(from).iter().copied().enumerate();
    (
        variation(problem.facilities(), |i| problem.flows().row(i)),
        variation(problem.locations(), distances),
    )
}
