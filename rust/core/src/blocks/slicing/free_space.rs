//! The free area of any part of a hall with obstacles.

use crate::blocks::geometry::{AXES, Rect};
use crate::blocks::tuning::*;
use crate::common::order::sorted_by;

const EPSILON: f64 = 1e-9;

/// The hall, cut into strips at every edge of an obstacle, once along each axis.
pub struct FreeSpace {
    lines: [Vec<f64>; 2],
    /// Prefix sums of the free length across each strip, for each axis, strip and crossing line.
    free: [Vec<f64>; 2],
}

/// The line before a coordinate, and the share of the distance from there to the next line.
type Position = (usize, f64);

impl FreeSpace {
    /// `needed` is the facilities' area. Returns `None` if no obstacle is large enough to matter.
    pub fn new(hall: &Rect, obstacles: &[Rect], needed: f64) -> Option<Self> {
        let mut obstacles =
            sorted_by(obstacles.iter().filter_map(|x| x.shared(hall)), |x| -x.area());
        let spare = hall.area() - needed - obstacles.iter().map(Rect::area).sum::<f64>();
        let mut ignorable = SMALL_OBSTACLES_SHARE * spare;
        while let Some(small) = obstacles.pop_if(|x| x.area() < ignorable.min(SMALL_OBSTACLE)) {
            ignorable -= small.area();
        }
        obstacles.truncate(MAX_OBSTACLES);
        obstacles.first()?;
        let lines = AXES.map(|axis| {
            let edges = obstacles.iter().chain([hall]).flat_map(|x| [x.low[axis], x.high(axis)]);
            let mut lines = sorted_by(edges, |edge| edge);
            lines.dedup_by(|next, last| *next - *last < EPSILON);
            lines
        });
        let free = AXES.map(|axis| {
            let mut free = Vec::new();
            for strip in lines[axis].windows(2) {
                free.push(0.0);
                for cell in lines[1 - axis].windows(2) {
                    let mut middle = [(cell[0] + cell[1]) / 2.0; 2];
                    middle[axis] = (strip[0] + strip[1]) / 2.0;
                    let is_free =
                        obstacles.iter().all(|x| x.gap(&Rect::around(middle, [0.0; 2])) >= 0.0);
                    free.push(free[free.len() - 1] + if is_free { cell[1] - cell[0] } else { 0.0 });
                }
            }
            free
        });
        Some(Self { lines, free })
    }

    pub fn line_count(&self) -> usize {
        self.lines[0].len() + self.lines[1].len()
    }

    #[inline(always)]
    fn position(&self, axis: usize, at: f64) -> Position {
        let lines = &self.lines[axis];
        let line = lines[1..lines.len() - 1].iter().filter(|&&line| line <= at).count();
        (line, (at - lines[line]) / (lines[line + 1] - lines[line]))
    }

    /// The parts of `region` along an axis: where each begins and ends, and its free breadth.
    #[inline(always)]
    fn strips(&self, region: &Rect, axis: usize) -> impl Iterator<Item = (f64, f64, f64)> {
        let (lines, across) = (&self.lines[axis], 1 - axis);
        let (from, to) =
            (self.position(across, region.low[across]), self.position(across, region.high(across)));
        let (low, high) = (region.low[axis], region.high(axis));
        let strips =
            (self.position(axis, low).0..lines.len() - 1).take_while(move |&x| lines[x] < high);
        strips.map(move |strip| {
            let free = &self.free[axis][strip * self.lines[across].len()..];
            let up_to =
                |(line, share): Position| free[line] + share * (free[line + 1] - free[line]);
            (lines[strip].max(low), lines[strip + 1].min(high), up_to(to) - up_to(from))
        })
    }

    pub fn free_area(&self, region: &Rect) -> f64 {
        self.strips(region, 0).map(|(begin, end, breadth)| (end - begin) * breadth).sum()
    }

    /// How far along an axis the first part of a region must reach to have so much free area.
    #[inline(always)]
    pub fn length_for(&self, region: &Rect, axis: usize, mut area: f64) -> f64 {
        for (begin, end, breadth) in self.strips(region, axis) {
            if breadth > EPSILON && area <= (end - begin) * breadth {
                return begin + area / breadth - region.low[axis];
            }
            area -= (end - begin) * breadth;
        }
        region.size[axis]
    }

    /// The region without the strips at its edges that are wholly blocked.
    #[inline(always)]
    pub fn trimmed(&self, region: &Rect) -> Rect {
        let mut trimmed = *region;
        for axis in AXES {
            let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
            for (begin, end, breadth) in self.strips(region, axis) {
                if breadth > EPSILON && end - begin > EPSILON {
                    (low, high) = (low.min(begin), end);
                }
            }
            if low < high {
                (trimmed.low[axis], trimmed.size[axis]) = (low, high - low);
            }
        }
        trimmed
    }
}
