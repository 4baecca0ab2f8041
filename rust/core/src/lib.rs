//! Solvers for facility layout. No Python, names or files in here.
//!
//! Each kind of problem has a module of its own, such as [`cells`], and none imports another.
//! They stand on [`scatter`], which stands on [`common`].
#![deny(unsafe_code)]

pub mod blocks;
pub mod cells;
pub mod common;
pub mod rows;
pub mod scatter;
