//! Ways to improve a layout. Each returns the best it has seen when it is stopped early.

pub mod annealing;
pub mod cooling;
pub mod craft;
pub mod hot_epochs;
pub mod insertions;
pub mod pairs;
pub mod tabu;
