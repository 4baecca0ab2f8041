//! Points in the plane.

use super::value::ascending;

pub type Point = [f64; 2];

/// The plot turned anticlockwise about the origin.
pub fn rotated(plot: &[Point], degrees: f64) -> Vec<Point> {
    let (sin, cos) = degrees.to_radians().sin_cos();
    plot.iter().map(|&[x, y]| [x * cos - y * sin, x * sin + y * cos]).collect()
}

/// The lowest and highest coordinate along an axis.
pub(crate) fn extent(points: impl Iterator<Item = Point>, axis: usize) -> (f64, f64) {
    let unbounded = (f64::INFINITY, f64::NEG_INFINITY);
    points.fold(unbounded, |(low, high), point| (low.min(point[axis]), high.max(point[axis])))
}

pub(crate) fn centroid(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
}

/// The indices of the points, sorted by x. Ties keep their order.
pub(crate) fn left_to_right(plot: &[Point]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..plot.len()).collect();
    sort_along(0, &mut order, plot);
    order
}

/// Sorts indices of points by one coordinate. Ties keep their order.
pub(crate) fn sort_along(axis: usize, numbers: &mut [usize], points: &[Point]) {
    numbers.sort_by(|&a, &b| ascending(&points[a][axis], &points[b][axis]));
}
