//! The default solver's annealing.
//!
//! It sweeps tiers of location pairs in order, gives more proposals to the tiers that stir the cost
//! most for their work, and reads its thresholds from a table. It ends with a descent.

use std::ops::Range;
use std::sync::LazyLock;

use super::pairs::Pairs;
use crate::cells::kernels::{Moves, Walk};
use crate::cells::layout::Layout;
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::value::Value;

const THRESHOLDS: usize = 1024;
/// The most proposals made in one stretch, and so between looks at the clock.
const STRETCH: usize = 256;
/// Proposals at one temperature, for each location.
const ROUND: f64 = 4.5;
/// The weight that a tier's record keeps from one round to the next.
const MEMORY: f64 = 0.95;
/// The share of the schedule after which the best layout is tracked.
const SETTLED: f64 = 0.3;

/// An accepted swap stirs the layout by its delta over the temperature, up to this.
const MOST_STIR: f64 = 2.0;

/// Quantiles of the exponential distribution, shuffled. A swap passes if its delta is at most the
/// temperature times the next of these, which is the Metropolis rule.
static EXPONENTIALS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let quantile = |k: usize| -((k as f64 + 0.5) / THRESHOLDS as f64).ln();
    let mut values: Vec<f64> = (0..THRESHOLDS).map(quantile).collect();
    Stream::new(0, 0).shuffle(&mut values);
    values.extend_from_within(..STRETCH);
    values
});

pub struct Cooling<'a> {
    /// The first and the last temperature, in units of delta.
    pub temperatures: (f64, f64),
    /// Estimated cycles to spend before the descent.
    pub effort: f64,
    /// Estimated cycles for a delta and for a swap.
    pub cycles: (f64, f64),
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

/// A tier's place in its sweep, and its recent record.
#[derive(Clone, Copy)]
struct Tier {
    cursor: usize,
    proposed: f64,
    accepted: f64,
    stirred: f64,
    share: f64,
}

struct State<M> {
    moves: M,
    /// The change in cost since the start.
    cost: f64,
    work: f64,
    stirred: f64,
    best: Layout,
    /// Minus infinity at first, so that a good start is left behind and not returned as it came.
    best_cost: f64,
}

impl<M: Moves> State<M> {
    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize, delta: f64) {
        self.moves.swap(first, second);
        self.cost += delta;
        if self.cost < self.best_cost {
            self.best_cost = self.cost;
            self.best.copy_from_slice(self.moves.occupancy().layout());
        }
    }
}

impl Cooling<'_> {
    /// Pairs to propose in one go: fewer when a swap takes long enough to delay a stop.
    fn stretch(&self) -> usize {
        if self.cycles.1 > 1e4 { STRETCH / 8 } else { STRETCH }
    }

    /// Shares one round's proposals out among the tiers, and makes them.
    fn round<M: Moves>(&mut self, state: &mut State<M>, tiers: &mut [Tier], temperature: f64) {
        if !self.pairs.neighbours.is_empty() {
            self.roam(state, temperature);
            return;
        }
        let Pairs { pairs, tiers: spans, .. } = self.pairs;
        let proposals = (ROUND * state.moves.occupancy().locations() as f64).max(STRETCH as f64);
        let is_long = proposals * (self.cycles.0 + self.cycles.1) > 2e6;
        for (tier, span) in tiers.iter_mut().zip(spans) {
            let spent =
                (tier.proposed + 1.0) * self.cycles.0 + (tier.accepted + 0.5) * self.cycles.1;
            tier.share = span.len() as f64 * (tier.stirred + 0.5) / spent;
        }
        let total: f64 = tiers.iter().map(|tier| tier.share).sum();
        for (tier, span) in tiers.iter_mut().zip(spans) {
            let mut quota = (proposals * tier.share / total + self.stream.unit()) as usize;
            tier.proposed = MEMORY * tier.proposed + quota as f64;
            tier.accepted *= MEMORY;
            state.stirred = MEMORY * tier.stirred;
            while quota > 0 && !(is_long && self.control.stopped()) {
                let count = quota.min(span.end - tier.cursor).min(self.stretch());
                let thresholds = &EXPONENTIALS[self.stream.below(THRESHOLDS)..];
                tier.accepted +=
                    self.sweep(state, &pairs[tier.cursor..][..count], thresholds, temperature)
                        as f64;
                quota -= count;
                tier.cursor =
                    if tier.cursor + count == span.end { span.start } else { tier.cursor + count };
            }
            tier.stirred = state.stirred;
        }
    }

    /// A round on a mostly empty floor; a descent if `scale` is negative. Counts the swaps.
    fn roam<M: Moves>(&mut self, state: &mut State<M>, scale: f64) -> usize {
        let mut accepted = 0;
        for stretch in
            self.pairs.around(state.moves.occupancy().layout(), self.stream).chunks(STRETCH)
        {
            let random = &EXPONENTIALS[self.stream.below(THRESHOLDS)..];
            accepted += self.sweep(
                state,
                stretch,
                if scale < 0.0 { &[1.0; STRETCH] } else { random },
                scale,
            );
        }
        accepted
    }

    /// Makes improving swaps until every pair has been tried in vain.
    fn descend<M: Moves>(&mut self, state: &mut State<M>, tolerance: f64) {
        let gain = if M::Delta::EXACT { 1.0 } else { tolerance.max(f64::MIN_POSITIVE) };
        let mut unchanged = 0;
        while !self.pairs.neighbours.is_empty() && unchanged < 12 && !self.control.stopped() {
            unchanged = if self.roam(state, -gain) > 0 { 0 } else { unchanged + 1 };
        }
        let stretches = self.pairs.pairs.chunks(self.stretch());
        // On a large floor each pass is long, and the later ones gain next to nothing.
        let most = if self.pairs.is_complete { usize::MAX } else { 2 * stretches.len() };
        for stretch in stretches.cycle().take(most) {
            if unchanged >= self.pairs.pairs.len() || self.control.stopped() {
                break;
            }
            let improved = self.sweep(state, stretch, &[1.0; STRETCH], -gain) > 0;
            unchanged = if improved { 0 } else { unchanged + stretch.len() };
        }
    }

    /// Makes each swap whose delta is at most `scale` times its threshold, and counts them.
    fn sweep<M: Moves>(
        &self,
        state: &mut State<M>,
        pairs: &[[u16; 2]],
        thresholds: &[f64],
        scale: f64,
    ) -> usize {
        let (mut next, mut accepted) = (0, 0);
        while let Some((skipped, delta)) =
            state.moves.first_within(&pairs[next..], &thresholds[next..], scale)
        {
            let [first, second] = pairs[next + skipped].map(usize::from);
            next += skipped + 1;
            let occupancy = state.moves.occupancy();
            let (r, s) = occupancy.occupants(first, second);
            if self.pairs.kinds[r] != self.pairs.kinds[s] && occupancy.permits(first, second) {
                state.swap(first, second, delta);
                state.stirred += (delta / scale).abs().min(MOST_STIR);
                accepted += 1;
            }
        }
        state.work += self.cycles.0 * pairs.len() as f64 + self.cycles.1 * accepted as f64;
        accepted
    }
}

impl Walk for Cooling<'_> {
    type Output = Cooled;

    fn run<M: Moves>(mut self, moves: M, tolerance: f64) -> Cooled {
        let first_tier = |span: &Range<usize>| Tier {
            cursor: span.start + self.stream.below(span.len()),
            proposed: 0.0,
            accepted: 0.0,
            stirred: 0.0,
            share: 0.0,
        };
        let mut tiers: Vec<Tier> = self.pairs.tiers.iter().map(first_tier).collect();
        let best = moves.occupancy().layout().to_vec();
        let mut state =
            State { moves, cost: 0.0, work: 0.0, stirred: 0.0, best, best_cost: f64::NEG_INFINITY };
        let mut profile = Vec::new();
        let ((hot, cold), began) = (self.temperatures, self.control.seconds());
        let mut progress = if self.effort > 0.0 { 0.0 } else { 1.0 };
        while progress < 1.0 && !self.control.halted() {
            if progress >= SETTLED && state.best_cost == f64::NEG_INFINITY {
                state.best_cost = f64::INFINITY;
            }
            let temperature = hot * (cold / hot).powf(progress);
            self.round(&mut state, &mut tiers, temperature);
            // Only the pilot's profile is read, and no pilot has this many rounds.
            if profile.len() < 1 << 14 {
                profile.push((temperature, state.cost));
            }
            // Cool faster than planned rather than be caught hot by the time limit.
            progress = (state.work / self.effort).max(self.control.share_gone(began));
        }
        self.descend(&mut state, tolerance);
        if !state.best_cost.is_finite() {
            state.best_cost = state.cost;
            state.best.copy_from_slice(state.moves.occupancy().layout());
        }
        profile.iter_mut().for_each(|(_, cost)| *cost -= state.best_cost);
        Cooled { layout: state.best, work: state.work, profile }
    }
}
