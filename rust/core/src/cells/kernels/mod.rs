//! SIMD kernels that find the deltas of swaps.
//!
//! [`Tables`] holds a problem in the narrowest [`Lane`] type that cannot overflow. Searches are
//! compiled for every lane type and instruction set. A kernel enables its instructions with
//! `Simd::vectorize`. Everything that it calls from there must be inlined, or each vector
//! instruction becomes a function call.

mod adjacency;
#[cfg(debug_assertions)]
mod checks;
mod delta_matrix;
mod direct;
mod field;
mod lane;
pub mod lockstep;
mod matrix;
mod model;
mod nearest;
mod occupancy;
mod products;
mod replicas;
mod rotations;
mod separable;
mod swap_kernel;
mod tables;

pub use delta_matrix::{DeltaMatrix, Exchange};
pub use lane::Lane;
pub(crate) use model::FlowTerms;
pub use model::{Kernel, Model};
pub use nearest::nearest_empty_cells;
pub use occupancy::Occupancy;
pub use products::{Dense, Factor};
pub use replicas::{MAX_LANES, ReplicaModel, Replicas, Rule};
pub use rotations::nearest_at_each_angle;
pub use swap_kernel::{SwapKernel, Sweep};
pub use tables::{Purpose, Tables, WithKernel, WithModel};
