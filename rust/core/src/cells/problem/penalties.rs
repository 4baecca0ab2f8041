//! Caps huge placement costs at a size that still keeps facilities away.
//!
//! Beside a penalty of 10¹⁴, real differences in cost would be lost in rounding and in annealing.

use super::definition::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::linear_assignment::LinearAssignment;
use crate::common::memory;
use crate::common::value::Value;

impl<T: Value> Problem<T> {
    /// A problem with the same optimal layouts, if that has much smaller placement costs.
    pub fn with_penalties_capped(&self, control: &Control) -> Result<Option<Self>, Stopped> {
        let (Some(placement), m) = (&self.placement, self.locations) else { return Ok(None) };
        // The flow costs of any two layouts differ by less than `cap`.
        let (shortest, longest) = self.range_with_diagonal();
        let total_flow: f64 = self.flows.values().iter().map(|x| x.to_f64().abs()).sum();
        let cap = 2.0 * (longest - shortest) * total_flow;
        if cap == 0.0 || placement.iter().all(|cost| cost.to_f64().abs() <= 2.0 * cap) {
            return Ok(None);
        }
        // Some penalties may be unavoidable. Subtracting the dual prices of the cheapest linear
        // assignment removes those.
        let cost = |i: usize, at: usize| match self.allows(i, at) {
            true => placement[i * m + at].to_f64(),
            false => f64::INFINITY,
        };
        let cheapest = LinearAssignment::solved(self.facilities(), m, cost, control)?;
        let capped = |i: usize, at: usize| {
            let price = cheapest.column_price[at];
            // A location with a price must not stay empty, which only matters if one can.
            let reward = if m > self.facilities() { price.max(-cap) } else { 0.0 };
            T::from_f64((cost(i, at) - cheapest.row_price[i] - price).clamp(0.0, cap) + reward)
        };
        let capped = memory::matrix([self.facilities(), m], capped, control)?;
        let everything = |count: usize| (0..count).collect::<Vec<_>>();
        let no_pins = vec![None; self.facilities()];
        let copy =
            self.subproblem(&everything(self.facilities()), &everything(m), &no_pins, control)?;
        Ok(Some(Self { placement: Some(capped), ..copy }))
    }
}
