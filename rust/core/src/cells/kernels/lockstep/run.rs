//! One run's layout in bytes, and the dot products that give its deltas.

use std::arch::x86_64::*;

use bytemuck::{Zeroable, cast, pod_read_unaligned};

use super::bytes::{ByteModel, Facility, MAX_TABLES, NO_KEY, SLOTS};
use super::streams::{LANES, Pairs};
use crate::common::value::members;

/// One run's layout. It fills an odd number of cache lines, so that runs spread over the cache.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct Run {
    /// For each table, the key of each facility's location.
    keys: [[u8; SLOTS]; MAX_TABLES],
    pub place: [u8; SLOTS],
    occupant: [u8; SLOTS],
    pub best: [u8; SLOTS],
    pub above_best: i64,
    /// The two locations of the proposed swap.
    proposal: [u8; 2],
}

/// Functions compiled for a problem's number of tables, digits and facilities. They need AVX2.
pub struct Specialised {
    /// Stores each run's proposal, and gives the deltas without linear costs.
    pub evaluate: unsafe fn(&ByteModel, &mut [Run; LANES], &Pairs, &mut [i32; LANES]),
    /// Makes the swaps of the runs whose bit is set, with these deltas.
    pub swap: fn(&ByteModel, &mut [Run; LANES], u32, &[i32; LANES]),
    /// Twice the sum of flow × distance, in the units of each.
    pub flow_cost: unsafe fn(&ByteModel, &[u32]) -> i64,
}

impl Specialised {
    pub fn of(problem: &ByteModel) -> Self {
        match (problem.table_count, problem.radix) {
            (..=2, 0) => Self::with::<2, 1>(problem),
            (..=2, _) => Self::with::<2, 2>(problem),
            (_, 0) => Self::with::<MAX_TABLES, 1>(problem),
            (_, _) => Self::with::<MAX_TABLES, 2>(problem),
        }
    }

    fn with<const TABLES: usize, const DIGITS: usize>(problem: &ByteModel) -> Self {
        let evaluate = match problem.facility_count.div_ceil(32) {
            1 => evaluate::<TABLES, DIGITS, 1>,
            2 => evaluate::<TABLES, DIGITS, 2>,
            3 | 4 => evaluate::<TABLES, DIGITS, 4>,
            5 | 6 => evaluate::<TABLES, DIGITS, 6>,
            _ => evaluate::<TABLES, DIGITS, 8>,
        };
        Self { evaluate, swap: swap::<TABLES>, flow_cost: flow_cost::<TABLES, DIGITS> }
    }
}

impl Run {
    pub fn new(problem: &ByteModel, layout: &[u32]) -> Self {
        let mut run = Self::at::<MAX_TABLES>(problem, layout);
        run.best = run.place;
        run
    }

    #[inline(always)]
    fn at<const TABLES: usize>(problem: &ByteModel, layout: &[u32]) -> Self {
        let (keys, occupant) = ([[NO_KEY; SLOTS]; MAX_TABLES], [layout.len() as u8; SLOTS]);
        let mut run = Self { keys, occupant, ..Self::zeroed() };
        for (facility, &at) in layout.iter().enumerate() {
            run.put::<TABLES>(problem, facility as u8, at as u8);
        }
        run
    }

    #[inline(always)]
    fn put<const TABLES: usize>(&mut self, problem: &ByteModel, facility: u8, at: u8) {
        let keys = problem.locations[usize::from(at)].keys;
        (self.place[usize::from(facility)], self.occupant[usize::from(at)]) = (at, facility);
        (0..TABLES).for_each(|table| self.keys[table][usize::from(facility)] = keys[table]);
    }

    /// Checks the proposed swap's delta, and so also the keys that it was computed from.
    #[cfg(debug_assertions)]
    fn assert_proposal(&self, problem: &ByteModel, delta: i32) {
        let places = self.place[..problem.facility_count].iter();
        let layout: Vec<u32> = places.map(|&at| at.into()).collect();
        problem.checker.assert_delta(&layout, self.proposal.map(usize::from), delta.into());
    }

    /// The proposal's change in linear costs, or `None` if it puts a facility where it may not be.
    #[inline(always)]
    pub fn linear_delta(&self, problem: &ByteModel) -> Option<i32> {
        let [first, second] = self.proposal.map(usize::from);
        let [r, s] = [first, second].map(|at| &problem.linear[usize::from(self.occupant[at])]);
        Some(r[second]? + s[first]? - r[first]? - s[second]?)
    }

    /// Returns lanes whose sum is `Σ_j (flow[r][j] - flow[s][j]) · length(j)`, where `length(j)` is
    /// what `tables` give for the location of facility `j`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn dot<const TABLES: usize, const DIGITS: usize>(
        &self,
        [r, s]: [&Facility; 2],
        tables: [__m256i; TABLES],
        parts: usize,
        radix: i16,
    ) -> __m256i {
        let mut sum = _mm256_setzero_si256();
        for part in 0..parts {
            let vector = |row: &[u8; SLOTS]| pod_read_unaligned(&row[32 * part..][..32]);
            let mut lengths = _mm256_setzero_si256();
            for (&table, keys) in tables.iter().zip(&self.keys) {
                lengths = _mm256_add_epi8(lengths, _mm256_shuffle_epi8(table, vector(keys)));
            }
            for (digit, weight) in [1, radix].into_iter().enumerate().take(DIGITS) {
                let pairs = _mm256_sub_epi16(
                    _mm256_maddubs_epi16(vector(&r.digits[digit]), lengths),
                    _mm256_maddubs_epi16(vector(&s.digits[digit]), lengths),
                );
                sum = _mm256_add_epi32(sum, _mm256_madd_epi16(pairs, _mm256_set1_epi16(weight)));
            }
        }
        sum
    }
}

/// `PARTS` vectors cover the facilities.
#[target_feature(enable = "avx2")]
fn evaluate<const TABLES: usize, const DIGITS: usize, const PARTS: usize>(
    problem: &ByteModel,
    runs: &mut [Run; LANES],
    pairs: &Pairs,
    deltas: &mut [i32; LANES],
) {
    let (facilities, locations, radix) = (&*problem.facilities, &*problem.locations, problem.radix);
    let mut parts = [_mm256_setzero_si256(); LANES];
    let (mut flows, mut distances) = ([0i32; LANES], [0i32; LANES]);
    // Unrolled by hand, so that every offset is a constant.
    macro_rules! for_lanes {
        ($($lane:literal)*) => {$({
            let (run, (facility, other)) = (&mut runs[$lane], pairs.of($lane));
            let first = run.place[usize::from(facility)];
            let second = other + u8::from(other >= first);
            run.proposal = [first, second];
            let partner = usize::from(run.occupant[usize::from(second)]);
            let swapped = [&facilities[usize::from(facility)], &facilities[partner]];
            let (from, to) = (&locations[usize::from(first)], &locations[usize::from(second)]);
            let mut gains = [_mm256_setzero_si256(); TABLES];
            for (table, gain) in gains.iter_mut().enumerate() {
                *gain = _mm256_sub_epi8(cast(to.tables[table]), cast(from.tables[table]));
            }
            parts[$lane] = run.dot::<TABLES, DIGITS>(swapped, gains, PARTS, radix);
            // Without this the compiler would load all lanes' flows first, and spill registers.
            std::hint::black_box(&mut parts);
            let digit = |k: usize| i32::from([1, radix][k]) * i32::from(swapped[0].digits[k][partner]);
            flows[$lane] = (0..DIGITS).map(digit).sum();
            distances[$lane] = from.distances[usize::from(second)].into();
        })*};
    }
    for_lanes!(0 1 2 3 4 5 6 7);
    // The dot product treats the other swapped facility as unmoved. The mutual flow corrects that.
    let flows = _mm256_add_epi32(cast(flows), _mm256_set1_epi32(problem.least_flow));
    let mutual = _mm256_mullo_epi32(_mm256_add_epi32(flows, flows), cast(distances));
    let sums = _mm256_add_epi32(sum_of_each(parts), mutual);
    *deltas = cast(_mm256_mullo_epi32(sums, _mm256_set1_epi32(problem.distance_unit)));
}

fn swap<const TABLES: usize>(
    problem: &ByteModel,
    runs: &mut [Run; LANES],
    accepted: u32,
    deltas: &[i32; LANES],
) {
    for lane in members(accepted as usize).map(|lane| lane % LANES) {
        let run = &mut runs[lane];
        #[cfg(debug_assertions)]
        run.assert_proposal(problem, deltas[lane]);
        let [first, second] = run.proposal;
        let [r, s] = run.proposal.map(|at| run.occupant[usize::from(at)]);
        run.put::<TABLES>(problem, r, second);
        run.put::<TABLES>(problem, s, first);
        run.above_best += i64::from(deltas[lane]);
        if run.above_best < 0 {
            (run.above_best, run.best) = (0, run.place);
        }
    }
}

#[target_feature(enable = "avx2")]
fn flow_cost<const TABLES: usize, const DIGITS: usize>(problem: &ByteModel, layout: &[u32]) -> i64 {
    let (run, dummy) = (Run::at::<TABLES>(problem, layout), &problem.facilities[layout.len()]);
    let mut total = _mm256_setzero_si256();
    for (facility, &at) in problem.facilities.iter().zip(layout) {
        let tables = &problem.locations[at as usize].tables;
        let tables: [__m256i; TABLES] = std::array::from_fn(|table| cast(tables[table]));
        let parts = layout.len().div_ceil(32);
        let sums = run.dot::<TABLES, DIGITS>([facility, dummy], tables, parts, problem.radix);
        let halves =
            _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256::<1>(sums));
        total = _mm256_add_epi64(total, _mm256_cvtepi32_epi64(halves));
    }
    cast::<_, [i64; 4]>(total).iter().sum()
}

/// Lane `k` is the sum of the lanes of vector `k`.
#[inline]
#[target_feature(enable = "avx2")]
fn sum_of_each(v: [__m256i; LANES]) -> __m256i {
    let two = |a, b| _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
    let four = |a, b| _mm256_add_epi32(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
    let (low, high) =
        (four(two(v[0], v[1]), two(v[2], v[3])), four(two(v[4], v[5]), two(v[6], v[7])));
    let crossed = _mm256_permute2x128_si256::<0x21>(low, high);
    _mm256_add_epi32(_mm256_blend_epi32::<0xF0>(low, high), crossed)
}
