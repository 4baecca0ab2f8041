//! The last step: with each pair's order fixed, the best places and shapes are a convex problem.

mod cones;
mod program;
mod relations;

pub use program::{settle, settling_cycles};
