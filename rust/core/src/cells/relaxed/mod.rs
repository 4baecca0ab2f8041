//! The relaxed problem, in which a facility may be spread over several locations.
//!
//! Descending in it settles the large-scale structure before any detail, which swaps cannot do. It
//! finds hidden isomorphisms, and the top level of clustered problems.

mod descent;
mod frank_wolfe;
mod objective;
mod spread;
mod starts;

pub use descent::Effort;
pub use objective::Relaxed;
pub use spread::Spread;
pub use starts::starts;
