//! Facilities on equal locations: the quadratic assignment problem.
//!
//! A run takes a start ([`starts`]) and improves it by a local search ([`searches`]), which gets
//! its deltas from [`kernels`]. A *delta* is the change in cost that a move would make. [`batch`]
//! repeats the paper's methods, and [`auto`] is the default solver. Throughout, `n` counts the
//! facilities and `m` the locations. *Work* and *effort* are estimated processor cycles.

pub mod auto;
pub mod batch;
pub mod bounds;
pub mod exact;
#[allow(unsafe_code)]
pub mod kernels;
pub mod layout;
pub mod problem;
pub mod relaxed;
pub mod relayout;
pub mod searches;
pub mod starts;
mod tuning;
