//! Shares an anneal's proposals out among the tiers of pairs, by how much each stirs the cost for
//! its work, and supplies the thresholds of the Metropolis rule.

use std::ops::Range;
use std::sync::LazyLock;

use super::pairs::Pairs;
use crate::cells::kernels::Swept;
use crate::cells::tuning::*;
use crate::common::control::Control;
use crate::common::random::Stream;

pub const THRESHOLDS: usize = 1024;
/// The most proposals made in one stretch, and so between looks at the clock.
pub const STRETCH: usize = 256;

/// Quantiles of the exponential distribution, shuffled. A swap passes if its delta is at most the
/// temperature times the next of these, which is the Metropolis rule.
pub static EXPONENTIALS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let quantile = |k: usize| -((k as f64 + 0.5) / THRESHOLDS as f64).ln();
    let mut values: Vec<f64> = (0..THRESHOLDS).map(quantile).collect();
    Stream::new(0, 0).shuffle(&mut values);
    values.extend_from_within(..2 * STRETCH);
    values
});

/// A tier's place in its sweep, and its recent record.
#[derive(Clone, Copy, Default)]
struct Tier {
    cursor: usize,
    proposed: f64,
    accepted: f64,
    stirred: f64,
    share: f64,
}

pub struct Rounds<'a> {
    pairs: &'a Pairs,
    tiers: Vec<Tier>,
    /// Estimated cycles for a delta and for a swap.
    cycles: (f64, f64),
    control: &'a Control,
}

impl<'a> Rounds<'a> {
    pub fn new(
        pairs: &'a Pairs,
        cycles: (f64, f64),
        stream: &mut Stream,
        control: &'a Control,
    ) -> Self {
        let tier = |span: &Range<usize>| Tier {
            cursor: span.start + stream.below(span.len()),
            ..Tier::default()
        };
        Self { pairs, tiers: pairs.tiers.iter().map(tier).collect(), cycles, control }
    }

    /// Pairs to propose in one go: fewer when a swap takes long enough to delay a stop.
    pub fn stretch(&self) -> usize {
        if self.cycles.1 > 1e4 { STRETCH / 8 } else { STRETCH }
    }

    /// Sweeps over all pairs until a whole pass makes no swap, or for at most so many passes.
    pub fn descend(
        &self,
        passes: usize,
        stretch: usize,
        mut sweep: impl FnMut(&[[u16; 2]]) -> Swept,
    ) {
        let (pairs, mut unchanged) = (&self.pairs.pairs, 0);
        let stretches = pairs.chunks(stretch);
        for stretch in stretches.clone().cycle().take(passes.saturating_mul(stretches.len())) {
            if unchanged >= pairs.len() || self.control.stopped() {
                break;
            }
            unchanged = if sweep(stretch).swaps > 0 { 0 } else { unchanged + stretch.len() };
        }
    }

    /// One round: calls `sweep` with each stretch of pairs, and the place where its thresholds begin.
    pub fn make(
        &mut self,
        locations: usize,
        stream: &mut Stream,
        mut sweep: impl FnMut(&[[u16; 2]], usize) -> Swept,
    ) {
        let (Pairs { pairs, tiers: spans, .. }, stretch) = (self.pairs, self.stretch());
        let proposals = (PROPOSALS_PER_LOCATION * locations as f64).max(STRETCH as f64);
        let is_long = proposals * (self.cycles.0 + self.cycles.1) > 2e6;
        for (tier, span) in self.tiers.iter_mut().zip(spans) {
            let spent =
                (tier.proposed + 1.0) * self.cycles.0 + (tier.accepted + 0.5) * self.cycles.1;
            tier.share = span.len() as f64 * (tier.stirred + 0.5) / spent;
        }
        let total: f64 = self.tiers.iter().map(|tier| tier.share).sum();
        for (tier, span) in self.tiers.iter_mut().zip(spans) {
            let mut quota = (proposals * tier.share / total + stream.unit()) as usize;
            tier.proposed = TIER_DECAY * tier.proposed + quota as f64;
            tier.accepted *= TIER_DECAY;
            tier.stirred *= TIER_DECAY;
            while quota > 0 && !(is_long && self.control.stopped()) {
                let count = quota.min(span.end - tier.cursor).min(stretch);
                let swept = sweep(&pairs[tier.cursor..][..count], stream.below(THRESHOLDS));
                tier.accepted += swept.swaps as f64;
                tier.stirred += swept.stir;
                quota -= count;
                tier.cursor =
                    if tier.cursor + count == span.end { span.start } else { tier.cursor + count };
            }
        }
    }
}
