//! Costs that no layout can beat.

use super::problem::{Problem, Reduced};
use crate::common::control::{Control, Stopped};
use crate::common::linear_assignment;
use crate::common::value::{Value, ascending};

/// Above this many locations the cubic Gilmore-Lawler bound is no longer cheap.
const GILMORE_LAWLER_LOCATIONS: usize = 256;
/// The assignment is solved in floats, which hold sums of integers exactly only up to here.
const EXACT_IN_FLOAT: f64 = (1u64 << 50) as f64;

/// A cost that is proven to be least may be above the bound by this many allowances for rounding.
const PROOF_ALLOWANCES: f64 = 4.0;
/// Where huge terms cancel, the allowance dwarfs the cost, and then nothing is proven.
const MOST_CANCELLATION: f64 = 64.0;

#[derive(Clone, Copy)]
pub(crate) struct Bound<T> {
    /// No layout costs less, however its sum is rounded.
    pub value: T,
    /// A layout that costs no more than this is optimal, up to rounding.
    pub proof: T,
}

/// The Gilmore-Lawler bound where it is cheap, and a weaker one elsewhere.
pub(crate) fn lower_bound<T: Value>(
    reduced: &Reduced<T>,
    control: &Control,
) -> Result<Bound<T>, Stopped> {
    let (problem, whole) = (reduced.problem(), reduced.whole());
    let precise = !T::EXACT || problem.magnitude() < EXACT_IN_FLOAT;
    let value = reduced.constant()
        + if precise && problem.locations() <= GILMORE_LAWLER_LOCATIONS {
            gilmore_lawler(problem, control)?
        } else {
            extreme_distances(problem, control)?
        };
    if T::EXACT {
        return Ok(Bound { value, proof: value });
    }
    // A sum of k terms is off by at most k roundings of the sum of their sizes. That holds for
    // the bound and for a cost alike, and EPSILON is two roundings.
    let share = (whole.flows().values().len() + 2 * whole.facilities() + 4) as f64 * f64::EPSILON;
    let size = value.to_f64().abs();
    let allowance = share * (size + 2.0 * whole.negative_part());
    let slack = PROOF_ALLOWANCES * allowance.min(MOST_CANCELLATION * share * size);
    let safe = value.to_f64() - allowance;
    Ok(Bound { value: T::from_f64(safe), proof: T::from_f64(safe + slack) })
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
    let (sites, prices) =
        linear_assignment::solve_with_prices(n, m, |i, at| cost(i, at).to_f64(), control)?;
    if T::EXACT {
        return Ok(sites
            .iter()
            .enumerate()
            .fold(T::ZERO, |sum, (i, &at)| sum + cost(i, at as usize)));
    }
    // Rounding may leave the assignment dearer than the best, but any prices give a bound.
    let at_prices = |prices: &[f64]| {
        let charge = |at: usize| -prices[at].min(0.0);
        let cheapest =
            |i| (0..m).map(|at| cost(i, at).to_f64() + charge(at)).fold(f64::INFINITY, f64::min);
        let charges: f64 = (0..m).map(charge).sum();
        (0..n).map(cheapest).sum::<f64>() - charges * (1.0 + (n + m) as f64 * f64::EPSILON)
    };
    Ok(T::from_f64(at_prices(&prices).max(at_prices(&vec![0.0; m]))))
}
