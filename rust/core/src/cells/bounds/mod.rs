//! Costs that no layout can beat.

mod gilmore_lawler;
mod rounding;
mod sorted;

pub use gilmore_lawler::{Bounder, Placing, Terms};
pub use rounding::{Bound, Rounding};
pub use sorted::{extreme_distances, sorted_entries};
