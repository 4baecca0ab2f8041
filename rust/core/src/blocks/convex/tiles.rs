//! Refines a large layout one tile at a time, since the work of one cone program is quadratic.

use super::program::{refine, step_cycles};
use crate::blocks::geometry::{Layout, Rect, sort_by_centre};
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::tuning::*;

/// Calls [`refine`] on all movable facilities.
pub fn refine_all(instance: &ScaledInstance, rough: &[Rect], tie_axis: usize) -> (Layout, f64) {
    let (mut order, mut layout, mut work) = (instance.movable.clone(), rough.to_vec(), 0.0);
    if order.len() <= MAX_REFINED {
        return refine(instance, rough, &order, tie_axis);
    }
    let (size, count) = (instance.problem.hall.size, order.len() as f64);
    let strips = (count / TILE_FACILITIES * size[tie_axis] / size[1 - tie_axis]).sqrt().round();
    let strip = (count / strips.clamp(1.0, count / TILE_FACILITIES)).ceil() as usize;
    let tile = strip.div_ceil((strip as f64 / TILE_FACILITIES).round().max(1.0) as usize);
    sort_by_centre(&mut order, rough, tie_axis);
    // The second pass shifts the tiles by half, so that they cover the first pass's borders.
    for is_shifted in [false, true] {
        for strip in pieces(&order, strip, is_shifted) {
            let mut strip = strip.to_vec();
            sort_by_centre(&mut strip, rough, 1 - tie_axis);
            for tile in pieces(&strip, tile, is_shifted).take_while(|_| !instance.control.stopped())
            {
                let more;
                (layout, more) = refine(instance, &layout, tile, tie_axis);
                work += more;
            }
        }
    }
    (layout, work)
}

fn pieces(all: &[usize], length: usize, is_shifted: bool) -> impl Iterator<Item = &[usize]> {
    let (first, rest) = all.split_at(all.len().min(length / 2 * usize::from(is_shifted)));
    first.chunks(length).chain(rest.chunks(length))
}

/// The estimated cycles of the refinement that follows an anneal.
pub fn refinement_cycles(instance: &ScaledInstance) -> f64 {
    let count = instance.movable.len();
    let rows = 17 * count + 2 * instance.problem.links.len().min(EXACT_LENGTHS[1] * count);
    let (passes, free) =
        if count <= MAX_REFINED { (1.0, count) } else { (2.0, TILE_FACILITIES as usize) };
    TYPICAL_SOLVER_STEPS * passes * step_cycles(rows, free)
}
