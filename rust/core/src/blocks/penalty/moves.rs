//! The moves of penalty annealing. Each returns a new box for one facility.

use crate::blocks::aabb::Aabb;
use crate::blocks::geometry::AXES;
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::shape::Shape;
use crate::blocks::tuning::*;
use crate::common::random::Stream;

/// The shapes and places that one facility's box may take.
#[derive(Clone, Copy)]
pub struct Domain {
    /// A quarter of the area, or 0 for a footprint.
    quarter_area: f32,
    /// The least and the greatest half width, without the margin.
    widths: [f32; 2],
    turns: bool,
    margin: f32,
    /// The hall's far corner, with the margin.
    corner: [f32; 2],
}

/// A uniform draw between -1 and 1.
#[inline(always)]
fn signed_unit(stream: &mut Stream) -> f32 {
    2.0 * stream.unit() as f32 - 1.0
}

impl Domain {
    pub fn of(instance: &ScaledInstance, facility: usize) -> Self {
        let (problem, shape) = (&instance.problem, instance.problem.shapes[facility]);
        let [upright, flat] =
            [[1.0, 1e18], [1e18, 1.0]].map(|x| shape.nearest(x, problem.hall.size));
        let margin = problem.clearance / 2.0;
        let area = if let Shape::Area { area, .. } = shape { area } else { 0.0 };
        Self {
            quarter_area: area as f32 / 4.0,
            widths: [upright[0] as f32 / 2.0, flat[0] as f32 / 2.0],
            turns: upright != flat,
            margin: margin as f32,
            corner: problem.hall.size.map(|side| (side + margin) as f32),
        }
    }

    #[inline(always)]
    pub fn is_flexible(&self) -> bool {
        self.quarter_area > 0.0
    }

    #[inline(always)]
    pub fn inside(&self, mut aabb: Aabb) -> Aabb {
        for axis in AXES {
            let (least, most) =
                (aabb.half[axis] - self.margin, self.corner[axis] - aabb.half[axis]);
            aabb.centre[axis] = clamp(aabb.centre[axis], least, most);
        }
        aabb
    }

    /// The half sizes of a flexible box of about this half width.
    #[inline(always)]
    fn with_width(&self, half_width: f32) -> [f32; 2] {
        let width = clamp(half_width - self.margin, self.widths[0], self.widths[1]);
        [width + self.margin, self.quarter_area / width + self.margin]
    }

    /// The permitted half sizes whose proportions are nearest to those of `model`.
    #[inline(always)]
    fn shaped_like(&self, own: [f32; 2], model: [f32; 2]) -> [f32; 2] {
        if self.is_flexible() {
            self.with_width((own[0] * own[1] * model[0] / model[1]).sqrt())
        } else if self.turns && (own[0] - own[1]) * (model[0] - model[1]) < 0.0 {
            [own[1], own[0]]
        } else {
            own
        }
    }

    /// Shifts the box by up to `step` along x (axis 0) or y (axis 1), without a branch.
    #[inline(always)]
    pub fn shifted(&self, mut aabb: Aabb, step: f32, stream: &mut Stream) -> Aabb {
        let (axis, length) = (stream.below(2) as f32, step * signed_unit(stream));
        aabb.centre = [aabb.centre[0] + (1.0 - axis) * length, aabb.centre[1] + axis * length];
        self.inside(aabb)
    }

    /// Gives the box new half sizes, and keeps its centre, an edge or a corner in place.
    #[inline(always)]
    fn anchored(&self, aabb: Aabb, half: [f32; 2], stream: &mut Stream) -> Aabb {
        let (x, y) = stream.two_below(3, 3);
        let centre = [
            aabb.centre[0] + (x as f32 - 1.0) * (half[0] - aabb.half[0]),
            aabb.centre[1] + (y as f32 - 1.0) * (half[1] - aabb.half[1]),
        ];
        self.inside(Aabb { centre, half })
    }

    /// Changes the longer side of a flexible box by up to about `step`.
    #[inline(always)]
    pub fn stretched(&self, aabb: Aabb, step: f32, stream: &mut Stream) -> Aabb {
        let change = step * signed_unit(stream) / (step + aabb.half[0] + aabb.half[1]);
        self.anchored(aabb, self.with_width(aabb.half[0] * (1.0 + change)), stream)
    }

    #[inline(always)]
    pub fn turned(&self, aabb: Aabb, stream: &mut Stream) -> Aabb {
        self.anchored(aabb, self.shaped_like(aabb.half, [aabb.half[1], aabb.half[0]]), stream)
    }

    /// Puts the box against one of a partner's sides.
    #[inline(always)]
    pub fn beside(&self, aabb: Aabb, partner: &Aabb, stream: &mut Stream) -> Aabb {
        let (side, reshape) = stream.two_below(4, 4);
        let (axis, sign) = (side % 2, (side / 2) as f32 * 2.0 - 1.0);
        let half = match reshape {
            0 => self.shaped_like(aabb.half, [aabb.half[1], aabb.half[0]]),
            1 if self.is_flexible() => {
                // The box becomes as long as the side that it lies against.
                let width =
                    self.quarter_area / (partner.half[1] - self.margin).max(1e-6) + self.margin;
                self.with_width(if axis == 0 { width } else { partner.half[0] })
            }
            _ => aabb.half,
        };
        let (along, is_flush) = (signed_unit(stream), stream.unit() < FLUSH_CHANCE);
        let offset = |at: usize| match at == axis {
            true => sign * (partner.half[at] + half[at]),
            false if is_flush => along.signum() * (partner.half[at] - half[at]),
            false => JUMP_SLIDE * along * along.abs() * (partner.half[at] + half[at]),
        };
        let centre = [partner.centre[0] + offset(0), partner.centre[1] + offset(1)];
        self.inside(Aabb { centre, half })
    }

    #[inline(always)]
    pub fn anywhere(&self, aabb: Aabb, stream: &mut Stream) -> Aabb {
        let centre = [self.corner[0] * stream.unit() as f32, self.corner[1] * stream.unit() as f32];
        self.inside(Aabb { centre, ..aabb })
    }

    /// Puts the box at another's centre, and in its proportions too if `copies_shape` is set.
    #[inline(always)]
    pub fn instead_of(&self, aabb: Aabb, other: &Aabb, copies_shape: bool) -> Aabb {
        let half = if copies_shape { self.shaped_like(aabb.half, other.half) } else { aabb.half };
        self.inside(Aabb { centre: other.centre, half })
    }

    /// Moves the box past a neighbour. If that does the same, the two span what they did before.
    #[inline(always)]
    pub fn past(&self, mut aabb: Aabb, other: &Aabb) -> Aabb {
        let offset = [other.centre[0] - aabb.centre[0], other.centre[1] - aabb.centre[1]];
        let gap = |axis: usize| offset[axis].abs() - aabb.half[axis] - other.half[axis];
        let axis = usize::from(gap(1) > gap(0));
        aabb.centre[axis] =
            other.centre[axis] + offset[axis].signum() * (other.half[axis] - aabb.half[axis]);
        self.inside(aabb)
    }
}

/// Works like `f32::clamp`, without its checks.
#[inline(always)]
pub fn clamp(value: f32, least: f32, most: f32) -> f32 {
    let value = if value < most { value } else { most };
    if value > least { value } else { least }
}
