//! The default solver for blocks: many anneals of both engines, of which the best are heated again.

mod attempt;
mod contest;
mod found;
mod incumbent;
mod patching;
pub mod plots;
mod solve;

pub use solve::{Parts, solve};
