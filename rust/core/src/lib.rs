//! Solvers for the quadratic assignment problem. No Python, names or files in here.
//!
//! A layout is a slice with each facility's location. Every run is a start ([`starts`]) followed
//! by a search ([`searches`]) on move tables ([`kernels`]). [`batch`] repeats the paper's routines
//! and [`auto`] is the default solver.
#![deny(unsafe_code)]

pub mod auto;
pub mod batch;
pub mod bound;
pub mod control;
mod error;
#[allow(unsafe_code)]
pub mod kernels;
pub mod linear_assignment;
pub mod outcome;
pub mod problem;
pub mod random;
pub mod searches;
pub mod starts;
mod workers;

pub use error::Error;

/// Each facility's location index.
pub type Layout = Vec<u32>;
