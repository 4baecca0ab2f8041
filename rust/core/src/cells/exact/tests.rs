//! Branch and bound from a poor layout. A solve starts from the optimum, which hides lost branches.

use super::BranchAndBound;
use crate::cells::bounds::RoundOff;
use crate::cells::problem::{Extras, Problem, Reduced};
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::value::Value;
use crate::common::workers::Workers;

fn least_cost<T: Value>(problem: &Problem<T>, placed: &mut Vec<u32>) -> f64 {
    let (facility, m) = (placed.len(), problem.locations);
    if facility == problem.facilities() {
        return problem.cost(placed).to_f64();
    }
    let mut least = f64::INFINITY;
    for at in (0..m).filter(|&at| problem.allows(facility, at)) {
        if !placed.contains(&(at as u32)) {
            placed.push(at as u32);
            least = least.min(least_cost(problem, placed));
            placed.pop();
        }
    }
    least
}

/// Few different entries, and floors that are rings and grids, so that symmetries are common.
fn random_problem<T: Value>(n: usize, m: usize, stream: &mut Stream) -> Problem<T> {
    let (top, floor, lowest) = (2 + stream.below(4), stream.below(3), stream.below(2) as i64);
    let (has_placement, has_forbidden) = (stream.below(4) == 0, stream.below(4) == 0);
    let mut matrix = |count: usize| -> Vec<T> {
        (0..count).map(|_| T::from_i64(stream.below(top) as i64 - lowest)).collect()
    };
    let (flows, mut distances, placement) = (matrix(n * n), matrix(m * m), matrix(n * m));
    for (a, b) in (0..m * m).map(|cell| (cell / m, cell % m)).filter(|_| floor > 0) {
        let ring = a.abs_diff(b).min(m - a.abs_diff(b));
        let grid = (a / 2).abs_diff(b / 2) + (a % 2).abs_diff(b % 2);
        distances[a * m + b] = T::from_i64(if floor == 1 { ring } else { grid } as i64);
    }
    let allowed = (0..n * m).map(|cell| cell / m == cell % m || stream.below(3) > 0).collect();
    let (placement, allowed) =
        (has_placement.then_some(placement), has_forbidden.then_some(allowed));
    let extras = Extras { placement, allowed, points: None };
    Problem::new(&flows, &distances, extras, &Control::new(None)).unwrap()
}

fn check<T: Value>(n: usize, m: usize, seed: u64) {
    let (control, stream) = (&Control::new(None), &mut Stream::new(seed, 0));
    let reduced = Reduced::new(random_problem::<T>(n, m, stream), vec![], control).unwrap();
    let (problem, workers) = (reduced.problem(), Workers::new(1, control).unwrap());
    let optimum = least_cost(problem, &mut Vec::new());
    let mut proof = BranchAndBound::new(&reduced, RoundOff::of(problem), control).unwrap();
    proof.strong_branching = true;
    let mut best = problem.cost(&problem.random_layout(stream));
    while proof.bound(best).proof < best {
        assert!(proof.bound(best).value.to_f64() <= optimum, "seed {seed}");
        best = proof.advance(best, &workers).unwrap().map_or(best, |found| found.0);
    }
    assert_eq!(best.to_f64(), optimum, "seed {seed}");
}

#[test]
fn branching_alone_finds_the_optimum_and_never_bounds_above_it() {
    for seed in 0..600 {
        let n = 2 + seed as usize % 5;
        let m = n + seed as usize % 3;
        if seed % 2 == 0 { check::<i64>(n, m, seed) } else { check::<f64>(n, m, seed) }
    }
}

#[test]
fn strong_branching_loses_no_branch() {
    (0..3).for_each(|seed| check::<i64>(9, 9, seed));
}
