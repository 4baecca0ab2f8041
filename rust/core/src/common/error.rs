//! The errors of the core.

use super::control::Stopped;

/// Input that the core refuses, or work that it had to give up.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Invalid(String),
    #[error(
        "integer costs could pass 2**62, the most that stays exact; \
         scale the input down or pass it as floats"
    )]
    IntegerOverflow,
    #[error("costs could pass 1e300; scale the input down")]
    FloatOverflow,
    #[error("no layout gives every facility a location that is allowed for it")]
    Infeasible,
    #[error("found no valid layout")]
    NoValidLayout,
    #[error("could not start the worker threads ({0}); ask for fewer threads")]
    Threads(String),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

pub(crate) fn require(holds: bool, complaint: &str) -> Result<(), Error> {
    holds.then_some(()).ok_or_else(|| Error::Invalid(complaint.to_owned()))
}
