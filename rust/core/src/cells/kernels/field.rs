//! The table of local fields: `table[i][l]` is the cost of facility `i` if it stood at location `l`
//! while all others stay. Swapping `r` at `a` with `s` at `b` changes the cost by `table[r][b] -
//! table[r][a] + table[s][a] - table[s][b]`, plus a correction for their mutual flow. A swap
//! changes the table by a rank-1 update for each term.

use pulp::Simd;

use super::lane::Lane;
use super::matrix::Matrix;
use super::model::Model;
use super::occupancy::Occupancy;
use super::swap_kernel::SwapKernel;
use crate::common::control::{Control, Stopped};

/// With more facilities than this, the clock is checked after every row of the table.
const LONG_ROWS: usize = 400;

pub struct Field<'a, S, L> {
    simd: S,
    model: &'a Model<L>,
    occupancy: Occupancy<'a>,
    table: Matrix<L>,
    distance_change: Matrix<L>,
    flow_change: Vec<(u32, L)>,
}

impl<'a, S: Simd, L: Lane> Field<'a, S, L> {
    pub fn new(
        simd: S,
        model: &'a Model<L>,
        layout: &[u32],
        control: &Control,
    ) -> Result<Self, Stopped> {
        simd.vectorize(
            #[inline(always)]
            || {
                let (n, m) = (model.facilities, model.locations);
                let mut table = Matrix::zeros(n + 1, m, control)?;
                for facility in 0..n {
                    if n > LONG_ROWS { control.check() } else { control.check_at(facility) }?;
                    if let Some(linear) = &model.linear {
                        table.row_mut(facility).copy_from_slice(linear.row(facility));
                    }
                    let row = table.vectors_mut::<S>(facility);
                    for (index, term) in model.terms.iter().enumerate() {
                        let distance_to = &model.transpose_of(index).distance;
                        let links = term.links.row(facility);
                        distance_to.gather(simd, links.map(|(j, flow)| (layout[j], flow)), row);
                    }
                }
                let (distance_change, flow_change) =
                    (Matrix::zeros(1, m, control)?, vec![(0, L::ZERO); n + 1]);
                let occupancy = model.occupancy(layout);
                Ok(Self { simd, model, occupancy, table, distance_change, flow_change })
            },
        )
    }

    #[inline(always)]
    pub(super) fn lane_delta_fn(&self) -> impl Fn(usize, usize) -> L {
        let (occupant, table) = (self.occupancy.by_location(), self.table.view());
        let views = |term: usize| {
            (self.model.terms[term].flow.view(), self.model.terms[term].distance.view())
        };
        let ((flow, distance), back) = (views(0), (self.model.terms.len() > 1).then(|| views(1)));
        #[inline(always)]
        move |first, second| {
            let (r, s) = (occupant[first] as usize, occupant[second] as usize);
            // SAFETY: both locations were just checked. The table and the flows have a row, and the
            // flows a column, for each occupant; the table and the distances cover each location.
            unsafe {
                let (flow, distance) = (flow.at(r, s), distance.at(first, second));
                let mutual = match back {
                    None => flow.times(distance.plus(distance)),
                    Some(back) => {
                        flow.plus(back.0.at(r, s)).times(distance.plus(back.1.at(first, second)))
                    }
                };
                let r_moves = table.at(r, second).minus(table.at(r, first));
                let s_moves = table.at(s, first).minus(table.at(s, second));
                r_moves.plus(s_moves).plus(mutual)
            }
        }
    }
}

impl<S: Simd, L: Lane> SwapKernel for Field<'_, S, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn delta_fn(&self) -> impl Fn(usize, usize) -> L::Wide {
        let delta_fn = self.lane_delta_fn();
        #[inline(always)]
        move |first, second| delta_fn(first, second).wide()
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (r, s) = self.occupancy.occupants(first, second);
                for term in &self.model.terms {
                    let (change, ends) = (&mut self.distance_change, [second, first]);
                    change.set_difference(self.simd, 0, &term.distance, ends);
                    let source = change.vectors::<S>(0);
                    if self.model.is_sparse {
                        for (mover, sign) in [(r, L::narrow(1i64)), (s, L::narrow(-1i64))] {
                            let links =
                                term.links.row(mover).map(|(i, flow)| (i as u32, sign.times(flow)));
                            self.table.add_outer(self.simd, links, source);
                        }
                        continue;
                    }
                    let flows = term.flow.row(r).iter().zip(term.flow.row(s));
                    let changes = (0..).zip(flows.map(|(&to_r, &to_s)| to_r.minus(to_s)));
                    if size_of_val(source) <= 128 {
                        self.table.add_outer(self.simd, changes, source);
                        continue;
                    }
                    // With long rows it pays to skip zero changes. Listing the others without a
                    // branch avoids mispredictions.
                    let (listed, mut count) = (&mut self.flow_change[..], 0);
                    for change in changes {
                        listed[count] = change;
                        count += usize::from(change.1 != L::ZERO);
                    }
                    self.table.add_outer(self.simd, listed[..count].iter().copied(), source);
                }
                self.occupancy.swap(first, second);
            },
        );
    }
}
