//! Matches a plot of the flows to a plot of the floor by recursive coordinate bisection of both.
//!
//! Only the order of the points matters, so the two plots need not agree in scale or density.

use crate::cells::layout::Layout;
use crate::common::order::sorted_by;
use crate::common::points::{Point, centroid, extent};

/// The bisection of the floor's plot, which any number of flow plots can be matched to.
pub struct Bisection {
    /// The chosen locations; every part is a contiguous range of them.
    locations: Vec<u32>,
    /// The start, middle, end and axis of each split. A part comes before its two halves.
    splits: Vec<(usize, usize, usize, usize)>,
}

impl Bisection {
    /// Bisects the `count` most central points of the floor.
    pub fn new(floor: &[Point], count: usize) -> Self {
        let centre = centroid(floor);
        let remoteness =
            |point: Point| (point[0] - centre[0]).powi(2) + (point[1] - centre[1]).powi(2);
        let mut points = sorted_by(floor.iter().copied().zip(0..), |entry| remoteness(entry.0));
        points.truncate(count);
        let mut splits = Vec::new();
        let mut parts = vec![(0, count)];
        while let Some((start, end)) = parts.pop() {
            let part = &mut points[start..end];
            if part.len() < 2 {
                continue;
            }
            let [x, y] = [0, 1].map(|axis| extent(part.iter().map(|entry| entry.0), axis));
            let axis = usize::from(y.1 - y.0 > x.1 - x.0);
            part.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
            // The widest gap near the middle keeps a grid's rows and columns whole.
            let gap = |at: usize| part[at].0[axis] - part[at - 1].0[axis];
            let candidates =
                (part.len() / 3).max(1)..=(2 * part.len()).div_ceil(3).min(part.len() - 1);
            let middle = start + candidates.max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
            splits.push((start, middle, end, axis));
            parts.extend([(start, middle), (middle, end)]);
        }
        Self { locations: points.into_iter().map(|entry| entry.1).collect(), splits }
    }

    /// Splits the flows' plot in the same way, and gives each point the location of the same rank.
    pub fn layout(&self, plot: &[Point]) -> Layout {
        let mut points: Vec<(Point, usize)> = plot.iter().copied().zip(0..).collect();
        for &(start, middle, end, axis) in &self.splits {
            let order = |a: &(Point, usize), b: &(Point, usize)| {
                a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
            };
            points[start..end].select_nth_unstable_by(middle - start, order);
        }
        let mut layout = vec![0; plot.len()];
        points.iter().zip(&self.locations).for_each(|(entry, &at)| layout[entry.1] = at);
        layout
    }
}
