//! Beam search that builds several rows from left to right.
//!
//! A change early in a row shifts all that follows, so local moves find it hard to align the rows.
//! Here each step adds one of the next few facilities of a guiding order to the shortest row. A
//! partial layout is scored as if the rest followed in that order, spread evenly over all rows.

use std::ops::Range;

use super::problem::Problem;
use super::rules::Rules;
use super::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::value::{is_close, members};

type Window = [f32; WINDOW];

/// The problem, renumbered in the guiding order and scaled to suit single precision.
struct Guide {
    rows: usize,
    /// The steps that may choose their facility. Before and after them the rules fix the order.
    free: Range<usize>,
    /// The lengths and the net flows are padded with a window of zeros.
    lengths: Vec<f32>,
    /// Each facility's links to those before it, less its links to those after it.
    net_flows: Vec<f32>,
    /// Twice each facility's links to those within two windows of it.
    bands: Vec<[f32; 4 * WINDOW]>,
    /// Twice each facility's links to the window that begins with it, after a window of zeros.
    ahead: Vec<[f32; 2 * WINDOW]>,
    /// For each step, the net flow per unit of length of the facilities around it in the order.
    slopes: Vec<f32>,
    /// The cost in the problem for a cost of 1 here.
    cost_unit: f64,
}

/// A row's length beyond that of the shortest, and its last facility and that one's centre.
#[derive(Clone, Copy)]
struct End {
    at: f32,
    centre: f32,
    facility: u32,
}

#[derive(Clone, Copy)]
struct Partial {
    /// The first facility that is not placed, and a bit set of the placed ones from there on.
    base: u32,
    placed: u32,
    /// The predicted cost of the whole layout, less a part that the whole beam shares.
    cost: f32,
}

struct Step {
    score: f32,
    cost: f32,
    parent: u32,
    facility: u32,
}

#[derive(Default)]
struct Beam {
    partials: Vec<Partial>,
    /// The row ends of each partial layout in turn, with its shortest row first.
    ends: Vec<End>,
}

/// The estimated cycles for each unit of the beam's width.
pub fn cycles(problem: &Problem) -> f64 {
    (problem.count() * (750 + 40 * problem.rows)) as f64
}

/// The width of the beam that `effort` cycles can afford.
pub fn width(problem: &Problem, effort: f64) -> usize {
    1 + ((effort / cycles(problem)) as usize)
        .min(MAX_BEAM_HISTORY / (problem.count() + 6 * problem.rows))
}

/// Returns an order that fills the rows well if each facility joins the shortest row.
pub fn improved(
    problem: &Problem,
    order: &[u32],
    width: usize,
    control: &Control,
) -> Result<Vec<u32>, Stopped> {
    let guide = Guide::new(problem, order, control)?;
    let ends = vec![End { at: 0.0, centre: 0.0, facility: 0 }; guide.rows];
    let mut beam = Beam { partials: vec![Partial { base: 0, placed: 0, cost: 0.0 }], ends };
    let (mut next, mut steps, mut change) = (Beam::default(), vec![], 0.0);
    let mut seen = vec![0; (4 * SHORTLIST * width).next_power_of_two()];
    let mut history: Vec<Vec<(u32, u32)>> = vec![];
    for done in 0..order.len() {
        control.check()?;
        control.level.for_short_rows().run(
            #[inline(always)]
            || guide.shortlist(&beam, done, SHORTLIST * width, &mut steps),
        );
        steps.sort_unstable_by(|a, b| a.score.total_cmp(&b.score));
        seen.fill(0);
        next.partials.clear();
        next.ends.clear();
        let shared = steps.first().map_or(0.0, |best| best.cost);
        change += f64::from(shared) * guide.cost_unit;
        let taken = steps.iter().filter(|x| guide.take(&beam, x, shared, &mut next, &mut seen));
        let mut kept = memory::with_capacity(width, control)?;
        kept.extend(taken.take(width).map(|step| (step.parent, step.facility)));
        history.push(kept);
        std::mem::swap(&mut beam, &mut next);
    }
    let (mut at, mut sequence) = (0, vec![]);
    for kept in history.iter().rev() {
        let Some(&(parent, facility)) = kept.get(at) else { return Ok(order.to_vec()) };
        sequence.push(order[facility as usize]);
        at = parent as usize;
    }
    sequence.reverse();
    // Within one window the deltas are exact. They begin from the order spread over all rows.
    let cost = |order: &[u32], rows| {
        problem.cost(&Rules::default().filled(order, &problem.lengths, rows, rows))
    };
    let predicted = || cost(order, 1) / guide.rows as f64 + change;
    debug_assert!(order.len() > WINDOW || is_close(cost(&sequence, guide.rows), predicted(), 1e-3));
    Ok(sequence)
}

#[inline(always)]
fn window(values: &[f32], from: usize) -> &Window {
    values[from..].first_chunk().expect("padded by a window")
}

impl Guide {
    fn new(problem: &Problem, order: &[u32], control: &Control) -> Result<Self, Stopped> {
        let count = order.len();
        // Powers of two keep whole numbers exact, so that duplicates are recognised.
        let longest = problem.lengths.iter().copied().fold(0.0, f64::max);
        let [length_unit, link_unit] = [longest, problem.heaviest].map(|x| x.log2().ceil().exp2());
        let mut guide = Self {
            rows: problem.rows.min(count),
            free: problem.rules.first.len()..count - problem.rules.last.len(),
            lengths: order.iter().map(|&x| (problem.length(x) / length_unit) as f32).collect(),
            net_flows: vec![],
            bands: memory::zeros(count, control)?,
            ahead: memory::zeros(count, control)?,
            slopes: vec![],
            cost_unit: length_unit * link_unit,
        };
        for (own, &facility) in order.iter().enumerate() {
            control.check_at(own)?;
            let link = |other: &u32| problem.links_of(facility)[*other as usize] / link_unit;
            let (before, after) = order.split_at(own);
            let sum = |side: &[u32]| side.iter().map(link).sum::<f64>();
            guide.net_flows.push((sum(before) - sum(after)) as f32);
            let near = order.iter().enumerate().skip(own.saturating_sub(2 * WINDOW));
            for (at, other) in near.take_while(|x| x.0 < own + 2 * WINDOW) {
                guide.bands[own][at + 2 * WINDOW - own] = 2.0 * link(other) as f32;
            }
            guide.ahead[own][WINDOW..].copy_from_slice(window(&guide.bands[own], 2 * WINDOW));
        }
        let slope = |done: usize| {
            let next = done.saturating_sub(guide.rows)..count.min(done + 3 * guide.rows);
            let [net_flow, length] =
                [&guide.net_flows, &guide.lengths].map(|x| x[next.clone()].iter().sum::<f32>());
            if done == count { 0.0 } else { net_flow / length.max(f32::MIN_POSITIVE) }
        };
        guide.slopes = (0..=count).map(slope).collect();
        guide.lengths.extend([0.0; WINDOW]);
        guide.net_flows.extend([0.0; WINDOW]);
        Ok(guide)
    }

    /// Fills `steps` with the best `count` steps from all partial layouts, in no order.
    #[inline(always)]
    fn shortlist(&self, beam: &Beam, done: usize, count: usize, steps: &mut Vec<Step>) {
        let mut cutoff = f32::INFINITY;
        let prune = |steps: &mut Vec<Step>| {
            let last =
                steps.select_nth_unstable_by(count - 1, |a, b| a.score.total_cmp(&b.score)).1.score;
            steps.truncate(count);
            last
        };
        steps.clear();
        let all = beam.partials.iter().zip(beam.ends.chunks(self.rows));
        for ((from, ends), parent) in all.zip(0..) {
            let left =
                if self.free.contains(&done) { self.free.end - from.base as usize } else { 1 };
            let open = !from.placed & ((1 << left.min(WINDOW)) - 1);
            let (costs, scores) = self.evaluate(from, ends, open, self.slopes[done + 1]);
            let mut good = 0;
            for (k, &score) in scores.iter().enumerate() {
                good |= u32::from(score < cutoff) << k;
            }
            for k in members((good & open) as usize) {
                let facility = from.base + k as u32;
                steps.push(Step { score: scores[k], cost: costs[k], parent, facility });
            }
            if steps.len() >= 2 * count {
                cutoff = prune(steps);
            }
        }
        if steps.len() > count {
            prune(steps);
        }
    }

    /// The predicted cost and the score of placing each facility of the window next.
    #[inline(always)]
    fn evaluate(&self, from: &Partial, ends: &[End], open: u32, slope: f32) -> (Window, Window) {
        let (base, share) = (from.base as usize, 1.0 / self.rows as f32);
        let (lengths, mut net_flows) =
            (window(&self.lengths, base), *window(&self.net_flows, base));
        for at in members(from.placed as usize) {
            let all = window(&self.bands[base + at], 2 * WINDOW - at);
            let ahead = window(&self.ahead[base + at], WINDOW - at);
            for k in 0..WINDOW {
                net_flows[k] += all[k] - ahead[k];
            }
        }
        // A facility overtakes the unplaced ones before it, and delays them by its length / rows.
        let (mut links, mut moments) = ([0.0; WINDOW], [0.0; WINDOW]);
        let (mut centres, mut overtaken) = ([0.0; WINDOW], [0.0; WINDOW]);
        let (mut start, mut net_flow) = (0.0, 0.0);
        for at in members(open as usize) {
            let (ahead, centre) =
                (window(&self.ahead[base + at], WINDOW - at), start + 0.5 * share * lengths[at]);
            for k in 0..WINDOW {
                links[k] += ahead[k];
                moments[k] += ahead[k] * centre;
            }
            (centres[at], overtaken[at]) = (centre, net_flow);
            (start, net_flow) = (start + share * lengths[at], net_flow + net_flows[at]);
        }
        let mean = share * ends.iter().map(|end| end.at).sum::<f32>();
        let (mut costs, mut scores) = ([0.0; WINDOW], [0.0; WINDOW]);
        for k in 0..WINDOW {
            let delayed = share * lengths[k] * (overtaken[k] + links[k]) + moments[k];
            let own =
                (net_flows[k] - links[k]) * (0.5 * lengths[k] - mean) - net_flows[k] * centres[k];
            costs[k] = from.cost + delayed + own;
        }
        // The new centre may lie left of the last centre in another row, which reverses that pair.
        for end in ends.iter().filter(|x| x.centre > 0.0 && x.facility as usize + WINDOW >= base) {
            let last = end.facility as usize;
            let links = window(&self.bands[last], base + 2 * WINDOW - last);
            for k in 0..WINDOW {
                let short = end.centre - 0.5 * lengths[k];
                costs[k] += links[k] * if short > 0.0 { short } else { 0.0 };
            }
        }
        // The score discounts the effect of uneven row ends, which vanishes as the rows draw level.
        let unevenness =
            0.5 * ends.iter().map(|end| (end.at - mean) * (end.at - mean)).sum::<f32>();
        for k in 0..WINDOW {
            let growth = lengths[k] * (0.5 * (1.0 - share) * lengths[k] - mean);
            scores[k] = costs[k] - slope * (unevenness + growth);
        }
        (costs, scores)
    }

    /// Adds the partial layout that a step leads to, unless the hash table `seen` has it already.
    fn take(
        &self,
        beam: &Beam,
        step: &Step,
        shared: f32,
        next: &mut Beam,
        seen: &mut [u64],
    ) -> bool {
        let from = beam.partials[step.parent as usize];
        let ends = &beam.ends[step.parent as usize * self.rows..][..self.rows];
        let (length, first) = (self.lengths[step.facility as usize], next.ends.len());
        let (own, others) =
            (End { at: length, centre: 0.5 * length, facility: step.facility }, &ends[1..]);
        let (shorter, longer) =
            others.split_at(others.iter().filter(|end| end.at < length).count());
        let least = shorter.first().map_or(length, |end| end.at);
        let placed = from.placed | 1 << (step.facility - from.base);
        let (base, placed) = (from.base + placed.trailing_ones(), placed >> placed.trailing_ones());
        let mut key = u64::from(base) << 32 | u64::from(placed);
        for end in shorter.iter().chain([&own]).chain(longer) {
            let end = End { at: end.at - least, centre: end.centre - least, ..*end };
            key =
                (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ u64::from(end.at.to_bits());
            next.ends.push(end);
        }
        key = (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
        let mut slot = (key >> 32) as usize & (seen.len() - 1);
        while seen[slot] != 0 && seen[slot] != key {
            slot = (slot + 1) & (seen.len() - 1);
        }
        let is_new = std::mem::replace(&mut seen[slot], key) == 0;
        match is_new {
            true => next.partials.push(Partial { base, placed, cost: step.cost - shared }),
            false => next.ends.truncate(first),
        }
        is_new
    }
}
