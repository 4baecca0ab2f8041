//! Swap deltas, fast.
//!
//! [`Tables`] holds a problem in the narrowest safe [`Lane`] type. Searches are compiled for every
//! lane type and instruction set. A kernel switches its instructions on with `Simd::vectorize`;
//! all that it calls from there must be inlined, or the vector code turns into function calls.

mod adjacency;
#[cfg(debug_assertions)]
mod checks;
mod deltas;
mod direct;
mod field;
mod flock;

mod lane;
pub mod lockstep;
pub mod metropolis;
mod model;
mod moves;
mod nearest;
mod occupancy;
mod products;
mod rows;
mod separable;
mod tables;
mod turns;

pub use deltas::{Deltas, Exchange};
pub use flock::{Flock, MOST_LANES, Pasture, Rule};

pub use lane::Lane;
pub use model::{Kind, Model};
pub use moves::{Moves, Swept};
pub use nearest::nearest_empty_cells;
pub use occupancy::Occupancy;
pub use products::{Dense, Factor};
pub use tables::{Job, Purpose, Tables, Walk};
pub use turns::nearest_at_each_angle;
