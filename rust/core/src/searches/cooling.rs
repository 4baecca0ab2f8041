//! The default solver's annealing.
//!
//! It sweeps tiers of location pairs in order, gives each tier proposals in step with how often
//! they are accepted, and reads its thresholds from a table. It ends with a descent.

use std::sync::LazyLock;

use super::pairs::Pairs;
use crate::Layout;
use crate::auto::knob;
use crate::control::Control;
use crate::kernels::{Moves, Walk};
use crate::problem::Value;
use crate::random::Stream;

const THRESHOLDS: usize = 1024;
/// The most proposals made in one stretch, and so between looks at the clock.
const STRETCH: usize = 256;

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
    /// Whether to fill [`Cooled::profile`].
    pub profiled: bool,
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
    share: f64,
}

struct State<M> {
    moves: M,
    /// The change in cost since the start.
    cost: f64,
    work: f64,
    best: Layout,
    /// Minus infinity until the first round is over, so that a start is never its own result.
    best_cost: f64,
}

impl Cooling<'_> {
    /// Makes each swap whose delta is at most `scale` times its threshold, and counts them.
    fn sweep<M: Moves>(&self, state: &mut State<M>, pairs: &[[u16; 2]], thresholds: &[f64], scale: f64) -> usize {
        let (mut next, mut accepted) = (0, 0);
        while let Some((skipped, delta)) = state.moves.first_within(&pairs[next..], &thresholds[next..], scale) {
            let [first, second] = pairs[next + skipped].map(usize::from);
            next += skipped + 1;
            let occupancy = state.moves.occupancy();
            let (r, s) = occupancy.occupants(first, second);
            if self.pairs.kinds[r] != self.pairs.kinds[s] && occupancy.permits(first, second) {
                state.moves.swap(first, second);
                state.cost += delta;
                if state.cost < state.best_cost {
                    state.best_cost = state.cost;
                    state.best.copy_from_slice(state.moves.occupancy().layout());
                }
                accepted += 1;
            }
        }
        state.work += self.cycles.0 * pairs.len() as f64 + self.cycles.1 * accepted as f64;
        accepted
    }
}

impl Walk for Cooling<'_> {
    type Output = Cooled;

    fn run<M: Moves>(self, moves: M, tolerance: f64) -> Cooled {
        let Pairs { pairs, tiers: spans, .. } = self.pairs;
        let round = (knob("ROUND", 4.0) * moves.occupancy().locations() as f64).max(256.0);
        let gamma = knob("GAMMA", 0.5);
        let shape = knob("SHAPE", 0.0);
        let mut tiers: Vec<Tier> = (spans.iter())
            .map(|span| Tier { cursor: span.start + self.stream.below(span.len()), proposed: 0.0, accepted: 0.0, share: 0.0 })
            .collect();
        let best = moves.occupancy().layout().to_vec();
        let mut state = State { moves, cost: 0.0, work: 0.0, best, best_cost: f64::NEG_INFINITY };
        let track = knob("TRACK", 0.3);
        let mut profile = Vec::new();
        let (hot, cold) = self.temperatures;
        let began = self.control.seconds();
        // Cool faster than planned rather than be caught hot by the time limit.
        let seconds = self.control.time_limit().map_or(f64::INFINITY, |limit| 0.97 * (limit - began));
        let mut progress = if self.effort > 0.0 { 0.0 } else { 1.0 };
        let large = self.cycles.1 * round > 1e6;
        'cooling: while progress < 1.0 {
            let temperature = if shape == 0.0 { hot * (cold / hot).powf(progress) } else { (hot.powf(shape) * (1.0 - progress) + cold.powf(shape) * progress).powf(1.0 / shape) };
            let mut total = 0.0;
            for (tier, span) in tiers.iter_mut().zip(spans) {
                let rate = (tier.accepted + 0.5) / (tier.proposed + 1.0);
                tier.share = span.len() as f64 * if gamma == 0.5 { rate.sqrt() } else { rate.powf(gamma) };
                total += tier.share;
            }
            for (tier, span) in tiers.iter_mut().zip(spans) {
                let mut quota = (round * tier.share / total + self.stream.unit()) as usize;
                (tier.proposed, tier.accepted) = (0.95 * tier.proposed + quota as f64, 0.95 * tier.accepted);
                while quota > 0 {
                    let count = quota.min(span.end - tier.cursor).min(if large { 64 } else { STRETCH });
                    let stretch = &pairs[tier.cursor..][..count];
                    let thresholds = &EXPONENTIALS[self.stream.below(THRESHOLDS)..];
 tier.accepted += self.sweep(&mut state, stretch, thresholds, temperature) as f64;
                    quota -= count;
                    tier.cursor = if tier.cursor + count == span.end { span.start } else { tier.cursor + count };
                    if large && self.control.stopped() {
                        break 'cooling;
                    }
                }
            }
            if state.best_cost == f64::NEG_INFINITY && progress >= track {
                state.best_cost = f64::INFINITY;
            }
            if self.profiled {
                profile.push((temperature, state.cost));
            }
            if self.control.halted() {
                break;
            }
            progress = (state.work / self.effort).max((self.control.seconds() - began) / seconds.max(1e-9));
        }
        let improvement = if M::Delta::EXACT { -1.0 } else { -tolerance.max(f64::MIN_POSITIVE) };
        let mut unchanged = 0;
        for stretch in pairs.chunks(if large { 64 } else { STRETCH }).cycle() {
            if unchanged >= pairs.len() || self.control.stopped() {
                break;
            }
            let improved = self.sweep(&mut state, stretch, &[1.0; STRETCH], improvement) > 0;
            unchanged = if improved { 0 } else { unchanged + stretch.len() };
        }
        if !state.best_cost.is_finite() {
            state.best_cost = state.cost;
            state.best.copy_from_slice(state.moves.occupancy().layout());
        }
        profile.iter_mut().for_each(|(_, cost)| *cost -= state.best_cost);
        Cooled { layout: state.best, work: state.work, profile }
    }
}
