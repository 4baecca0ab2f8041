//! Tabu search: always makes the best swap, but forbids that pair for a random number of moves.

use pulp::Simd;

use crate::cells::kernels::{DeltaMatrix, Lane, Model, WithModel};
use crate::cells::layout::Layout;
use crate::common::control::{Control, Stopped};
use crate::common::random::Stream;
use crate::common::value::Value;

/// A tabu search that returns its best layout and the number of moves made.
///
/// It needs tables made for [`crate::cells::kernels::Purpose::Tabu`], and no forbidden locations.
pub struct TabuRun<'a> {
    pub moves: usize,
    pub start: &'a [u32],
    pub stream: &'a mut Stream,
    pub control: &'a Control,
}

impl WithModel for TabuRun<'_> {
    type Output = Result<(Layout, usize), Stopped>;

    #[inline(never)]
    fn run<S: Simd, L: Lane>(self, simd: S, model: &Model<L>) -> Self::Output {
        let mut deltas = DeltaMatrix::new(simd, model, self.start, self.control)?;
        let n = self.start.len();
        let longest_tenure = 4 + n / 5;
        // A penalty lifts a tabu pair above every other, so the scan needs no tabu table.
        let penalty = L::narrow(3.0 * model.delta_bound);
        // The pairs to release at each of the coming moves.
        let mut releases = vec![Vec::new(); (longest_tenure + 1).next_power_of_two()];
        let slots = releases.len() - 1;
        let mut best = self.start.to_vec();
        let mut above_best = 0.0;
        let mut step = 0;
        while step < self.moves {
            let Some(chosen) = deltas.best() else { break };
            let delta = chosen.delta.wide().to_f64();
            // If even the best pair has a penalty, every pair is tabu.
            if delta > model.delta_bound || self.control.check_at(step).is_err() {
                break;
            }
            while let Some(pair) = releases[step & slots].pop() {
                deltas.penalise(pair, L::ZERO.minus(penalty));
            }
            deltas.penalise(chosen.pair, penalty);
            releases[(step + 1 + self.stream.below(longest_tenure)) & slots].push(chosen.pair);
            deltas.exchange(chosen);
            above_best += delta;
            if above_best < -model.tolerance() {
                above_best = 0.0;
                best.copy_from_slice(deltas.layout());
            }
            step += 1;
        }
        #[cfg(debug_assertions)]
        deltas.assert_entries(|pair| releases.iter().any(|tabu| tabu.contains(pair)));
        Ok((best, step))
    }
}
