//! Penalty annealing, for halls with room: rectangles move freely, and overlaps cost a penalty.

mod annealing;
mod evaluator;
mod moves;

pub use annealing::anneal;
