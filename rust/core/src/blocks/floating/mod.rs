//! The engine for halls with room: rectangles that float freely, and pay for their overlaps.

mod annealing;
mod field;
mod moves;

pub use annealing::anneal;
