//! Random streams. `rotlinks.reference` mirrors them draw for draw, so they never change.

use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// The xoshiro256++ stream of one run.
#[derive(Clone)]
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    pub fn new(seed: u64, run: u64) -> Self {
        let mixed_seed = SplitMix64::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(mixed_seed ^ run))
    }

    /// The generator's four words, for kernels that advance several streams at once.
    pub fn state(&self) -> [u64; 4] {
        bytemuck::cast::<_, [u64; 4]>(self.0.state()).map(u64::from_le)
    }

    pub fn from_state(state: [u64; 4]) -> Self {
        Self(Xoshiro256PlusPlus::from_seed(bytemuck::cast(state.map(u64::to_le))))
    }

    /// A new stream, seeded from this one.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.next_u64(), 0)
    }

    /// Uniform in `0..count`.
    #[inline(always)]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    /// Uniform in `0..first` and in `0..second`, from one draw.
    #[inline(always)]
    pub fn two_below(&mut self, first: usize, second: usize) -> (usize, usize) {
        let scaled = u128::from(self.0.next_u64()) * first as u128;
        ((scaled >> 64) as usize, ((u128::from(scaled as u64) * second as u128) >> 64) as usize)
    }

    /// Uniform in `0..count`, but never `taken`.
    #[inline(always)]
    pub fn other_than(&mut self, taken: usize, count: usize) -> usize {
        let drawn = self.below(count - 1);
        drawn + usize::from(drawn >= taken)
    }

    /// Uniform in `[0, 1)`.
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        unit_of(self.0.next_u64())
    }

    /// Uniform in `[low, high)`.
    pub fn between(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * self.unit()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    pub fn permutation(&mut self, count: usize) -> Vec<u32> {
        let mut items: Vec<u32> = (0..count as u32).collect();
        self.shuffle(&mut items);
        items
    }
}

/// A draw as a number in `[0, 1)`.
#[inline(always)]
pub(crate) fn unit_of(draw: u64) -> f64 {
    (draw >> 11) as f64 / (1u64 << 53) as f64
}
