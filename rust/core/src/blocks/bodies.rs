//! Rectangles laid out for a vector pass over all of them.

use super::geometry::{AXES, Rect};
use crate::common::lanes::{LANES, Lanes};

/// Beyond any hall.
pub const FAR: f32 = 1e9;

/// A rectangle with half the clearance around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Body {
    pub centre: [f32; 2],
    pub half: [f32; 2],
}

impl Body {
    pub fn of(rect: &Rect) -> Self {
        Self { centre: rect.centre().map(|x| x as f32), half: rect.size.map(|x| x as f32 / 2.0) }
    }

    pub fn rect(&self) -> Rect {
        Rect::around(self.centre.map(f64::from), self.half.map(|x| 2.0 * f64::from(x)))
    }
}

/// A vector's worth of bodies.
#[derive(Clone, Copy)]
pub struct Group {
    pub centre: [Lanes; 2],
    half: [Lanes; 2],
}

/// How a body lies to each of a group.
pub struct Meeting {
    /// How far it must move to be clear; 0 if it is.
    pub depth: Lanes,
    /// How far it would have to move along the other axis.
    pub breadth: Lanes,
}

impl Group {
    /// Spare lanes overlap nothing.
    pub fn all_of(bodies: &[Body]) -> Vec<Self> {
        let empty = Self { centre: [Lanes::ZERO; 2], half: [Lanes::splat(-FAR); 2] };
        let mut groups = vec![empty; bodies.len().div_ceil(LANES)];
        bodies.iter().enumerate().for_each(|(index, body)| Self::put(&mut groups, index, body));
        groups
    }

    #[inline(always)]
    pub fn put(groups: &mut [Self], index: usize, body: &Body) {
        for axis in AXES {
            groups[index / LANES].centre[axis].0[index % LANES] = body.centre[axis];
            groups[index / LANES].half[axis].0[index % LANES] = body.half[axis];
        }
    }

    #[inline(always)]
    pub fn meet(&self, body: &Body) -> Meeting {
        let x = (self.centre[0] - Lanes::splat(body.centre[0])).abs();
        let y = (self.centre[1] - Lanes::splat(body.centre[1])).abs();
        let across = self.half[0] + Lanes::splat(body.half[0]) - x;
        let along = self.half[1] + Lanes::splat(body.half[1]) - y;
        Meeting { depth: across.min(along).max(Lanes::ZERO), breadth: across.max(along) }
    }
}
