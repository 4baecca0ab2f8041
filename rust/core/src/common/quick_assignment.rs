//! Nearly optimal linear assignment in single precision, by shortest augmenting paths in vector
//! code. Each solve is warm-started from the dual variables (prices) of the one before.

use super::control::{Control, Stopped};
use super::strips::{WIDTH, reduce};
use super::value::lesser;

const FREE: u32 = u32::MAX;

pub struct QuickAssignment {
    columns: usize,
    prices: Vec<f32>,
    /// A copy of the prices for one search, with minus infinity for each settled column.
    open_prices: Vec<f32>,
    distance: Vec<f32>,
    row_of: Vec<u32>,
    /// The rows that a search has scanned, and what it added to each one's costs.
    scanned: Vec<(u32, f32)>,
    /// The columns that led to those rows, and their distances.
    settled: Vec<(usize, f32)>,
    /// Estimated cycles spent so far.
    pub work: f64,
}

impl QuickAssignment {
    pub fn new(columns: usize) -> Self {
        let stride = columns.next_multiple_of(WIDTH);
        let mut prices = vec![f32::NEG_INFINITY; stride];
        prices[..columns].fill(0.0);
        let (open_prices, distance) = (prices.clone(), prices.clone());
        let (row_of, scanned, settled) = (vec![FREE; columns], Vec::new(), Vec::new());
        Self { columns, prices, open_prices, distance, row_of, scanned, settled, work: 0.0 }
    }

    /// Returns a column for each row of `costs`, whose rows are padded to whole strips. An infinite
    /// cost is avoided if it can be. Each row may cost up to `slack` too much, which ends ties
    /// early.
    pub fn solve(
        &mut self,
        costs: &[f32],
        slack: f32,
        control: &Control,
    ) -> Result<Vec<u32>, Stopped> {
        let rows = costs.len() / self.prices.len();
        if rows < self.columns {
            // A column that stays free must have no price.
            self.prices[..self.columns].fill(0.0);
        }
        self.row_of.fill(FREE);
        let mut column_of = vec![FREE; rows];
        for row in 0..rows {
            control.check_at(row)?;
            let end = control.level.run(
                #[inline(always)]
                || self.search(costs, row, slack),
            );
            self.augment(costs, end, &mut column_of);
            self.work += (self.scanned.len() + 2) as f64 * (70.0 + 0.4 * self.columns as f64);
        }
        Ok(column_of)
    }

    /// Finds a new row's nearest free column by Dijkstra's algorithm, and updates the prices.
    #[inline(always)]
    fn search(&mut self, costs: &[f32], mut row: usize, slack: f32) -> usize {
        let stride = self.prices.len();
        self.open_prices.copy_from_slice(&self.prices);
        for (price, &row) in self.open_prices.iter_mut().zip(&self.row_of) {
            *price += if row == FREE { slack } else { 0.0 };
        }
        self.distance.fill(f32::INFINITY);
        self.scanned.clear();
        self.settled.clear();
        let mut offset = 0.0;
        loop {
            self.scanned.push((row as u32, offset));
            let (column, length) = self.relax(&costs[row * stride..][..stride], offset);
            if length == f32::INFINITY {
                return self.row_of.iter().position(|&row| row == FREE).unwrap_or(0);
            }
            if self.row_of[column] == FREE {
                for &(passed, distance) in &self.settled {
                    self.prices[passed] -= length + slack - distance;
                }
                return column;
            }
            self.settled.push((column, length));
            (self.open_prices[column], self.distance[column]) = (f32::NEG_INFINITY, f32::INFINITY);
            row = self.row_of[column] as usize;
            offset = length - (costs[row * stride + column] - self.prices[column]);
        }
    }

    /// Shortens the distances by way of one row, and returns the nearest open column.
    #[inline(always)]
    fn relax(&mut self, costs: &[f32], offset: f32) -> (usize, f32) {
        let distances = self.distance.as_chunks_mut::<WIDTH>().0;
        let terms =
            costs.as_chunks::<WIDTH>().0.iter().zip(self.open_prices.as_chunks::<WIDTH>().0);
        let mut least = [f32::INFINITY; WIDTH];
        for (distance, (cost, price)) in distances.iter_mut().zip(terms) {
            let mut next = *distance;
            for k in 0..WIDTH {
                next[k] = lesser(cost[k] - price[k] + offset, next[k]);
                least[k] = lesser(next[k], least[k]);
            }
            *distance = next;
        }
        let least = std::hint::black_box(least);
        let length = reduce(least, lesser);
        let lanes = (0..WIDTH).fold(0u32, |bits, k| bits | u32::from(least[k] == length) << k);
        let lane = lanes.trailing_zeros() as usize % WIDTH;
        let strip = distances.iter().position(|strip| strip[lane] == length).unwrap_or(0);
        (strip * WIDTH + lane, length)
    }

    /// Walks back along the path. Finding each step again is cheaper than recording all of them.
    fn augment(&mut self, costs: &[f32], mut column: usize, column_of: &mut [u32]) {
        let (stride, mut before) = (self.prices.len(), self.scanned.len());
        while before > 0 {
            let mut nearest = (f32::INFINITY, 0);
            for (step, &(row, offset)) in self.scanned[..before].iter().enumerate() {
                let length = costs[row as usize * stride + column] + offset;
                if length < nearest.0 {
                    nearest = (length, step);
                }
            }
            let row = self.scanned[nearest.1].0;
            self.row_of[column] = row;
            column = std::mem::replace(&mut column_of[row as usize], column as u32) as usize;
            before = nearest.1;
        }
    }
}
