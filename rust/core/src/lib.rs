//! Solvers for facility layout. No Python, names or files in here.
//!
//! Each kind of problem has a module of its own, such as [`cells`], and none imports another.
//! They all use the driver in [`search`], the plots in [`scatter`], and the helpers in [`common`].
//! A solver trusts the layouts that it is given, so its caller must check them first.
#![deny(unsafe_code)]

pub mod blocks;
pub mod cells;
pub mod common;
pub mod rows;
pub mod scatter;
pub mod search;
