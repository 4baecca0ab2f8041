//! Ways to improve a layout. Each returns the best it has seen when it is stopped early.

pub mod annealing;
pub mod cooling;
pub mod craft;
pub mod flocking;
pub mod hot_epochs;
pub mod insertions;
pub mod pairs;
mod rounds;
pub mod tabu;
