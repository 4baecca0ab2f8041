//! What makes a layout invalid.
//!
//! Today's layout was measured, not designed. So a facility that stays needs its size and its place
//! only within the measuring error, and two that stay need no clearance between them.

use super::geometry::{AXES, Rect};
use super::problem::{Problem, TOLERANCE};
use super::shape::Shape;

/// The shares by which a measured side, and an area worked out from two, may be out.
const MEASURING: f64 = 0.02;
const MEASURED_AREA: f64 = 0.041;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// It is fixed somewhere else.
    Moved,
    Area,
    /// Too narrow for its limits.
    Narrow,
    Footprint,
    Outside,
    /// On this blocked area.
    Blocked(usize),
    /// On this earlier facility.
    Overlap(usize),
    /// Within the clearance of this earlier facility.
    Near(usize),
}

/// What a layout may be out by.
#[derive(Clone, Copy, Debug)]
pub struct Slack {
    /// Of an area or a side.
    pub share: f64,
    pub length: f64,
}

impl Problem {
    pub fn usual_slack(&self) -> Slack {
        Slack { share: TOLERANCE, length: TOLERANCE * self.span }
    }

    pub fn is_valid(&self, layout: &[Rect]) -> bool {
        self.faults(layout, self.usual_slack()).next().is_none()
    }

    /// Each fault, with the facility that has it.
    pub fn faults<'a>(
        &'a self,
        layout: &'a [Rect],
        slack: Slack,
    ) -> impl Iterator<Item = (usize, Fault)> + 'a {
        layout.iter().enumerate().flat_map(move |(facility, rect)| {
            self.faults_of(facility, rect, &layout[..facility], slack).map(move |x| (facility, x))
        })
    }

    /// The faults of one facility if it stood at `rect`, among the first facilities of a layout.
    pub fn faults_of<'a>(
        &'a self,
        facility: usize,
        rect: &'a Rect,
        others: &'a [Rect],
        slack: Slack,
    ) -> impl Iterator<Item = Fault> + 'a {
        let (is_fixed, stays) = (self.shapes[facility].is_fixed(), self.is_at_home(facility, rect));
        let inner = if stays { rect.trimmed(MEASURING) } else { *rect };
        let outside = (inner.overhang(&self.hall) > slack.length).then_some(Fault::Outside);
        // A door may be in a wall.
        let blocked = if is_fixed && rect.area() == 0.0 { &[][..] } else { &self.blocked };
        let blocked = blocked.iter().enumerate().filter(move |(_, area)| {
            rect.gap(area) < -slack.length && !(stays && only_grazes(rect, area))
        });
        let others = others.iter().enumerate().filter(move |x| x.0 != facility);
        let clashes = others.filter_map(move |(other, at)| {
            let gap = rect.gap(at) + slack.length;
            if gap >= self.clearance || self.may_stay_together([facility, other], [rect, at]) {
                None
            } else if is_fixed && self.shapes[other].is_fixed() {
                // No search can part these two, so only a true overlap counts.
                (gap < 0.0 && rect.area() * at.area() > 0.0).then_some(Fault::Overlap(other))
            } else {
                Some(if gap < 0.0 { Fault::Overlap(other) } else { Fault::Near(other) })
            }
        });
        let own = match stays {
            true => {
                let measured = Slack { share: MEASURING, ..slack };
                shape_fault(self.homes[facility].shape, rect, measured, MEASURED_AREA)
            }
            false => shape_fault(self.shapes[facility], rect, slack, slack.share),
        };
        own.into_iter().chain(outside).chain(blocked.map(|x| Fault::Blocked(x.0))).chain(clashes)
    }

    /// Whether a facility could keep its place of today, if the others made room.
    pub fn may_stay(&self, facility: usize) -> bool {
        let faults = |home| self.faults_of(facility, home, &[], self.usual_slack());
        self.homes.get(facility).is_some_and(|home| faults(&home.rect).next().is_none())
    }

    /// Whether both stand at home, and overlap by no more than the measuring error.
    pub fn may_stay_together(&self, [a, b]: [usize; 2], [first, second]: [&Rect; 2]) -> bool {
        self.is_at_home(a, first)
            && self.is_at_home(b, second)
            && first.trimmed(MEASURING).gap(&second.trimmed(MEASURING)) >= -TOLERANCE * self.span
    }
}

/// The smaller of the two sets the allowance, so that a large room cannot swallow a pillar.
fn only_grazes(rect: &Rect, area: &Rect) -> bool {
    AXES.into_iter().any(|x| rect.gap_along(x, area) >= -MEASURING * rect.size[x].min(area.size[x]))
}

fn shape_fault(shape: Shape, rect: &Rect, slack: Slack, area_share: f64) -> Option<Fault> {
    let is_about = |found: f64, due: f64| (found - due).abs() <= slack.share * due;
    let [width, depth] = rect.size;
    match shape {
        Shape::Fixed(at) => (at.difference(rect) > slack.length).then_some(Fault::Moved),
        Shape::Area { area, .. } if (rect.area() - area).abs() > area_share * area => {
            Some(Fault::Area)
        }
        Shape::Area { least_side, .. } => {
            (width.min(depth) < least_side * (1.0 - slack.share)).then_some(Fault::Narrow)
        }
        Shape::Footprint { size, turns } => {
            let is = |width, depth| is_about(width, size[0]) && is_about(depth, size[1]);
            (!(is(width, depth) || turns && is(depth, width))).then_some(Fault::Footprint)
        }
    }
}
