//! Simulated annealing on a single row of equal locations. A move takes a run of neighbours out and
//! inserts it elsewhere, as [`crate::common::line`] describes.

use crate::cells::layout::{Layout, inverse, with_dummies};
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::line::{Line, Move};
use crate::common::order::sorted_by;
use crate::common::random::Stream;
use crate::common::sparse::Sparse;
use crate::common::value::Value;

/// The insertion neighbourhood of a problem whose locations lie on a line.
pub struct Insertions<'a, T> {
    problem: &'a Problem<T>,
    /// The locations in order, from one end to the other.
    locations: Vec<u32>,
    /// The flows in both directions together, times the mean gap. Dummy facilities have none.
    links: Sparse<f64>,
    /// A length of 1 for each location.
    lengths: Vec<f64>,
    /// Whether the row has unequal gaps, linear costs or forbidden locations. The line's own deltas
    /// ignore those, so each move is then priced again.
    is_irregular: bool,
}

impl<'a, T: Value> Insertions<'a, T> {
    pub fn of(problem: &'a Problem<T>, control: &Control) -> Result<Option<Self>, Stopped> {
        let Some(locations) = line_order(problem) else { return Ok(None) };
        let gap = |ends: &[u32]| problem.distance(ends[0] as usize, ends[1] as usize).to_f64();
        let mean = locations.windows(2).map(gap).sum::<f64>() / (locations.len() - 1) as f64;
        let is_even = locations.windows(2).all(|ends| (gap(ends) - mean).abs() <= 1e-9 * mean);
        let both_ways = problem.flows.plus(&problem.inflows, control)?;
        let mut links = both_ways.filter_map(|flow| Some(mean * flow.to_f64()), control)?;
        (problem.facilities()..problem.locations).for_each(|_| links.push_row([]));
        let is_irregular = !is_even || !problem.is_purely_quadratic();
        let lengths = vec![1.0; locations.len()];
        Ok(Some(Self { problem, locations, links, lengths, is_irregular }))
    }

    /// Cools from the first temperature to the second, in units of cost, for about `effort`
    /// estimated cycles. Returns the layout and the cycles spent.
    pub fn anneal(
        &self,
        start: &[u32],
        (hot, cold): (f64, f64),
        effort: f64,
        stream: &mut Stream,
        control: &Control,
    ) -> (Layout, f64) {
        let mut line = self.line_of(start);
        let (began, mut progress) = (control.seconds(), 0.0);
        while progress < 1.0 && !control.halted() {
            // The search ends with a descent.
            let is_warm = progress < INSERTION_DESCENT_FROM;
            let temperature = if is_warm { hot * (cold / hot).powf(progress) } else { 0.0 };
            (0..INSERTIONS_PER_TEMPERATURE)
                .for_each(|_| self.try_move(&mut line, temperature, stream));
            progress = (line.work / effort).max(control.share_gone(began));
        }
        (self.layout_of(&line), line.work)
    }

    fn layout_of(&self, line: &Line) -> Layout {
        let slots = line.slot[..self.problem.facilities()].iter();
        slots.map(|&slot| self.locations[slot as usize]).collect()
    }

    fn line_of(&self, layout: &[u32]) -> Line<'_> {
        let occupant_of = inverse(&with_dummies(layout, self.locations.len()));
        let occupant = self.locations.iter().map(|&at| occupant_of[at as usize]).collect();
        Line::new(&self.links, &self.lengths, occupant, 0..self.locations.len())
    }

    fn try_move(&self, line: &mut Line, temperature: f64, stream: &mut Stream) {
        let centre = line.slot[stream.below(self.problem.facilities())] as usize;
        let Some(chosen) = line.propose(centre, temperature, stream) else { return };
        let mut delta = chosen.delta;
        if self.is_irregular {
            let links_each = self.links.values().len() / self.locations.len();
            line.work += 10.0 * (chosen.span().len() * (2 + links_each)) as f64;
            let allowance = chosen.delta.max(0.0) - temperature * (1.0 - stream.unit()).ln();
            delta = self.true_delta(line, &chosen);
            if delta > allowance {
                return;
            }
        }
        let cost = |line: &Line| self.problem.cost(&self.layout_of(line)).to_f64();
        let expected = if cfg!(debug_assertions) { cost(line) + delta } else { 0.0 };
        line.make(&chosen);
        debug_assert!((cost(line) - expected).abs() <= 1e-8 * self.problem.magnitude);
    }

    /// The change in the problem's cost, or infinity if a facility would land where it may not be.
    fn true_delta(&self, line: &Line, change: &Move) -> f64 {
        let (problem, location) = (self.problem, |slot: usize| self.locations[slot] as usize);
        let mut delta = 0.0;
        let movers = change.span().map(|slot| (slot, line.occupant[slot] as usize));
        for (slot, facility) in movers.filter(|mover| mover.1 < problem.facilities()) {
            let (from, to) = (location(slot), location(change.new_slot(slot)));
            if !problem.allows(facility, to) {
                return f64::INFINITY;
            }
            delta +=
                (problem.linear_cost(facility, to) - problem.linear_cost(facility, from)).to_f64();
            for (other, flow) in problem.flows.row(facility).chain(problem.inflows.row(facility)) {
                let other = line.slot[other] as usize;
                if other > slot || other < change.span().start {
                    let before = problem.distances_from(from)[location(other)];
                    let after = problem.distances_from(to)[location(change.new_slot(other))];
                    delta += (flow * (after - before)).to_f64();
                }
            }
        }
        delta
    }
}

/// The locations from one end to the other, if they lie on a line.
pub fn line_order<T: Value>(problem: &Problem<T>) -> Option<Layout> {
    problem.axes.as_ref()?;
    let between = |from: u32, to: u32| problem.distance(from as usize, to as usize).to_f64();
    let all = 0..problem.locations as u32;
    let end = all.clone().max_by(|&a, &b| between(0, a).total_cmp(&between(0, b)))?;
    let order = sorted_by(all, |at| between(end, at));
    let length: f64 = order.windows(2).map(|ends| between(ends[0], ends[1])).sum();
    (0.0 < length && length <= (1.0 + 1e-9) * between(end, *order.last()?)).then_some(order)
}
