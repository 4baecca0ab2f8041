//! What a search sees of a kernel.

use super::occupancy::Occupancy;
use crate::common::value::Value;

/// What came of a stretch of proposals.
#[derive(Clone, Copy, Default)]
pub struct Swept {
    /// The pairs that were swapped, in any lane if there are several.
    pub swaps: usize,
    /// The sum over those swaps of the delta's size over the temperature, each up to a limit.
    pub stir: f64,
}

/// A layout under change, with the cost of swapping the contents of any two locations.
pub trait Moves {
    type Delta: Value;
    fn occupancy(&self) -> &Occupancy<'_>;

    /// A function from two locations to their delta. It holds all that it reads by value.
    fn probe(&self) -> impl Fn(usize, usize) -> Self::Delta;

    #[inline(always)]
    fn delta(&self, first: usize, second: usize) -> Self::Delta {
        self.probe()(first, second)
    }

    fn swap(&mut self, first: usize, second: usize);

    /// The index and delta of the first pair whose delta is at most `scale` times its threshold.
    // A function of its own, so that the tables' addresses stay in registers.
    #[inline(never)]
    fn first_within(
        &self,
        pairs: &[[u16; 2]],
        thresholds: &[f64],
        scale: f64,
    ) -> Option<(usize, f64)> {
        let probe = self.probe();
        for (index, (&[first, second], threshold)) in pairs.iter().zip(thresholds).enumerate() {
            let delta = probe(usize::from(first), usize::from(second)).to_f64();
            if delta <= scale * threshold {
                return Some((index, delta));
            }
        }
        None
    }
}
