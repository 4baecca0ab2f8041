//! The default solver for blocks: successive halving over anneals of both engines.

mod attempt;
mod halving;
mod lns;
pub mod plots;
mod solution;
mod solve;

pub use solve::solve;
