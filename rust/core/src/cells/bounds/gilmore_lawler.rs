//! The Gilmore-Lawler bound, for a problem in which some facilities have been placed.
//!
//! A free facility at a free location costs at least its flows to the placed facilities, plus its
//! other flows in descending order times that location's distances in ascending order. The bound is
//! the cheapest linear assignment with those costs.

use crate::cells::kernels::FlowTerms;
use crate::cells::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::linear_assignment::LinearAssignment;
use crate::common::memory;
use crate::common::sparse::Sparse;
use crate::common::value::{Value, lesser};

/// A facility and its location.
pub type Placing = [u16; 2];

/// A layout costs `Σ flows[i][j] · distances[place[i]][place[j]]`, summed over the terms. Each flow
/// is shared equally between its two facilities, which makes the bound tighter.
struct Term {
    flows: Vec<f64>,
    distances: Vec<f64>,
    /// For each facility, the other facilities in descending order of flow.
    heaviest_first: Vec<u16>,
    /// For each location, the other locations in ascending order of distance.
    nearest_first: Vec<u16>,
}

/// A problem as floats, sorted for the bound.
pub struct Terms {
    facilities: usize,
    locations: usize,
    terms: Vec<Term>,
    /// The linear costs, which are infinite where a facility is not allowed.
    linear: Vec<f64>,
    constant: f64,
}

impl Terms {
    /// `constant` is added to every cost.
    pub fn new<T: Value>(
        problem: &Problem<T>,
        constant: T,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (n, m) = (problem.facilities(), problem.locations);
        let shared = FlowTerms::new(problem, control)?;
        let term = |(index, links): (usize, &Sparse<T>)| {
            let mut flows = memory::zeros::<f64>(n * n, control)?;
            for (i, row) in flows.chunks_mut(n).enumerate() {
                control.check_at(i)?;
                links.row(i).for_each(|(j, flow)| row[j] = 0.5 * flow.to_f64());
            }
            let distance = |from, to| shared.distance(problem, index, from, to).to_f64();
            let distances = memory::matrix([m, m], distance, control)?;
            let heaviest_first = ranked(&flows, n, -1.0, control)?;
            let nearest_first = ranked(&distances, m, 1.0, control)?;
            Ok(Term { flows, distances, heaviest_first, nearest_first })
        };
        let terms = shared.terms.iter().enumerate().map(term).collect::<Result<_, _>>()?;
        let mut linear = memory::with_capacity(n * m, control)?;
        (0..n).for_each(|facility| linear.extend(problem.linear_costs(facility).map(T::to_f64)));
        for (cost, &may) in linear.iter_mut().zip(problem.allowed.as_deref().unwrap_or_default()) {
            *cost = if may { *cost } else { f64::INFINITY };
        }
        Ok(Self { facilities: n, locations: m, terms, linear, constant: constant.to_f64() })
    }

    /// Estimated cycles for one bound with so many facilities and locations left.
    pub fn cycles(facilities: usize, locations: usize) -> f64 {
        (facilities * locations) as f64 * (36.0 + 1.2 * facilities as f64) + 600.0
    }
}

/// For each row of a square matrix, the other columns in the order of `sign` times their entries.
fn ranked(matrix: &[f64], size: usize, sign: f64, control: &Control) -> Result<Vec<u16>, Stopped> {
    let mut ranks = memory::with_capacity(size * size, control)?;
    for (own, row) in matrix.chunks(size).enumerate() {
        control.check_at(own)?;
        ranks.extend((0..size as u16).filter(|&other| usize::from(other) != own));
        let key = |other: &u16| sign * row[usize::from(*other)];
        ranks[own * (size - 1)..].sort_unstable_by(|a, b| key(a).total_cmp(&key(b)));
    }
    Ok(ranks)
}

/// Computes bounds, and keeps the linear assignment of the last one.
pub struct GilmoreLawler<'a> {
    terms: &'a Terms,
    control: &'a Control,
    /// The facilities and the locations that are left.
    pub facilities: Vec<u16>,
    pub locations: Vec<u16>,
    /// Estimated cycles spent so far.
    pub work: f64,
    is_free: [Vec<bool>; 2],
    /// The assignment's costs: a row for each free facility, and a column for each free location.
    costs: Vec<f64>,
    /// For each free location, a column of distances: to each placed facility, and then to the
    /// other free locations in ascending order.
    distances: Vec<f64>,
    assignment: LinearAssignment,
    waiting: Vec<usize>,
}

impl<'a> GilmoreLawler<'a> {
    pub fn new(terms: &'a Terms, control: &'a Control) -> Result<Self, Stopped> {
        let (n, m) = (terms.facilities, terms.locations);
        Ok(Self {
            terms,
            control,
            facilities: Vec::new(),
            locations: Vec::new(),
            work: 0.0,
            is_free: [vec![true; n], vec![true; m]],
            costs: memory::zeros(n * m, control)?,
            distances: memory::zeros(m * (m + 1), control)?,
            assignment: LinearAssignment::default(),
            waiting: Vec::new(),
        })
    }

    /// A lower bound on every completion of `placed`. It may stop as soon as it reaches `cutoff`.
    pub fn bound(&mut self, placed: &[Placing], cutoff: f64) -> Result<f64, Stopped> {
        for (side, left) in [&mut self.facilities, &mut self.locations].into_iter().enumerate() {
            let is_free = &mut self.is_free[side];
            is_free.fill(true);
            placed.iter().for_each(|placing| is_free[usize::from(placing[side])] = false);
            left.clear();
            left.extend((0..is_free.len() as u16).filter(|&index| is_free[usize::from(index)]));
        }
        self.work += Terms::cycles(self.facilities.len(), self.locations.len());
        self.control.level.run(
            #[inline(always)]
            || {
                let placed_cost = self.cost_of(placed);
                if self.facilities.is_empty() {
                    return Ok(placed_cost);
                }
                self.fill_costs(placed)?;
                self.assign(placed_cost, cutoff)
            },
        )
    }

    /// The reduced cost of an entry: the last bound rises by at least this much if the row's
    /// facility takes the column's location. It is valid only after a bound below its cutoff.
    pub fn reduced_cost(&self, row: usize, column: usize) -> f64 {
        let prices = self.assignment.row_price[row] + self.assignment.column_price[column];
        (self.costs[row * self.locations.len() + column] - prices).max(0.0)
    }

    #[inline(always)]
    fn cost_of(&self, placed: &[Placing]) -> f64 {
        let (n, m) = (self.terms.facilities, self.terms.locations);
        let mut total = self.terms.constant;
        for (count, placing) in placed.iter().enumerate() {
            let [i, at] = placing.map(usize::from);
            total += self.terms.linear[i * m + at];
            for term in &self.terms.terms {
                for [j, to] in placed[..count].iter().map(|other| other.map(usize::from)) {
                    total += 2.0 * term.flows[i * n + j] * term.distances[at * m + to];
                }
            }
        }
        total
    }

    #[inline(always)]
    fn fill_costs(&mut self, placed: &[Placing]) -> Result<(), Stopped> {
        let (n, m, width) = (self.terms.facilities, self.terms.locations, self.locations.len());
        let [free_facility, free_location] = &self.is_free;
        for (row, &i) in self.costs.chunks_exact_mut(width).zip(&self.facilities) {
            let linear = &self.terms.linear[usize::from(i) * m..][..m];
            row.iter_mut().zip(&self.locations).for_each(|(to, &at)| *to = linear[usize::from(at)]);
        }
        for term in &self.terms.terms {
            for (column, at) in self.locations.iter().map(|&at| usize::from(at)).enumerate() {
                let (distances, mut slot) = (&term.distances[at * m..][..m], column);
                for placing in placed {
                    self.distances[slot] = 2.0 * distances[usize::from(placing[1])];
                    slot += width;
                }
                // A taken location's distance is written over: a branch would be slower.
                for &other in &term.nearest_first[at * (m - 1)..][..m - 1] {
                    self.distances[slot] = distances[usize::from(other)];
                    slot += width * usize::from(free_location[usize::from(other)]);
                }
            }
            let spare = width - self.facilities.len();
            let rows = self.costs.chunks_exact_mut(width).zip(&self.facilities);
            for (index, (row, &i)) in rows.enumerate() {
                self.control.check_at(index)?;
                let flows = &term.flows[usize::from(i) * n..][..n];
                let others = &term.heaviest_first[usize::from(i) * (n - 1)..][..n - 1];
                let free = others.iter().filter(|&&j| free_facility[usize::from(j)]);
                let links = placed.iter().map(|placing| &placing[0]).chain(free);
                links.enumerate().for_each(|(rank, &j)| {
                    let flow = flows[usize::from(j)];
                    if flow != 0.0 {
                        // A negative flow takes one of the longest distances.
                        let skipped = if flow < 0.0 && rank >= placed.len() { spare } else { 0 };
                        let distances = &self.distances[(rank + skipped) * width..][..width];
                        row.iter_mut().zip(distances).for_each(|(to, length)| *to += flow * length);
                    }
                });
            }
        }
        Ok(())
    }

    /// Adds the cheapest assignment to `bound`. It subtracts the row and column minima first, so
    /// that every partial total is already a valid bound.
    #[inline(always)]
    fn assign(&mut self, mut bound: f64, cutoff: f64) -> Result<f64, Stopped> {
        let (rows, width) = (self.facilities.len(), self.locations.len());
        let costs = &mut self.costs[..rows * width];
        let column_least = &mut self.distances[..width];
        column_least.fill(if rows == width { f64::INFINITY } else { 0.0 });
        for row in costs.chunks_exact_mut(width) {
            let least = row.iter().copied().fold(f64::INFINITY, lesser);
            if least == f64::INFINITY {
                return Ok(least);
            }
            bound += least;
            for (cost, lowest) in row.iter_mut().zip(&mut *column_least) {
                *cost -= least;
                *lowest = lesser(*cost, *lowest);
            }
        }
        bound += column_least.iter().sum::<f64>();
        if bound >= cutoff {
            return Ok(bound);
        }
        self.assignment.reset(rows, width);
        self.waiting.clear();
        for (index, row) in costs.chunks_exact_mut(width).enumerate() {
            row.iter_mut().zip(&*column_least).for_each(|(cost, least)| *cost -= least);
            if !(0..width).any(|at| row[at] == 0.0 && self.assignment.claim(index, at)) {
                self.waiting.push(index);
            }
        }
        for &row in &self.waiting {
            bound += self.assignment.add(row, |i, at| costs[i * width + at], self.control)?;
            if bound >= cutoff {
                break;
            }
        }
        Ok(bound)
    }
}
