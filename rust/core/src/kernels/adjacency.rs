//! Deltas straight from adjacency lists: no table to keep, so best for sparse flows.

use super::{Lane, Model, Moves, Occupancy};

pub struct Adjacency<'a, L> {
    model: &'a Model<L>,
    occupancy: Occupancy<'a>,
}

impl<'a, L: Lane> Adjacency<'a, L> {
    pub fn new(model: &'a Model<L>, layout: &[u32]) -> Self {
        Self { model, occupancy: model.occupancy(layout) }
    }
}

impl<L: Lane> Moves for Adjacency<'_, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn probe(&self) -> impl Fn(usize, usize) -> L::Wide {
        #[inline(always)]
        |first, second| {
        let (r, s) = self.occupancy.occupants(first, second);
        let layout = self.occupancy.layout();
        let mut delta = self.model.site.as_ref().map_or(L::ZERO, |site| Model::site_delta(site, (r, s), first, second));
        for term in &self.model.terms {
            let (from_first, from_second) = (term.distance.row(first), term.distance.row(second));
            // Both loops see the other mover standing still; `mutual` puts that right.
            let mut mutual = L::ZERO;
            for (other, flow) in term.links.row(r) {
                let at = layout[other] as usize;
                delta = delta.plus(flow.times(from_second[at].minus(from_first[at])));
                mutual = if other == s { flow } else { mutual };
            }
            for (other, flow) in term.links.row(s) {
                let at = layout[other] as usize;
                delta = delta.plus(flow.times(from_first[at].minus(from_second[at])));
            }
            delta = delta.plus(mutual.times(from_first[second].plus(from_second[first])));
        }
        delta.wide()
}
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        self.occupancy.swap(first, second);
    }
}
