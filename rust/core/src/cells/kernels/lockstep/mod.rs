//! Independent runs of the paper's annealing that make their proposals together, in SIMD lanes.
//!
//! Flows and distances are bytes and a delta is one dot product, so there is no table to update.
//! Eight runs share a vector for their random draws and the Metropolis rule. Each run makes exactly
//! the choices that it would make alone. This needs AVX2 and a problem that `bytes.rs` can hold.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod bytes;
mod interface;
#[cfg(target_arch = "x86_64")]
mod run;
#[cfg(target_arch = "x86_64")]
mod streams;

pub use interface::{Lockstep, LockstepRuns, MAX_RUNS, MIN_RUNS, RunState};

use crate::cells::problem::Problem;
use crate::common::control::Control;
use crate::common::value::Value;

/// Prepares a problem for lockstep runs. Returns `None` if the problem or the instruction set does
/// not suit, or time runs out.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn lockstep<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Box<dyn Lockstep>> {
    #[cfg(target_arch = "x86_64")]
    if let pulp::Arch::V3(_) | pulp::Arch::V4(_) = control.level.arch {
        let simd = pulp::x86::V3::try_new()?;
        return Some(Box::new(avx2::Avx2::new(bytes::ByteModel::new(problem, control)?, simd)));
    }
    None
}
