//! Optimal linear assignment by shortest augmenting paths.
//!
//! Written here because the crates that do this cannot be stopped midway.

use super::control::{Control, Stopped};

const FREE: usize = usize::MAX;

/// The cheapest choice of a different column for each of `rows <= columns` rows.
/// Costs must be finite.
pub fn solve(
    rows: usize,
    columns: usize,
    cost: impl Fn(usize, usize) -> f64,
    control: &Control,
) -> Result<Vec<u32>, Stopped> {
    Ok(solve_with_prices(rows, columns, cost, control)?.0)
}

/// As [`solve`], and each column's price in the dual problem.
pub fn solve_with_prices(
    rows: usize,
    columns: usize,
    cost: impl Fn(usize, usize) -> f64,
    control: &Control,
) -> Result<(Vec<u32>, Vec<f64>), Stopped> {
    let (mut row_price, mut column_price) = (vec![0.0; rows], vec![0.0; columns]);
    let (mut column_of, mut row_of) = (vec![FREE; rows], vec![FREE; columns]);
    let mut reached_from = vec![FREE; columns];
    for new_row in 0..rows {
        let mut distance = vec![f64::INFINITY; columns];
        let mut open: Vec<usize> = (0..columns).collect();
        let mut settled = Vec::new();
        let (mut row, mut length) = (new_row, 0.0);
        control.check_at(new_row)?;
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
            let column = open.swap_remove(nearest);
            length = shortest;
            if row_of[column] == FREE {
                break column;
            }
            settled.push(column);
            row = row_of[column];
        };
        row_price[new_row] += length;
        for &passed in &settled {
            row_price[row_of[passed]] += length - distance[passed];
            column_price[passed] -= length - distance[passed];
        }
        while column != FREE {
            let row = reached_from[column];
            row_of[column] = row;
            column = std::mem::replace(&mut column_of[row], column);
        }
    }
    Ok((column_of.into_iter().map(|column| column as u32).collect(), column_price))
}
