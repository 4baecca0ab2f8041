//! A large layout is better mended in patches than heated as a whole, which breaks as much as it
//! mends.

use super::found::Found;
use crate::blocks::convex::settle;
use crate::blocks::floating;
use crate::blocks::schedule::Schedule;
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::random::Stream;

/// The facilities of a patch, and how many times as many are settled afterwards.
const FEWEST_PATCHED: f64 = 7.0;
const MOST_PATCHED: f64 = 20.0;
const RIM: f64 = 2.0;
/// A patch may be up to e to twice this times as long as it is wide.
const STRETCHING: f64 = 0.4;
/// Its anneal's estimated cycles are this, times its facilities to the power of 1.5.
const PATCH_EFFORT: f64 = 1.5e5;
/// In a layout that is not valid.
const PATCH_STRICTNESS: f64 = 3.0;
/// A patch that costs more than this for each of its facilities is not worth settling.
const HOPE: f64 = 0.03;

/// Anneals a few neighbours while the others stand still: around an overlap, if there is one.
/// Returns the layout if it is worth a look, and the estimated cycles spent.
pub fn patched(
    workshop: &Workshop,
    start: &Found,
    heat: f64,
    stream: &mut Stream,
) -> Result<(Option<Found>, f64), Stopped> {
    let near = neighbours(workshop, start, stream);
    let count = FEWEST_PATCHED + (MOST_PATCHED - FEWEST_PATCHED) * stream.unit();
    let [hot, loose] = [count, RIM * count].map(|x| &near[..near.len().min(x as usize)]);
    let strictness = if start.is_valid() { 1.0 } else { PATCH_STRICTNESS };
    let schedule = Schedule {
        effort: PATCH_EFFORT * count.powf(1.5),
        heat,
        strictness,
        deadline: workshop.control.time_limit(),
    };
    let (rough, work) = floating::anneal(workshop, &start.layout, hot, schedule, stream)?;
    if start.is_valid() && workshop.problem.cost(&rough) > start.cost + HOPE * count {
        return Ok((None, work));
    }
    let (layout, more) = settle(workshop, &rough, loose, stream.below(2));
    Ok((Some(Found::of(workshop, &layout)), work + more))
}

/// The facilities that may move, from the middle of the patch outwards.
fn neighbours(workshop: &Workshop, start: &Found, stream: &mut Stream) -> Vec<usize> {
    let (mut near, layout) = (workshop.movable.clone(), &start.layout);
    let mut passed = start.flaw * stream.unit();
    let flawed = near.iter().take_while(|_| !start.is_valid()).find(|&&facility| {
        passed -= workshop.overlap(layout, facility);
        passed < 0.0
    });
    let centre = layout[*flawed.unwrap_or(&near[stream.below(near.len())])].centre();
    let squash = (STRETCHING * (2.0 * stream.unit() - 1.0)).exp();
    let remoteness = |&facility: &usize| {
        let at = layout[facility].centre();
        ((at[0] - centre[0]).abs() * squash).max((at[1] - centre[1]).abs() / squash)
    };
    near.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
    near
}
