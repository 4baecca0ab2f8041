//! A layout in any number of rows, with the tables that give the delta of an exchange.
//!
//! Let x(i) be the centre of facility i, and g(i) its net flow: its links (flows in both
//! directions) to the facilities on its left, minus those to its right. The cost along the rows is
//! Σ x(i) g(i). If each i shifts by s(i), the delta is Σ s(i) g(i), plus 2 × link × new distance
//! for each pair whose left-to-right order changes. Prefix sums give the first part at once. With
//! no negative flow the second part cannot be negative, so the first alone rejects most exchanges.

use std::ops::Range;

use super::problem::{Layout, Problem};
use crate::common::order::inverse;

/// A run is a sequence of neighbours in a row. An empty run is the place between two of them.
#[derive(Clone, Debug)]
pub struct Run {
    pub row: usize,
    /// A slot is a position in the row, counted from 0.
    pub slots: Range<usize>,
}

/// Two runs change places: a swap or, if one is empty, an insertion. In one row, the first run
/// must end before the second begins.
pub type Exchange = [Run; 2];

/// A run whose facilities all shift by the same distance in an exchange, and where it goes.
struct Piece {
    run: Run,
    shift: f64,
    to_row: usize,
    to_slot: usize,
}

#[derive(Clone, Copy)]
struct Centre {
    at: f64,
    facility: u32,
}

/// The total length and net flow of the facilities before a slot.
#[derive(Clone, Copy, Default)]
struct Sums {
    length: f64,
    net_flow: f64,
}

pub struct Arrangement<'a> {
    problem: &'a Problem,
    pub rows: Layout,
    sums: Vec<Vec<Sums>>,
    /// For each facility: its row and slot, its net flow, and its index in `sorted`.
    places: Vec<(usize, usize)>,
    net_flows: Vec<f64>,
    ranks: Vec<u32>,
    /// The centres of all rows, from left to right. A facility's index here is its rank.
    sorted: Vec<Centre>,
    /// `to_rows[r][i]` is the sum of facility i's links to row r. Empty if the row gap is 0.
    to_rows: Vec<Vec<f64>>,
    /// A copy of `sorted`, in which the exchange being tried has changed the `touched` ranks.
    trial: Vec<Centre>,
    touched: Range<usize>,
    /// The pairs that change sides in that exchange, with the one that was on the left first.
    crossed: Vec<(u32, u32)>,
    /// Estimated cycles so far.
    pub work: f64,
}

impl<'a> Arrangement<'a> {
    pub fn new(problem: &'a Problem, rows: Layout) -> Self {
        let (count, centres, order) =
            (problem.count(), problem.places(&rows), problem.order_of(&rows));
        let ranks = inverse(&order);
        let (net_flows, to_rows) = link_sums(problem, &ranks, &centres);
        let centre = |&facility: &u32| Centre { at: centres[facility as usize].1, facility };
        let sorted: Vec<Centre> = order.iter().map(centre).collect();
        let mut arrangement = Self {
            problem,
            sums: vec![vec![]; rows.len()],
            rows,
            places: vec![(0, 0); count],
            net_flows,
            ranks,
            trial: sorted.clone(),
            sorted,
            to_rows,
            touched: 0..0,
            crossed: vec![],
            work: 6.0 * problem.links.values().len() as f64 + 200.0 * count as f64,
        };
        (0..problem.rows).for_each(|row| arrangement.measure(row, 0));
        arrangement.sum_net_flows();
        arrangement
    }

    /// The row and slot of the facility with this rank.
    #[inline(always)]
    pub fn place_at(&self, rank: usize) -> (usize, usize) {
        self.places[self.sorted[rank].facility as usize]
    }

    /// The x at which a slot begins. The slot after the last begins at the row's end.
    #[inline(always)]
    pub fn start(&self, row: usize, slot: usize) -> f64 {
        self.sums[row][slot].length
    }

    /// What an exchange shifts: its two runs, and the facilities that follow each of them.
    #[inline(always)]
    fn pieces(&self, [a, b]: &Exchange) -> [Piece; 4] {
        let [[a_start, a_end], [b_start, b_end]] = [a, b]
            .map(|run| [self.start(run.row, run.slots.start), self.start(run.row, run.slots.end)]);
        let growth = (b_end - b_start) - (a_end - a_start);
        let piece =
            |run: &Run, shift, to_row, to_slot| Piece { run: run.clone(), shift, to_row, to_slot };
        let after = |run: &Run, end: usize| Run { row: run.row, slots: run.slots.end..end };
        let (a_next, b_next) = (a.slots.start + b.slots.len(), b.slots.start + a.slots.len());
        let (a_to, a_slot, a_tail, b_tail) = match a.row == b.row {
            true => (b_start + growth, b.slots.end - a.slots.len(), b.slots.start, b.slots.end),
            false => (b_start, b.slots.start, self.rows[a.row].len(), self.rows[b.row].len()),
        };
        [
            piece(a, a_to - a_start, b.row, a_slot),
            piece(b, a_start - b_start, a.row, a.slots.start),
            piece(&after(a, a_tail), growth, a.row, a_next),
            piece(&after(b, b_tail), -growth, b.row, b_next),
        ]
    }

    /// The exchange's delta, or `None` if that exceeds `max_delta` or the exchange breaks a rule.
    #[inline(always)]
    pub fn delta(&mut self, exchange: &Exchange, max_delta: f64) -> Option<f64> {
        let (problem, pieces) = (self.problem, self.pieces(exchange));
        let mut delta = 0.0;
        for Piece { run, shift, .. } in &pieces {
            let sums = &self.sums[run.row];
            delta += shift * (sums[run.slots.end].net_flow - sums[run.slots.start].net_flow);
        }
        self.work += 130.0;
        if !self.to_rows.is_empty() && exchange[0].row != exchange[1].row {
            delta += problem.row_gap * self.rows_crossed(exchange);
        }
        if !problem.homes.is_empty() {
            delta += self.move_costs(&pieces);
        }
        let limit = if problem.has_negative { f64::INFINITY } else { max_delta };
        if delta > limit || !self.keeps_rules(exchange, &pieces) {
            return None;
        }
        self.with_crossings(&pieces, delta, limit).filter(|&delta| delta <= max_delta)
    }

    /// The change in the sum of each link times the number of rows that it crosses.
    fn rows_crossed(&mut self, [a, b]: &Exchange) -> f64 {
        let signed = |run: &Run, sign: f64| {
            self.rows[run.row][run.slots.clone()].iter().map(move |&x| (x, sign))
        };
        let movers = signed(a, 1.0).chain(signed(b, -1.0));
        let (mut change, mut among) = (0.0, 0.0);
        for (facility, sign) in movers.clone() {
            for (row, sums) in self.to_rows.iter().enumerate() {
                change += sign
                    * sums[facility as usize]
                    * (row.abs_diff(b.row) as f64 - row.abs_diff(a.row) as f64);
            }
            let links = self.problem.links_of(facility);
            among += sign
                * movers.clone().map(|(other, sign)| sign * links[other as usize]).sum::<f64>();
        }
        let count = a.slots.len() + b.slots.len();
        self.work += (count * (20 + 5 * self.rows.len() + 4 * count)) as f64;
        // `change` counts the links among the movers too, but those cross as many rows as before.
        change - among * a.row.abs_diff(b.row) as f64
    }

    fn move_costs(&mut self, pieces: &[Piece; 4]) -> f64 {
        let mut change = 0.0;
        for Piece { run, shift, to_row, .. } in pieces {
            for &facility in &self.rows[run.row][run.slots.clone()] {
                let at = self.sorted[self.ranks[facility as usize] as usize].at;
                change += self.problem.move_cost(facility, *to_row, at + shift)
                    - self.problem.move_cost(facility, run.row, at);
            }
            self.work += 10.0 * run.slots.len() as f64;
        }
        change
    }

    #[inline(always)]
    fn keeps_rules(&mut self, [a, b]: &Exchange, pieces: &[Piece; 4]) -> bool {
        let rules = &self.problem.rules;
        self.work += (10 * (rules.first.len() + rules.last.len() + rules.fixed.len())) as f64;
        let place = |facility: u32| {
            let (row, slot) = self.places[facility as usize];
            let own = pieces.iter().find(|x| x.run.row == row && x.run.slots.contains(&slot));
            own.map_or((row, slot), |x| (x.to_row, x.to_slot + slot - x.run.slots.start))
        };
        let ends_row = |(row, slot): (usize, usize)| {
            let count = |run: &Run, at: usize| if at == row { run.slots.len() } else { 0 };
            slot + 1 + count(a, a.row) + count(b, b.row)
                == self.rows[row].len() + count(a, b.row) + count(b, a.row)
        };
        rules.first.iter().all(|&x| place(x).1 == 0)
            && rules.last.iter().all(|&x| ends_row(place(x)))
            && rules.fixed.iter().all(|pin| place(pin.facility) == (pin.row, pin.position))
    }

    /// Adds the terms of the pairs that change sides. An insertion sort meets each such pair once.
    #[inline(always)]
    fn with_crossings(&mut self, pieces: &[Piece; 4], mut delta: f64, limit: f64) -> Option<f64> {
        let trial = &mut self.trial[..];
        trial[self.touched.clone()].copy_from_slice(&self.sorted[self.touched.clone()]);
        self.crossed.clear();
        let (mut low, mut high) = (trial.len(), 0);
        for Piece { run, shift, .. } in pieces.iter().filter(|piece| piece.shift != 0.0) {
            for &facility in &self.rows[run.row][run.slots.clone()] {
                let rank = self.ranks[facility as usize] as usize;
                trial[rank].at += shift;
                (low, high) = (low.min(rank), high.max(rank + 1));
            }
        }
        low = low.min(high);
        let (first, mut next) = (low, low.max(1));
        while next < trial.len() && delta <= limit {
            let own = trial[next];
            if trial[next - 1].at > own.at {
                let (links, mut rank) = (self.problem.links_of(own.facility), next);
                while rank > 0 && trial[rank - 1].at > own.at {
                    let other = trial[rank - 1];
                    delta += 2.0 * links[other.facility as usize] * (other.at - own.at);
                    self.crossed.push((other.facility, own.facility));
                    (trial[rank], rank) = (other, rank - 1);
                }
                (trial[rank], low) = (own, low.min(rank));
            } else if next >= high {
                break;
            }
            next += 1;
        }
        self.touched = low..high.max(next);
        self.work +=
            (100 + 2 * self.touched.len() + 3 * (next - first) + 20 * self.crossed.len()) as f64;
        (delta <= limit).then_some(delta)
    }

    /// Makes the exchange that [`Self::delta`] has just accepted.
    pub fn make(&mut self, [a, b]: &Exchange) {
        for &(left, right) in &self.crossed {
            let net_change = 2.0 * self.problem.links_of(right)[left as usize];
            self.net_flows[left as usize] += net_change;
            self.net_flows[right as usize] -= net_change;
        }
        for rank in self.touched.clone() {
            self.sorted[rank] = self.trial[rank];
            self.ranks[self.trial[rank].facility as usize] = rank as u32;
        }
        if a.row == b.row {
            let both = &mut self.rows[a.row][a.slots.start..b.slots.end];
            both.rotate_left(a.slots.len());
            both[..b.slots.end - a.slots.end].rotate_right(b.slots.len());
        } else {
            self.cross_rows(a, b);
            self.measure(b.row, b.slots.start);
        }
        self.measure(a.row, a.slots.start);
        self.sum_net_flows();
        self.work += (200 + 8 * self.sorted.len() + 6 * self.crossed.len()) as f64;
        debug_assert!(self.matches_rows());
    }

    /// Whether the tables that the exchanges have updated equal those worked out afresh.
    fn matches_rows(&self) -> bool {
        let places = self.problem.places(&self.rows);
        let (net_flows, to_rows) = link_sums(self.problem, &self.ranks, &places);
        let kept = self.net_flows.iter().chain(self.to_rows.iter().flatten());
        let fresh = net_flows.iter().chain(to_rows.iter().flatten());
        kept.zip(fresh).all(|(&a, &b)| (a - b).abs() <= 1e-6 * self.problem.heaviest)
            && self.sorted.iter().all(|x| x.at == places[x.facility as usize].1)
    }

    /// Exchanges two runs of different rows, and updates `to_rows`.
    fn cross_rows(&mut self, a: &Run, b: &Run) {
        for (from, to) in [(a, b), (b, a)].into_iter().filter(|_| self.problem.row_gap > 0.0) {
            let [left, joined] =
                self.to_rows.get_disjoint_mut([from.row, to.row]).expect("two rows");
            for &facility in &self.rows[from.row][from.slots.clone()] {
                let links = self.problem.links_of(facility);
                left.iter_mut().zip(links).for_each(|(sum, link)| *sum -= link);
                joined.iter_mut().zip(links).for_each(|(sum, link)| *sum += link);
                self.work += links.len() as f64;
            }
        }
        let [one, other] = self.rows.get_disjoint_mut([a.row, b.row]).expect("two rows");
        let shared = a.slots.len().min(b.slots.len());
        let (a_rest, b_rest) = (a.slots.start + shared, b.slots.start + shared);
        one[a.slots.start..a_rest].swap_with_slice(&mut other[b.slots.start..b_rest]);
        one.splice(a_rest..a_rest, other.drain(b_rest..b.slots.end));
        other.splice(b_rest..b_rest, one.drain(a_rest..a.slots.end));
    }

    /// Recomputes a row's centres from the lengths, so that rounding errors cannot build up.
    fn measure(&mut self, row: usize, from: usize) {
        let (facilities, sums) = (&self.rows[row], &mut self.sums[row]);
        sums.resize(facilities.len() + 1, Sums::default());
        for (slot, &facility) in facilities.iter().enumerate().skip(from) {
            let (length, rank) =
                (self.problem.length(facility), self.ranks[facility as usize] as usize);
            let at = sums[slot].length + length / 2.0;
            (self.sorted[rank].at, self.trial[rank].at) = (at, at);
            sums[slot + 1].length = sums[slot].length + length;
            self.places[facility as usize] = (row, slot);
        }
    }

    fn sum_net_flows(&mut self) {
        for (facilities, sums) in self.rows.iter().zip(&mut self.sums) {
            let mut net_flow = 0.0;
            for (&facility, sums) in facilities.iter().zip(&mut sums[1..]) {
                net_flow += self.net_flows[facility as usize];
                sums.net_flow = net_flow;
            }
        }
    }
}

/// Works out [`Arrangement::net_flows`] and [`Arrangement::to_rows`] from the ranks and the places.
fn link_sums(problem: &Problem, ranks: &[u32], at: &[(usize, f64)]) -> (Vec<f64>, Vec<Vec<f64>>) {
    let mut net_flows = vec![0.0; ranks.len()];
    let mut to_rows = vec![net_flows.clone(); if problem.row_gap > 0.0 { problem.rows } else { 0 }];
    for (facility, links) in problem.links.rows().enumerate() {
        for (other, link) in links {
            net_flows[facility] += if ranks[other] < ranks[facility] { link } else { -link };
            if let Some(sums) = to_rows.get_mut(at[facility].0) {
                sums[other] += link;
            }
        }
    }
    (net_flows, to_rows)
}
