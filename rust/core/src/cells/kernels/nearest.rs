//! The paper's greedy assignment of one scatter plot to cells, with a cell in each SIMD lane.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

use super::matrix::Matrix;
use crate::cells::layout::Layout;
use crate::common::control::{Control, Stopped};
use crate::common::points::Point;

/// Each point in turn takes the nearest empty cell. Ties go to the lowest cell number.
pub fn nearest_empty_cells(
    plot: &[Point],
    cells: &[Point],
    control: &Control,
) -> Result<Layout, Stopped> {
    control.level.for_short_rows().arch.dispatch(Search { plot, cells, control })
}

struct Search<'a> {
    plot: &'a [Point],
    cells: &'a [Point],
    control: &'a Control,
}

impl WithSimd for Search<'_> {
    type Output = Result<Layout, Stopped>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let rows = |count: usize| Matrix::<f64>::zeros(count, self.cells.len(), self.control);
        let (mut cells, mut squares) = (rows(2)?, rows(1)?);
        // Taken cells and the padding lie infinitely far away.
        cast_slice_mut(cells.vectors_mut::<S>(0)).fill(f64::INFINITY);
        for (at, cell) in self.cells.iter().enumerate() {
            (cells.row_mut(0)[at], cells.row_mut(1)[at]) = (cell[0], cell[1]);
        }
        let mut layout = Vec::with_capacity(self.plot.len());
        for (object, point) in self.plot.iter().enumerate() {
            if object % 128 == 127 {
                self.control.check()?;
            }
            let (x, y) = (simd.splat_f64s(point[0]), simd.splat_f64s(point[1]));
            let mut least = simd.splat_f64s(f64::INFINITY);
            let coordinates = cells.vectors::<S>(0).iter().zip(cells.vectors::<S>(1));
            for (square, (&cell_x, &cell_y)) in
                squares.vectors_mut::<S>(0).iter_mut().zip(coordinates)
            {
                // No fused multiply-add, so that every instruction set breaks ties alike.
                let (dx, dy) = (simd.sub_f64s(x, cell_x), simd.sub_f64s(y, cell_y));
                *square = simd.add_f64s(simd.mul_f64s(dx, dx), simd.mul_f64s(dy, dy));
                least = simd.min_f64s(least, *square);
            }
            let least = simd.reduce_min_f64s(least);
            let mut nearest = u32::MAX;
            for (&square, at) in cast_slice::<_, f64>(squares.vectors::<S>(0)).iter().zip(0..) {
                nearest = nearest.min(if square == least { at } else { u32::MAX });
            }
            if least == f64::INFINITY {
                // The squares overflowed, so any empty cell will do.
                nearest = cells.row(0).iter().position(|x| x.is_finite()).unwrap_or(0) as u32;
            }
            cells.row_mut(0)[nearest as usize] = f64::INFINITY;
            layout.push(nearest);
        }
        Ok(layout)
    }
}
