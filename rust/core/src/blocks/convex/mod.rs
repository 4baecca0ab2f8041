//! The last step: with each pair's order fixed, the best places and shapes are a convex problem.

mod cones;
mod program;
mod relations;
mod tiles;

pub use program::settle;
pub use tiles::{settle_all, settling_cycles};
