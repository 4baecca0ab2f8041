//! Large neighbourhood search (LNS): a few neighbouring facilities are annealed while the others
//! stand still. Reheating all of a large layout would undo as much as it improves.

use super::solution::Solution;
use crate::blocks::convex::refine;
use crate::blocks::penalty;
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::tuning::*;
use crate::common::control::Stopped;
use crate::common::order::sorted_by;
use crate::common::random::Stream;
use crate::search::cooling::Cooling;

/// Anneals one neighbourhood from a relative temperature. Returns the new layout, unless it is far
/// worse, and the estimated cycles spent.
pub fn step(
    instance: &ScaledInstance,
    start: &Solution,
    temperature: f64,
    stream: &mut Stream,
) -> Result<(Option<Solution>, f64), Stopped> {
    let (near, size) = (neighbours(instance, start, stream), stream.between(LNS_SIZE));
    let nearest = |count: f64| &near[..near.len().min(count as usize)];
    let factor = if start.is_valid() { 1.0 } else { LNS_REPAIR_PENALTY };
    let cooling = Cooling::new(temperature, LNS_CYCLES * size.powf(EFFORT_POWER), instance.control);
    let (rough, work) =
        penalty::anneal(instance, &start.layout, nearest(size), cooling, factor, stream)?;
    if start.is_valid() && instance.problem.cost(&rough) > start.cost + LNS_MAX_RISE * size {
        return Ok((None, work));
    }
    let (layout, more) = refine(instance, &rough, nearest(LNS_REFINED * size), stream.below(2));
    Ok((Some(Solution::of(instance, &layout)), work + more))
}

/// The movable facilities by their distance from a random one, which has an overlap if any has.
fn neighbours(instance: &ScaledInstance, start: &Solution, stream: &mut Stream) -> Vec<usize> {
    let (near, layout) = (&instance.movable, &start.layout);
    let mut passed = start.overlap * stream.unit();
    let overlapping = near.iter().take_while(|_| !start.is_valid()).find(|&&facility| {
        passed -= instance.overlap(layout, facility);
        passed < 0.0
    });
    let centre = layout[*overlapping.unwrap_or(&near[stream.below(near.len())])].centre();
    let stretch = (LNS_ELONGATION * (2.0 * stream.unit() - 1.0)).exp();
    sorted_by(near.iter().copied(), |facility| {
        let at = layout[facility].centre();
        ((at[0] - centre[0]).abs() * stretch).max((at[1] - centre[1]).abs() / stretch)
    })
}
