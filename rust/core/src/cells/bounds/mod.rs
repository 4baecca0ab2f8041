//! Lower bounds on the cost.

mod gilmore_lawler;
mod rounding;
mod sorted;

pub use gilmore_lawler::{GilmoreLawler, Placing, Terms};
pub use rounding::{Bound, RoundOff};
pub use sorted::{extreme_distances, sorted_entries};
