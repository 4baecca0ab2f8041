//! The helpers that every kind of problem shares.

pub mod control;
pub mod error;
pub(crate) mod floats;
pub(crate) mod lanes;
pub mod line;
pub mod linear_assignment;
pub mod memory;
pub mod order;
pub mod points;
pub mod quick_assignment;
pub mod random;
pub mod simd;
pub mod sparse;
pub mod strips;
pub mod value;
pub mod walking;
pub(crate) mod workers;
