//! The Metropolis loop in AVX2, with eight runs in each vector.

use std::arch::x86_64::*;

use bytemuck::{Zeroable, cast};
use pulp::x86::V3;

use super::bytes::ByteModel;
use super::interface::{Lockstep, LockstepRuns, RunState};
use super::run::{Run, Specialised};
use super::streams::{LANES, LOG2_ERROR, MAX_BITS, Pairs, Streams};
use crate::cells::layout::Layout;
use crate::common::random::{Stream, unit_of};
use crate::common::value::members;
use crate::search::cooling::{MAX_DELTA_RATIO, accepts};

/// The delta of a swap that is not permitted.
const FORBIDDEN: i32 = i32::MAX;
/// A swap is accepted if `-log2(draw) > delta · log2(e) / temperature`. Both sides are estimated.
/// Where they differ by less than this, or both exceed `MAX_BITS`, the exact rule decides.
const TOO_CLOSE: f32 = LOG2_ERROR + 4e-4;

pub struct Avx2 {
    problem: ByteModel,
    code: Specialised,
}

/// The runs that share one vector. Spare lanes repeat the last run.
#[derive(Zeroable)]
struct Group {
    runs: [Run; LANES],
    streams: Streams,
    /// The next proposals: a facility, and which of the other locations.
    pairs: Pairs,
    deltas: [i32; LANES],
    temperatures: [f64; LANES],
    /// The highest delta that has any chance of being accepted.
    ceilings: [i32; LANES],
    /// `log2(e) / temperature`
    bits_per_delta: [f32; LANES],
    /// A bit for each run that has accepted its proposal.
    accepted: u32,
    /// The number of each run's proposals that were within its ceiling.
    candidates: [u32; LANES],
}

struct Avx2Runs<'a> {
    lockstep: &'a Avx2,
    groups: Vec<Group>,
}

impl Avx2 {
    /// A `V3` proves that the processor has AVX2, FMA and BMI.
    pub fn new(problem: ByteModel, _: V3) -> Self {
        Self { code: Specialised::of(&problem), problem }
    }
}

impl Lockstep for Avx2 {
    fn cost(&self, layout: &[u32]) -> i64 {
        let problem = &self.problem;
        // SAFETY: `new` took the proof of AVX2.
        let flow_cost = unsafe { (self.code.flow_cost)(problem, layout) } / 2;
        let linear = problem.linear.iter().zip(layout).filter_map(|(row, &at)| row[at as usize]);
        flow_cost * i64::from(problem.distance_unit) * problem.flow_unit
            + linear.map(i64::from).sum::<i64>()
    }

    fn start(&self, starts: &[Layout], streams: &[Stream]) -> Box<dyn LockstepRuns + '_> {
        let groups = starts.chunks(LANES).zip(streams.chunks(LANES));
        let groups = groups.map(|(starts, streams)| Group::new(&self.problem, starts, streams));
        Box::new(Avx2Runs { lockstep: self, groups: groups.collect() })
    }
}

impl LockstepRuns for Avx2Runs<'_> {
    fn sample(&mut self, proposals: usize, sums: &mut [(i64, usize)]) {
        // SAFETY: these runs are made only by `Avx2`, which took the proof of these instructions.
        unsafe { self.sample_in_vectors(proposals, sums) }
    }

    fn anneal(&mut self, proposals: usize, temperatures: &[f64]) -> usize {
        for (group, temperatures) in self.groups.iter_mut().zip(temperatures.chunks(LANES)) {
            group.temperatures = padded(temperatures).map(|&temperature| temperature);
            group.ceilings =
                group.temperatures.map(|x| ((MAX_DELTA_RATIO * x) as i32).min(FORBIDDEN - 1));
            group.bits_per_delta =
                group.temperatures.map(|x| (std::f64::consts::LOG2_E / x) as f32);
            group.candidates = [0; LANES];
        }
        // SAFETY: as in `sample`.
        unsafe { self.anneal_in_vectors(proposals) };
        let counts = self.groups.iter().flat_map(|group| group.candidates).take(temperatures.len());
        counts.sum::<u32>() as usize
    }

    fn state_of(&self, run: usize) -> RunState {
        let (group, lane) = (&self.groups[run / LANES], run % LANES);
        let layout = |places: &[u8]| {
            places[..self.lockstep.problem.facility_count].iter().map(|&at| at.into()).collect()
        };
        let Run { place, best, above_best, .. } = &group.runs[lane];
        let (above_best, stream) = (*above_best, group.streams.of(lane));
        RunState { layout: layout(place), best: layout(best), above_best, stream }
    }
}

impl Avx2Runs<'_> {
    #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
    fn sample_in_vectors(&mut self, proposals: usize, sums: &mut [(i64, usize)]) {
        for _ in 0..proposals {
            for group in &mut self.groups {
                group.propose(&self.lockstep.problem);
                group.streams.advance();
            }
            for (group, sums) in self.groups.iter_mut().zip(sums.chunks_mut(LANES)) {
                group.evaluate(self.lockstep);
                for ((total, count), delta) in sums.iter_mut().zip(group.deltas) {
                    *total += if delta == FORBIDDEN { 0 } else { delta.abs().into() };
                    *count += usize::from(delta != FORBIDDEN);
                }
            }
        }
    }

    #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
    fn anneal_in_vectors(&mut self, proposals: usize) {
        let Avx2 { problem, code } = self.lockstep;
        for group in &mut self.groups {
            group.propose(problem);
        }
        for _ in 0..proposals {
            for group in &mut self.groups {
                group.evaluate(self.lockstep);
            }
            for group in &mut self.groups {
                group.decide();
                group.propose(problem);
            }
            for group in &mut self.groups {
                if group.accepted != 0 {
                    (code.swap)(problem, &mut group.runs, group.accepted, &group.deltas);
                }
            }
        }
    }
}

impl Group {
    fn new(problem: &ByteModel, starts: &[Layout], streams: &[Stream]) -> Self {
        let runs = padded(starts).map(|start| Run::new(problem, start));
        Self { runs, streams: Streams::new(padded(streams)), ..Self::zeroed() }
    }

    /// Finds the next proposals without advancing the streams, so a run can be paused at any time.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn propose(&mut self, problem: &ByteModel) {
        let others = problem.location_count - 1;
        self.pairs = self.streams.peek().two_below(problem.facility_count, others);
    }

    /// Finds the deltas of the proposals.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn evaluate(&mut self, Avx2 { problem, code }: &Avx2) {
        // SAFETY: this function itself needs AVX2.
        unsafe { (code.evaluate)(problem, &mut self.runs, &self.pairs, &mut self.deltas) };
        if !problem.linear.is_empty() {
            for (delta, run) in self.deltas.iter_mut().zip(&self.runs) {
                *delta = run.linear_delta(problem).map_or(FORBIDDEN, |change| *delta + change);
            }
        }
    }

    /// Applies the Metropolis rule. Only a positive delta within the ceiling uses up a random draw.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn decide(&mut self) {
        self.streams.advance();
        let (deltas, draws) = (cast(self.deltas), self.streams.peek());
        let rises = _mm256_cmpgt_epi32(deltas, _mm256_setzero_si256());
        let over_ceiling = _mm256_cmpgt_epi32(deltas, cast(self.ceilings));
        let drawn = _mm256_andnot_si256(over_ceiling, rises);
        self.streams.advance_where(drawn);
        let candidates = _mm256_add_epi32(over_ceiling, _mm256_set1_epi32(1));
        self.candidates = cast(_mm256_add_epi32(cast(self.candidates), candidates));
        let capped = |bits| _mm256_min_ps(bits, _mm256_set1_ps(MAX_BITS));
        let rise = _mm256_mul_ps(_mm256_cvtepi32_ps(deltas), cast(self.bits_per_delta));
        let margin = _mm256_sub_ps(capped(draws.neg_log2()), capped(rise));
        let lanes = |mask: __m256| _mm256_movemask_ps(mask) as u32;
        let with_margin = |least: f32| {
            lanes(_mm256_and_ps(
                cast(drawn),
                _mm256_cmp_ps::<_CMP_GT_OQ>(margin, _mm256_set1_ps(least)),
            ))
        };
        let sure = with_margin(TOO_CLOSE);
        self.accepted = sure | (lanes(cast(rises)) ^ 0xFF);
        for lane in members((with_margin(-TOO_CLOSE) ^ sure) as usize) {
            let ratio = f64::from(self.deltas[lane]) / self.temperatures[lane];
            self.accepted |= u32::from(accepts(unit_of(draws.of(lane)), ratio)) << lane;
        }
    }
}

fn padded<V>(items: &[V]) -> [&V; LANES] {
    std::array::from_fn(|lane| &items[lane.min(items.len() - 1)])
}
