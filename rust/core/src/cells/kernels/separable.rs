//! The field table of a rectilinear floor, where `distance = |Δx| + |Δy|` separates by axis.
//!
//! The table has a row for each grid line. It holds what each facility would cost along that axis
//! if it stood on the line, minus its cost on the middle line. A swap changes only the rows between
//! its two lines and from there outwards, which is far less than a whole field table.

use pulp::Simd;

use super::lane::Lane;
use super::matrix::Matrix;
use super::model::Model;
use super::occupancy::Occupancy;
use super::swap_kernel::SwapKernel;
use crate::cells::problem::Axes;
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;

/// A location's grid line along one axis.
#[derive(Clone, Copy)]
struct Line<W> {
    /// Where the line's row starts in the table.
    offset: usize,
    /// Twice the distance from the first line.
    position: W,
}

pub struct Separable<'a, S, L: Lane> {
    simd: S,
    model: &'a Model<L>,
    flow: &'a Matrix<L>,
    occupancy: Occupancy<'a>,
    lines: Vec<[Line<L::Wide>; 2]>,
    /// The table rows of each location's two lines.
    rows: Vec<[u32; 2]>,
    /// The `position` of each row's line.
    positions: Vec<L>,
    /// For each axis, its first row, its middle row, and the row after its last.
    spans: [[usize; 3]; 2],
    table: Matrix<L>,
}

impl<'a, S: Simd, L: Lane> Separable<'a, S, L> {
    pub fn new(
        simd: S,
        model: &'a Model<L>,
        axes: &Axes,
        layout: &[u32],
        control: &Control,
    ) -> Result<Self, Stopped> {
        simd.vectorize(
            #[inline(always)]
            || {
                let (columns, flow) = (model.occupants(), &model.terms[0].flow);
                let (mut lengths, mut spans) = (Vec::new(), [[0; 3]; 2]);
                for (span, positions) in spans.iter_mut().zip(axes.positions()) {
                    let first = lengths.len();
                    *span = [first, first + (positions.len() - 1) / 2, first + positions.len()];
                    lengths.extend(positions);
                }
                let in_lane = |length: f64| L::narrow(L::Wide::from_f64(length));
                let positions: Vec<L> =
                    lengths.iter().map(|offset| in_lane(2.0 * offset)).collect();
                let mut table = Matrix::zeros(lengths.len(), columns, control)?;
                let rows_of = |lines: &[u16; 2]| {
                    [0, 1].map(|axis| spans[axis][0] as u32 + u32::from(lines[axis]))
                };
                let rows: Vec<[u32; 2]> = axes.lines.iter().map(rows_of).collect();
                let line = |row: u32| Line {
                    offset: row as usize * table.view().stride,
                    position: positions[row as usize].wide(),
                };
                let lines: Vec<_> = rows.iter().map(|rows| rows.map(line)).collect();
                assert_eq!(lines.len(), model.locations);
                let mut flow_to_line = Matrix::<L>::zeros(lengths.len(), columns, control)?;
                for (facility, &at) in layout.iter().enumerate() {
                    control.check_at(facility)?;
                    let factors = rows[at as usize].map(|row| (row, L::narrow(1i64)));
                    flow_to_line.add_outer(simd, factors.into_iter(), flow.vectors::<S>(facility));
                }
                for [first, middle, end] in spans {
                    for source in first..end {
                        control.check_at(source)?;
                        let gap = |row: usize| (lengths[row] - lengths[source]).abs();
                        let factor = |row: usize| (row as u32, in_lane(gap(row) - gap(middle)));
                        let flows = flow_to_line.vectors::<S>(source);
                        table.add_outer(simd, (first..end).map(factor), flows);
                    }
                }
                let occupancy = model.occupancy(layout);
                Ok(Self { simd, model, flow, occupancy, lines, rows, positions, spans, table })
            },
        )
    }
}

impl<S: Simd, L: Lane> SwapKernel for Separable<'_, S, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn delta_fn(&self) -> impl Fn(usize, usize) -> L::Wide {
        let (occupant, lines) = (self.occupancy.by_location(), &self.lines[..]);
        let (table, flow, model) = (self.table.view(), self.flow.view(), self.model);
        #[inline(always)]
        move |first, second| {
            let (r, s) = (occupant[first] as usize, occupant[second] as usize);
            let mut delta = model.linear_delta((r, s), first, second);
            let mut twice_distance = L::Wide::ZERO;
            // SAFETY: both locations were just checked, and `new` gave each its lines, whose
            // offsets are those of rows of the table. The table and the flows cover each occupant.
            unsafe {
                for axis in 0..2 {
                    let (from, to) =
                        (lines.get_unchecked(first)[axis], lines.get_unchecked(second)[axis]);
                    let moving = |facility| {
                        table.after(to.offset, facility).minus(table.after(from.offset, facility))
                    };
                    delta = delta.plus(moving(r)).minus(moving(s));
                    twice_distance += (from.position - to.position).magnitude();
                }
                delta.plus(flow.at(r, s).times(L::narrow(twice_distance))).wide()
            }
        }
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        let simd = self.simd;
        simd.vectorize(
            #[inline(always)]
            || {
                let (r, s) = self.occupancy.occupants(first, second);
                let (of_r, of_s) = (self.flow.vectors::<S>(r), self.flow.vectors::<S>(s));
                for (axis, [start, middle, end]) in self.spans.into_iter().enumerate() {
                    let (from, to) =
                        (self.rows[first][axis] as usize, self.rows[second][axis] as usize);
                    if from == to {
                        continue;
                    }
                    let (low, high) = (from.min(to), from.max(to));
                    let sign = L::narrow(if from < to { 1i64 } else { -1 });
                    let anchor = self.positions[middle.max(low).min(high)];
                    let top = if low < middle { start } else { low + 1 };
                    let bottom = if high > middle { end } else { high };
                    for row in top..bottom {
                        let factor = sign
                            .times(self.positions[row.max(low).min(high)].minus(anchor))
                            .splat(simd);
                        for (cost, (&of_r, &of_s)) in
                            self.table.vectors_mut::<S>(row).iter_mut().zip(of_r.iter().zip(of_s))
                        {
                            *cost = L::mul_add(simd, factor, L::sub(simd, of_s, of_r), *cost);
                        }
                    }
                }
                self.occupancy.swap(first, second);
            },
        );
    }
}
