//! Branch and bound: the proof that a layout is optimal, or of how far from it it can be.

mod branching;
mod frontier;
mod symmetry;
#[cfg(test)]
mod tests;

pub use frontier::Proof;
