//! The field table of a rectilinear floor, separated into the cuts between its grid lines.
//!
//! For each cut and facility the table holds the flow to the near side less the flow to the far
//! side, which is what crossing the cut would cost. A swap reads and updates only the cuts between
//! its two locations: one short row for neighbours, in place of the whole field table.

use std::ops::Range;

use pulp::Simd;

use super::rows::Rows;
use super::{Lane, Model, Moves, Occupancy};
use crate::control::{Control, Stopped};
use crate::problem::{Axes, Value};

pub struct Cuts<'a, S, L: Lane> {
    simd: S,
    model: &'a Model<L>,
    flow: &'a Rows<L>,
    occupancy: Occupancy<'a>,
    /// For each location and axis, the table row of the first cut beyond the location.
    next_cut: Vec<[u32; 2]>,
    widths: Vec<L::Wide>,
    balance: Rows<L>,
}

impl<'a, S: Simd, L: Lane> Cuts<'a, S, L> {
    #[inline(always)]
    pub fn new(
        simd: S,
        model: &'a Model<L>,
        axes: &Axes,
        layout: &[u32],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (n, term) = (model.facilities, &model.terms[0]);
        let first_cut = [0, axes.gaps[0].len()];
        let widths: Vec<_> = axes.gaps.iter().flatten().map(|&gap| Value::from_f64(gap)).collect();
        let mut balance = Rows::<L>::zeros(widths.len(), n + 1);
        for (axis, gaps) in axes.gaps.iter().enumerate() {
            let mut on_line = Rows::<L>::zeros(gaps.len() + 1, n + 1);
            let mut total = Rows::<L>::zeros(1, n + 1);
            for (facility, &at) in layout.iter().enumerate() {
                control.check_at(facility)?;
                let line = on_line.vectors_mut::<S>(usize::from(axes.lines[at as usize][axis]));
                let sums = line.iter_mut().zip(total.vectors_mut::<S>(0));
                for ((line, total), &flow) in sums.zip(term.flow.vectors::<S>(facility)) {
                    (*line, *total) = (L::add(simd, *line, flow), L::sub(simd, *total, flow));
                }
            }
            for cut in 0..gaps.len() {
                for (total, &flow) in total.vectors_mut::<S>(0).iter_mut().zip(on_line.vectors::<S>(cut)) {
                    *total = L::add(simd, *total, L::add(simd, flow, flow));
                }
                balance.row_mut(first_cut[axis] + cut).copy_from_slice(total.row(0));
            }
        }
        let next_cut: Vec<[u32; 2]> = (axes.lines.iter())
            .map(|lines| [0, 1].map(|axis| first_cut[axis] as u32 + u32::from(lines[axis])))
            .collect();
        assert!(next_cut.iter().flatten().all(|&cut| cut as usize <= widths.len()));
        let occupancy = model.occupancy(layout);
        Ok(Self { simd, model, flow: &term.flow, occupancy, next_cut, widths, balance })
    }

    /// The cuts between two locations along an axis, and the two occupants, the nearer one first.
    #[inline(always)]
    fn crossing(&self, first: usize, second: usize, axis: usize) -> (Range<usize>, usize, usize) {
        let (r, s) = self.occupancy.occupants(first, second);
        let (from, to) = (self.next_cut[first][axis] as usize, self.next_cut[second][axis] as usize);
        let (near, far) = std::hint::select_unpredictable(from <= to, (r, s), (s, r));
        (from.min(to)..from.max(to), near, far)
    }
}

impl<S: Simd, L: Lane> Moves for Cuts<'_, S, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn delta(&self, first: usize, second: usize) -> L::Wide {
        let (r, s) = self.occupancy.occupants(first, second);
        let mut delta = self.model.site_delta((r, s), first, second).wide();
        // SAFETY: occupants are at most `n`, and the flows have `n + 1` rows and columns.
        let mutual = unsafe { self.flow.at(r, s) }.wide();
        for axis in 0..2 {
            let (cuts, near, far) = self.crossing(first, second, axis);
            for cut in cuts {
                // SAFETY: `new` checked that no range of cuts ends past `widths`, and the table has
                // a row for each width and `n + 1` columns.
                delta += unsafe {
                    let (near, far) = (self.balance.at(cut, near), self.balance.at(cut, far));
                    *self.widths.get_unchecked(cut) * ((near.wide() + mutual) - (far.wide() - mutual))
                };
            }
        }
        delta
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        let simd = self.simd;
        for axis in 0..2 {
            let (cuts, near, far) = self.crossing(first, second, axis);
            let (leaving, arriving) = (self.flow.vectors::<S>(near), self.flow.vectors::<S>(far));
            for cut in cuts {
                let balances = self.balance.vectors_mut::<S>(cut).iter_mut();
                for (balance, (&leaving, &arriving)) in balances.zip(leaving.iter().zip(arriving)) {
                    let change = L::sub(simd, arriving, leaving);
                    *balance = L::add(simd, *balance, L::add(simd, change, change));
                }
            }
        }
        self.occupancy.swap(first, second);
    }
}
