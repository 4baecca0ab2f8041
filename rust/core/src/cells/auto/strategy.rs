//! Chooses the search [`Strategy`] from measured properties of the problem.

use crate::cells::problem::Problem;
use crate::cells::searches::insertions::line_order;
use crate::cells::tuning::*;
use crate::common::value::{Value, ascending};

/// Tabu search needs costs below this, so that its penalties fit in 64-bit lanes.
const TABU_MAGNITUDE: f64 = 1e17;

pub fn choose<T: Value>(problem: &Problem<T>, may_use_tabu: bool) -> Strategy {
    let is_unstructured = || {
        let (flows, distances) = variation_coefficients(problem);
        flows.max(distances) < TABU_VARIATION && !is_open_floor(problem)
    };
    match problem.axes {
        None if may_use_tabu && suits_tabu(problem) && is_unstructured() => UNSTRUCTURED,
        None if closeness(problem) < CLUSTERED_BELOW => CLUSTERED,
        Some(_) if line_order(problem).is_some() => SINGLE_ROW,
        _ => OPEN_FLOOR,
    }
}

pub fn suits_tabu<T: Value>(problem: &Problem<T>) -> bool {
    problem.locations <= TABU_LOCATIONS
        && problem.allowed.is_none()
        && problem.magnitude < TABU_MAGNITUDE
}

/// Whether locations are spread over a line, a plane or a few storeys, and not in clusters.
pub fn is_open_floor<T: Value>(problem: &Problem<T>) -> bool {
    let m = problem.locations;
    // On a real floor, unlike in a graph, neighbours have similar distances to all other locations.
    let is_smooth_at = |from: usize| {
        let own = problem.distances_from(from);
        let nearest = (0..m).filter(|&to| to != from).min_by(|&a, &b| ascending(&own[a], &own[b]));
        nearest.is_some_and(|nearest| {
            let slack = 2.0 * own[nearest].to_f64() + 0.1 * problem.distance_range.1.to_f64();
            let mut pairs = own.iter().zip(problem.distances_from(nearest));
            pairs.all(|(a, b)| (a.to_f64() - b.to_f64()).abs() <= slack)
        })
    };
    problem.axes.is_some()
        || ((0..m).step_by(m.div_ceil(8)).all(is_smooth_at)
            && (CLUSTERED_BELOW..OPEN_BELOW).contains(&closeness(problem)))
}

/// The mean distance to a location's √m nearest neighbours over its mean distance to all, times
/// `m^¼`. An evenly filled plane gives about 0.8 at any size. A sample of locations is enough.
fn closeness<T: Value>(problem: &Problem<T>) -> f64 {
    let m = problem.locations;
    let (mut near, mut all) = (0.0, 0.0);
    for from in (0..m).step_by(m.div_ceil(32)) {
        let mut distances: Vec<f64> =
            problem.distances_from(from).iter().map(|d| d.to_f64()).collect();
        distances.swap_remove(from);
        distances.select_nth_unstable_by(m.isqrt() - 1, f64::total_cmp);
        near += distances[..m.isqrt()].iter().sum::<f64>() / m.isqrt() as f64;
        all += distances.iter().sum::<f64>() / (m - 1) as f64;
    }
    near / all * (m as f64).sqrt().sqrt()
}

/// The coefficients of variation of the flows and of the distances, diagonals aside.
pub fn variation_coefficients<T: Value>(problem: &Problem<T>) -> (f64, f64) {
    let (n, m) = (problem.facilities(), problem.locations);
    let flows = (0..n).map(|i| problem.flows.row(i));
    let distances = (0..m).map(|from| problem.distances_from(from).iter().copied().enumerate());
    (variation(n, flows), variation(m, distances))
}

fn variation<T: Value>(size: usize, rows: impl Iterator<Item: Iterator<Item = (usize, T)>>) -> f64 {
    let entries = rows.enumerate().flat_map(|(i, row)| row.filter(move |entry| entry.0 != i));
    let values = entries.map(|entry| entry.1.to_f64());
    let (sum, squares) = values.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
    ((size * size.saturating_sub(1)) as f64 * squares / (sum * sum) - 1.0).max(0.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::problem::Extras;
    use crate::common::control::Control;
    use crate::common::random::Stream;

    #[test]
    fn even_flows_are_annealed_on_a_plane_but_not_among_random_distances() {
        let (n, control, stream) = (80, &Control::new(None), &mut Stream::new(1, 0));
        let mut draws = |count| (0..count).map(|_| stream.unit()).collect::<Vec<f64>>();
        let (flows, random, x, y) = (draws(n * n), draws(n * n), draws(n), draws(n));
        let apart = |k: usize| (x[k / n] - x[k % n]).hypot(y[k / n] - y[k % n]);
        let anneals = |distances: &[f64]| {
            let problem = Problem::new(&flows, distances, Extras::default(), control);
            choose(&problem.unwrap(), true).annealing.is_some()
        };
        assert!(anneals(&(0..n * n).map(apart).collect::<Vec<_>>()));
        assert!(!anneals(&random));
    }
}
