//! The default solver's simulated annealing.
//!
//! It cools geometrically, sweeps over pairs of locations as a `Sampler` directs, and ends with a
//! first-improvement descent.

use super::neighbourhood::Neighbourhood;
use super::sampler::{CHUNK, EXPONENTIALS, Sampler, THRESHOLDS};
use crate::cells::kernels::{SwapKernel, Sweep, Tables, WithKernel};
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::value::Value;

pub struct SweepAnnealing<'a> {
    /// The first and the last temperature, in units of cost.
    pub temperatures: (f64, f64),
    /// Estimated cycles to spend before the descent.
    pub effort: f64,
    pub tables: &'a Tables,
    pub pairs: &'a Neighbourhood,
    pub stream: &'a mut Stream,
    pub control: &'a Control,
}

pub struct Annealed {
    pub layout: Layout,
    /// Estimated cycles spent.
    pub work: f64,
    /// The temperature of each round, and by how much the cost then exceeded the final cost.
    pub profile: Vec<(f64, f64)>,
}

struct State<'a, M> {
    kernel: M,
    classes: &'a [u32],
    cycles: (f64, f64),
    /// The change in cost since the start.
    cost: f64,
    work: f64,
    best: Layout,
    /// The cost of `best`. It is minus infinity until the best layout is tracked, so that the
    /// search leaves a good start behind instead of returning it.
    best_cost: f64,
}

impl<M: SwapKernel> State<'_, M> {
    /// Makes each swap whose delta is at most `scale` times its threshold.
    fn sweep(&mut self, pairs: &[[u16; 2]], thresholds: &[f64], scale: f64) -> Sweep {
        let (mut next, mut swept) = (0, Sweep::default());
        while let Some((skipped, delta)) =
            self.kernel.first_within(&pairs[next..], &thresholds[next..], scale)
        {
            let [first, second] = pairs[next + skipped].map(usize::from);
            next += skipped + 1;
            let occupancy = self.kernel.occupancy();
            let (r, s) = occupancy.occupants(first, second);
            if self.classes[r] != self.classes[s] && occupancy.permits(first, second) {
                self.kernel.swap(first, second);
                self.cost += delta;
                if self.cost < self.best_cost {
                    self.best_cost = self.cost;
                    self.best.copy_from_slice(self.kernel.occupancy().layout());
                }
                swept.jump += (delta / scale).abs().min(MAX_JUMP);
                swept.swaps += 1;
            }
        }
        self.work += self.cycles.0 * pairs.len() as f64 + self.cycles.1 * swept.swaps as f64;
        swept
    }
}

impl SweepAnnealing<'_> {
    /// Makes one round of proposals on a mostly empty floor, and returns the number of swaps. If
    /// `scale` is negative, it makes only swaps whose delta is at most `scale`.
    fn facility_round<M: SwapKernel>(&mut self, state: &mut State<M>, scale: f64) -> usize {
        let mut accepted = 0;
        let moves = self.pairs.facility_moves(state.kernel.occupancy().layout(), self.stream);
        for chunk in moves.chunks(CHUNK) {
            let random = &EXPONENTIALS[self.stream.below(THRESHOLDS)..];
            let thresholds = if scale < 0.0 { &[1.0; CHUNK] } else { random };
            accepted += state.sweep(chunk, thresholds, scale).swaps;
        }
        accepted
    }

    /// Makes improving swaps until every pair has been tried in vain.
    fn descend<M: SwapKernel>(&mut self, state: &mut State<M>, sampler: &Sampler, tolerance: f64) {
        let gain = if M::Delta::EXACT { 1.0 } else { tolerance.max(f64::MIN_POSITIVE) };
        let (mut unchanged, is_mostly_empty) = (0, !self.pairs.neighbours.is_empty());
        while is_mostly_empty && unchanged < IDLE_ROUNDS && !self.control.stopped() {
            unchanged = if self.facility_round(state, -gain) > 0 { 0 } else { unchanged + 1 };
        }
        // On a large floor each pass is long, and the later ones gain next to nothing.
        let passes = if self.pairs.is_complete { usize::MAX } else { 2 };
        sampler.descend(passes, sampler.chunk(), |pairs| state.sweep(pairs, &[1.0; CHUNK], -gain));
    }
}

impl WithKernel for SweepAnnealing<'_> {
    type Output = Annealed;

    fn run<M: SwapKernel>(mut self, kernel: M, tolerance: f64) -> Annealed {
        let (classes, cycles, unit) = (&self.pairs.classes, self.tables.cycles, self.tables.unit);
        let mut sampler = Sampler::new(self.pairs, cycles, self.stream, self.control);
        let (best, best_cost) = (kernel.occupancy().layout().to_vec(), f64::NEG_INFINITY);
        let mut state = State { kernel, classes, cycles, cost: 0.0, work: 0.0, best, best_cost };
        let mut profile = Vec::new();
        let in_deltas = |temperature: f64| (temperature / unit).max(f64::MIN_POSITIVE);
        let (hot, cold) = (in_deltas(self.temperatures.0), in_deltas(self.temperatures.1));
        let began = self.control.seconds();
        let mut progress = if self.effort > 0.0 { 0.0 } else { 1.0 };
        while progress < 1.0 && !self.control.halted() {
            if progress >= TRACK_BEST_FROM && state.best_cost == f64::NEG_INFINITY {
                state.best_cost = f64::INFINITY;
            }
            let temperature = hot * (cold / hot).powf(progress);
            if self.pairs.neighbours.is_empty() {
                sampler.round(state.kernel.occupancy().locations(), self.stream, |pairs, first| {
                    state.sweep(pairs, &EXPONENTIALS[first..], temperature)
                });
            } else {
                self.facility_round(&mut state, temperature);
            }
            // Only the pilot anneal's profile is read, and that has fewer rounds than this.
            if profile.len() < 1 << 14 {
                profile.push((unit * temperature, state.cost));
            }
            // It cools faster than planned if the time limit would otherwise stop it while hot.
            progress = (state.work / self.effort).max(self.control.share_gone(began));
        }
        self.descend(&mut state, &sampler, tolerance);
        if !state.best_cost.is_finite() {
            state.best_cost = state.cost;
            state.best.copy_from_slice(state.kernel.occupancy().layout());
        }
        profile.iter_mut().for_each(|(_, cost)| *cost = unit * (*cost - state.best_cost));
        Annealed { layout: state.best, work: state.work, profile }
    }
}
