//! Anneals one part of the floor after another, while the rest stands still.
//!
//! A swap in a small part is much cheaper, and a gain in one part is not lost in the others' noise.

use super::improver::Improver;
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;

/// A window's first and last temperatures, over that of a child.
const FIRST_HEAT: [f64; 2] = [5.0, 15.0];
const LAST_HEAT: f64 = 0.3;
/// The length of a window's anneal, in least efforts.
const EFFORTS: f64 = 4.0;
const LARGEST_REGION: f64 = 40.0;
/// The share of windows in which each region brings the one that bears most on it.
const COUPLED: f64 = 0.7;

/// The improved layout, and the estimated cycles spent.
pub fn improve<T: Value>(
    improver: &Improver<T>,
    start: &[u32],
    is_swapped: bool,
    effort: f64,
    stream: &mut Stream,
) -> Result<(Layout, f64), Stopped> {
    let control = improver.control;
    let (mut layout, mut work) = (start.to_vec(), 0.0);
    while work < effort && !control.stopped() {
        let Ok(spent) = improve_one(improver, &mut layout, is_swapped, stream) else {
            break;
        };
        work += spent;
    }
    Ok((layout, work))
}

fn improve_one<T: Value>(
    improver: &Improver<T>,
    layout: &mut [u32],
    is_swapped: bool,
    stream: &mut Stream,
) -> Result<f64, Stopped> {
    let problem = improver.problem;
    let (locations, swaps) = window(improver, layout, is_swapped, stream);
    let slot = |at: u32| locations.binary_search(&(at as usize)).ok();
    let pin_of: Vec<_> =
        layout.iter().map(|&at| slot(at).is_none().then_some(at as usize)).collect();
    let facilities: Vec<usize> = (0..layout.len()).filter(|&i| pin_of[i].is_none()).collect();
    let part = problem.part(&facilities, &locations, &pin_of, improver.control)?;
    let before: Layout = layout.iter().filter_map(|&at| slot(at)).map(|at| at as u32).collect();
    let mut target: Layout = (0..locations.len() as u32).collect();
    swaps
        .iter()
        .filter_map(|pair| slot(pair[0] as u32).zip(slot(pair[1] as u32)))
        .for_each(|(a, b)| target.swap(a, b));
    let mut start: Layout = before.iter().map(|&at| target[at as usize]).collect();
    part.repair(&mut start, stream);
    let first = improver.warm * between(FIRST_HEAT, stream);
    let (after, work) = improver.anneal_other(
        &part,
        &start,
        (first, improver.warm * LAST_HEAT),
        EFFORTS,
        stream,
    )?;
    if part.cost(&after) <= part.cost(&before) {
        facilities.iter().zip(after).for_each(|(&i, at)| layout[i] = locations[at as usize] as u32);
    }
    Ok(work + cutting_cycles(problem, &part))
}

/// Estimated cycles to cut a part out of a problem.
pub fn cutting_cycles<T: Value>(problem: &Problem<T>, part: &Problem<T>) -> f64 {
    let share = part.facilities() as f64 / problem.facilities() as f64;
    problem.flows().values().len() as f64 * (4.0 + 2.0 * share * part.locations() as f64)
}

/// One or two regions, perhaps each with the region that bears most on it. Also the pairs of
/// locations whose contents trade places first, which moves a cluster without tearing it.
fn window<T: Value>(
    improver: &Improver<T>,
    layout: &[u32],
    is_swapped: bool,
    stream: &mut Stream,
) -> (Vec<usize>, Vec<[usize; 2]>) {
    let (problem, pairs) = (improver.problem, &improver.pairs);
    let most = LARGEST_REGION.min(problem.locations() as f64 / 6.0);
    let roughly = between([0.3 * most, most], stream) as usize;
    let region = |centre: usize| -> Vec<usize> {
        let others = pairs.nearest(problem, centre, pairs.cluster_size(problem, centre, roughly));
        std::iter::once(centre).chain(others).collect()
    };
    let is_coupled = stream.unit() < COUPLED;
    let mut sides = vec![vec![region(layout[stream.below(layout.len())] as usize)]];
    if is_swapped || !is_coupled {
        // Near regions are likelier to be interchangeable than far ones.
        let first = &sides[0][0];
        let ranked = pairs.nearest(problem, first[0], problem.locations());
        let beyond = &ranked[(first.len() - 1).min(ranked.len() - 1)..];
        sides
            .push(vec![region(beyond[stream.below(beyond.len()).min(stream.below(beyond.len()))])]);
    }
    for side in sides.iter_mut().filter(|_| is_coupled) {
        side.extend(most_coupled(problem, layout, &side[0]).map(region));
    }
    let mut swaps: Vec<[usize; 2]> = Vec::new();
    if let ([first, second], true) = (&sides[..], is_swapped) {
        for (&a, &b) in first.iter().zip(second).flat_map(|(a, b)| a.iter().zip(b)) {
            if swaps.iter().flatten().all(|&at| at != a && at != b) {
                swaps.push([a, b]);
            }
        }
    }
    let mut locations = sides.concat().concat();
    locations.sort_unstable();
    locations.dedup();
    (locations, swaps)
}

/// Where the facility stands whose flows and distances differ most across the region.
fn most_coupled<T: Value>(problem: &Problem<T>, layout: &[u32], region: &[usize]) -> Option<usize> {
    let mut is_inside = vec![false; problem.locations()];
    region.iter().for_each(|&at| is_inside[at] = true);
    let add =
        |sums: &mut (f64, f64), x: T| *sums = (sums.0 + x.to_f64(), sums.1 + x.to_f64().powi(2));
    let mut distances = vec![(0.0, 0.0); problem.locations()];
    for &at in region {
        distances.iter_mut().zip(problem.distances_from(at)).for_each(|(sums, &x)| add(sums, x));
    }
    let mut flows = [(); 2].map(|()| vec![(0.0, 0.0); layout.len()]);
    for facility in (0..layout.len()).filter(|&i| is_inside[layout[i] as usize]) {
        for (sums, links) in flows.iter_mut().zip([problem.flows(), problem.inflows()]) {
            links.row(facility).for_each(|(other, flow)| add(&mut sums[other], flow));
        }
    }
    let spread = |(sum, squares): (f64, f64)| squares - sum * sum / region.len() as f64;
    let coupling = |(i, &at): (usize, &u32)| {
        ((spread(flows[0][i]) + spread(flows[1][i])) * spread(distances[at as usize]), at as usize)
    };
    let outside = layout.iter().enumerate().map(coupling).filter(|entry| !is_inside[entry.1]);
    outside.max_by(|a, b| a.0.total_cmp(&b.0)).map(|entry| entry.1)
}

/// Evenly on a logarithmic scale.
pub fn between([low, high]: [f64; 2], stream: &mut Stream) -> f64 {
    low * (high / low).powf(stream.unit())
}
