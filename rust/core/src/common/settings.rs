//! The options that no kind of problem and no method is without.

use super::simd::Level;

/// What every solve is told, whatever its method.
#[derive(Clone, Copy, Debug)]
pub struct Settings<T> {
    pub seed: u64,
    pub threads: usize,
    pub target: Option<T>,
    pub level: Level,
}
