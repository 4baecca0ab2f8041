//! The default solver: lower bounds and constructive starts, then a memetic algorithm whose
//! operators are chosen adaptively. `solve.rs` has the steps in order.

mod bounding;
mod calibration;
mod decomposition;
mod epochs;
mod local_search;
mod multilevel;
mod options;
mod population;
mod regions;
mod relaxed_start;
mod runner;
mod scatter;
mod solve;
mod strategy;
mod sublayouts;
mod variation;

pub use options::Auto;
