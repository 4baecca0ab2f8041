//! The default solver for blocks: many anneals of both engines, of which the best are heated again.

mod attempt;
mod contest;
mod found;
mod patching;
pub mod plots;
mod record;
mod solve;

pub use solve::{Parts, solve};
