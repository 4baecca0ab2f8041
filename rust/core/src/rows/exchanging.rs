//! Annealing over exchanges, which suits every problem.

use super::arrangement::{Arrangement, Exchange, Run};
use super::heat::Temperatures;
use super::problem::{Layout, Problem};
use crate::common::random::Stream;
use crate::search::cooling::{Pace, allowance};

/// Estimated cycles between changes of temperature.
const STRETCH: f64 = 30_000.0;
/// A run's length is drawn from these.
const RUNS: [usize; 16] = [0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4];

/// Small random numbers, several from one draw.
struct Dice(usize);

impl Dice {
    #[inline(always)]
    fn roll(&mut self, sides: usize) -> usize {
        let rolled = self.0 % sides;
        self.0 /= sides;
        rolled
    }
}

/// Two runs that mostly begin near each other and are about as long, so that little else shifts.
#[inline(always)]
pub fn draw(problem: &Problem, state: &Arrangement, stream: &mut Stream) -> Exchange {
    let (count, rows) = (problem.count(), &state.rows);
    let (rank, bits) = stream.two_below(count, 1 << 30);
    let (mut dice, (row, slot)) = (Dice(bits), state.place_at(rank));
    let reach = if dice.roll(8) == 0 { 4 << dice.roll(16) } else { 2 * rows.len() + 1 };
    let (low, high) = (rank.saturating_sub(reach), count.min(rank + reach + 1));
    let (mut other_row, mut other_slot) = state.place_at(low + stream.below(high - low));
    if (other_row, other_slot) == (row, slot) {
        // Only so can the end of a row be reached, or an empty one.
        other_row = stream.below(rows.len());
        other_slot = rows[other_row].len();
    }
    let run = |row: usize, slot: usize, length: usize| Run {
        row,
        slots: slot..rows[row].len().min(slot + length),
    };
    let lengths = [RUNS[dice.roll(RUNS.len())], RUNS[dice.roll(RUNS.len())]];
    if row == other_row {
        let (left, right) = (slot.min(other_slot), slot.max(other_slot));
        let own = run(row, left, lengths[0].min(right - left));
        return match (lengths[0], lengths[1]) {
            (0, length) => [own, run(row, right, length.max(1))],
            (_, 0) => [own, run(row, rows[row].len().min(right + 1), 0)],
            (_, length) => [own, run(row, right, length)],
        };
    }
    // To swap the rest of two rows is cheap only if crossing a row is.
    if dice.roll(16) == 0 && (problem.row_gap == 0.0 || dice.roll(16) == 0) {
        return [run(row, slot, count), run(other_row, other_slot, count)];
    }
    let own = run(row, slot, lengths[0].max(1));
    let goal = state.start(other_row, other_slot) + state.start(row, own.slots.end)
        - state.start(row, slot);
    let fits = |&slot: &usize| {
        state.start(other_row, slot) + state.start(other_row, slot + 1) < 2.0 * goal
    };
    let length = match dice.roll(4) {
        0 => lengths[1],
        _ => (other_slot..rows[other_row].len()).take_while(fits).count(),
    };
    [own, run(other_row, other_slot, length)]
}

/// Returns the best layout seen, and the estimated cycles spent. The start must keep to the rules.
pub fn anneal(
    problem: &Problem,
    start: Layout,
    temperatures: Temperatures,
    pace: &Pace,
    stream: &mut Stream,
) -> (Layout, f64) {
    let (mut best, mut state) = (start.clone(), Arrangement::new(problem, start));
    let (set_up, mut above_best) = (state.work, 0.0);
    while let Some(heat) = pace.heat(state.work - set_up) {
        let (temperature, end) = (temperatures.at(heat), state.work + STRETCH);
        while state.work < end {
            let exchange = draw(problem, &state, stream);
            if let Some(delta) = state.delta(&exchange, temperature * f64::from(allowance(stream)))
            {
                if above_best == 0.0 && delta > 0.0 {
                    best.clone_from(&state.rows);
                }
                state.make(&exchange);
                above_best = (above_best + delta).max(0.0);
            }
        }
    }
    (if above_best == 0.0 { state.rows } else { best }, state.work)
}
