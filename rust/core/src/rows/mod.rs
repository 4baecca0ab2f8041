//! Row layout: facilities of their own length stand side by side in one row or several.

mod arrangement;
mod attempt;
mod beam;
mod branching;
mod exchange;
mod group_insertion;
mod insertion;
mod memetic;
mod multilevel;
pub mod plots;
mod pool;
pub mod problem;
pub mod relayout;
pub mod rules;
pub mod search;
pub mod subsets;
mod temperature;
#[cfg(test)]
mod tests;
pub mod trials;
mod tuning;
