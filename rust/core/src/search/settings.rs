//! The options that every solve takes, whatever its kind of problem and its method.

use crate::common::simd::Level;

#[derive(Clone, Copy, Debug)]
pub struct Settings<T> {
    pub seed: u64,
    pub threads: usize,
    /// The solve stops at the first layout that costs this much or less.
    pub target: Option<T>,
    pub level: Level,
}
