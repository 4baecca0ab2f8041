//! The engine for full halls: a tree of cuts gives every facility its area, with no overlap.

mod annealing;
mod ground;
mod growing;
mod moves;
mod plan;
mod stage;
#[cfg(test)]
mod tests;
mod travel;
mod tree;

pub use annealing::anneal;
pub use stage::Stage;
pub use tree::Tree;
