//! RotLinks' greedy assignments of a scatter plot to cells, with one angle in each SIMD lane.

use pulp::{Simd, WithSimd};

use crate::cells::layout::Layout;
use crate::common::control::{Control, Stopped};
use crate::common::floats::{Floats, Points};
use crate::common::memory;
use crate::common::points::{Point, extent, left_to_right};

/// Cell numbers are kept in float lanes as *tags*: the bits of 1.0, plus the number.
const ONE: u64 = 1f64.to_bits();

/// Returns a layout for each angle, of which there may be as many as two vectors have lanes. The
/// plot is rotated and stretched over the cells, and each point takes the nearest empty cell. The
/// points choose in the order of their numbers, or from left to right.
pub fn nearest_at_each_angle(
    plot: &[Point],
    cells: &[Point],
    degrees: &[f64],
    is_left_to_right: bool,
    control: &Control,
) -> Result<Vec<Layout>, Stopped> {
    control.level.arch.dispatch(Rotations { plot, cells, degrees, is_left_to_right, control })
}

struct Rotations<'a> {
    plot: &'a [Point],
    cells: &'a [Point],
    degrees: &'a [f64],
    is_left_to_right: bool,
    control: &'a Control,
}

impl WithSimd for Rotations<'_> {
    type Output = Result<Vec<Layout>, Stopped>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let mut points = self.rotated(simd)?;
        let mut orders = Vec::new();
        for lane in (0..self.degrees.len()).filter(|_| self.is_left_to_right) {
            let rotated: Vec<Point> = points.iter().map(|point| point.lane(lane)).collect();
            orders.push(left_to_right(&rotated));
            for (point, &object) in points.iter_mut().zip(&orders[lane]) {
                point.set_lane(lane, rotated[object]);
            }
        }
        self.stretch(simd, &mut points);
        // A taken cell lies infinitely far away.
        let mut empty = memory::with_capacity(self.cells.len(), self.control)?;
        for (at, cell) in self.cells.iter().enumerate() {
            let tag = f64::from_bits(ONE + at as u64);
            empty.push((Floats::splat(simd, cell[0]), Floats::splat(simd, tag)));
        }
        let rows: Vec<(f64, usize)> =
            self.cells.chunk_by(|a, b| a[1] == b[1]).map(|row| (row[0][1], row.len())).collect();
        let mut layouts = vec![vec![0; points.len()]; self.degrees.len()];
        for (rank, &point) in points.iter().enumerate() {
            if rank % 64 == 63 && points.len() > 64 {
                self.control.check()?;
            }
            let nearest = nearest_cell(simd, point, &empty, &rows);
            for (lane, layout) in layouts.iter_mut().enumerate() {
                let mut at = nearest.lanes()[lane].to_bits().wrapping_sub(ONE) as usize;
                if at >= empty.len() {
                    // The squares overflowed, so any empty cell will do.
                    at = empty.iter().position(|x| x.0.lanes()[lane].is_finite()).unwrap_or(0);
                }
                empty[at].0.lanes_mut()[lane] = f64::INFINITY;
                layout[orders.get(lane).map_or(rank, |order| order[rank])] = at as u32;
            }
        }
        Ok(layouts)
    }
}

impl Rotations<'_> {
    #[inline(always)]
    fn rotated<S: Simd>(&self, simd: S) -> Result<Vec<Points<S, 2>>, Stopped> {
        let (mut sin, mut cos) = (Floats::splat(simd, 0.0), Floats::splat(simd, 1.0));
        for (lane, degrees) in self.degrees.iter().enumerate() {
            (sin.lanes_mut()[lane], cos.lanes_mut()[lane]) = degrees.to_radians().sin_cos();
        }
        let mut points = memory::with_capacity(self.plot.len(), self.control)?;
        for &point in self.plot {
            let Points { x, y } = Points::splat(simd, point);
            points.push(Points { x: x * cos - y * sin, y: x * sin + y * cos });
        }
        Ok(points)
    }

    #[inline(always)]
    fn stretch<S: Simd>(&self, simd: S, points: &mut [Points<S, 2>]) {
        for axis in 0..2 {
            let (first, last) = extent(self.cells.iter().copied(), axis);
            let (first, span) = (Floats::splat(simd, first), Floats::splat(simd, last - first));
            let mut low = Floats::splat(simd, f64::INFINITY);
            let mut high = Floats::splat(simd, f64::NEG_INFINITY);
            for point in points.iter() {
                let value = if axis == 0 { point.x } else { point.y };
                (low, high) = (low.min(value), high.max(value));
            }
            let half = Floats::splat(simd, 0.5);
            let if_flat = half - half.where_above(high, low);
            for point in points.iter_mut() {
                let value = if axis == 0 { &mut point.x } else { &mut point.y };
                let share = ((*value - low) / (high - low)).where_above(high, low) + if_flat;
                *value = first + share * span;
            }
        }
    }
}

/// Returns the tag of each lane's nearest cell, or 0 if there is none. `empty` has each cell's x
/// and tag. `rows` has the y and the length of each run of cells with the same y.
#[inline(always)]
fn nearest_cell<S: Simd>(
    simd: S,
    point: Points<S, 2>,
    mut empty: &[(Floats<S, 2>, Floats<S, 2>)],
    rows: &[(f64, usize)],
) -> Floats<S, 2> {
    let (mut least, mut nearest) = (Floats::splat(simd, f64::INFINITY), Floats::splat(simd, 0.0));
    for &(y, length) in rows {
        let (dy, row);
        (dy, (row, empty)) = (point.y - Floats::splat(simd, y), empty.split_at(length));
        for &(x, at) in row {
            let square = (point.x - x) * (point.x - x) + dy * dy;
            nearest = nearest.max(at.where_above(least, square));
            least = least.min(square);
        }
    }
    nearest
}
