//! Scatter plots: drawings of a graph as points in the plane, independent of any floor.

pub mod graph;
pub mod links;
pub mod spectral;
