//! The continuous relaxation, in which a layout becomes a doubly stochastic matrix: entry `(i, l)`
//! is the *share* of facility `i` that stands at location `l`.
//!
//! A descent in it decides the large-scale structure before any detail, which swaps cannot do. It
//! finds hidden isomorphisms, and the top level of clustered problems.

mod descent;
mod frank_wolfe;
mod objective;
mod soft_assignment;
mod starts;

pub use objective::Relaxation;
pub use soft_assignment::SoftAssignment;
pub use starts::starts;
