//! Optimal linear assignment by shortest augmenting paths.
//!
//! Written here because the crates that do this cannot be stopped midway.

use super::control::{Control, Stopped};

const FREE: usize = usize::MAX;

/// The cheapest assignment of the rows added so far, with its dual variables (prices). No cost is
/// below the sum of its row's and its column's prices, and the chosen costs equal that sum.
#[derive(Default)]
pub struct LinearAssignment {
    pub row_price: Vec<f64>,
    /// These are never above zero.
    pub column_price: Vec<f64>,
    pub column_of: Vec<usize>,
    row_of: Vec<usize>,
    reached_from: Vec<usize>,
    distance: Vec<f64>,
    open: Vec<usize>,
    settled: Vec<usize>,
}

impl LinearAssignment {
    /// The cheapest choice of a different column for each of `rows <= columns` rows.
    /// The costs must be finite.
    pub fn solved(
        rows: usize,
        columns: usize,
        cost: impl Fn(usize, usize) -> f64,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let mut assignment = Self::default();
        assignment.reset(rows, columns);
        for row in 0..rows {
            control.check_at(row)?;
            assignment.add(row, &cost, control)?;
        }
        Ok(assignment)
    }

    pub fn reset(&mut self, rows: usize, columns: usize) {
        fn refill<V: Copy>(items: &mut Vec<V>, count: usize, value: V) {
            items.clear();
            items.resize(count, value);
        }
        refill(&mut self.row_price, rows, 0.0);
        refill(&mut self.column_price, columns, 0.0);
        refill(&mut self.column_of, rows, FREE);
        refill(&mut self.row_of, columns, FREE);
        self.reached_from.resize(columns, FREE);
        self.distance.resize(columns, 0.0);
    }

    /// Gives a row a column of cost 0, if that is free. It may be used only if no cost is negative,
    /// and only before the first [`Self::add`].
    pub fn claim(&mut self, row: usize, column: usize) -> bool {
        let is_free = self.row_of[column] == FREE;
        if is_free {
            (self.row_of[column], self.column_of[row]) = (row, column);
        }
        is_free
    }

    /// Adds a row, and returns the rise in the least total, or infinity if no finite cost is left.
    #[inline(always)]
    pub fn add(
        &mut self,
        new_row: usize,
        cost: impl Fn(usize, usize) -> f64,
        control: &Control,
    ) -> Result<f64, Stopped> {
        let Self { row_price, column_price, column_of, row_of, .. } = self;
        let Self { reached_from, distance, open, settled, .. } = self;
        distance.fill(f64::INFINITY);
        open.clear();
        open.extend(0..row_of.len());
        settled.clear();
        let (mut row, mut length) = (new_row, 0.0);
        let mut column = loop {
            control.check_at(settled.len())?;
            let (mut nearest, mut shortest) = (0, f64::INFINITY);
            for (slot, &column) in open.iter().enumerate() {
                let via_row = length + cost(row, column) - row_price[row] - column_price[column];
                if via_row < distance[column] {
                    (distance[column], reached_from[column]) = (via_row, row);
                }
                let ends_sooner = distance[column] == shortest && row_of[column] == FREE;
                if distance[column] < shortest || ends_sooner {
                    (nearest, shortest) = (slot, distance[column]);
                }
            }
            if shortest == f64::INFINITY {
                return Ok(shortest);
            }
            let column = open.swap_remove(nearest);
            length = shortest;
            if row_of[column] == FREE {
                break column;
            }
            settled.push(column);
            row = row_of[column];
        };
        row_price[new_row] += length;
        for &passed in &*settled {
            row_price[row_of[passed]] += length - distance[passed];
            column_price[passed] -= length - distance[passed];
        }
        while column != FREE {
            let row = reached_from[column];
            row_of[column] = row;
            column = std::mem::replace(&mut column_of[row], column);
        }
        Ok(length)
    }
}
