//! Facilities of their own length, side by side in one row or several.

mod arrangement;
mod attempt;
mod beam;
mod branching;
mod coarse;
mod exchanging;
mod heat;
mod memetic;
pub mod plots;
mod pool;
pub mod problem;
pub mod relayout;
pub mod rules;
pub mod search;
mod sliding;
pub mod subsets;
mod survey;
pub mod trials;
