//! Annealing runs that make their proposals together, with no table to keep.
//!
//! Flows and distances are bytes, a delta is one dot product, and the draws and the Metropolis rule
//! of eight runs share a vector. Each run makes exactly the choices that it would make alone.
//! It takes AVX2's byte shuffles, and a problem that [`bytes`] can hold.

#[cfg(target_arch = "x86_64")]
mod bytes;
#[cfg(target_arch = "x86_64")]
mod crowd;
#[cfg(target_arch = "x86_64")]
mod draws;
mod interface;
#[cfg(target_arch = "x86_64")]
mod run;

pub use interface::{Crowd, FEWEST_RUNS, Lockstep, MOST_RUNS, Walker};

use crate::cells::problem::Problem;
use crate::common::control::Control;
use crate::common::simd::Level;
use crate::common::value::Value;

/// `None` if the problem or the instruction set does not suit, or time runs out.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn lockstep<T: Value>(
    problem: &Problem<T>,
    level: Level,
    control: &Control,
) -> Option<Box<dyn Lockstep>> {
    #[cfg(target_arch = "x86_64")]
    if let pulp::Arch::V3(_) | pulp::Arch::V4(_) = level.arch {
        let avx2 = pulp::x86::V3::try_new()?;
        return Some(Box::new(crowd::OnAvx2::new(bytes::Bytes::new(problem, control)?, avx2)));
    }
    None
}
