//! A large layout is settled a tile at a time, since one program's work grows with the square.

use super::program::{EXACT_LENGTHS, settle, step_cycles};
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::workshop::Workshop;

/// Up to so many facilities are settled at once, and more in tiles of about so many.
const MOST_AT_ONCE: usize = 400;
const TILE: f64 = 110.0;
/// The solver's steps in all the settlings of one layout.
const USUAL_STEPS: f64 = 30.0;

/// As [`settle`], with every facility loose that may move.
pub fn settle_all(workshop: &Workshop, rough: &[Rect], favoured: usize) -> (Layout, f64) {
    let (mut order, mut layout, mut work) = (workshop.movable.clone(), rough.to_vec(), 0.0);
    if order.len() <= MOST_AT_ONCE {
        return settle(workshop, rough, &order, favoured);
    }
    let sort = |facilities: &mut [usize], axis: usize| {
        facilities.sort_by(|&a, &b| rough[a].centre()[axis].total_cmp(&rough[b].centre()[axis]));
    };
    let (size, count) = (workshop.problem.hall.size, order.len() as f64);
    let strips = (count / TILE * size[favoured] / size[1 - favoured]).sqrt().round();
    let strip = (count / strips.clamp(1.0, count / TILE)).ceil() as usize;
    let tile = strip.div_ceil((strip as f64 / TILE).round().max(1.0) as usize);
    sort(&mut order, favoured);
    // The second pass has its tiles on the seams of the first.
    for is_shifted in [false, true] {
        for strip in pieces(&order, strip, is_shifted) {
            let mut strip = strip.to_vec();
            sort(&mut strip, 1 - favoured);
            for tile in pieces(&strip, tile, is_shifted).take_while(|_| !workshop.control.stopped())
            {
                let more;
                (layout, more) = settle(workshop, &layout, tile, favoured);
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

/// Estimated cycles for the settling that follows an anneal.
pub fn settling_cycles(workshop: &Workshop) -> f64 {
    let count = workshop.movable.len();
    let rows = 17 * count + 2 * workshop.problem.links.len().min(EXACT_LENGTHS as usize * count);
    match count <= MOST_AT_ONCE {
        true => USUAL_STEPS * step_cycles(rows, count),
        false => USUAL_STEPS * 2.0 * step_cycles(rows, TILE as usize),
    }
}
