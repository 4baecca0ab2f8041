//! The default solver: bounds and starts, then a population of layouts, bred in whichever ways pay.

mod breeding;
mod calibration;
mod children;
mod coarse;
mod epochs;
mod fits;
mod groups;
mod improver;
mod parts;
mod proving;
mod regrouping;
mod relaxing;
mod runner;
mod scatter;
mod solve;
mod style;

pub use parts::Auto;
