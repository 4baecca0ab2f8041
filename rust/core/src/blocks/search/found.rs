//! A layout that a search has come to, valid or not.

use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::slicing::Tree;
use crate::blocks::workshop::Workshop;

/// The share of a cost that is no difference.
pub const ROUNDING: f64 = 5e-7;

#[derive(Clone)]
pub struct Found {
    pub layout: Layout,
    /// In the workshop's units.
    pub cost: f64,
    /// How deep the overlaps are in all. It is 0 if, and only if, the layout is valid.
    pub flaw: f64,
    /// The tree that it came from, if any.
    pub tree: Option<Tree>,
}

impl Found {
    /// Gives each facility a shape that it may have.
    pub fn of(workshop: &Workshop, rough: &[Rect]) -> Self {
        let layout = workshop.conformed(rough);
        let flaw = if workshop.is_valid(&layout) {
            0.0
        } else {
            workshop.movable.iter().map(|&x| workshop.overlap(&layout, x)).sum::<f64>().max(1e-9)
        };
        Self { cost: workshop.problem.cost(&layout), layout, flaw, tree: None }
    }

    pub fn is_valid(&self) -> bool {
        self.flaw == 0.0
    }

    /// Or as good but for rounding: a settled layout is the tidier one.
    pub fn is_better_than(&self, other: &Self) -> bool {
        (self.flaw, self.cost) < (other.flaw, other.cost + ROUNDING * other.cost.abs())
    }
}
