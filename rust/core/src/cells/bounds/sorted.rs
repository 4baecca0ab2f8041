//! Cheap bounds that pair flows with distances, ignoring which facilities the flows connect.

use crate::cells::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::value::{Value, ascending};

/// Sorting this many values takes about a millisecond.
const QUICK_SORT: usize = 1 << 16;

/// The cost if every flow travelled the shortest distance, or the longest if it is negative.
pub fn extreme_distances<T: Value>(problem: &Problem<T>, control: &Control) -> Result<T, Stopped> {
    let (shortest, longest) = problem.distance_range;
    let mut bound = least_linear_costs(problem, control)?;
    for facility in 0..problem.facilities() {
        control.check_at(facility)?;
        for (_, flow) in problem.flows.row(facility).filter(|link| link.0 != facility) {
            bound += flow * if flow > T::ZERO { shortest } else { longest };
        }
    }
    Ok(bound)
}

/// The cost if the heaviest flow travelled the shortest distance, the second heaviest the second
/// shortest, and so on. If the two matrices are isomorphic graphs, a layout can meet this bound.
pub fn sorted_entries<T: Value>(problem: &Problem<T>, control: &Control) -> Result<T, Stopped> {
    let mut flows = memory::with_capacity(problem.flows.values().len(), control)?;
    let both_ways = problem.symmetric_distances;
    let summed = both_ways.then(|| problem.flows.plus(&problem.inflows, control)).transpose()?;
    let links = summed.as_ref().unwrap_or(&problem.flows);
    for i in 0..problem.facilities() {
        let counted = links.row(i).filter(|link| link.0 > i || (!both_ways && link.0 < i));
        flows.extend(counted.map(|link| link.1));
    }
    sort(&mut flows, control)?;
    let (negative, positive) = flows.split_at(flows.partition_point(|&flow| flow < T::ZERO));
    let mut bound = least_linear_costs(problem, control)?;
    let shortest = least_distances(problem, positive.len(), T::from_i64(1), control)?;
    positive.iter().rev().zip(shortest).for_each(|(&flow, distance)| bound += flow * distance);
    let longest = least_distances(problem, negative.len(), T::from_i64(-1), control)?;
    negative.iter().zip(longest).for_each(|(&flow, minus)| bound += flow * (T::ZERO - minus));
    Ok(bound)
}

/// The `count` least of the distances times `sign`, in order. A symmetric pair counts once.
fn least_distances<T: Value>(
    problem: &Problem<T>,
    count: usize,
    sign: T,
    control: &Control,
) -> Result<Vec<T>, Stopped> {
    let m = problem.locations;
    let mut kept = memory::with_capacity((2 * count + m).min(m * m), control)?;
    let mut too_long = None;
    for from in (0..m).filter(|_| count > 0) {
        control.check_at(from)?;
        let (before, after) = problem.distances_from(from).split_at(from);
        for part in [&after[1..], if problem.symmetric_distances { &[] } else { before }] {
            let signed = part.iter().map(|&distance| sign * distance);
            kept.extend(signed.filter(|&value| too_long.is_none_or(|limit| value < limit)));
        }
        if kept.len() > 2 * count {
            too_long = Some(*kept.select_nth_unstable_by(count, ascending).1);
            kept.truncate(count);
        }
    }
    sort(&mut kept, control)?;
    kept.truncate(count);
    Ok(kept)
}

/// Sorts in pieces, so that it can be stopped.
fn sort<T: Value>(values: &mut [T], control: &Control) -> Result<(), Stopped> {
    control.check()?;
    if values.len() <= QUICK_SORT || values.is_sorted() {
        values.sort_unstable_by(ascending);
        return Ok(());
    }
    let (low, _, high) = values.select_nth_unstable_by(values.len() / 2, ascending);
    sort(low, control).and_then(|()| sort(high, control))
}

/// Bounds the linear costs. With placement costs it takes each facility's cheapest location.
/// Otherwise it pairs the diagonals of the two matrices in opposite order.
fn least_linear_costs<T: Value>(problem: &Problem<T>, control: &Control) -> Result<T, Stopped> {
    let (n, m, mut total) = (problem.facilities(), problem.locations, T::ZERO);
    if problem.placement.is_some() {
        for facility in 0..n {
            control.check_at(facility)?;
            total += problem.linear_costs(facility).min_by(ascending).unwrap_or(T::ZERO);
        }
        return Ok(total);
    }
    let own_flow = |i: usize| if i < n { problem.flows.get(i, i) } else { T::ZERO };
    let mut flows: Vec<T> = (0..m).map(own_flow).collect();
    let mut distances: Vec<T> = (0..m).map(|at| problem.distance(at, at)).collect();
    flows.sort_unstable_by(ascending);
    distances.sort_unstable_by(ascending);
    flows.iter().rev().zip(distances).for_each(|(&flow, distance)| total += flow * distance);
    Ok(total)
}
