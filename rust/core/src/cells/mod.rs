//! Facilities on equal locations: the quadratic assignment problem.
//!
//! Every run is a start ([`starts`]) followed by a search ([`searches`]) on move tables
//! ([`kernels`]). [`batch`] repeats the paper's routines and [`auto`] is the default solver.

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
