//! What makes a layout invalid.

use super::geometry::Rect;
use super::problem::{Problem, TOLERANCE};
use super::shape::Shape;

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
        let is_fixed = self.shapes[facility].is_fixed();
        let outside = (rect.overhang(&self.hall) > slack.length).then_some(Fault::Outside);
        // A door may be in a wall.
        let blocked = if is_fixed && rect.area() == 0.0 { &[][..] } else { &self.blocked };
        let blocked = blocked.iter().enumerate().filter(move |x| rect.gap(x.1) < -slack.length);
        let others = others.iter().enumerate().filter(move |x| x.0 != facility);
        let clashes = others.filter_map(move |(other, at)| {
            let gap = rect.gap(at) + slack.length;
            if gap >= self.clearance {
                None
            } else if is_fixed && self.shapes[other].is_fixed() {
                // No search can part these two, so only a true overlap counts.
                (gap < 0.0 && rect.area() * at.area() > 0.0).then_some(Fault::Overlap(other))
            } else {
                Some(if gap < 0.0 { Fault::Overlap(other) } else { Fault::Near(other) })
            }
        });
        let own = self.shape_fault(facility, rect, slack).into_iter().chain(outside);
        own.chain(blocked.map(|x| Fault::Blocked(x.0))).chain(clashes)
    }

    fn shape_fault(&self, facility: usize, rect: &Rect, slack: Slack) -> Option<Fault> {
        let is_about = |found: f64, due: f64| (found - due).abs() <= slack.share * due;
        let [width, depth] = rect.size;
        match self.shapes[facility] {
            Shape::Fixed(at) => (at.difference(rect) > slack.length).then_some(Fault::Moved),
            Shape::Area { area, .. } if !is_about(rect.area(), area) => Some(Fault::Area),
            Shape::Area { least_side, .. } => {
                (width.min(depth) < least_side * (1.0 - slack.share)).then_some(Fault::Narrow)
            }
            Shape::Footprint { size, turns } => {
                let is = |width, depth| is_about(width, size[0]) && is_about(depth, size[1]);
                (!(is(width, depth) || turns && is(depth, width))).then_some(Fault::Footprint)
            }
        }
    }
}
