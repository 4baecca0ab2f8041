//! The problem, its floor's geometry, and its constraints.

mod axes;
mod definition;
mod feasible;
mod penalties;
mod pins;
mod subproblem;

pub use axes::Axes;
pub use definition::{Extras, Problem, common_factor};
pub use pins::Reduced;
