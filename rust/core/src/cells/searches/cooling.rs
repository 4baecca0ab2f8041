//! The default solver's annealing.
//!
//! It sweeps tiers of location pairs in [`Rounds`], and ends with a descent.

use super::pairs::Pairs;
use super::rounds::{EXPONENTIALS, Rounds, STRETCH, THRESHOLDS};
use crate::cells::kernels::{Moves, Swept, Tables, Walk};
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;
use crate::common::value::Value;

pub struct Cooling<'a> {
    /// The first and the last temperature, in units of cost.
    pub temperatures: (f64, f64),
    /// Estimated cycles to spend before the descent.
    pub effort: f64,
    pub tables: &'a Tables,
    pub pairs: &'a Pairs,
    pub stream: &'a mut Stream,
    pub control: &'a Control,
}

pub struct Cooled {
    pub layout: Layout,
    /// Estimated cycles spent.
    pub work: f64,
    /// The temperature of each round, and by how much the cost then exceeded the final cost.
    pub profile: Vec<(f64, f64)>,
}

struct State<'a, M> {
    moves: M,
    kinds: &'a [u32],
    cycles: (f64, f64),
    /// The change in cost since the start.
    cost: f64,
    work: f64,
    best: Layout,
    /// Minus infinity at first, so that a good start is left behind and not returned as it came.
    best_cost: f64,
}

impl<M: Moves> State<'_, M> {
    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize, delta: f64) {
        self.moves.swap(first, second);
        self.cost += delta;
        if self.cost < self.best_cost {
            self.best_cost = self.cost;
            self.best.copy_from_slice(self.moves.occupancy().layout());
        }
    }

    /// Makes each swap whose delta is at most `scale` times its threshold.
    fn sweep(&mut self, pairs: &[[u16; 2]], thresholds: &[f64], scale: f64) -> Swept {
        let (mut next, mut swept) = (0, Swept::default());
        while let Some((skipped, delta)) =
            self.moves.first_within(&pairs[next..], &thresholds[next..], scale)
        {
            let [first, second] = pairs[next + skipped].map(usize::from);
            next += skipped + 1;
            let occupancy = self.moves.occupancy();
            let (r, s) = occupancy.occupants(first, second);
            if self.kinds[r] != self.kinds[s] && occupancy.permits(first, second) {
                self.swap(first, second, delta);
                swept.stir += (delta / scale).abs().min(MAX_JUMP);
                swept.swaps += 1;
            }
        }
        self.work += self.cycles.0 * pairs.len() as f64 + self.cycles.1 * swept.swaps as f64;
        swept
    }
}

impl Cooling<'_> {
    pub fn anneal(self, start: &[u32]) -> Result<Cooled, Stopped> {
        let (tables, control) = (self.tables, self.control);
        tables.walk(self, start, control)
    }

    fn round<M: Moves>(&mut self, state: &mut State<M>, rounds: &mut Rounds, temperature: f64) {
        if !self.pairs.neighbours.is_empty() {
            self.roam(state, temperature);
            return;
        }
        rounds.make(state.moves.occupancy().locations(), self.stream, |pairs, first| {
            state.sweep(pairs, &EXPONENTIALS[first..], temperature)
        });
    }

    /// A round on a mostly empty floor; a descent if `scale` is negative. Counts the swaps.
    fn roam<M: Moves>(&mut self, state: &mut State<M>, scale: f64) -> usize {
        let mut accepted = 0;
        for stretch in
            self.pairs.around(state.moves.occupancy().layout(), self.stream).chunks(STRETCH)
        {
            let random = &EXPONENTIALS[self.stream.below(THRESHOLDS)..];
            let thresholds = if scale < 0.0 { &[1.0; STRETCH] } else { random };
            accepted += state.sweep(stretch, thresholds, scale).swaps;
        }
        accepted
    }

    /// Makes improving swaps until every pair has been tried in vain.
    fn descend<M: Moves>(&mut self, state: &mut State<M>, rounds: &Rounds, tolerance: f64) {
        let gain = if M::Delta::EXACT { 1.0 } else { tolerance.max(f64::MIN_POSITIVE) };
        let mut unchanged = 0;
        while !self.pairs.neighbours.is_empty()
            && unchanged < IDLE_ROUNDS
            && !self.control.stopped()
        {
            unchanged = if self.roam(state, -gain) > 0 { 0 } else { unchanged + 1 };
        }

        // On a large floor each pass is long, and the later ones gain next to nothing.
        let passes = if self.pairs.is_complete { usize::MAX } else { 2 };
        rounds
            .descend(passes, rounds.stretch(), |pairs| state.sweep(pairs, &[1.0; STRETCH], -gain));
    }
}

impl Walk for Cooling<'_> {
    type Output = Cooled;

    fn run<M: Moves>(mut self, moves: M, tolerance: f64) -> Cooled {
        let (kinds, cycles, unit) = (&self.pairs.kinds, self.tables.cycles, self.tables.unit);
        let mut rounds = Rounds::new(self.pairs, cycles, self.stream, self.control);
        let (best, best_cost) = (moves.occupancy().layout().to_vec(), f64::NEG_INFINITY);
        let mut state = State { moves, kinds, cycles, cost: 0.0, work: 0.0, best, best_cost };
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
            self.round(&mut state, &mut rounds, temperature);
            // Only the pilot's profile is read, and no pilot has this many rounds.
            if profile.len() < 1 << 14 {
                profile.push((unit * temperature, state.cost));
            }
            // Cool faster than planned rather than be caught hot by the time limit.
            progress = (state.work / self.effort).max(self.control.share_gone(began));
        }
        self.descend(&mut state, &rounds, tolerance);
        if !state.best_cost.is_finite() {
            state.best_cost = state.cost;
            state.best.copy_from_slice(state.moves.occupancy().layout());
        }
        profile.iter_mut().for_each(|(_, cost)| *cost = unit * (*cost - state.best_cost));
        Cooled { layout: state.best, work: state.work, profile }
    }
}
