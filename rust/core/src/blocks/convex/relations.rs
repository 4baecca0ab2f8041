//! Which rectangle lies left of which, or below it.

use crate::blocks::geometry::{AXES, Rect};

/// `before` must end along `axis` before `after` begins. Blocked areas are numbered after the
/// facilities.
pub struct Relation {
    pub axis: usize,
    pub before: usize,
    pub after: usize,
}

/// The axis along which two rectangles are further apart, or `tie_axis` if neither is.
pub fn separating_axis(first: &Rect, second: &Rect, tie_axis: usize) -> usize {
    let lead = first.gap_along(1 - tie_axis, second) - first.gap_along(tie_axis, second);
    if lead > 1e-5 { 1 - tie_axis } else { tie_axis }
}

/// The relations that keep each free rectangle off all others, less those implied by two others.
pub fn relations(rects: &[Rect], is_free: &[bool], tie_axis: usize) -> Vec<Relation> {
    let (count, words) = (rects.len(), rects.len().div_ceil(64));
    let mut all = Vec::new();
    // For each axis and rectangle, bit sets of the free rectangles after it and of all before it.
    let mut afters = AXES.map(|_| vec![0u64; count * words]);
    let mut befores = afters.clone();
    for second in 0..count {
        for first in (0..second).filter(|&first| is_free[first] || is_free[second]) {
            let axis = separating_axis(&rects[first], &rects[second], tie_axis);
            let is_first = rects[first].centre()[axis] <= rects[second].centre()[axis];
            let (before, after) = if is_first { (first, second) } else { (second, first) };
            afters[axis][before * words + after / 64] |= u64::from(is_free[after]) << (after % 64);
            befores[axis][after * words + before / 64] |= 1 << (before % 64);
            all.push(Relation { axis, before, after });
        }
    }
    all.retain(|&Relation { axis, before, after }| {
        let behind = &afters[axis][before * words..][..words];
        behind.iter().zip(&befores[axis][after * words..]).all(|(a, b)| a & b == 0)
    });
    all
}
