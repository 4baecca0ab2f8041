//! Recognises rectilinear floors, whose distances separate by axis.

use std::collections::HashMap;

use crate::cells::layout::Layout;
use crate::common::points::Point;
use crate::common::value::{Value, ascending};

/// Locations on the crossings of a grid's lines.
#[derive(Clone, Debug)]
pub struct Axes {
    /// Each location's line number along either axis.
    pub lines: Vec<[u16; 2]>,
    /// The distance from each line to the next.
    pub gaps: [Vec<f64>; 2],
}

impl Axes {
    /// Looks for coordinates whose rectilinear distances are `matrix`. It tries the `hint` first.
    pub(super) fn detect<T: Value>(matrix: &[T], m: usize, hint: Option<&[Point]>) -> Option<Self> {
        let distance = |from: usize, to: usize| matrix[from * m + to].to_f64();
        let farthest = |from: usize| {
            (0..m).max_by(|&a, &b| ascending(&distance(from, a), &distance(from, b))).unwrap_or(0)
        };
        let corner = farthest(0);
        let corners = [corner, farthest(corner)];
        let span = distance(corners[0], corners[1]);
        if span <= 0.0 || (T::EXACT && span > 1e15) {
            return None;
        }
        let tolerance = if T::EXACT { 0.0 } else { span * 1e-13 };
        let fitted = |point: &dyn Fn(usize) -> Point| {
            let fits = |from: usize, p: Point, to: usize, q: Point| {
                ((p[0] - q[0]).abs() + (p[1] - q[1]).abs() - distance(from, to)).abs() <= tolerance
            };
            // Most wrong guesses fail on a few far pairs, or on neighbours in the numbering.
            let mut far = (0..8).map(|k| (k * m / 8, (k * m / 8 + m / 3) % m));
            far.all(|(a, b)| fits(a, point(a), b, point(b))).then_some(())?;
            (1..m).all(|at| fits(at - 1, point(at - 1), at, point(at))).then_some(())?;
            let points: Vec<Point> = (0..m).map(point).collect();
            // Checking every pair is by far the slowest test, so it comes last.
            Self::through(&points, tolerance)
                .filter(|axes| !T::EXACT || axes.gaps.iter().flatten().all(|x| x.fract() == 0.0))
                .filter(|_| (0..m).all(|a| (0..m).all(|b| fits(a, points[a], b, points[b]))))
        };
        // The distances from two corners of one side give both coordinates.
        let from_side = |(left, right): (usize, usize)| {
            fitted(&|at| {
                let x = (distance(left, at) - distance(right, at) + distance(left, right)) / 2.0;
                [x, distance(left, at) - x]
            })
        };
        let others = corners.into_iter().flat_map(|left| (0..m).map(move |right| (left, right)));
        // A row's two ends come first, since a row also fits when bent at any of its locations.
        let mut sides = std::iter::once(corners.into()).chain(others);
        hint.and_then(|points| fitted(&|at| points[at])).or_else(|| sides.find_map(from_side))
    }

    /// The grid through these points, or `None` if they fill less than a quarter of its crossings.
    fn through(points: &[Point], tolerance: f64) -> Option<Self> {
        let positions = [0, 1].map(|axis| {
            let mut positions: Vec<f64> = points.iter().map(|point| point[axis]).collect();
            positions.sort_unstable_by(ascending);
            positions.dedup_by(|next, kept| *next - *kept <= tolerance);
            positions
        });
        let line = |point: &Point, axis: usize| {
            (positions[axis].partition_point(|&position| position <= point[axis]) - 1) as u16
        };
        (positions[0].len() * positions[1].len() <= 4 * points.len()).then(|| Self {
            lines: points.iter().map(|point| [line(point, 0), line(point, 1)]).collect(),
            gaps: [0, 1].map(|axis| positions[axis].windows(2).map(|w| w[1] - w[0]).collect()),
        })
    }

    /// Each line's distance from the first along its axis.
    pub fn positions(&self) -> [Vec<f64>; 2] {
        self.gaps.each_ref().map(|gaps| {
            let mut positions = vec![0.0];
            gaps.iter().for_each(|gap| positions.push(positions[positions.len() - 1] + gap));
            positions
        })
    }

    pub fn line_count(&self) -> usize {
        self.gaps[0].len() + self.gaps[1].len() + 2
    }

    /// The reflections and rotations that map the floor onto itself, as permutations of locations.
    pub fn symmetries(&self) -> Vec<Layout> {
        let location: HashMap<[u16; 2], u32> = self.lines.iter().copied().zip(0..).collect();
        if location.len() < self.lines.len() {
            return Vec::new();
        }
        let image = |flips: [bool; 2], swaps_axes: bool| {
            let gaps_of = |axis: usize| &self.gaps[axis ^ usize::from(swaps_axes)];
            let keeps_gaps = |axis: usize| match flips[axis] {
                true => gaps_of(axis).iter().rev().eq(&self.gaps[axis]),
                false => gaps_of(axis) == &self.gaps[axis],
            };
            (keeps_gaps(0) && keeps_gaps(1)).then_some(())?;
            let moved = |lines: &[u16; 2], axis: usize| {
                let line = lines[axis ^ usize::from(swaps_axes)];
                if flips[axis] { self.gaps[axis].len() as u16 - line } else { line }
            };
            let images = self.lines.iter().map(|at| location.get(&[moved(at, 0), moved(at, 1)]));
            images.map(Option::<&u32>::copied).collect::<Option<Layout>>()
        };
        (1..8).filter_map(|bits| image([bits & 1 != 0, bits & 2 != 0], bits & 4 != 0)).collect()
    }
}
