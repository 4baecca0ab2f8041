//! A graph → points in the plane. Nothing here knows a floor.

pub mod graph;
pub mod links;
pub mod spectral;
