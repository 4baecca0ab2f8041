//! Simulated annealing with exchanges of two runs of facilities. It suits every row problem.

use super::arrangement::{Arrangement, Exchange, Run};
use super::problem::{Layout, Problem};
use super::tuning::*;
use crate::common::random::Stream;
use crate::common::value::is_close;
use crate::search::cooling::{Cooling, metropolis};

/// Small random numbers, several from one draw.
struct RandomBits(usize);

impl RandomBits {
    #[inline(always)]
    fn below(&mut self, count: usize) -> usize {
        let drawn = self.0 % count;
        self.0 /= count;
        drawn
    }
}

/// Draws two runs. Most begin near each other and are about as long, so that little else shifts.
#[inline(always)]
pub fn draw(problem: &Problem, state: &Arrangement, stream: &mut Stream) -> Exchange {
    let (count, rows) = (problem.count(), &state.rows);
    let (rank, bits) = stream.two_below(count, 1 << 30);
    let (mut bits, (row, slot)) = (RandomBits(bits), state.place_at(rank));
    let reach =
        if bits.below(FAR_EXCHANGE_ONE_IN) == 0 { 4 << bits.below(16) } else { 2 * rows.len() + 1 };
    let (low, high) = (rank.saturating_sub(reach), count.min(rank + reach + 1));
    let (mut other_row, mut other_slot) = state.place_at(low + stream.below(high - low));
    if (other_row, other_slot) == (row, slot) {
        // This is the only way to reach the end of a row, or an empty row.
        other_row = stream.below(rows.len());
        other_slot = rows[other_row].len();
    }
    let run = |row: usize, slot: usize, length: usize| Run {
        row,
        slots: slot..rows[row].len().min(slot + length),
    };
    let lengths =
        [RUN_LENGTHS[bits.below(RUN_LENGTHS.len())], RUN_LENGTHS[bits.below(RUN_LENGTHS.len())]];
    if row == other_row {
        let (left, right) = (slot.min(other_slot), slot.max(other_slot));
        let own = run(row, left, lengths[0].min(right - left));
        return match (lengths[0], lengths[1]) {
            (0, length) => [own, run(row, right, length.max(1))],
            (_, 0) => [own, run(row, rows[row].len().min(right + 1), 0)],
            (_, length) => [own, run(row, right, length)],
        };
    }
    // Swapping the tails of two rows is cheap only if there is no gap between the rows.
    if bits.below(TAILS_ONE_IN) == 0 && (problem.row_gap == 0.0 || bits.below(TAILS_ONE_IN) == 0) {
        return [run(row, slot, count), run(other_row, other_slot, count)];
    }
    let own = run(row, slot, lengths[0].max(1));
    let goal = state.start(other_row, other_slot) + state.start(row, own.slots.end)
        - state.start(row, slot);
    let fits = |&slot: &usize| {
        state.start(other_row, slot) + state.start(other_row, slot + 1) < 2.0 * goal
    };
    let length = match bits.below(UNEVEN_ONE_IN) {
        0 => lengths[1],
        _ => (other_slot..rows[other_row].len()).take_while(fits).count(),
    };
    [own, run(other_row, other_slot, length)]
}

/// Returns the best layout seen, and the estimated cycles spent. The start must keep to the rules.
pub fn anneal(
    problem: &Problem,
    start: Layout,
    cooling: Cooling,
    stream: &mut Stream,
) -> (Layout, f64) {
    let (mut best, mut state) = (start.clone(), Arrangement::new(problem, start));
    let (set_up, mut above_best, temperatures) = (state.work, 0.0, problem.row_temperatures());
    while let Some(relative) = cooling.relative_temperature(state.work - set_up) {
        let (temperature, end) = (temperatures.at(relative), state.work + EXCHANGE_STEP_CYCLES);
        while state.work < end {
            let exchange = draw(problem, &state, stream);
            let limit = temperature * f64::from(metropolis(stream));
            if let Some(delta) = state.delta(&exchange, limit) {
                if above_best == 0.0 && delta > 0.0 {
                    best.clone_from(&state.rows);
                }
                let cost = if cfg!(debug_assertions) { problem.cost(&state.rows) } else { 0.0 };
                state.make(&exchange);
                debug_assert!(is_close(problem.cost(&state.rows), cost + delta, 1e-9));
                above_best = (above_best + delta).max(0.0);
            }
        }
    }
    (if above_best == 0.0 { state.rows } else { best }, state.work)
}
