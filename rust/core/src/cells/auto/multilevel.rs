//! Multilevel search: merges neighbouring locations into groups, anneals the groups as single
//! facilities, and repeats that with ever smaller groups.

use super::local_search::LocalSearch;
use crate::cells::layout::Layout;
use crate::cells::problem::{Extras, Problem};
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::random::Stream;
use crate::common::value::{Value, ascending};

/// Returns the layout with its groups rearranged, and the estimated cycles spent. The inside of
/// each group still needs a local search.
pub fn rearranged<T: Value>(
    local: &LocalSearch<T>,
    start: &[u32],
    stream: &mut Stream,
) -> Result<(Layout, f64), Stopped> {
    let (problem, m) = (local.problem, local.problem.locations);
    let (mut layout, mut work) = (start.to_vec(), 0.0);
    let least = (m as f64 / MAX_COARSE_GROUPS).max(2.0);
    let mut roughly = least * (m as f64 / 4.0 / least).powf(stream.unit());
    let mut factor = MAX_COARSE_FACTOR.powf(stream.unit());
    while roughly >= least {
        let centre = layout[stream.below(layout.len())] as usize;
        let size = 1 + local.nearness.cluster_size(centre, roughly as usize - 1);
        let order = grouped(local, size, stream);
        let coarse = merged(problem, &layout, &order, size, local.control)?;
        let identity: Layout = (0..coarse.facilities() as u32).collect();
        let first = local.warm * factor * size as f64;
        let range = (first, first * LEVEL_COOLING);
        let (places, spent) =
            local.anneal_subproblem(&coarse, &identity, range, LEVEL_EFFORTS, stream)?;
        let mut target = vec![0; m];
        for (rank, &at) in order.iter().enumerate() {
            target[at] = order[places[rank / size] as usize * size + rank % size] as u32;
        }
        layout.iter_mut().for_each(|at| *at = target[*at as usize]);
        work += spent + (m * m) as f64 * (3.0 + 10.0 / size as f64);
        roughly = roughly.min(size as f64) / REFINEMENT;
        factor = 1.0;
    }
    Ok((layout, work))
}

/// Exchanges the contents of the floor's two halves. If two large clusters of facilities are the
/// wrong way round, no smaller move can correct that.
pub fn halves_exchanged<T: Value>(
    local: &LocalSearch<T>,
    layout: &[u32],
    stream: &mut Stream,
) -> Result<Layout, Stopped> {
    let m = local.problem.locations;
    let order = grouped(local, m.div_ceil(2), stream);
    let (first, second) = order.split_at(m.div_ceil(2));
    let mut target: Layout = (0..m as u32).collect();
    first.iter().zip(second).for_each(|(&a, &b)| target.swap(a, b));
    let mut exchanged: Layout = layout.iter().map(|&at| target[at as usize]).collect();
    // The halves seldom match the clusters exactly, which leaves a few facilities far from their
    // partners. On a large floor a descent would miss them, since it tries few distant swaps.
    for _ in 0..HALF_REPAIRS {
        local.control.check()?;
        move_costliest(local.problem, &mut exchanged, local.control);
    }
    local.problem.repair(&mut exchanged, stream);
    Ok(exchanged)
}

/// Makes the best swap for the facility whose flows cost most.
fn move_costliest<T: Value>(problem: &Problem<T>, layout: &mut [u32], control: &Control) {
    let flow_cost = |(facility, &at): (usize, &u32)| {
        let distances = problem.distances_from(at as usize);
        let links = problem.flows.row(facility);
        (links.map(|(j, flow)| (flow * distances[layout[j] as usize]).to_f64()).sum::<f64>(), at)
    };
    let Some((_, from)) = layout.iter().enumerate().map(flow_cost).max_by(ascending) else {
        return;
    };
    let deltas = (0..problem.locations)
        .take_while(|&to| control.check_at(to).is_ok())
        .map(|to| (problem.swap_delta(layout, from as usize, to).to_f64(), to as u32));
    let Some((_, to)) = deltas.min_by(ascending) else { return };
    for at in layout.iter_mut().filter(|at| **at == from || **at == to) {
        *at = from + to - *at;
    }
}

/// Orders all locations so that each `size` consecutive ones form a compact group. A group is a
/// chain of nearest neighbours, so small clusters stay together when it moves to another's place.
fn grouped<T: Value>(local: &LocalSearch<T>, size: usize, stream: &mut Stream) -> Vec<usize> {
    let m = local.problem.locations;
    let mut order: Vec<usize> = stream.permutation(m).into_iter().map(|at| at as usize).collect();
    let origin = order[0];
    let away = |from: usize| {
        move |a: &usize, b: &usize| {
            let [a, b] = [a, b].map(|&to| (to != from, local.nearness.between(from, to)));
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        }
    };
    for first in (0..m).step_by(size) {
        let rest = &mut order[first..];
        // Beginning at the far end avoids leaving scattered locations for the last group.
        let centre = rest.iter().copied().max_by(away(origin)).unwrap_or(origin);
        let count = size.min(rest.len());
        rest.select_nth_unstable_by(count - 1, away(centre));
        let mut last = centre;
        for rank in 0..count {
            rest[rank..count].select_nth_unstable_by(0, away(last));
            last = rest[rank];
        }
    }
    order
}

/// The coarse problem, with one location and one facility for each group. Flows are summed and
/// distances averaged. A smaller last group has to stay where it is.
fn merged<T: Value>(
    problem: &Problem<T>,
    layout: &[u32],
    order: &[usize],
    size: usize,
    control: &Control,
) -> Result<Problem<f64>, Stopped> {
    let (m, count) = (order.len(), order.len().div_ceil(size));
    let mut group = vec![0; m];
    order.iter().enumerate().for_each(|(rank, &at)| group[at] = rank / size);
    let members = |group: usize| size.min(m - group * size) as f64;
    let square = || memory::zeros::<f64>(count * count, control);
    let (mut flows, mut distances, mut placement) = (square()?, square()?, square()?);
    for from in 0..m {
        control.check_at(from)?;
        let row = &mut distances[group[from] * count..][..count];
        problem.distances_from(from).iter().zip(&group).for_each(|(x, &to)| row[to] += x.to_f64());
        row[group[from]] -= problem.distance(from, from).to_f64();
    }
    for (a, b) in (0..count * count).map(|cell| (cell / count, cell % count)) {
        distances[a * count + b] /= (members(a) * (members(b) - f64::from(a == b))).max(1.0);
    }
    let has_linear_costs = problem.has_linear_costs();
    for (facility, own) in layout.iter().map(|&at| group[at as usize]).enumerate() {
        for (other, flow) in problem.flows.row(facility).filter(|link| link.0 != facility) {
            flows[own * count + group[layout[other] as usize]] += flow.to_f64();
        }
        let linear_costs = problem.linear_costs(facility).take_while(|_| has_linear_costs);
        for (cost, &to) in linear_costs.zip(&group) {
            placement[own * count + to] += cost.to_f64() / members(to);
        }
    }
    if problem.symmetric_distances {
        // Sums in another order may have rounded differently.
        (0..count)
            .for_each(|a| (0..a).for_each(|b| distances[a * count + b] = distances[b * count + a]));
    }
    let is_short = |group: usize| members(group) < size as f64;
    let allows = |cell: usize| is_short(cell / count) == is_short(cell % count);
    let allowed = Some((0..count * count).map(allows).collect());
    let extras = Extras { placement: Some(placement), allowed, points: None };
    Problem::new(&flows, &distances, extras, control).map_err(|_| Stopped)
}
