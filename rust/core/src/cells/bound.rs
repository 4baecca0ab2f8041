//! Costs that no layout can beat.

use super::layout::Layout;
use super::problem::{Problem, Reduced};
use crate::common::control::{Control, Stopped};
use crate::common::linear_assignment;
use crate::common::value::{Value, ascending};

/// Above this many locations the cubic Gilmore-Lawler bound is no longer cheap.
const GILMORE_LAWLER_LOCATIONS: usize = 256;
/// The assignment is solved in floats, which hold sums of integers exactly only up to here.
const EXACT_IN_FLOAT: f64 = (1u64 << 50) as f64;

/// The Gilmore-Lawler bound where it is cheap, and a weaker one elsewhere.
pub(crate) fn lower_bound<T: Value>(reduced: &Reduced<T>, control: &Control) -> Result<T, Stopped> {
    let problem = reduced.problem();
    let any: Layout = (0..problem.facilities() as u32).collect();
    let constant = reduced.cost(&any) - problem.cost(&any);
    let precise = !T::EXACT || problem.magnitude() < EXACT_IN_FLOAT;
    if precise && problem.locations() <= GILMORE_LAWLER_LOCATIONS {
        Ok(constant + gilmore_lawler(problem, control)?)
    } else {
        Ok(constant + extreme_distances(problem, control)?)
    }
}

/// Every flow travels the shortest distance (the longest if it is negative).
fn extreme_distances<T: Value>(problem: &Problem<T>, control: &Control) -> Result<T, Stopped> {
    let (shortest, longest) = problem.distance_range();
    let mut bound = T::ZERO;
    for facility in 0..problem.facilities() {
        control.check_at(facility)?;
        for (other, flow) in problem.flows().row(facility) {
            if other != facility {
                bound += flow * if flow > T::ZERO { shortest } else { longest };
            }
        }
        if problem.has_site_costs() {
            bound += problem.site_costs(facility).min_by(ascending).unwrap_or(T::ZERO);
        }
    }
    Ok(bound)
}

fn gilmore_lawler<T: Value>(problem: &Problem<T>, control: &Control) -> Result<T, Stopped> {
    let (n, m) = (problem.facilities(), problem.locations());
    let sorted_without = |own: usize, row: &mut dyn Iterator<Item = (usize, T)>| {
        let mut values: Vec<T> = row.filter(|&(at, _)| at != own).map(|(_, value)| value).collect();
        values.sort_unstable_by(ascending);
        values
    };
    let distances: Vec<Vec<T>> = (0..m)
        .map(|at| sorted_without(at, &mut problem.distances_from(at).iter().copied().enumerate()))
        .collect();
    let mut least = Vec::with_capacity(n * m);
    for facility in 0..n {
        control.check()?;
        let flows = sorted_without(facility, &mut problem.flows().row(facility));
        let (negative, positive) = flows.split_at(flows.partition_point(|&flow| flow < T::ZERO));
        for (mut cost, distances) in problem.site_costs(facility).zip(&distances) {
            let attracted = positive.iter().rev().zip(distances);
            let repelled = negative.iter().zip(distances.iter().rev());
            attracted.chain(repelled).for_each(|(&flow, &distance)| cost += flow * distance);
            least.push(cost);
        }
    }
    let cost = |facility: usize, location: usize| least[facility * m + location];
    let sites = linear_assignment::solve(n, m, |i, at| cost(i, at).to_f64(), control)?;
    Ok(sites.iter().enumerate().fold(T::ZERO, |sum, (i, &at)| sum + cost(i, at as usize)))
}
