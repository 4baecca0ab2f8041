//! The interface between a local search and a kernel for single swaps.

use super::occupancy::Occupancy;
use crate::common::value::Value;

/// The result of a sweep over some pairs of locations.
#[derive(Clone, Copy, Default)]
pub struct Sweep {
    /// The number of pairs that were swapped, in at least one lane if there are several.
    pub swaps: usize,
    /// The *jump distance*: the sum of `|delta| / temperature` over those swaps, each term capped.
    pub jump: f64,
}

/// A layout that can swap the occupants of any two locations, and give the delta beforehand.
pub trait SwapKernel {
    type Delta: Value;
    fn occupancy(&self) -> &Occupancy<'_>;

    /// Returns a function from two locations to their delta, for use in a tight loop.
    fn delta_fn(&self) -> impl Fn(usize, usize) -> Self::Delta;

    #[inline(always)]
    fn delta(&self, first: usize, second: usize) -> Self::Delta {
        self.delta_fn()(first, second)
    }

    fn swap(&mut self, first: usize, second: usize);

    /// The index and delta of the first pair whose delta is at most `scale` times its threshold.
    // It is not inlined, so that the tables' addresses can stay in registers.
    #[inline(never)]
    fn first_within(
        &self,
        pairs: &[[u16; 2]],
        thresholds: &[f64],
        scale: f64,
    ) -> Option<(usize, f64)> {
        let delta_fn = self.delta_fn();
        for (index, (&[first, second], threshold)) in pairs.iter().zip(thresholds).enumerate() {
            let delta = delta_fn(usize::from(first), usize::from(second)).to_f64();
            if delta <= scale * threshold {
                return Some((index, delta));
            }
        }
        None
    }
}
