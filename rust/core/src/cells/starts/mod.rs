//! Constructive starts, which turn a scatter plot into a layout.

pub mod assign;
pub mod bisection;
