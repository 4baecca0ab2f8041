//! Swap deltas, fast.
//!
//! [`Tables`] holds a problem in the narrowest safe [`Lane`] type. A [`Job`] is compiled for every
//! lane type and instruction set, and must be inlined all the way down to get vector code.

mod adjacency;
mod cuts;
mod deltas;
mod field;
mod lane;
mod model;
mod occupancy;
mod rows;
mod simd;
mod tables;

pub use deltas::{Deltas, Exchange};
pub use lane::Lane;
pub use model::Model;
pub use occupancy::Occupancy;
pub use simd::Level;
pub use tables::{Job, Kind, Purpose, Tables, Walk};

use crate::problem::Value;

/// A layout under change, with the cost of swapping the contents of any two locations.
pub trait Moves {
    type Delta: Value;
    fn occupancy(&self) -> &Occupancy<'_>;
    fn delta(&self, first: usize, second: usize) -> Self::Delta;
    fn swap(&mut self, first: usize, second: usize);
}
