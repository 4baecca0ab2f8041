//! The optimum of one row, by dynamic programming over the sets of facilities that may begin it.
//!
//! Let cut(S) be the flow between S and the rest. Then best(S) is the least, over the last facility
//! i of S, of best(S - i) + length(i) × (cut(S - i) + cut(S)) / 2.

use super::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::value::{is_close, lesser, members};

/// The table for this many facilities takes 512 MiB.
pub const MAX_PROVEN_FACILITIES: usize = 26;
/// The sets that differ only in this many low bits form a block, which is filled in together.
const BLOCK_BITS: usize = 6;

/// The sum of some terms over any set, from one table for its low bits and one for its high bits.
struct SetSums {
    low: Vec<f64>,
    high: Vec<f64>,
}

impl SetSums {
    fn new(terms: &[f64]) -> Self {
        let bits = terms.len().min(MAX_PROVEN_FACILITIES / 2);
        let sums = |terms: &[f64]| {
            terms.iter().fold(vec![0.0], |mut sums, term| {
                sums.extend_from_within(..);
                let half = sums.len() / 2;
                sums[half..].iter_mut().for_each(|sum| *sum += term);
                sums
            })
        };
        Self { low: sums(&terms[..bits]), high: sums(&terms[bits..]) }
    }

    fn of(&self, set: usize) -> f64 {
        self.low[set & (self.low.len() - 1)] + self.high[set >> self.low.len().ilog2()]
    }
}

struct Table<'a> {
    problem: &'a Problem,
    bits: usize,
    /// Each facility's links to a set.
    links: Vec<SetSums>,
    totals: Vec<f64>,
    lengths: SetSums,
    /// For each facility, a bit for each position that it may have.
    positions: Vec<u32>,
    is_plain: bool,
    /// For each set S, 2 × best(S).
    least: Vec<f64>,
}

/// Whether no position is barred or costs more than another.
fn is_plain(problem: &Problem) -> bool {
    problem.rules.constrained().next().is_none() && problem.homes.is_empty()
}

/// The estimated cycles of [`optimum`].
pub(super) fn cycles(problem: &Problem) -> f64 {
    (problem.count() as f64).exp2() * if is_plain(problem) { 55.0 } else { 200.0 }
}

/// The cheapest order that keeps to the rules.
pub(super) fn optimum(problem: &Problem, control: &Control) -> Result<Vec<u32>, Stopped> {
    let (count, rules) = (problem.count(), &problem.rules);
    let bits = count.min(BLOCK_BITS);
    let mut positions = vec![u32::MAX; count];
    rules.first.iter().for_each(|&x| positions[x as usize] = 1);
    rules.last.iter().for_each(|&x| positions[x as usize] = 1 << (count - 1));
    rules.fixed.iter().for_each(|pin| positions[pin.facility as usize] = 1 << pin.position);
    let links_of = |facility: usize| problem.links_of(facility as u32);
    let mut table = Table {
        problem,
        bits,
        links: (0..count).map(|x| SetSums::new(links_of(x))).collect(),
        totals: (0..count).map(|x| links_of(x).iter().sum()).collect(),
        lengths: SetSums::new(&problem.lengths),
        is_plain: is_plain(problem),
        positions,
        least: memory::zeros(1 << count, control)?,
    };
    let mut cuts = vec![0.0; 1 << bits];
    for block in 0..1 << (count - bits) {
        if block % 256 == 255 {
            control.check()?;
            control.advance(block as f64 / f64::from(1 << (count - bits)));
        }
        control.level.run(
            #[inline(always)]
            || table.fill(block << bits, &mut cuts),
        );
    }
    let (mut set, mut order) = ((1 << count) - 1, vec![]);
    while let Some(last) = table.best_last(set) {
        order.push(last as u32);
        set ^= 1 << last;
    }
    order.reverse();
    let least = table.least[(1 << count) - 1] / 2.0;
    debug_assert!(is_close(least, problem.cost(&vec![order.clone()]), 1e-9));
    Ok(order)
}

impl Table<'_> {
    /// The flow out of a set.
    fn cut(&self, set: usize) -> f64 {
        members(set).map(|x| self.totals[x] - self.links[x].of(set)).sum()
    }

    /// Twice the least cost of a set, if this facility comes last in it.
    #[inline(always)]
    fn ending_with(&self, set: usize, cut: f64, facility: usize) -> f64 {
        let (before, length) = (set ^ (1 << facility), self.problem.lengths[facility]);
        let cut_before = cut + 2.0 * self.links[facility].of(set) - self.totals[facility];
        let cost = self.least[before] + length * (cut + cut_before);
        if self.positions[facility] >> before.count_ones() & 1 == 0 {
            f64::INFINITY
        } else {
            cost + 2.0
                * self.problem.move_cost(facility as u32, 0, self.lengths.of(before) + length / 2.0)
        }
    }

    fn best_last(&self, set: usize) -> Option<usize> {
        let cost = |facility: usize| self.ending_with(set, self.cut(set), facility);
        members(set).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
    }

    /// Fills the block that begins with this set.
    #[inline(always)]
    fn fill(&mut self, base: usize, cuts: &mut [f64]) {
        cuts[0] = self.cut(base);
        for facility in 0..self.bits {
            let (without, with) = cuts.split_at_mut(1 << facility);
            let links = &self.links[facility];
            let rest = self.totals[facility] - 2.0 * links.of(base);
            for ((with, without), link) in with.iter_mut().zip(&*without).zip(&links.low) {
                *with = without + rest - 2.0 * link;
            }
        }
        if !self.is_plain {
            for (set, &cut) in (base..).zip(&*cuts).filter(|x| x.0 > 0) {
                let costs = members(set).map(|facility| self.ending_with(set, cut, facility));
                self.least[set] = costs.fold(f64::INFINITY, lesser);
            }
            return;
        }
        let (earlier, block) = self.least[..base + cuts.len()].split_at_mut(base);
        block.fill(f64::INFINITY);
        block[0] = if base == 0 { 0.0 } else { f64::INFINITY };
        // A last facility beyond the low bits leads to an earlier block, so one vector pass serves.
        for facility in members(base) {
            let (links, length) = (&self.links[facility], self.problem.lengths[facility]);
            let rest = 2.0 * links.of(base) - self.totals[facility];
            let before = earlier[base ^ (1 << facility)..].iter().zip(&links.low);
            for ((least, cut), (before, link)) in block.iter_mut().zip(&*cuts).zip(before) {
                *least = lesser(*least, before + length * (2.0 * (cut + link) + rest));
            }
        }
        // Each finished range of 1, 2, 4 and so on sets passes its costs to the next such range.
        for next in 1..block.len() {
            let facility = next.trailing_zeros() as usize;
            let (span, length) = (1 << facility, self.problem.lengths[facility]);
            let (without, with) = block[next - span..next + span].split_at_mut(span);
            let both = cuts[next - span..].iter().zip(&cuts[next..]);
            for ((least, before), (cut_before, cut)) in with.iter_mut().zip(&*without).zip(both) {
                *least = lesser(*least, before + length * (cut + cut_before));
            }
        }
    }
}
