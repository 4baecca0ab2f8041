//! The changes that a floating rectangle may try.

use crate::blocks::bodies::Body;
use crate::blocks::geometry::AXES;
use crate::blocks::shape::Shape;
use crate::blocks::workshop::Workshop;
use crate::common::random::Stream;

/// The chance that a jump lines an edge up with the partner's.
const FLUSH: f64 = 0.55;
/// How far else it may slide along the partner: at 1, until they meet corner to corner.
const SLIDE: f32 = 0.55;

/// The forms that one facility's body may take, and where.
#[derive(Clone, Copy)]
pub struct Freedom {
    /// A quarter of the area, or 0 for a footprint.
    quarter: f32,
    /// The least and the greatest half width, without the margin.
    widths: [f32; 2],
    turns: bool,
    margin: f32,
    /// The hall's far corner, with the margin.
    corner: [f32; 2],
}

/// Uniform from -1 to 1.
#[inline(always)]
fn either_way(stream: &mut Stream) -> f32 {
    2.0 * stream.unit() as f32 - 1.0
}

impl Freedom {
    pub fn of(workshop: &Workshop, facility: usize) -> Self {
        let (problem, shape) = (&workshop.problem, workshop.problem.shapes[facility]);
        let [upright, flat] =
            [[1.0, 1e18], [1e18, 1.0]].map(|x| shape.nearest(x, problem.hall.size));
        let margin = problem.clearance / 2.0;
        Self {
            quarter: if let Shape::Area { area, .. } = shape { area as f32 / 4.0 } else { 0.0 },
            widths: [upright[0] as f32 / 2.0, flat[0] as f32 / 2.0],
            turns: upright != flat,
            margin: margin as f32,
            corner: problem.hall.size.map(|side| (side + margin) as f32),
        }
    }

    #[inline(always)]
    pub fn is_flexible(&self) -> bool {
        self.quarter > 0.0
    }

    #[inline(always)]
    pub fn inside(&self, mut body: Body) -> Body {
        for axis in AXES {
            let (least, most) =
                (body.half[axis] - self.margin, self.corner[axis] - body.half[axis]);
            body.centre[axis] = between(body.centre[axis], least, most);
        }
        body
    }

    /// The halves of a flexible body of about this half width.
    #[inline(always)]
    fn with_width(&self, half_width: f32) -> [f32; 2] {
        let width = between(half_width - self.margin, self.widths[0], self.widths[1]);
        [width + self.margin, self.quarter / width + self.margin]
    }

    /// The halves that are most like those of another body.
    #[inline(always)]
    fn like(&self, own: [f32; 2], model: [f32; 2]) -> [f32; 2] {
        if self.is_flexible() {
            self.with_width((own[0] * own[1] * model[0] / model[1]).sqrt())
        } else if self.turns && (own[0] - own[1]) * (model[0] - model[1]) < 0.0 {
            [own[1], own[0]]
        } else {
            own
        }
    }

    #[inline(always)]
    pub fn shifted(&self, mut body: Body, step: f32, stream: &mut Stream) -> Body {
        const WAYS: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [1.0, 0.0], [0.0, 1.0]];
        let (way, length) = (WAYS[stream.below(4)], step * either_way(stream));
        body.centre = [body.centre[0] + way[0] * length, body.centre[1] + way[1] * length];
        self.inside(body)
    }

    /// With new halves, and its centre, an edge or a corner where it was.
    #[inline(always)]
    fn anchored(&self, body: Body, half: [f32; 2], stream: &mut Stream) -> Body {
        let (x, y) = stream.two_below(3, 3);
        let centre = [
            body.centre[0] + (x as f32 - 1.0) * (half[0] - body.half[0]),
            body.centre[1] + (y as f32 - 1.0) * (half[1] - body.half[1]),
        ];
        self.inside(Body { centre, half })
    }

    /// A flexible body, with its longer side changed by up to about `step`.
    #[inline(always)]
    pub fn stretched(&self, body: Body, step: f32, stream: &mut Stream) -> Body {
        let change = step * either_way(stream) / (step + body.half[0] + body.half[1]);
        self.anchored(body, self.with_width(body.half[0] * (1.0 + change)), stream)
    }

    #[inline(always)]
    pub fn turned(&self, body: Body, stream: &mut Stream) -> Body {
        self.anchored(body, self.like(body.half, [body.half[1], body.half[0]]), stream)
    }

    /// Against one of a partner's sides.
    #[inline(always)]
    pub fn beside(&self, body: Body, partner: &Body, stream: &mut Stream) -> Body {
        let (side, form) = stream.two_below(4, 4);
        let (axis, sign) = (side % 2, (side / 2) as f32 * 2.0 - 1.0);
        let half = match form {
            0 => self.like(body.half, [body.half[1], body.half[0]]),
            1 if self.is_flexible() => {
                // As long as the side that it lies against.
                let width = self.quarter / (partner.half[1] - self.margin).max(1e-6) + self.margin;
                self.with_width(if axis == 0 { width } else { partner.half[0] })
            }
            _ => body.half,
        };
        let (along, is_flush) = (either_way(stream), stream.unit() < FLUSH);
        let offset = |at: usize| match at == axis {
            true => sign * (partner.half[at] + half[at]),
            false if is_flush => along.signum() * (partner.half[at] - half[at]),
            false => SLIDE * along * along.abs() * (partner.half[at] + half[at]),
        };
        let centre = [partner.centre[0] + offset(0), partner.centre[1] + offset(1)];
        self.inside(Body { centre, half })
    }

    #[inline(always)]
    pub fn anywhere(&self, body: Body, stream: &mut Stream) -> Body {
        let centre = [self.corner[0] * stream.unit() as f32, self.corner[1] * stream.unit() as f32];
        self.inside(Body { centre, ..body })
    }

    /// In another's place, and in its form too if `mimics`.
    #[inline(always)]
    pub fn instead_of(&self, body: Body, other: &Body, mimics: bool) -> Body {
        let half = if mimics { self.like(body.half, other.half) } else { body.half };
        self.inside(Body { centre: other.centre, half })
    }

    /// Past a neighbour that passes it too, so that together they span what they did.
    #[inline(always)]
    pub fn past(&self, mut body: Body, other: &Body) -> Body {
        let way = [other.centre[0] - body.centre[0], other.centre[1] - body.centre[1]];
        let gap = |axis: usize| way[axis].abs() - body.half[axis] - other.half[axis];
        let axis = usize::from(gap(1) > gap(0));
        body.centre[axis] =
            other.centre[axis] + way[axis].signum() * (other.half[axis] - body.half[axis]);
        self.inside(body)
    }
}

/// As `clamp`, without its checks.
#[inline(always)]
pub fn between(value: f32, least: f32, most: f32) -> f32 {
    let value = if value < most { value } else { most };
    if value > least { value } else { least }
}
