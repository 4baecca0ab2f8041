//! Lists moves with their deltas, so that the Python tests can check them against the reference.

use super::arrangement::{Arrangement, Run};
use super::problem::{Layout, Problem};
use super::{exchange, insertion};
use crate::common::random::Stream;

/// A delta, and the layout that the move leads to.
pub type Trial = (f64, Layout);

/// Every exchange of two runs that keeps to the rules, each from the same layout.
pub fn all_exchanges(problem: &Problem, layout: &Layout) -> Vec<Trial> {
    let runs_of = |(row, facilities): (usize, &Vec<u32>)| {
        let ends = 0..facilities.len() + 1;
        ends.flat_map(move |end| (0..=end).map(move |start| Run { row, slots: start..end }))
    };
    let runs: Vec<Run> = layout.iter().enumerate().flat_map(runs_of).collect();
    let pairs = runs.iter().flat_map(|a| runs.iter().map(move |b| [a.clone(), b.clone()]));
    let trial = |exchange: [Run; 2]| {
        let mut state = Arrangement::new(problem, layout.clone());
        let delta = state.delta(&exchange, f64::INFINITY)?;
        // The early rejections must not reject an exchange whose delta is within the limit.
        let delta = state.delta(&exchange, delta + 1e-9 * (1.0 + delta.abs())).unwrap_or(f64::NAN);
        state.make(&exchange);
        Some((delta, state.rows))
    };
    let are_apart = |[a, b]: &[Run; 2]| a.row != b.row || a.slots.end <= b.slots.start;
    pairs.filter(are_apart).filter_map(trial).collect()
}

/// Exchanges as the search draws them, each from the layout before. Half may only lower the cost.
pub fn exchanges(problem: &Problem, layout: &Layout, count: usize, seed: u64) -> Vec<Trial> {
    let stream = &mut Stream::new(seed, 0);
    let mut state = Arrangement::new(problem, layout.clone());
    let trial = |_| {
        let exchange = exchange::draw(problem, &state, stream);
        let delta = state.delta(&exchange, [f64::INFINITY, 0.0][stream.below(2)])?;
        state.make(&exchange);
        Some((delta, state.rows.clone()))
    };
    (0..count).filter_map(trial).collect()
}

/// A series of insertions in one row, each from the order before.
pub fn insertions(problem: &Problem, layout: &Layout, count: usize, seed: u64) -> Vec<Trial> {
    let (stream, temperature) = (&mut Stream::new(seed, 0), 1e3 * problem.heaviest);
    let mut line = insertion::line_of(problem, layout.concat());
    let trial = |step: usize| {
        let is_run = step.is_multiple_of(3);
        let delta = match problem.groups.as_ref().filter(|_| step % 3 == 2) {
            Some(groups) => insertion::group_step(problem, groups, &mut line, temperature, stream),
            None => insertion::step(problem, &mut line, is_run, temperature, stream),
        };
        (delta, vec![line.occupant.clone()])
    };
    (0..count).map(trial).collect()
}
