//! Penalty annealing, the engine for halls with room: rectangles move freely, and pay to overlap.

mod annealing;
mod evaluator;
mod moves;

pub use annealing::anneal;
