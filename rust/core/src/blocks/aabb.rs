//! Axis-aligned bounding boxes (AABBs) in single precision, stored for vector passes over them.

use super::geometry::{AXES, Rect};
use crate::common::lanes::{LANES, Lanes};

/// A length beyond any hall.
pub const FAR: f32 = 1e9;

/// A rectangle as its centre and half sizes. It includes half the clearance on every side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    pub centre: [f32; 2],
    pub half: [f32; 2],
}

impl Aabb {
    pub fn of(rect: &Rect) -> Self {
        Self { centre: rect.centre().map(|x| x as f32), half: rect.size.map(|x| x as f32 / 2.0) }
    }

    pub fn rect(&self) -> Rect {
        Rect::around(self.centre.map(f64::from), self.half.map(|x| 2.0 * f64::from(x)))
    }
}

/// One box in each lane of a vector.
#[derive(Clone, Copy)]
pub struct AabbLanes {
    pub centre: [Lanes; 2],
    half: [Lanes; 2],
}

/// How a box overlaps the box in each lane.
pub struct Penetration {
    /// The shortest move that ends the overlap, or 0 if there is no overlap.
    pub depth: Lanes,
    /// The move that would end the overlap along the other axis.
    pub breadth: Lanes,
}

impl AabbLanes {
    /// Packs boxes into vectors. The lanes that are left over overlap nothing.
    pub fn all_of(boxes: &[Aabb]) -> Vec<Self> {
        let empty = Self { centre: [Lanes::ZERO; 2], half: [Lanes::splat(-FAR); 2] };
        let mut groups = vec![empty; boxes.len().div_ceil(LANES)];
        boxes.iter().enumerate().for_each(|(index, aabb)| Self::set(&mut groups, index, aabb));
        groups
    }

    #[inline(always)]
    pub fn set(groups: &mut [Self], index: usize, aabb: &Aabb) {
        for axis in AXES {
            groups[index / LANES].centre[axis].0[index % LANES] = aabb.centre[axis];
            groups[index / LANES].half[axis].0[index % LANES] = aabb.half[axis];
        }
    }

    #[inline(always)]
    pub fn penetration(&self, aabb: &Aabb) -> Penetration {
        let x = (self.centre[0] - Lanes::splat(aabb.centre[0])).abs();
        let y = (self.centre[1] - Lanes::splat(aabb.centre[1])).abs();
        let across = self.half[0] + Lanes::splat(aabb.half[0]) - x;
        let along = self.half[1] + Lanes::splat(aabb.half[1]) - y;
        Penetration { depth: across.min(along).max(Lanes::ZERO), breadth: across.max(along) }
    }
}
