//! Annealing on a single row: a run of neighbours is taken out and put back elsewhere, either way
//! round. Swaps could do the same only by a long way through worse layouts.
//!
//! Passing one facility changes the cost by a few known sums, so all places on the way are weighed
//! for the price of one.

use std::ops::Range;
use std::sync::LazyLock;

use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;
use crate::common::sparse::Sparse;
use crate::common::value::Value;

const DRAWS: usize = 1024;
/// Moves between changes of temperature.
const STRETCH: usize = 64;
/// The share of moves that take one facility alone.
const SINGLES: f64 = 0.5;
/// The higher this power, the more often a run is long.
const RUN_TAIL: f64 = 1.5;

/// Quantiles of Gumbel's distribution, shuffled. The place that is cheapest once these have been
/// taken off, times the temperature, is a draw from Boltzmann's distribution.
static GUMBELS: LazyLock<[f64; DRAWS]> = LazyLock::new(|| {
    let mut values = std::array::from_fn(|k| -(-((k as f64 + 0.5) / DRAWS as f64).ln()).ln());
    Stream::new(0, 0).shuffle(&mut values);
    values
});

/// A problem whose locations lie on a line.
pub struct Row<'a, T> {
    problem: &'a Problem<T>,
    /// From one end to the other.
    locations: Vec<u32>,
    /// Both directions together, times the mean gap. Empty locations are facilities without links.
    links: Sparse<f64>,
    /// Whether gaps differ or places matter, so that each move must be costed again.
    is_irregular: bool,
}

impl<'a, T: Value> Row<'a, T> {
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
        let is_irregular = !is_even || problem.has_site_costs() || problem.allowed().is_some();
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
        let mut order = Order::new(self, start);
        let (began, mut progress) = (control.seconds(), 0.0);
        while progress < 1.0 && !control.halted() {
            // The last stretch is a descent.
            let temperature = if progress < 0.93 { hot * (cold / hot).powf(progress) } else { 0.0 };
            (0..STRETCH).for_each(|_| order.try_move(temperature, stream));
            progress = (order.work / effort).max(control.share_gone(began));
        }
        let places = order.slot[..start.len()].iter();
        (places.map(|&slot| self.locations[slot as usize]).collect(), order.work)
    }
}

/// A run goes to where it begins at slot `to`.
#[derive(Clone)]
struct Move {
    run: Range<usize>,
    to: usize,
    reverses: bool,
    delta: f64,
}

impl Move {
    /// The slots whose occupants change.
    fn span(&self) -> Range<usize> {
        self.run.start.min(self.to)..self.run.end.max(self.to + self.run.len())
    }

    fn applied<V>(&self, items: &mut [V]) {
        if self.reverses {
            items[self.run.clone()].reverse();
        }
        match self.to < self.run.start {
            true => items[self.span()].rotate_right(self.run.len()),
            false => items[self.span()].rotate_left(self.run.len()),
        }
    }

    fn new_slot(&self, slot: usize) -> usize {
        match self.run.contains(&slot) {
            true if self.reverses => self.to + (self.run.end - 1 - slot),
            true => self.to + (slot - self.run.start),
            false if !self.span().contains(&slot) => slot,
            false if self.to < self.run.start => slot + self.run.len(),
            false => slot - self.run.len(),
        }
    }
}

struct Order<'a, T> {
    row: &'a Row<'a, T>,
    occupant: Vec<u32>,
    slot: Vec<u32>,
    /// For each slot, its occupant's links to the right less those to the left.
    pull: Vec<f64>,
    /// For each slot, its links to the run in hand, and their moment about that run's middle.
    to_run: Vec<[f64; 2]>,
    linked: Vec<usize>,
    work: f64,
}

impl<'a, T: Value> Order<'a, T> {
    fn new(row: &'a Row<T>, layout: &[u32]) -> Self {
        let m = row.locations.len();
        let mut at_location = vec![None; m];
        layout
            .iter()
            .zip(0..)
            .for_each(|(&at, facility)| at_location[at as usize] = Some(facility));
        let mut stand_ins = layout.len() as u32..;
        let occupants = row.locations.iter().map(|&at| at_location[at as usize]);
        let occupant: Vec<u32> = occupants.filter_map(|x| x.or_else(|| stand_ins.next())).collect();
        let mut slot = vec![0; m];
        occupant.iter().zip(0..).for_each(|(&facility, at)| slot[facility as usize] = at);
        let pull_at = |(at, &facility): (usize, &u32)| {
            let links = row.links.row(facility as usize);
            links.map(|(other, link)| if slot[other] as usize > at { link } else { -link }).sum()
        };
        let pull = occupant.iter().enumerate().map(pull_at).collect();
        let work = 5.0 * row.links.values().len() as f64;
        Self { row, occupant, slot, pull, to_run: vec![[0.0; 2]; m], linked: Vec::new(), work }
    }

    fn try_move(&mut self, temperature: f64, stream: &mut Stream) {
        let run = self.choose_run(stream);
        let sums = self.gather_links(&run);
        // The run heads for one of its partners, and may pass it by a little.
        let (partner, margin) = stream.two_below(self.linked.len() + 1, 8);
        let aim = self.linked.get(partner).copied().unwrap_or(stream.below(self.slot.len()));
        let aim = if partner == self.linked.len() && run.len() == 1 {
            aim.clamp(run.start.saturating_sub(16), run.end + 16)
        } else {
            aim
        };
        let chosen = match aim < run.start {
            true => {
                let passed = (aim.saturating_sub(margin)..run.start).rev();
                self.weigh(&run, sums, passed, -1.0, temperature, stream)
            }
            false => {
                let passed = run.end..(aim + margin + 1).min(self.slot.len());
                self.weigh(&run, sums, passed, 1.0, temperature, stream)
            }
        };
        self.linked.drain(..).for_each(|slot| self.to_run[slot] = [0.0; 2]);
        if chosen.to == run.start && !chosen.reverses {
            return;
        }
        if self.row.is_irregular {
            self.work += 10.0
                * (chosen.span().len() * (2 + self.row.links.values().len() / self.slot.len()))
                    as f64;
            let allowance = chosen.delta.max(0.0) - temperature * (1.0 - stream.unit()).ln();
            if self.true_delta(&chosen) > allowance {
                return;
            }
        }
        debug_assert!(
            self.row.is_irregular
                || (chosen.delta - self.true_delta(&chosen)).abs()
                    <= 1e-6 * self.row.problem.magnitude()
        );
        self.make(&chosen);
    }

    /// Mostly one facility. A longer run is stretched to the weakest cuts nearby.
    fn choose_run(&mut self, stream: &mut Stream) -> Range<usize> {
        let m = self.slot.len();
        let centre = self.slot[stream.below(self.row.problem.facilities())] as usize;
        if stream.unit() < SINGLES {
            return centre..centre + 1;
        }
        let reach = (stream.unit().max(1e-9).powf(-RUN_TAIL) * 2.0).min(m as f64 / 2.0) as usize;
        let weakest = |changes: &mut dyn Iterator<Item = f64>| {
            let (mut cut, mut best) = (0.0, (f64::INFINITY, 0));
            for (count, change) in changes.enumerate() {
                cut += change;
                best = if cut <= best.0 { (cut, count + 1) } else { best };
            }
            best.1
        };
        let (left, right) = stream.two_below(reach, reach);
        self.work += 3.0 * (left + right) as f64 + 60.0;
        let before = weakest(&mut self.pull[..centre].iter().rev().take(left).map(|pull| -pull));
        centre - before..centre + weakest(&mut self.pull[centre..].iter().copied().take(right + 1))
    }

    /// Fills `to_run`. Returns the run's pull, and what reversing it would cost.
    fn gather_links(&mut self, run: &Range<usize>) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for own in run.clone() {
            let arm = (2 * own + 1) as f64 - (run.start + run.end) as f64;
            let links = self.row.links.row(self.occupant[own] as usize);
            self.work += 10.0 + 8.0 * links.size_hint().0 as f64;
            for (other, link) in links.map(|(other, link)| (self.slot[other] as usize, link)) {
                if !run.contains(&other) {
                    let side = if other < run.start { -link } else { link };
                    sums = [sums[0] + side, sums[1] + side * arm];
                    let [total, moment] = self.to_run[other];
                    self.to_run[other] = [total + link, moment + link * arm];
                    self.linked.push(other);
                }
            }
        }
        sums
    }

    /// Draws a place for the run, from where it is and after each slot that it could pass.
    #[inline(always)]
    fn weigh(
        &mut self,
        run: &Range<usize>,
        [pull, mut reversal]: [f64; 2],
        passed: impl ExactSizeIterator<Item = usize>,
        direction: f64,
        temperature: f64,
        stream: &mut Stream,
    ) -> Move {
        self.work += 200.0 + 6.0 * passed.len() as f64;
        let (length, draws, first_draw) = (run.len() as f64, &*GUMBELS, stream.below(DRAWS));
        // A coin decides ties between the two ways round.
        let bias = temperature * (draws[stream.below(DRAWS)] - draws[stream.below(DRAWS)]) - 1e-9;
        let score = |delta: f64, reversal: f64, steps: usize| {
            let luck = temperature * draws[(first_draw + steps) % DRAWS];
            delta + if reversal < bias { reversal - bias } else { 0.0 } - luck
        };
        let (mut delta, mut forward_pull) = (0.0, direction * pull);
        let mut best = (score(0.0, reversal, 0), 0, 0.0, reversal);
        for (steps, slot) in (1..).zip(passed) {
            let [link, moment] = self.to_run[slot];
            let own = length * (direction * self.pull[slot] + link) + direction * moment;
            delta += own + link - forward_pull;
            forward_pull -= 2.0 * link;
            reversal -= 2.0 * direction * moment;
            let next = score(delta, reversal, steps);
            if next <= best.0 {
                best = (next, steps, delta, reversal);
            }
        }
        let (_, steps, delta, reversal) = best;
        let to = if direction < 0.0 { run.start - steps } else { run.start + steps };
        let reverses = run.len() > 1 && reversal < bias;
        Move {
            run: run.clone(),
            to,
            reverses,
            delta: delta + if reverses { reversal } else { 0.0 },
        }
    }

    /// Infinite if the move puts a facility where it is not allowed.
    fn true_delta(&self, change: &Move) -> f64 {
        let (problem, location) =
            (self.row.problem, |slot: usize| self.row.locations[slot] as usize);
        let mut delta = 0.0;
        for slot in
            change.span().filter(|&slot| (self.occupant[slot] as usize) < problem.facilities())
        {
            let facility = self.occupant[slot] as usize;
            let (from, to) = (location(slot), location(change.new_slot(slot)));
            if problem.allowed().is_some_and(|may| !may[facility * problem.locations() + to]) {
                return f64::INFINITY;
            }
            delta += (problem.site_cost(facility, to) - problem.site_cost(facility, from)).to_f64();
            for (other, flow) in
                problem.flows().row(facility).chain(problem.inflows().row(facility))
            {
                let other = self.slot[other] as usize;
                if other > slot || other < change.span().start {
                    let before = problem.distances_from(from)[location(other)];
                    let after = problem.distances_from(to)[location(change.new_slot(other))];
                    delta += (flow * (after - before)).to_f64();
                }
            }
        }
        delta
    }

    fn make(&mut self, change: &Move) {
        // Only links of the run change sides.
        for own in change.run.clone() {
            for (other, link) in self.row.links.row(self.occupant[own] as usize) {
                let other = self.slot[other] as usize;
                if (other > own) != (change.new_slot(other) > change.new_slot(own)) {
                    let turned = if other > own { -2.0 * link } else { 2.0 * link };
                    self.pull[own] += turned;
                    self.pull[other] -= if change.run.contains(&other) { 0.0 } else { turned };
                }
                self.work += 10.0;
            }
        }
        change.applied(&mut self.occupant);
        change.applied(&mut self.pull);
        change.span().for_each(|slot| self.slot[self.occupant[slot] as usize] = slot as u32);
        self.work += 100.0 + 3.0 * change.span().len() as f64;
    }
}
