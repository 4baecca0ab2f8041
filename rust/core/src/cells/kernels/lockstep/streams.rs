//! Eight random streams in AVX2 vectors. Each gives exactly the numbers of a scalar [`Stream`].
//!
//! Two vectors hold four 64-bit lanes each. Run `k` is lane `k / 2` of vector `k % 2`, so that
//! their high halves interleave into one vector of eight 32-bit lanes.

use std::arch::x86_64::*;

use bytemuck::{Zeroable, cast};

use crate::common::random::Stream;

pub const LANES: usize = 8;
/// Up to this many bits, [`Words::neg_log2`] is right to within [`LOG2_ERROR`].
pub const MAX_BITS: f32 = 19.0;
/// The polynomial is off by up to 0.0002, and ignoring the draw's low bits adds up to 0.00036.
pub const LOG2_ERROR: f32 = 6e-4;

/// A 64-bit word for each run.
#[derive(Clone, Copy)]
pub struct Words([__m256i; 2]);

/// The four words of each run's xoshiro256++.
#[derive(Clone, Copy, Zeroable)]
pub struct Streams([[__m256i; 4]; 2]);

/// Two numbers below 256 for each run.
#[derive(Clone, Copy, Zeroable)]
pub struct Pairs([[[[u8; 8]; 4]; 2]; 2]);

impl Pairs {
    #[inline(always)]
    pub fn of(&self, run: usize) -> (u8, u8) {
        let [first, second] = &self.0[run % 2];
        (first[run / 2][4], second[run / 2][4])
    }
}

impl Words {
    pub fn of(self, run: usize) -> u64 {
        cast::<_, [u64; 4]>(self.0[run % 2])[run / 2]
    }

    /// As [`Stream::two_below`].
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn two_below(self, first: usize, second: usize) -> Pairs {
        let (first, second) = (_mm256_set1_epi64x(first as i64), _mm256_set1_epi64x(second as i64));
        let mut pairs = Pairs::zeroed();
        for (pair, word) in pairs.0.iter_mut().zip(self.0) {
            // Each is a 96-bit product without its last 32 bits; those of the first are in `low`.
            let low = _mm256_mul_epu32(word, first);
            let high = _mm256_mul_epu32(_mm256_srli_epi64::<32>(word), first);
            let one = _mm256_add_epi64(high, _mm256_srli_epi64::<32>(low));
            let carry = _mm256_srli_epi64::<32>(_mm256_mul_epu32(low, second));
            *pair = cast([one, _mm256_add_epi64(_mm256_mul_epu32(one, second), carry)]);
        }
        pairs
    }

    /// An estimate of `-log2` of each word as a share of 2⁶⁴.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub fn neg_log2(self) -> __m256 {
        let high = _mm256_blend_epi32::<0xAA>(_mm256_srli_epi64::<32>(self.0[0]), self.0[1]);
        let bits = _mm256_castps_si256(_mm256_cvtepi32_ps(_mm256_srli_epi32::<1>(high)));
        let exponent = _mm256_cvtepi32_ps(_mm256_srli_epi32::<23>(bits));
        let fraction = _mm256_cvtepi32_ps(_mm256_and_si256(bits, _mm256_set1_epi32(0x7F_FFFF)));
        let fraction = _mm256_mul_ps(fraction, _mm256_set1_ps(1.0 / 8_388_608.0));
        // This polynomial approximates log2(1 + x) / x.
        let mut quotient = _mm256_set1_ps(-0.080_010_9);
        for coefficient in [0.315_467_6, -0.672_934_2, 1.437_302_2] {
            quotient = _mm256_fmadd_ps(quotient, fraction, _mm256_set1_ps(coefficient));
        }
        _mm256_fnmadd_ps(quotient, fraction, _mm256_sub_ps(_mm256_set1_ps(127.0 + 31.0), exponent))
    }
}

impl Streams {
    pub fn new(streams: [&Stream; LANES]) -> Self {
        let word = |half: usize, k: usize| [0, 2, 4, 6].map(|run| streams[run + half].state()[k]);
        Self([0, 1].map(|half| [0, 1, 2, 3].map(|k| cast(word(half, k)))))
    }

    pub fn of(&self, run: usize) -> Stream {
        Stream::from_state([0, 1, 2, 3].map(|k| Words([self.0[0][k], self.0[1][k]]).of(run)))
    }

    /// Returns the next draws without advancing the streams.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn peek(&self) -> Words {
        let draw = |[a, _, _, d]: [__m256i; 4]| {
            _mm256_add_epi64(rotated::<23, 41>(_mm256_add_epi64(a, d)), a)
        };
        Words([draw(self.0[0]), draw(self.0[1])])
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn advance(&mut self) {
        self.0 = [advanced(self.0[0]), advanced(self.0[1])];
    }

    /// Advances the runs whose 32-bit lane of `mask` is set.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn advance_where(&mut self, mask: __m256i) {
        for (state, mask) in self.0.iter_mut().zip([_mm256_slli_epi64::<32>(mask), mask]) {
            let next = advanced(*state);
            for (word, next) in state.iter_mut().zip(next) {
                *word = cast(_mm256_blendv_pd(cast(*word), cast(next), cast(mask)));
            }
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn advanced([a, b, c, d]: [__m256i; 4]) -> [__m256i; 4] {
    let (c, d) = (_mm256_xor_si256(c, a), _mm256_xor_si256(d, b));
    let shifted = _mm256_xor_si256(c, _mm256_slli_epi64::<17>(b));
    [_mm256_xor_si256(a, d), _mm256_xor_si256(b, c), shifted, rotated::<45, 19>(d)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn rotated<const LEFT: i32, const RIGHT: i32>(words: __m256i) -> __m256i {
    _mm256_or_si256(_mm256_slli_epi64::<LEFT>(words), _mm256_srli_epi64::<RIGHT>(words))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_of_a_logarithm_keeps_its_bound() {
        if pulp::x86::V3::try_new().is_none() {
            return;
        }
        for step in 0..=200_000 {
            let exact = f64::from(MAX_BITS) * f64::from(step) / 200_000.0;
            let word = (64.0 - exact).exp2() as u64;
            // SAFETY: the processor has AVX2 and FMA.
            let estimates: [f32; LANES] = cast(unsafe { Words(cast([word; LANES])).neg_log2() });
            for error in estimates.map(|estimate| (f64::from(estimate) - exact).abs()) {
                assert!(error < f64::from(LOG2_ERROR), "off by {error} at {exact}");
            }
        }
    }
}
