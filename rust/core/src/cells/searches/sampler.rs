//! Divides an anneal's proposals among the tiers of pairs, and supplies the Metropolis thresholds.
//!
//! A tier's share is proportional to its size times its recent [`Sweep::jump`] for each cycle
//! spent. So far pairs, which are rarely accepted at low temperatures, are rarely proposed then.

use std::ops::Range;
use std::sync::LazyLock;

use super::neighbourhood::Neighbourhood;
use crate::cells::kernels::Sweep;
use crate::cells::tuning::*;
use crate::common::control::Control;
use crate::common::random::Stream;

pub const THRESHOLDS: usize = 1024;
/// The most proposals in one chunk, and so between two checks of the clock.
pub const CHUNK: usize = 256;

/// Quantiles of the exponential distribution, shuffled. A swap passes if its delta is at most the
/// temperature times the next of these, which is the Metropolis rule.
pub static EXPONENTIALS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let quantile = |k: usize| -((k as f64 + 0.5) / THRESHOLDS as f64).ln();
    let mut values: Vec<f64> = (0..THRESHOLDS).map(quantile).collect();
    Stream::new(0, 0).shuffle(&mut values);
    values.extend_from_within(..2 * CHUNK);
    values
});

/// Where a tier's sweep has got to, and its decaying totals of proposals, swaps and jumps.
#[derive(Clone, Copy, Default)]
struct Tier {
    cursor: usize,
    proposed: f64,
    accepted: f64,
    jump: f64,
    share: f64,
}

pub struct Sampler<'a> {
    pairs: &'a Neighbourhood,
    tiers: Vec<Tier>,
    /// Estimated cycles for a delta and for a swap.
    cycles: (f64, f64),
    control: &'a Control,
}

impl<'a> Sampler<'a> {
    pub fn new(
        pairs: &'a Neighbourhood,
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

    /// The number of pairs in one chunk. It is smaller if slow swaps would delay a stop.
    pub fn chunk(&self) -> usize {
        if self.cycles.1 > 1e4 { CHUNK / 8 } else { CHUNK }
    }

    /// Sweeps over all pairs until a whole pass makes no swap, or for at most so many passes.
    pub fn descend(
        &self,
        passes: usize,
        chunk: usize,
        mut sweep: impl FnMut(&[[u16; 2]]) -> Sweep,
    ) {
        let (pairs, mut unchanged) = (&self.pairs.pairs, 0);
        let chunks = pairs.chunks(chunk);
        for chunk in chunks.clone().cycle().take(passes.saturating_mul(chunks.len())) {
            if unchanged >= pairs.len() || self.control.stopped() {
                break;
            }
            unchanged = if sweep(chunk).swaps > 0 { 0 } else { unchanged + chunk.len() };
        }
    }

    /// Makes the proposals for one temperature. It calls `sweep` with each chunk of pairs, and the
    /// index in [`EXPONENTIALS`] at which that chunk's thresholds begin.
    pub fn round(
        &mut self,
        locations: usize,
        stream: &mut Stream,
        mut sweep: impl FnMut(&[[u16; 2]], usize) -> Sweep,
    ) {
        let (Neighbourhood { pairs, tiers: spans, .. }, chunk) = (self.pairs, self.chunk());
        let proposals = (PROPOSALS_PER_LOCATION * locations as f64).max(CHUNK as f64);
        let is_long = proposals * (self.cycles.0 + self.cycles.1) > 2e6;
        for (tier, span) in self.tiers.iter_mut().zip(spans) {
            let spent =
                (tier.proposed + 1.0) * self.cycles.0 + (tier.accepted + 0.5) * self.cycles.1;
            tier.share = span.len() as f64 * (tier.jump + 0.5) / spent;
        }
        let total: f64 = self.tiers.iter().map(|tier| tier.share).sum();
        for (tier, span) in self.tiers.iter_mut().zip(spans) {
            let mut quota = (proposals * tier.share / total + stream.unit()) as usize;
            tier.proposed = TIER_DECAY * tier.proposed + quota as f64;
            tier.accepted *= TIER_DECAY;
            tier.jump *= TIER_DECAY;
            while quota > 0 && !(is_long && self.control.stopped()) {
                let count = quota.min(span.end - tier.cursor).min(chunk);
                let swept = sweep(&pairs[tier.cursor..][..count], stream.below(THRESHOLDS));
                tier.accepted += swept.swaps as f64;
                tier.jump += swept.jump;
                quota -= count;
                tier.cursor =
                    if tier.cursor + count == span.end { span.start } else { tier.cursor + count };
            }
        }
    }
}
