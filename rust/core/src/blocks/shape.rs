//! The rectangles that one facility may take.

use super::geometry::Rect;
use crate::common::points::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Any rectangle of this area. A limit on the aspect ratio is given as a minimum side.
    Area {
        area: f64,
        min_side: f64,
    },
    /// A rectangle of a given size, which may be turned by a right angle if `turns` is set.
    Footprint {
        size: Point,
        turns: bool,
    },
    Fixed(Rect),
}

impl Shape {
    pub fn area(&self) -> f64 {
        match *self {
            Self::Area { area, .. } => area,
            Self::Footprint { size, .. } | Self::Fixed(Rect { size, .. }) => size[0] * size[1],
        }
    }

    pub fn is_fixed(&self) -> bool {
        matches!(self, Self::Fixed(_))
    }

    pub fn scaled(&self, factor: f64) -> Self {
        match *self {
            Self::Area { area, min_side } => {
                Self::Area { area: area * factor * factor, min_side: min_side * factor }
            }
            Self::Footprint { size, turns } => {
                Self::Footprint { size: size.map(|side| side * factor), turns }
            }
            Self::Fixed(rect) => Self::Fixed(rect.scaled(factor)),
        }
    }

    /// The permitted size whose proportions are nearest to `wanted`. It fits `room` if any does.
    pub fn nearest(&self, wanted: Point, room: Point) -> Point {
        match *self {
            Self::Area { area, min_side } => {
                let is_rectangle = wanted[0] > 0.0 && wanted[1] > 0.0;
                let aspect = if is_rectangle { wanted[0] / wanted[1] } else { 1.0 };
                let width = (area * aspect).sqrt().max(area / room[1]).min(room[0]);
                let width = width.min(area / min_side).max(min_side);
                [width, area / width]
            }
            Self::Footprint { size: [width, depth], turns: true } => {
                let fits = |size: Point| {
                    size[0] <= room[0] * (1.0 + 1e-9) && size[1] <= room[1] * (1.0 + 1e-9)
                };
                let is_across = (wanted[0] - wanted[1]) * (width - depth) < 0.0;
                let liked = if is_across { [depth, width] } else { [width, depth] };
                let other = [liked[1], liked[0]];
                if fits(liked) || !fits(other) { liked } else { other }
            }
            Self::Footprint { size, .. } | Self::Fixed(Rect { size, .. }) => size,
        }
    }
}
