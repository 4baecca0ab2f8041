//! Finds deltas from adjacency lists. It has no table to update, which suits sparse flows.

use super::lane::Lane;
use super::model::{Model, Term};
use super::occupancy::Occupancy;
use super::swap_kernel::SwapKernel;
use crate::common::value::Value;

pub struct Adjacency<'a, L> {
    model: &'a Model<L>,
    occupancy: Occupancy<'a>,
}

impl<'a, L: Lane> Adjacency<'a, L> {
    pub fn new(model: &'a Model<L>, layout: &[u32]) -> Self {
        Self { model, occupancy: model.occupancy(layout) }
    }

    /// One term's part of a delta, `Σ_j (flow[r][j] - flow[s][j]) · (b_j - a_j)`. Facilities `r`
    /// and `s` stand at `first` and `second`, whose `distances` to facility `j` are `a_j` and
    /// `b_j`.
    #[inline(always)]
    fn term_delta(
        &self,
        term: &Term<L>,
        first: usize,
        second: usize,
        distances: impl Fn(usize) -> (L, L),
    ) -> L {
        let ((r, s), layout) = (self.occupancy.occupants(first, second), self.occupancy.layout());
        let gain = |other: usize| {
            let (from_first, from_second) = distances(layout[other] as usize);
            from_second.minus(from_first)
        };
        // The loops treat the other swapped facility as unmoved. The `mutual` flow corrects that.
        let (mut delta, mut mutual) = (L::ZERO, L::ZERO);
        for (other, flow) in term.links.row(r) {
            delta = delta.plus(flow.times(gain(other)));
            mutual = if other == s { flow } else { mutual };
        }
        for (other, flow) in term.links.row(s) {
            delta = delta.minus(flow.times(gain(other)));
        }
        delta.plus(mutual.times(distances(second).0.plus(distances(first).1)))
    }
}

impl<L: Lane> SwapKernel for Adjacency<'_, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn delta_fn(&self) -> impl Fn(usize, usize) -> L::Wide {
        #[inline(always)]
        |first, second| {
            let (model, swapped) = (self.model, self.occupancy.occupants(first, second));
            let mut delta = model.linear_delta(swapped, first, second);
            for term in &model.terms {
                delta = delta.plus(if let Some(points) = &model.points {
                    let apart = |a: [L; 2], b: [L; 2]| {
                        L::narrow(
                            (a[0].wide() - b[0].wide()).magnitude()
                                + (a[1].wide() - b[1].wide()).magnitude(),
                        )
                    };
                    let (a, b) = (points[first], points[second]);
                    self.term_delta(term, first, second, |at| {
                        (apart(a, points[at]), apart(b, points[at]))
                    })
                } else {
                    let (a, b) = (term.distance.row(first), term.distance.row(second));
                    self.term_delta(term, first, second, |at| (a[at], b[at]))
                });
            }
            delta.wide()
        }
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        self.occupancy.swap(first, second);
    }
}
