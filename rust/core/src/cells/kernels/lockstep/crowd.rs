//! The Metropolis loop for eight runs to a vector.

use std::arch::x86_64::*;

use bytemuck::cast;
use pulp::x86::V3;

use super::bytes::Bytes;
use super::draws::{LANES, MOST_BITS, Pairs, SURPRISE_ERROR, Streams};
use super::interface::{Crowd, Lockstep, Walker};
use super::run::{Run, Shaped, set_bits};
use crate::cells::kernels::metropolis::{HOPELESS, accepts};
use crate::cells::layout::Layout;
use crate::common::random::{Stream, unit_of};

/// The delta of a swap that is not permitted.
const FORBIDDEN: i32 = i32::MAX;
/// Where a draw and a rise are nearer than this in bits, or both past `MOST_BITS`, the estimates
/// leave the decision to the exact rule. The rest of the margin covers the rise's rounding.
const TOO_CLOSE: f32 = SURPRISE_ERROR + 4e-4;

pub struct OnAvx2 {
    problem: Bytes,
    shaped: Shaped,
}

/// A vector's worth of runs. Spare lanes repeat the last run.
struct Team {
    runs: [Run; LANES],
    streams: Streams,
    /// The next proposals: a facility, and which of the other locations.
    pairs: Pairs,
    deltas: [i32; LANES],
    temperatures: [f64; LANES],
    /// The highest delta that is not hopeless.
    ceilings: [i32; LANES],
    /// How many times a unit of delta halves the chance of a swap.
    bits_per_delta: [f32; LANES],
    /// A bit for each run.
    accepted: u32,
    hopeful: [u32; LANES],
}

struct Teams<'a> {
    on: &'a OnAvx2,
    teams: Vec<Team>,
}

impl OnAvx2 {
    /// A `V3` proves that the processor has AVX2, FMA and BMI.
    pub fn new(problem: Bytes, _: V3) -> Self {
        Self { shaped: Shaped::of(&problem), problem }
    }
}

impl Lockstep for OnAvx2 {
    fn unit(&self) -> f64 {
        self.problem.flow_unit as f64
    }

    fn cost(&self, layout: &[u32]) -> i64 {
        let problem = &self.problem;
        // SAFETY: `new` took the proof of AVX2.
        let travel = unsafe { (self.shaped.travel)(problem, layout) } / 2;
        let sites = problem.sites.iter().zip(layout).filter_map(|(row, &at)| row[at as usize]);
        travel * i64::from(problem.distance_unit) * problem.flow_unit
            + sites.map(i64::from).sum::<i64>()
    }

    fn crowd(&self, starts: &[Layout], streams: &[Stream]) -> Box<dyn Crowd + '_> {
        let teams = starts.chunks(LANES).zip(streams.chunks(LANES));
        let teams = teams.map(|(starts, streams)| Team::new(&self.problem, starts, streams));
        Box::new(Teams { on: self, teams: teams.collect() })
    }
}

impl Crowd for Teams<'_> {
    fn sample(&mut self, proposals: usize, sums: &mut [(i64, usize)]) {
        // SAFETY: teams are made only by `OnAvx2`, which took the proof of these instructions.
        unsafe { self.sample_in_vectors(proposals, sums) }
    }

    fn anneal(&mut self, proposals: usize, temperatures: &[f64]) -> usize {
        for (team, temperatures) in self.teams.iter_mut().zip(temperatures.chunks(LANES)) {
            team.temperatures = padded(temperatures).map(|&temperature| temperature);
            team.ceilings = team.temperatures.map(|x| ((HOPELESS * x) as i32).min(FORBIDDEN - 1));
            team.bits_per_delta = team.temperatures.map(|x| (std::f64::consts::LOG2_E / x) as f32);
            team.hopeful = [0; LANES];
        }
        // SAFETY: as in `sample`.
        unsafe { self.anneal_in_vectors(proposals) };
        let counts = self.teams.iter().flat_map(|team| team.hopeful).take(temperatures.len());
        counts.sum::<u32>() as usize
    }

    fn walker(&self, run: usize) -> Walker {
        let (team, lane) = (&self.teams[run / LANES], run % LANES);
        let layout = |places: &[u8]| {
            places[..self.on.problem.facility_count].iter().map(|&at| at.into()).collect()
        };
        let Run { place, best, above_best, .. } = &team.runs[lane];
        let (above_best, stream) = (*above_best, team.streams.of(lane));
        Walker { layout: layout(place), best: layout(best), above_best, stream }
    }
}

impl Teams<'_> {
    #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
    fn sample_in_vectors(&mut self, proposals: usize, sums: &mut [(i64, usize)]) {
        for _ in 0..proposals {
            for team in &mut self.teams {
                team.propose(&self.on.problem);
                team.streams.advance();
            }
            for (team, sums) in self.teams.iter_mut().zip(sums.chunks_mut(LANES)) {
                team.weigh(self.on);
                for ((total, count), delta) in sums.iter_mut().zip(team.deltas) {
                    *total += if delta == FORBIDDEN { 0 } else { delta.abs().into() };
                    *count += usize::from(delta != FORBIDDEN);
                }
            }
        }
    }

    #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
    fn anneal_in_vectors(&mut self, proposals: usize) {
        let OnAvx2 { problem, shaped } = self.on;
        for team in &mut self.teams {
            team.propose(problem);
        }
        for _ in 0..proposals {
            for team in &mut self.teams {
                team.weigh(self.on);
            }
            for team in &mut self.teams {
                team.decide();
                team.propose(problem);
            }
            for team in &mut self.teams {
                if team.accepted != 0 {
                    (shaped.swap)(problem, &mut team.runs, team.accepted, &team.deltas);
                }
            }
        }
    }
}

impl Team {
    fn new(problem: &Bytes, starts: &[Layout], streams: &[Stream]) -> Self {
        Self {
            runs: padded(starts).map(|start| Run::new(problem, start)),
            streams: Streams::new(padded(streams)),
            pairs: Pairs::NONE,
            deltas: [0; LANES],
            temperatures: [0.0; LANES],
            ceilings: [0; LANES],
            bits_per_delta: [0.0; LANES],
            accepted: 0,
            hopeful: [0; LANES],
        }
    }

    /// The draw is not used up yet, so the streams may be handed over at any time.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn propose(&mut self, problem: &Bytes) {
        let others = problem.location_count - 1;
        self.pairs = self.streams.peek().two_below(problem.facility_count, others);
    }

    /// Finds the deltas of the proposals.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn weigh(&mut self, OnAvx2 { problem, shaped }: &OnAvx2) {
        // SAFETY: this function itself needs AVX2.
        unsafe { (shaped.weigh)(problem, &mut self.runs, &self.pairs, &mut self.deltas) };
        if !problem.sites.is_empty() {
            for (delta, run) in self.deltas.iter_mut().zip(&self.runs) {
                *delta = run.site_delta(problem).map_or(FORBIDDEN, |change| *delta + change);
            }
        }
    }

    /// The Metropolis rule. Only a rise that is not hopeless uses up a draw.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn decide(&mut self) {
        self.streams.advance();
        let (deltas, draws) = (cast(self.deltas), self.streams.peek());
        let rises = _mm256_cmpgt_epi32(deltas, _mm256_setzero_si256());
        let hopeless = _mm256_cmpgt_epi32(deltas, cast(self.ceilings));
        let drawn = _mm256_andnot_si256(hopeless, rises);
        self.streams.advance_where(drawn);
        let hopeful = _mm256_add_epi32(hopeless, _mm256_set1_epi32(1));
        self.hopeful = cast(_mm256_add_epi32(cast(self.hopeful), hopeful));
        let capped = |bits| _mm256_min_ps(bits, _mm256_set1_ps(MOST_BITS));
        let rise = _mm256_mul_ps(_mm256_cvtepi32_ps(deltas), cast(self.bits_per_delta));
        let room = _mm256_sub_ps(capped(draws.surprise()), capped(rise));
        let lanes = |mask: __m256| _mm256_movemask_ps(mask) as u32;
        let with_room = |least: f32| {
            lanes(_mm256_and_ps(
                cast(drawn),
                _mm256_cmp_ps::<_CMP_GT_OQ>(room, _mm256_set1_ps(least)),
            ))
        };
        let sure = with_room(TOO_CLOSE);
        self.accepted = sure | (lanes(cast(rises)) ^ 0xFF);
        for lane in set_bits(with_room(-TOO_CLOSE) ^ sure) {
            let ratio = f64::from(self.deltas[lane]) / self.temperatures[lane];
            self.accepted |= u32::from(accepts(unit_of(draws.of(lane)), ratio)) << lane;
        }
    }
}

fn padded<V>(items: &[V]) -> [&V; LANES] {
    std::array::from_fn(|lane| &items[lane.min(items.len() - 1)])
}
