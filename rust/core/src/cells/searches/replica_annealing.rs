//! The default solver's simulated annealing, for many layouts at once as SIMD replicas.

use std::sync::LazyLock;

use super::neighbourhood::Neighbourhood;
use super::sampler::{CHUNK, EXPONENTIALS, Sampler};
use crate::cells::kernels::{MAX_LANES, ReplicaModel, Replicas, Rule, Sweep};
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::Control;
use crate::common::random::Stream;

/// Estimated cycles to set up one lane, for each pair of locations.
const SET_UP: f64 = 3.0;

static THRESHOLDS: LazyLock<Vec<f32>> =
    LazyLock::new(|| EXPONENTIALS.iter().map(|&x| x as f32).collect());

/// One lane's layout, and its first and last temperature in units of cost.
pub type Start<'a> = (&'a [u32], (f64, f64));

/// Spends about `effort` estimated cycles on all the starts together, and then descends.
/// Returns their best layouts and the cycles spent.
pub fn anneal_replicas(
    model: &ReplicaModel,
    pairs: &Neighbourhood,
    starts: &[Start],
    effort: f64,
    stream: &mut Stream,
    control: &Control,
) -> (Vec<Layout>, f64) {
    let layouts: Vec<&[u32]> = starts.iter().map(|start| start.0).collect();
    let (mut replicas, cycles) = (Replicas::new(model, &layouts), model.cycles());
    let (mut sampler, began) = (Sampler::new(pairs, cycles, stream, control), control.seconds());
    let (mut work, mut tracks_best) = (0.0, false);
    let mut sweep = |replicas: &mut Replicas, pairs: &[[u16; 2]], scales, thresholds: &[f32]| {
        let swept = replicas.sweep(pairs, &Rule { scales, thresholds, max_jump: MAX_JUMP as f32 });
        work += cycles.0 * pairs.len() as f64 + cycles.1 * swept.swaps as f64;
        (swept, work)
    };
    let mut progress = 0.0;
    while progress < 1.0 && !control.halted() {
        if progress >= TRACK_BEST_FROM && !std::mem::replace(&mut tracks_best, true) {
            replicas.track_best();
        }
        let scales = std::array::from_fn(|lane| {
            let (hot, cold) = starts[lane % starts.len()].1;
            ((hot * (cold / hot).powf(progress) / model.unit) as f32).max(1e-6)
        });
        sampler.round(model.locations, stream, |pairs, first| {
            let (swept, work) = sweep(&mut replicas, pairs, scales, &THRESHOLDS[first..]);
            progress = work / effort;
            Sweep { jump: swept.jump / REPLICAS_PER_RUN, ..swept }
        });
        progress = progress.max(control.share_gone(began));
    }
    if !tracks_best {
        replicas.track_best();
    }
    sampler.descend(MAX_REPLICA_PASSES, CHUNK / 4, |pairs| {
        sweep(&mut replicas, pairs, [-1.0; MAX_LANES], &[1.0; CHUNK]).0
    });
    let set_up = SET_UP * (model.lanes() * pairs.pairs.len()) as f64;
    ((0..starts.len()).map(|lane| replicas.best_layout(lane)).collect(), work + set_up)
}
