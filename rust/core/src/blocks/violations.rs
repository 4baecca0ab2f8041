//! The rules that a valid layout keeps to.
//!
//! The current layout comes from measurements. So a facility that stays at home needs its size and
//! its place only within the measuring error, and two that stay need no clearance.

use super::geometry::{AXES, Rect};
use super::problem::{Problem, TOLERANCE};
use super::shape::Shape;

/// The relative errors allowed in a measured side, and in an area worked out from two sides.
const SIDE_ERROR: f64 = 0.02;
const AREA_ERROR: f64 = 0.041;

pub enum Violation {
    /// The facility is fixed somewhere else.
    Moved,
    Area,
    /// A side is shorter than the minimum.
    Narrow,
    Footprint,
    Outside,
    /// The facility overlaps this blocked area.
    Blocked(usize),
    /// The facility overlaps this earlier facility.
    Overlap(usize),
    /// The facility is within the clearance of this earlier facility.
    Near(usize),
}

/// The errors that do not count as violations.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// The relative error of an area or a side.
    pub share: f64,
    pub length: f64,
}

impl Problem {
    pub fn tolerance(&self) -> Tolerance {
        Tolerance { share: TOLERANCE, length: TOLERANCE * self.span }
    }

    pub fn is_valid(&self, layout: &[Rect]) -> bool {
        self.violations(layout).next().is_none()
    }

    /// Each violation, with the facility that has it.
    pub fn violations(&self, layout: &[Rect]) -> impl Iterator<Item = (usize, Violation)> {
        layout.iter().enumerate().flat_map(move |(facility, rect)| {
            self.violations_of(facility, rect, &layout[..facility], self.tolerance())
                .map(move |x| (facility, x))
        })
    }

    /// A facility's violations if it stood at `rect`. `others` is a layout or its first part.
    pub fn violations_of(
        &self,
        facility: usize,
        rect: &Rect,
        others: &[Rect],
        tolerance: Tolerance,
    ) -> impl Iterator<Item = Violation> {
        let (is_fixed, stays) = (self.shapes[facility].is_fixed(), self.is_at_home(facility, rect));
        let inner = if stays { rect.trimmed(SIDE_ERROR) } else { *rect };
        let outside = (inner.overhang(&self.hall) > tolerance.length).then_some(Violation::Outside);
        // A door may be in a wall.
        let blocked = if is_fixed && rect.area() == 0.0 { &[][..] } else { &self.blocked };
        let blocked = blocked.iter().enumerate().filter(move |(_, area)| {
            rect.gap(area) < -tolerance.length && !(stays && only_grazes(rect, area))
        });
        let others = others.iter().enumerate().filter(move |x| x.0 != facility);
        let clashes = others.filter_map(move |(other, at)| {
            let gap = rect.gap(at) + tolerance.length;
            if gap >= self.clearance || self.may_stay_together([facility, other], [rect, at]) {
                None
            } else if is_fixed && self.shapes[other].is_fixed() {
                // No search can part these two, so only a true overlap counts.
                (gap < 0.0 && rect.area() * at.area() > 0.0).then_some(Violation::Overlap(other))
            } else {
                Some(if gap < 0.0 { Violation::Overlap(other) } else { Violation::Near(other) })
            }
        });
        let own = if stays {
            let measured = Tolerance { share: SIDE_ERROR, ..tolerance };
            shape_violation(self.homes[facility].shape, rect, measured, AREA_ERROR)
        } else {
            shape_violation(self.shapes[facility], rect, tolerance, tolerance.share)
        };
        let blocked = blocked.map(|area| Violation::Blocked(area.0));
        own.into_iter().chain(outside).chain(blocked).chain(clashes)
    }

    /// Whether a facility could stay at home, if the others made room.
    pub fn may_stay(&self, facility: usize) -> bool {
        let violations = |home| self.violations_of(facility, home, &[], self.tolerance());
        self.homes.get(facility).is_some_and(|home| violations(&home.rect).next().is_none())
    }

    /// Whether both stand at home, and overlap by no more than the measuring error.
    pub fn may_stay_together(&self, [a, b]: [usize; 2], [first, second]: [&Rect; 2]) -> bool {
        self.is_at_home(a, first)
            && self.is_at_home(b, second)
            && first.trimmed(SIDE_ERROR).gap(&second.trimmed(SIDE_ERROR)) >= -TOLERANCE * self.span
    }
}

/// Whether an overlap is within the measuring error of the smaller rectangle. With that of the
/// larger, a room could swallow a pillar.
fn only_grazes(rect: &Rect, area: &Rect) -> bool {
    AXES.into_iter()
        .any(|x| rect.gap_along(x, area) >= -SIDE_ERROR * rect.size[x].min(area.size[x]))
}

fn shape_violation(
    shape: Shape,
    rect: &Rect,
    tolerance: Tolerance,
    area_share: f64,
) -> Option<Violation> {
    let is_about = |actual: f64, wanted: f64| (actual - wanted).abs() <= tolerance.share * wanted;
    let [width, depth] = rect.size;
    match shape {
        Shape::Fixed(at) => (at.difference(rect) > tolerance.length).then_some(Violation::Moved),
        Shape::Area { area, .. } if (rect.area() - area).abs() > area_share * area => {
            Some(Violation::Area)
        }
        Shape::Area { min_side, .. } => {
            (width.min(depth) < min_side * (1.0 - tolerance.share)).then_some(Violation::Narrow)
        }
        Shape::Footprint { size, turns } => {
            let is = |width, depth| is_about(width, size[0]) && is_about(depth, size[1]);
            (!(is(width, depth) || turns && is(depth, width))).then_some(Violation::Footprint)
        }
    }
}
