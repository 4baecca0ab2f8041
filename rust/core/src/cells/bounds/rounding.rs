//! Makes bounds that were summed in floating point safe against rounding error.

use crate::cells::problem::{Problem, common_factor};
use crate::common::value::{Value, gcd};

/// Below this size, floats hold multiples of one half exactly, and sums of a few of them too.
const EXACT_IN_FLOAT: f64 = (1u64 << 49) as f64;
/// A cost counts as optimal if it is within this many times the rounding error of the bound.
const PROOF_ALLOWANCES: f64 = 4.0;
/// Caps the tolerance of a proof where huge terms cancel, or it would dwarf the cost itself.
const MAX_CANCELLATION: f64 = 64.0;

#[derive(Clone, Copy)]
pub struct Bound<T> {
    /// No layout costs less, however its sum is rounded.
    pub value: T,
    /// A layout that costs no more than this is optimal, up to rounding.
    pub proof: T,
}

#[derive(Clone, Copy)]
pub struct RoundOff {
    /// A sum is off by at most this share of the sum of its terms' sizes.
    share: f64,
    negative_part: f64,
    /// Every cost is a multiple of this, if costs are integers.
    step: i64,
}

impl RoundOff {
    pub fn of<T: Value>(whole: &Problem<T>) -> Self {
        let step = if T::EXACT { cost_step(whole) } else { 0 };
        if T::EXACT && whole.magnitude < EXACT_IN_FLOAT {
            return Self { share: 0.0, negative_part: 0.0, step };
        }
        // A sum of k terms is off by at most k roundings of the sum of their sizes. That holds for
        // the bound and for a cost alike, and EPSILON is two roundings.
        let terms = whole.flows.values().len() + 4 * whole.facilities() + 4;
        Self { share: terms as f64 * f64::EPSILON, negative_part: whole.negative_part(), step }
    }

    /// By how much a sum of about this size may be off, and how far above it an optimum may lie.
    fn margins(self, sum: f64) -> (f64, f64) {
        let allowance = self.share * (sum.abs() + 2.0 * self.negative_part);
        (allowance, PROOF_ALLOWANCES * allowance.min(MAX_CANCELLATION * self.share * sum.abs()))
    }

    /// Makes a bound from a sum in the problem's own number type.
    pub fn of_sum<T: Value>(self, sum: T) -> Bound<T> {
        if T::EXACT { self.stepped(sum.to_i64()) } else { self.of_float(sum.to_f64()) }
    }

    pub fn of_float<T: Value>(self, sum: f64) -> Bound<T> {
        let (allowance, slack) = self.margins(sum);
        let safe = sum - allowance;
        match T::EXACT {
            true => self.stepped(safe.ceil() as i64),
            false => Bound { value: T::from_f64(safe), proof: T::from_f64(safe + slack) },
        }
    }

    /// Rounds an integer bound up to the next possible cost.
    fn stepped<T: Value>(self, least: i64) -> Bound<T> {
        let value = T::from_i64(least.saturating_add((-least).rem_euclid(self.step)));
        Bound { value, proof: value }
    }

    /// A bound of at least this much leaves no room for a layout that beats `cost`.
    pub fn cutoff<T: Value>(self, cost: T) -> f64 {
        let (allowance, slack) = self.margins(cost.to_f64());
        cost.to_f64() + allowance - if T::EXACT { self.step as f64 - 0.25 } else { slack }
    }
}

/// A number that divides the cost of every layout.
fn cost_step<T: Value>(problem: &Problem<T>) -> i64 {
    // Finding a common factor of very many entries would take longer than it could save.
    if problem.locations > 256 {
        return 1;
    }
    let distances = (0..problem.locations).flat_map(|at| problem.distances_from(at));
    let flows = common_factor(problem.flows.values().iter().copied());
    let is_two_way = problem.symmetric_distances && problem.flows == problem.inflows;
    let links = flows.saturating_mul(common_factor(distances.copied()));
    let linear = (0..problem.facilities()).flat_map(|facility| problem.linear_costs(facility));
    let step = gcd(links.saturating_mul(1 + i64::from(is_two_way)), common_factor(linear));
    if step == i64::MAX { 1 } else { step.max(1) }
}
