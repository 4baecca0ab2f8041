//! The slicing tree engine, for full halls. Each inner node of the tree cuts a region in two, and
//! each leaf is a facility's cell, so cells never overlap.

mod annealing;
mod construction;
mod floorplan;
mod flow_cost;
mod free_space;
mod model;
mod moves;
mod tree;

pub use annealing::anneal;
pub use model::SlicingModel;
pub use tree::Tree;
