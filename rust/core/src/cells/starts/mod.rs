//! Where searches begin: ways to turn a scatter plot into a layout.

pub mod assign;
pub mod matching;
pub mod neighbours;
