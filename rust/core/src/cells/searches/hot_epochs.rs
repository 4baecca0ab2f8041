//! The hot epochs of several of the paper's annealing runs, made in lockstep.
//!
//! While many swaps are accepted, updating a table of deltas costs more than it saves. Once few are
//! accepted, each run continues alone with such a table.

use super::annealing::{Annealing, Paused};
use crate::cells::kernels::lockstep::{Lockstep, RunState};
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::Control;
use crate::common::random::Stream;

/// The number of proposals between two checks of the clock.
const CHECK_EVERY: usize = 512;

/// Anneals until the runs are cold, complete or stopped. Returns each run's layout and state.
/// `unit` is the problem's cost for each unit of delta.
pub fn hot_epochs(
    options: &Annealing,
    lockstep: &dyn Lockstep,
    unit: f64,
    starts: &[Layout],
    streams: &mut [Stream],
    control: &Control,
) -> Vec<(Layout, Paused)> {
    let (n, mut runs) = (starts[0].len(), lockstep.start(starts, streams));
    let chunks = |count: usize| {
        let firsts = (0..count).step_by(CHECK_EVERY).take_while(|_| !control.stopped());
        firsts.map(move |done| CHECK_EVERY.min(count - done))
    };
    let mut temperatures = match options.first_temperature {
        Some(temperature) => vec![temperature / unit; starts.len()],
        None => {
            let mut sums = vec![(0, 0); starts.len()];
            chunks(n * n).for_each(|proposals| runs.sample(proposals, &mut sums));
            sums.into_iter()
                .map(|(sum, count)| options.temperature_for(sum as f64, count))
                .collect()
        }
    };
    let (epoch, mut epochs_done) = (options.epoch_factor.saturating_mul(n), 0);
    while epochs_done < options.temperatures && !control.stopped() {
        let candidates: usize =
            chunks(epoch).map(|proposals| runs.anneal(proposals, &temperatures)).sum();
        temperatures.iter_mut().for_each(|temperature| *temperature *= options.cooling);
        epochs_done += 1;
        if (candidates as f64) < LOCKSTEP_COLD_SHARE * epoch as f64 * starts.len() as f64 {
            break;
        }
    }
    let pause = |(run, (stream, temperature)): (usize, (&mut Stream, f64))| {
        let RunState { layout, best, above_best, stream: advanced } = runs.state_of(run);
        *stream = advanced;
        (layout, Paused { best, above_best, temperature, epochs_done })
    };
    streams.iter_mut().zip(temperatures).enumerate().map(pause).collect()
}
