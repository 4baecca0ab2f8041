//! The default solver: scatter starts, then a population of layouts that are crossed and cooled.

mod breeding;
mod epochs;
mod improver;
mod ledger;
mod parts;
mod scatter;
mod solve;
mod style;

pub use parts::Auto;
