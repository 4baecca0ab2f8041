//! The layouts that a search finds, which need not be valid, and the best valid one among them.

use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::slicing::Tree;
use crate::search::state::SearchState;

/// Costs that differ by less than this share count as equal.
pub const ROUNDING: f64 = 5e-7;
/// A smaller relative gain than this does not replace the incumbent.
const MIN_GAIN: f64 = 2e-7;

#[derive(Clone)]
pub struct Solution {
    pub layout: Layout,
    /// The cost in the units of the scaled instance.
    pub cost: f64,
    /// The total depth of the overlaps. It is 0 if, and only if, the layout is valid.
    pub overlap: f64,
    /// The slicing tree that the layout came from, if any.
    pub tree: Option<Tree>,
}

impl Solution {
    /// Gives each facility a permitted shape, and evaluates the result.
    pub fn of(instance: &ScaledInstance, rough: &[Rect]) -> Self {
        let layout = instance.with_valid_shapes(rough);
        let overlap = if instance.is_valid(&layout) {
            0.0
        } else {
            instance.movable.iter().map(|&x| instance.overlap(&layout, x)).sum::<f64>().max(1e-9)
        };
        Self { cost: instance.problem.cost(&layout), layout, overlap, tree: None }
    }

    pub fn is_valid(&self) -> bool {
        self.overlap == 0.0
    }

    /// Compares by overlap, and then by cost. A tie goes to `self`, the more refined layout.
    pub fn is_better_than(&self, other: &Self) -> bool {
        (self.overlap, self.cost) < (other.overlap, other.cost + ROUNDING * other.cost.abs())
    }
}

/// The search state, whose layout is in the user's units, with the same layout in scaled units.
pub struct Incumbent<'a> {
    pub state: SearchState<'a, f64, Rect>,
    pub scaled: Option<Solution>,
}

impl Incumbent<'_> {
    pub fn offer(&mut self, instance: &ScaledInstance, solution: &Solution, seconds: f64) {
        if solution.is_valid() {
            let layout = instance.to_original(&solution.layout);
            self.offer_both(instance.original.cost(&layout), &layout, solution, seconds);
        }
    }

    /// Offers a valid layout in the user's units, with its cost and its scaled form.
    pub fn offer_both(&mut self, cost: f64, layout: &[Rect], scaled: &Solution, seconds: f64) {
        let best = self.state.incumbent.cost;
        let gains = self.scaled.is_none() || cost < best - MIN_GAIN * best.abs();
        if gains || cost < best && self.state.goal_met(cost).is_some() {
            self.state.offer(cost, layout, seconds);
            self.scaled = Some(scaled.clone());
        }
    }
}
