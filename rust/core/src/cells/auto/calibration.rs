//! Finds the temperatures at which a problem's layouts take shape.

use std::sync::OnceLock;

use super::improver::Improver;
use super::runner::{Member, Runner};
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;

/// Sets the improver's temperatures, given a local optimum. Returns the pilot's layout, if any.
///
/// The pilot melts that layout and cools it again, and notes the temperatures at which set shares
/// of the whole fall in cost were still to come.
pub fn calibrate<T: Value>(
    improver: &mut Improver<T>,
    runner: &mut Runner<T>,
    settled: &[u32],
) -> Result<Option<Member<T>>, Stopped> {
    let Some(shares) = improver.style.annealing else { return Ok(None) };
    let rises = Rises::sample(improver, settled)?;
    // These guesses stand if there is no time for a pilot.
    (improver.hot, improver.warm) = (rises.freeing(HOT_SWAPS), rises.freeing(WARM_SWAPS));
    let least = MIN_PILOT_SWAPS * settled.len() as f64 * improver.swap_cycles();
    let affordable = (PILOT_SHARE * runner.allowance()).max(MIN_PILOT_CYCLES);
    if least > affordable {
        return Ok(None);
    }
    let effort = (PILOT_EFFORTS * improver.least_effort())
        .max(1.5 * least)
        .clamp(MIN_PILOT_CYCLES, affordable);
    let range = (rises.melting.max(improver.hot), rises.freeing(COLD_SWAPS) / 6.0);
    let profile = OnceLock::new();
    let mut pilot = runner.run(1, |_, stream| {
        let cooled = improver.cool(settled, range, effort, stream)?;
        profile.get_or_init(|| cooled.profile);
        Ok((cooled.layout, cooled.work))
    })?;
    let profile = profile.into_inner().unwrap_or_default();
    let melted = profile.iter().take(profile.len().div_ceil(10).max(3));
    let fall = quantile(melted.map(|round| round.1).collect(), 0.7).unwrap_or(0.0);
    // Counting the rounds above a level smooths out the noise in any single one.
    let temperature_at = |share: f64| {
        let above = profile.iter().filter(|round| round.1 > share * fall).count();
        profile.get(above).or(profile.last()).map(|round| round.0)
    };
    if let (Some(hot), Some(warm)) = (temperature_at(shares.hot), temperature_at(shares.warm)) {
        (improver.hot, improver.warm) = (hot, warm);
    }
    Ok(pilot.pop())
}

/// What swaps would add to a layout's cost.
struct Rises {
    /// Each with the number of pairs that it stands for, over the number of facilities.
    samples: Vec<(f64, f64)>,
    /// A temperature that undoes the layout, but for what penalties and huge flows hold in place.
    melting: f64,
}

impl Rises {
    fn sample<T: Value>(improver: &Improver<T>, layout: &[u32]) -> Result<Self, Stopped> {
        let (problem, pairs, stream) = (improver.problem, &improver.pairs, &mut Stream::new(0, 0));
        let delta = |[a, b]: [u16; 2]| problem.swap_delta(layout, a.into(), b.into()).to_f64();
        let around = if pairs.tiers.is_empty() { pairs.around(layout, stream) } else { Vec::new() };
        let tiers = pairs.tiers.iter().map(|tier| &pairs.pairs[tier.clone()]);
        let mut samples = Vec::new();
        for tier in tiers.chain([&around[..]]).filter(|tier| !tier.is_empty()) {
            improver.control.check()?;
            let weight = tier.len() as f64 / (DELTA_SAMPLES * layout.len()) as f64;
            let rises = (0..DELTA_SAMPLES).map(|_| delta(tier[stream.below(tier.len())]).abs());
            samples.extend(rises.filter(|&rise| rise > 0.0).map(|rise| (rise, weight)));
        }
        let (mut of_flows, mut whole) = (Vec::new(), Vec::new());
        for _ in 0..DELTA_SAMPLES {
            let first = layout[stream.below(layout.len())] as usize;
            let second = stream.other_than(first, problem.locations());
            let moved = |from: usize, to: usize| {
                let mover = layout.iter().position(|&at| at as usize == from);
                mover.map_or(0.0, |i| {
                    (problem.site_cost(i, to) - problem.site_cost(i, from)).to_f64()
                })
            };
            let rise = delta([first as u16, second as u16]);
            whole.push(rise.abs());
            of_flows.push((rise - moved(first, second) - moved(second, first)).abs());
        }
        let typical = |mut rises: Vec<f64>, share: f64| {
            rises.retain(|&rise| rise > 0.0);
            quantile(rises, share).unwrap_or(0.0)
        };
        let melting = typical(of_flows, 0.4).max(typical(whole, 0.05)) * 1.5;
        if samples.is_empty() {
            // So few swaps change the cost that none was met.
            let scale = problem.magnitude() / (layout.len() * problem.locations()) as f64;
            samples.push((scale.max(f64::MIN_POSITIVE), 1.0));
        }
        Ok(Self { samples, melting })
    }

    /// The temperature at which each facility has about so many swaps that would be accepted.
    fn freeing(&self, swaps: f64) -> f64 {
        let rises = self.samples.iter().map(|sample| sample.0);
        let (mut low, mut high) =
            (rises.clone().fold(f64::MAX, f64::min) / 8.0, rises.fold(0.0, f64::max));
        for _ in 0..10 {
            let middle = low.sqrt() * high.sqrt();
            let accepted = self.samples.iter().map(|(rise, count)| count * (-rise / middle).exp());
            *if accepted.sum::<f64>() > swaps { &mut high } else { &mut low } = middle;
        }
        high
    }
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied()
}
