//! The field table: what each facility would cost at each location, with the others in place.
//!
//! A delta is four look-ups and a correction. A swap is a rank-1 update for each term.

use pulp::Simd;

use super::rows::Rows;
use super::{Lane, Model, Moves, Occupancy};
use crate::control::{Control, Stopped};

pub struct Field<'a, S, L> {
    simd: S,
    model: &'a Model<L>,
    occupancy: Occupancy<'a>,
    table: Rows<L>,
    distance_change: Rows<L>,
    flow_change: Vec<(u32, L)>,
}

impl<'a, S: Simd, L: Lane> Field<'a, S, L> {
    #[inline(always)]
    pub fn new(
        simd: S,
        model: &'a Model<L>,
        layout: &[u32],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (n, m) = (model.facilities, model.locations);
        let mut table = Rows::zeros(n + 1, m);
        for facility in 0..n {
            control.check_at(facility)?;
            if let Some(site) = &model.site {
                table.row_mut(facility).copy_from_slice(site.row(facility));
            }
            let row = table.vectors_mut::<S>(facility);
            for (index, term) in model.terms.iter().enumerate() {
                let distance_to = &model.transpose_of(index).distance;
                for (other, flow) in term.links.row(facility) {
                    let distances = distance_to.vectors::<S>(layout[other] as usize);
                    for (cost, &distance) in row.iter_mut().zip(distances) {
                        *cost = L::mul_add(simd, flow.splat(simd), distance, *cost);
                    }
                }
            }
        }
        let (distance_change, flow_change) = (Rows::zeros(1, m), vec![(0, L::ZERO); n + 1]);
        let occupancy = model.occupancy(layout);
        Ok(Self { simd, model, occupancy, table, distance_change, flow_change })
    }

    #[inline(always)]
    pub(super) fn lane_delta(&self, first: usize, second: usize) -> L {
        let (r, s) = self.occupancy.occupants(first, second);
        // SAFETY: `occupants` checked both locations, and occupants are at most `n`. The table and
        // the flows have `n + 1` rows; the table and the distances have a column for each location.
        unsafe {
            let (flow, distance) = match &self.model.terms[..] {
                [only] => {
                    let distance = only.distance.at(first, second);
                    (only.flow.at(r, s), distance.plus(distance))
                }
                terms => (
                    terms[0].flow.at(r, s).plus(terms[1].flow.at(r, s)),
                    terms[0].distance.at(first, second).plus(terms[1].distance.at(first, second)),
                ),
            };
            let r_moves = self.table.at(r, second).minus(self.table.at(r, first));
            let s_moves = self.table.at(s, first).minus(self.table.at(s, second));
            r_moves.plus(s_moves).plus(flow.times(distance))
        }
    }
}

impl<S: Simd, L: Lane> Moves for Field<'_, S, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn delta(&self, first: usize, second: usize) -> L::Wide {
        self.lane_delta(first, second).wide()
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        let (r, s) = self.occupancy.occupants(first, second);
        for term in &self.model.terms {
            self.distance_change.set_difference(self.simd, 0, &term.distance, [second, first]);
            // Listing the rows that change without a branch is cheaper than mispredicting one.
            let (changes, mut changed) = (&mut self.flow_change[..], 0);
            for ((&to_r, &to_s), row) in term.flow.row(r).iter().zip(term.flow.row(s)).zip(0..) {
                changes[changed] = (row, to_r.minus(to_s));
                changed += usize::from(to_r != to_s);
            }
            self.table.add_outer(self.simd, &changes[..changed], self.distance_change.vectors::<S>(0));
        }
        self.occupancy.swap(first, second);
    }
}
