//! Builds several rows from left to right, and keeps only the most promising beginnings.
//!
//! A change early in a row shifts all that follows, so local moves find it hard to make rows mesh.
//! Here each step adds a facility to the shortest row, from among the next few of a guiding order.
//! A beginning is judged as if the rest followed in that order, each spread evenly over all rows.

use std::ops::Range;

use super::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::line::Items;
use crate::common::memory;
use crate::common::simd::Level;
use crate::common::value::members;

/// How far beyond the first facility that is still missing a step may reach.
const WINDOW: usize = 24;
/// So many steps are shortlisted for each that is kept, since some lead to the same beginning.
const SHORTLIST: usize = 2;
/// The most beginnings that are kept in all steps together. Each takes eight bytes.
const MOST_KEPT: usize = 2_000_000;

type Window = [f32; WINDOW];

/// The problem in the guiding order, scaled to suit small floats.
struct Guide {
    rows: usize,
    /// The steps at which any facility may come. Before and after, they come in their order.
    free: Range<usize>,
    /// These two run on for a window after the last facility.
    lengths: Vec<f32>,
    /// Links to those before less links to those after.
    pulls: Vec<f32>,
    /// Twice each facility's links to its neighbours, which begin two windows before it.
    bands: Vec<[f32; 4 * WINDOW]>,
    /// The same, but only for those after it.
    ahead: Vec<[f32; 2 * WINDOW]>,
    /// Before each step, the pull for each unit of length of the facilities that come about then.
    prices: Vec<f32>,
}

/// A row's length beyond that of the shortest, and its last facility and that one's centre.
#[derive(Clone, Copy)]
struct End {
    at: f32,
    centre: f32,
    facility: u32,
}

#[derive(Clone, Copy)]
struct Beginning {
    /// The first facility that is missing, and a bit for each from there on that is not.
    base: u32,
    placed: u32,
    /// Of the whole layout as it is foreseen, less what all beginnings share.
    cost: f32,
}

#[derive(Clone, Copy)]
struct Step {
    score: f32,
    cost: f32,
    parent: u32,
    facility: u32,
}

#[derive(Default)]
struct Front {
    beginnings: Vec<Beginning>,
    /// Those of each beginning together, the shortest first.
    ends: Vec<End>,
}

/// Estimated cycles for each beginning that is kept.
pub fn cycles(problem: &Problem) -> f64 {
    (problem.count() * (750 + 40 * problem.rows)) as f64
}

/// How many beginnings can be kept for so many cycles.
pub fn width(problem: &Problem, effort: f64) -> usize {
    1 + ((effort / cycles(problem)) as usize).min(MOST_KEPT / (problem.count() + 6 * problem.rows))
}

/// An order that fills the rows well if each facility joins the shortest.
pub fn improved(
    problem: &Problem,
    order: &[u32],
    width: usize,
    level: Level,
    control: &Control,
) -> Result<Vec<u32>, Stopped> {
    let guide = Guide::new(problem, order, control)?;
    let empty = End { at: 0.0, centre: 0.0, facility: 0 };
    let mut front = Front {
        beginnings: vec![Beginning { base: 0, placed: 0, cost: 0.0 }],
        ends: vec![empty; guide.rows],
    };
    let (mut next, mut steps, mut seen) =
        (Front::default(), vec![], vec![0; (4 * SHORTLIST * width).next_power_of_two()]);
    let mut history: Vec<Vec<(u32, u32)>> = vec![];
    for done in 0..order.len() {
        control.check()?;
        level.for_short_rows().run(
            #[inline(always)]
            || guide.shortlist(&front, done, SHORTLIST * width, &mut steps),
        );
        steps.sort_unstable_by(|a, b| a.score.total_cmp(&b.score));
        seen.fill(0);
        next.beginnings.clear();
        next.ends.clear();
        let taken = steps
            .iter()
            .filter(|step| guide.take(&front, step, steps[0].cost, &mut next, &mut seen));
        let mut kept = memory::with_capacity(width, control)?;
        kept.extend(taken.take(width).map(|step| (step.parent, step.facility)));
        history.push(kept);
        std::mem::swap(&mut front, &mut next);
    }
    let mut at = 0;
    let mut sequence: Vec<u32> = history
        .iter()
        .rev()
        .filter_map(|kept| {
            let &(parent, facility) = kept.get(at)?;
            at = parent as usize;
            Some(order[facility as usize])
        })
        .collect();
    sequence.reverse();
    Ok(if sequence.len() == order.len() { sequence } else { order.to_vec() })
}

#[inline(always)]
fn window(values: &[f32], from: usize) -> &Window {
    values[from..].first_chunk().expect("padded by a window")
}

impl Guide {
    fn new(problem: &Problem, order: &[u32], control: &Control) -> Result<Self, Stopped> {
        let count = order.len();
        // Powers of two keep whole numbers exact, so that equal beginnings are seen to be equal.
        let longest = problem.lengths.iter().copied().fold(0.0, f64::max);
        let [length_unit, link_unit] = [longest, problem.heaviest].map(|x| x.log2().ceil().exp2());
        let mut guide = Self {
            rows: problem.rows.min(count),
            free: problem.rules.first.len()..count - problem.rules.last.len(),
            lengths: order.iter().map(|&x| (problem.length(x) / length_unit) as f32).collect(),
            pulls: vec![],
            bands: memory::zeros(count, control)?,
            ahead: memory::zeros(count, control)?,
            prices: vec![],
        };
        for (own, &facility) in order.iter().enumerate() {
            control.check_at(own)?;
            let link = |other: &u32| problem.links_of(facility)[*other as usize] / link_unit;
            let (before, after) = order.split_at(own);
            guide.pulls.push(
                (before.iter().map(link).sum::<f64>() - after.iter().map(link).sum::<f64>()) as f32,
            );
            let near = order.iter().enumerate().skip(own.saturating_sub(2 * WINDOW));
            for (at, other) in near.take_while(|x| x.0 < own + 2 * WINDOW) {
                guide.bands[own][at + 2 * WINDOW - own] = 2.0 * link(other) as f32;
            }
            guide.ahead[own][WINDOW..].copy_from_slice(window(&guide.bands[own], 2 * WINDOW));
        }
        let price = |done: usize| {
            let next = done.saturating_sub(guide.rows)..count.min(done + 3 * guide.rows);
            let [pull, length] =
                [&guide.pulls, &guide.lengths].map(|x| x[next.clone()].iter().sum::<f32>());
            if done == count { 0.0 } else { pull / length.max(f32::MIN_POSITIVE) }
        };
        guide.prices = (0..=count).map(price).collect();
        guide.lengths.extend([0.0; WINDOW]);
        guide.pulls.extend([0.0; WINDOW]);
        Ok(guide)
    }

    /// The best steps from all beginnings, in no order.
    #[inline(always)]
    fn shortlist(&self, front: &Front, done: usize, count: usize, steps: &mut Vec<Step>) {
        let mut cutoff = f32::INFINITY;
        let prune = |steps: &mut Vec<Step>| {
            let last =
                steps.select_nth_unstable_by(count - 1, |a, b| a.score.total_cmp(&b.score)).1.score;
            steps.truncate(count);
            last
        };
        steps.clear();
        for ((from, ends), parent) in
            front.beginnings.iter().zip(front.ends.chunks(self.rows)).zip(0..)
        {
            let left =
                if self.free.contains(&done) { self.free.end - from.base as usize } else { 1 };
            let open = !from.placed & ((1 << left.min(WINDOW)) - 1);
            let (costs, scores) = self.weigh(from, ends, open, self.prices[done + 1]);
            let mut good = 0;
            for (k, &score) in scores.iter().enumerate() {
                good |= u32::from(score < cutoff) << k;
            }
            for k in members((good & open) as usize) {
                steps.push(Step {
                    score: scores[k],
                    cost: costs[k],
                    parent,
                    facility: from.base + k as u32,
                });
            }
            if steps.len() >= 2 * count {
                cutoff = prune(steps);
            }
        }
        if steps.len() > count {
            prune(steps);
        }
    }

    /// The cost and the score after each step of the window.
    #[inline(always)]
    fn weigh(&self, from: &Beginning, ends: &[End], open: u32, price: f32) -> (Window, Window) {
        let (base, share) = (from.base as usize, 1.0 / self.rows as f32);
        let (lengths, mut pulls) = (window(&self.lengths, base), *window(&self.pulls, base));
        for at in members(from.placed as usize) {
            let (all, ahead) = (
                window(&self.bands[base + at], 2 * WINDOW - at),
                window(&self.ahead[base + at], WINDOW - at),
            );
            for k in 0..WINDOW {
                pulls[k] += all[k] - ahead[k];
            }
        }
        // Each step overtakes the open facilities before it, which then come later by its share.
        let (mut links, mut moments) = ([0.0; WINDOW], [0.0; WINDOW]);
        let (mut centres, mut overtaken) = ([0.0; WINDOW], [0.0; WINDOW]);
        let (mut start, mut pull) = (0.0, 0.0);
        for at in members(open as usize) {
            let (ahead, centre) =
                (window(&self.ahead[base + at], WINDOW - at), start + 0.5 * share * lengths[at]);
            for k in 0..WINDOW {
                links[k] += ahead[k];
                moments[k] += ahead[k] * centre;
            }
            (centres[at], overtaken[at]) = (centre, pull);
            (start, pull) = (start + share * lengths[at], pull + pulls[at]);
        }
        let mean = share * ends.iter().map(|end| end.at).sum::<f32>();
        let (mut costs, mut scores) = ([0.0; WINDOW], [0.0; WINDOW]);
        for k in 0..WINDOW {
            let delayed = share * lengths[k] * (overtaken[k] + links[k]) + moments[k];
            let own = (pulls[k] - links[k]) * (0.5 * lengths[k] - mean) - pulls[k] * centres[k];
            costs[k] = from.cost + delayed + own;
        }
        // A centre may fall short of the last one in another row.
        for end in
            ends.iter().filter(|end| end.centre > 0.0 && end.facility as usize + WINDOW >= base)
        {
            let links = window(
                &self.bands[end.facility as usize],
                base + 2 * WINDOW - end.facility as usize,
            );
            for k in 0..WINDOW {
                let short = end.centre - 0.5 * lengths[k];
                costs[k] += links[k] * if short > 0.0 { short } else { 0.0 };
            }
        }
        // What uneven ends have gained or lost is given back as the rows draw level again.
        let unevenness =
            0.5 * ends.iter().map(|end| (end.at - mean) * (end.at - mean)).sum::<f32>();
        for k in 0..WINDOW {
            let growth = lengths[k] * (0.5 * (1.0 - share) * lengths[k] - mean);
            scores[k] = costs[k] - price * (unevenness + growth);
        }
        (costs, scores)
    }

    /// Adds the beginning that a step leads to, unless it has been seen.
    fn take(
        &self,
        front: &Front,
        step: &Step,
        shared: f32,
        next: &mut Front,
        seen: &mut [u64],
    ) -> bool {
        let (from, ends) = (
            front.beginnings[step.parent as usize],
            &front.ends[step.parent as usize * self.rows..][..self.rows],
        );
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
            true => next.beginnings.push(Beginning { base, placed, cost: step.cost - shared }),
            false => next.ends.truncate(first),
        }
        is_new
    }
}
