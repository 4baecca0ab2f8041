//! Block layout: each facility is a rectangle of its own size in a hall.

mod aabb;
mod convex;
pub mod geometry;
pub mod packing;
mod penalty;
pub mod problem;
mod scaled;
pub mod search;
pub mod shape;
mod slicing;
#[cfg(test)]
mod tests;
pub mod tidying;
mod tuning;
pub mod violations;
