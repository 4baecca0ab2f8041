//! Facilities of their own size: rectangles in a hall.

mod bodies;
mod convex;
pub mod faults;
mod floating;
pub mod geometry;
pub mod packing;
pub mod problem;
mod schedule;
pub mod search;
pub mod shape;
mod slicing;
pub mod tidying;
mod workshop;
