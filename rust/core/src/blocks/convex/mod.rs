//! Convex refinement: once it is fixed which of each pair lies left of or below the other, the best
//! places and shapes solve a second-order cone program.

mod cones;
mod program;
mod relations;
mod tiles;

pub use program::refine;
pub use tiles::{refine_all, refinement_cycles};
