//! Local searches. Each returns the best layout that it has seen if it is stopped early.

pub mod annealing;
pub mod craft;
pub mod hot_epochs;
pub mod insertions;
pub mod nearness;
pub mod neighbourhood;
pub mod replica_annealing;
mod sampler;
pub mod sweep_annealing;
pub mod tabu;
