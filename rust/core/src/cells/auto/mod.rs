//! The default solver: bounds and starts, then a population of layouts, bred in whichever ways pay.

mod breeding;
mod calibration;
mod children;
mod coarse;
mod epochs;
mod fits;
mod groups;
mod improver;
mod ledger;
mod parts;
mod payoff;
mod proving;
mod regrouping;
mod relaxing;
mod scatter;
mod solve;
mod style;
mod windows;

pub use parts::Auto;
