//! The anneal of [`super::cooling`] for a flock of layouts at once.

use std::sync::LazyLock;

use super::pairs::Pairs;
use super::rounds::{EXPONENTIALS, Rounds, STRETCH};
use crate::cells::kernels::{Flock, MOST_LANES, Pasture, Rule, Swept};
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::Control;
use crate::common::random::Stream;

/// Estimated cycles to set one lane up, for each pair of locations.
const SET_UP: f64 = 3.0;

static THRESHOLDS: LazyLock<Vec<f32>> =
    LazyLock::new(|| EXPONENTIALS.iter().map(|&x| x as f32).collect());

/// One lane's layout, and its first and last temperature in units of cost.
pub type Start<'a> = (&'a [u32], (f64, f64));

/// Spends about `effort` estimated cycles on all the starts together, and then descends.
/// Returns their best layouts and the cycles spent.
pub fn anneal(
    pasture: &Pasture,
    pairs: &Pairs,
    starts: &[Start],
    effort: f64,
    stream: &mut Stream,
    control: &Control,
) -> (Vec<Layout>, f64) {
    let layouts: Vec<&[u32]> = starts.iter().map(|start| start.0).collect();
    let (mut flock, cycles) = (Flock::new(pasture, &layouts), pasture.cycles());
    let (mut rounds, began) = (Rounds::new(pairs, cycles, stream, control), control.seconds());
    let (mut work, mut is_watched) = (0.0, false);
    let mut sweep = |flock: &mut Flock, pairs: &[[u16; 2]], scales, thresholds: &[f32]| {
        let swept = flock.sweep(pairs, &Rule { scales, thresholds, most_stir: MAX_JUMP as f32 });
        work += cycles.0 * pairs.len() as f64 + cycles.1 * swept.swaps as f64;
        (swept, work)
    };
    let mut progress = 0.0;
    while progress < 1.0 && !control.halted() {
        if progress >= TRACK_BEST_FROM && !std::mem::replace(&mut is_watched, true) {
            flock.watch();
        }
        let scales = std::array::from_fn(|lane| {
            let (hot, cold) = starts[lane % starts.len()].1;
            ((hot * (cold / hot).powf(progress) / pasture.unit) as f32).max(1e-6)
        });
        rounds.make(pasture.locations, stream, |pairs, first| {
            let (swept, work) = sweep(&mut flock, pairs, scales, &THRESHOLDS[first..]);
            progress = work / effort;
            Swept { stir: swept.stir / REPLICAS_PER_RUN, ..swept }
        });
        progress = progress.max(control.share_gone(began));
    }
    if !is_watched {
        flock.watch();
    }
    rounds.descend(MAX_REPLICA_PASSES, STRETCH / 4, |pairs| {
        sweep(&mut flock, pairs, [-1.0; MOST_LANES], &[1.0; STRETCH]).0
    });
    let set_up = SET_UP * (pasture.lanes() * pairs.pairs.len()) as f64;
    ((0..starts.len()).map(|lane| flock.best_layout(lane)).collect(), work + set_up)
}
