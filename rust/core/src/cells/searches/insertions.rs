//! Simulated annealing on a single row of equal locations. A move takes a run of neighbours out and
//! inserts it elsewhere, as [`crate::common::line`] describes.

use crate::cells::layout::{Layout, inverse, with_dummies};
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::line::{Items, Line, Move};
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
    /// Whether the row has unequal gaps, linear costs or forbidden locations. The line's own deltas
    /// ignore those, so each move is then priced again.
    is_irregular: bool,
}

impl<T> Items for Insertions<'_, T> {
    fn links(&self) -> &Sparse<f64> {
        &self.links
    }

    fn length(&self, _: u32) -> f64 {
        1.0
    }
}

impl<'a, T: Value> Insertions<'a, T> {
    pub fn of(problem: &'a Problem<T>, control: &Control) -> Result<Option<Self>, Stopped> {
        let Some(locations) = problem.line_order() else { return Ok(None) };
        let gap =
            |ends: &[u32]| problem.distances_from(ends[0] as usize)[ends[1] as usize].to_f64();
        let mean = locations.windows(2).map(gap).sum::<f64>() / (locations.len() - 1) as f64;
        let is_even = locations.windows(2).all(|ends| (gap(ends) - mean).abs() <= 1e-9 * mean);
        let both_ways = problem.flows().plus(problem.inflows(), control)?;
        let mut links = Sparse::with_capacity(both_ways.values().len(), control)?;
        both_ways.rows().for_each(|row| links.push_row(row.map(|(j, x)| (j, mean * x.to_f64()))));
        (problem.facilities()..problem.locations()).for_each(|_| links.push_row([]));
        let is_irregular = !is_even || !problem.is_purely_quadratic();
        Ok(Some(Self { problem, locations, links, is_irregular }))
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
            let temperature = if progress < INSERTION_DESCENT_FROM {
                hot * (cold / hot).powf(progress)
            } else {
                0.0
            };
            (0..INSERTIONS_PER_TEMPERATURE)
                .for_each(|_| self.try_move(&mut line, temperature, stream));
            progress = (line.work / effort).max(control.share_gone(began));
        }
        (self.layout_of(&line), line.work)
    }

    fn layout_of(&self, line: &Line<Self>) -> Layout {
        let slots = line.slot[..self.problem.facilities()].iter();
        slots.map(|&slot| self.locations[slot as usize]).collect()
    }

    fn line_of(&self, layout: &[u32]) -> Line<'_, Self> {
        let occupant_of = inverse(&with_dummies(layout, self.locations.len()));
        let occupant = self.locations.iter().map(|&at| occupant_of[at as usize]).collect();
        Line::new(self, occupant, 0..self.locations.len())
    }

    fn try_move(&self, line: &mut Line<Self>, temperature: f64, stream: &mut Stream) {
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
        let cost = |line: &Line<Self>| self.problem.cost(&self.layout_of(line)).to_f64();
        let expected = if cfg!(debug_assertions) { cost(line) + delta } else { 0.0 };
        line.make(&chosen);
        debug_assert!((cost(line) - expected).abs() <= 1e-8 * self.problem.magnitude());
    }

    /// The change in the problem's cost, or infinity if a facility would land where it may not be.
    fn true_delta(&self, line: &Line<Self>, change: &Move) -> f64 {
        let (problem, location) = (self.problem, |slot: usize| self.locations[slot] as usize);
        let mut delta = 0.0;
        for slot in
            change.span().filter(|&slot| (line.occupant[slot] as usize) < problem.facilities())
        {
            let facility = line.occupant[slot] as usize;
            let (from, to) = (location(slot), location(change.new_slot(slot)));
            if !problem.allows(facility, to) {
                return f64::INFINITY;
            }
            delta +=
                (problem.linear_cost(facility, to) - problem.linear_cost(facility, from)).to_f64();
            for (other, flow) in
                problem.flows().row(facility).chain(problem.inflows().row(facility))
            {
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
