//! Calibrates the annealing temperatures to a problem.

use std::sync::OnceLock;

use super::local_search::LocalSearch;
use super::runner::{Member, Runner};
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;

/// Sets the hot and warm temperatures, given a local optimum. Returns the pilot's layout, if any.
///
/// The *pilot* is a short anneal from a very high temperature. The two temperatures are those at
/// which the strategy's shares of its whole fall in cost were still to come.
pub fn calibrate<T: Value>(
    local: &mut LocalSearch<T>,
    runner: &mut Runner<T>,
    optimum: &[u32],
) -> Result<Option<Member<T>>, Stopped> {
    let Some(shares) = local.strategy.annealing else { return Ok(None) };
    let sizes = DeltaSample::sample(local, optimum)?;
    // These estimates are used if there is no time for a pilot.
    (local.hot, local.warm) = (sizes.temperature_for(HOT_SWAPS), sizes.temperature_for(WARM_SWAPS));
    let least = MIN_PILOT_SWAPS * optimum.len() as f64 * local.swap_cycles();
    let affordable = (PILOT_SHARE * runner.allowance()).max(MIN_PILOT_CYCLES);
    if least > affordable {
        return Ok(None);
    }
    let effort =
        (PILOT_EFFORTS * local.effort_unit()).max(1.5 * least).clamp(MIN_PILOT_CYCLES, affordable);
    let range =
        (sizes.randomising.max(local.hot), sizes.temperature_for(COLD_SWAPS) / PILOT_COOLING);
    let profile = OnceLock::new();
    let mut pilot = runner.run(1, |_, stream| {
        let annealed = local.anneal(optimum, range, effort, stream)?;
        profile.get_or_init(|| annealed.profile);
        Ok((annealed.layout, annealed.work))
    })?;
    let profile = profile.into_inner().unwrap_or_default();
    let hottest = profile.iter().take(profile.len().div_ceil(10).max(3));
    let fall = quantile(hottest.map(|round| round.1).collect(), FALL_QUANTILE).unwrap_or(0.0);
    // Counting the rounds above a level smooths out the noise in any single one.
    let temperature_at = |share: f64| {
        let above = profile.iter().filter(|round| round.1 > share * fall).count();
        profile.get(above).or(profile.last()).map(|round| round.0)
    };
    if let (Some(hot), Some(warm)) = (temperature_at(shares.hot), temperature_at(shares.warm)) {
        (local.hot, local.warm) = (hot, warm);
    }
    Ok(pilot.pop())
}

/// A sample of the sizes of a layout's swap deltas.
struct DeltaSample {
    /// Each `|delta|`, with the number of pairs for each facility that it represents.
    samples: Vec<(f64, f64)>,
    /// A temperature that randomises all but what penalties and huge flows hold in place.
    randomising: f64,
}

impl DeltaSample {
    fn sample<T: Value>(local: &LocalSearch<T>, layout: &[u32]) -> Result<Self, Stopped> {
        let (problem, pairs, stream) = (local.problem, &local.pairs, &mut Stream::new(0, 0));
        let delta = |[a, b]: [u16; 2]| problem.swap_delta(layout, a.into(), b.into()).to_f64();
        let facility_moves =
            if pairs.tiers.is_empty() { pairs.facility_moves(layout, stream) } else { Vec::new() };
        let tiers = pairs.tiers.iter().map(|tier| &pairs.pairs[tier.clone()]);
        let mut samples = Vec::new();
        for tier in tiers.chain([&facility_moves[..]]).filter(|tier| !tier.is_empty()) {
            local.control.check()?;
            let weight = tier.len() as f64 / (DELTA_SAMPLES * layout.len()) as f64;
            let sizes = (0..DELTA_SAMPLES).map(|_| delta(tier[stream.below(tier.len())]).abs());
            samples.extend(sizes.filter(|&size| size > 0.0).map(|size| (size, weight)));
        }
        let (mut of_flows, mut whole) = (Vec::new(), Vec::new());
        for _ in 0..DELTA_SAMPLES {
            let first = layout[stream.below(layout.len())] as usize;
            let second = stream.other_than(first, problem.locations);
            let moved = |from: usize, to: usize| {
                let mover = layout.iter().position(|&at| at as usize == from);
                mover.map_or(0.0, |i| {
                    (problem.linear_cost(i, to) - problem.linear_cost(i, from)).to_f64()
                })
            };
            let size = delta([first as u16, second as u16]);
            whole.push(size.abs());
            of_flows.push((size - moved(first, second) - moved(second, first)).abs());
        }
        let typical = |mut sizes: Vec<f64>, share: f64| {
            sizes.retain(|&size| size > 0.0);
            quantile(sizes, share).unwrap_or(0.0)
        };
        let size = typical(of_flows, FLOW_QUANTILE).max(typical(whole, WHOLE_QUANTILE));
        if samples.is_empty() {
            // So few swaps change the cost that the sample has none.
            let scale = problem.magnitude / (layout.len() * problem.locations) as f64;
            samples.push((scale.max(f64::MIN_POSITIVE), 1.0));
        }
        Ok(Self { samples, randomising: size * PILOT_FACTOR })
    }

    /// Finds by bisection the temperature `T` at which each facility has about `swaps` acceptable
    /// swaps: `Σ count · exp(-|delta| / T) = swaps`.
    fn temperature_for(&self, swaps: f64) -> f64 {
        let sizes = self.samples.iter().map(|sample| sample.0);
        let (mut low, mut high) =
            (sizes.clone().fold(f64::MAX, f64::min) / 8.0, sizes.fold(0.0, f64::max));
        for _ in 0..10 {
            let middle = low.sqrt() * high.sqrt();
            let accepted = self.samples.iter().map(|(size, count)| count * (-size / middle).exp());
            *if accepted.sum::<f64>() > swaps { &mut high } else { &mut low } = middle;
        }
        high
    }
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied()
}
