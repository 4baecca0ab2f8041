//! Branch and bound, which proves a layout optimal or bounds its distance from the optimum.

mod branching;
mod frontier;
mod symmetry;
#[cfg(test)]
mod tests;

pub use frontier::BranchAndBound;
