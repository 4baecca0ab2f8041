//! Rectangles with their sides along the axes.

use bytemuck::{Pod, Zeroable};

use crate::common::points::Point;

pub const AXES: [usize; 2] = [0, 1];

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Rect {
    /// The corner nearest the origin.
    pub low: Point,
    /// Width and depth.
    pub size: Point,
}

/// Each facility's rectangle.
pub type Layout = Vec<Rect>;

/// Sorts the indices of rectangles by their centres along an axis.
pub fn sort_by_centre(indices: &mut [usize], rects: &[Rect], axis: usize) {
    indices.sort_by(|&a, &b| rects[a].centre()[axis].total_cmp(&rects[b].centre()[axis]));
}

impl Rect {
    #[inline(always)]
    pub fn around(centre: Point, size: Point) -> Self {
        Self { low: [centre[0] - size[0] / 2.0, centre[1] - size[1] / 2.0], size }
    }

    pub fn between(low: Point, high: Point) -> Self {
        Self { low, size: AXES.map(|axis| high[axis] - low[axis]) }
    }

    #[inline(always)]
    pub fn high(&self, axis: usize) -> f64 {
        self.low[axis] + self.size[axis]
    }

    #[inline(always)]
    pub fn centre(&self) -> Point {
        [self.low[0] + self.size[0] / 2.0, self.low[1] + self.size[1] / 2.0]
    }

    #[inline(always)]
    pub fn area(&self) -> f64 {
        self.size[0] * self.size[1]
    }

    /// The gap along one axis, which is negative if the two overlap along it.
    pub fn gap_along(&self, axis: usize, other: &Self) -> f64 {
        (other.low[axis] - self.high(axis)).max(self.low[axis] - other.high(axis))
    }

    /// The wider of the two gaps. If it is negative, one must move that far to clear the other.
    pub fn gap(&self, other: &Self) -> f64 {
        self.gap_along(0, other).max(self.gap_along(1, other))
    }

    /// The intersection of the two, if it has an area.
    pub fn shared(&self, other: &Self) -> Option<Self> {
        let low = AXES.map(|axis| self.low[axis].max(other.low[axis]));
        let both = Self::between(low, AXES.map(|axis| self.high(axis).min(other.high(axis))));
        (both.size[0] > 0.0 && both.size[1] > 0.0).then_some(both)
    }

    /// The rectangle with `margin` added on every side.
    #[inline(always)]
    pub fn grown(&self, margin: f64) -> Self {
        let Self { low: [x, y], size: [width, depth] } = *self;
        Self { low: [x - margin, y - margin], size: [width + 2.0 * margin, depth + 2.0 * margin] }
    }

    /// The rectangle with this share of its width or depth taken off every side.
    pub fn trimmed(&self, share: f64) -> Self {
        Self::around(self.centre(), self.size.map(|side| side * (1.0 - 2.0 * share)))
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { low: self.low.map(|x| x * factor), size: self.size.map(|x| x * factor) }
    }

    /// How far this sticks out of `outer`. The result is not positive if it is inside.
    pub fn overhang(&self, outer: &Self) -> f64 {
        let along = |axis: usize| {
            (outer.low[axis] - self.low[axis]).max(self.high(axis) - outer.high(axis))
        };
        along(0).max(along(1))
    }

    /// The rectangle after the shortest shift that brings it inside `outer`.
    pub fn within(&self, outer: &Self) -> Self {
        let low = |axis: usize| {
            self.low[axis].min(outer.high(axis) - self.size[axis]).max(outer.low[axis])
        };
        Self { low: AXES.map(low), ..*self }
    }

    /// The largest difference between the two in a corner's coordinate or a side.
    #[inline(always)]
    pub fn difference(&self, other: &Self) -> f64 {
        let along = |axis: usize| {
            (self.low[axis] - other.low[axis]).abs().max((self.size[axis] - other.size[axis]).abs())
        };
        along(0).max(along(1))
    }
}
