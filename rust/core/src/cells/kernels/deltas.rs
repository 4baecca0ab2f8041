//! The delta of every exchange, kept up to date together with the best one.
//!
//! *Objects* are the facilities followed by one stand-in for each empty location. The entry for
//! objects `r < s` lies in the *panel* of vectors that holds column `s`, so that an update streams
//! down each panel with that panel's operands in registers and finds the minimum on the way.

use bytemuck::cast_slice;
use pulp::Simd;

use super::field::Field;
use super::lane::{Lane, width};
use super::model::Model;
use super::rows::Rows;
use crate::cells::layout::with_dummies;
use crate::common::control::{Control, Stopped};

/// Two objects, the lower number first, and the change in cost if they trade places.
#[derive(Clone, Copy)]
pub struct Exchange<L> {
    pub pair: (usize, usize),
    pub delta: L,
}

pub struct Deltas<'a, S, L> {
    simd: S,
    model: &'a Model<L>,
    place: Vec<u32>,
    /// One long row of panels.
    entries: Rows<L>,
    /// Where in `entries` each column starts; its rows are a vector apart.
    column_start: Vec<usize>,
    /// The least entry of each column.
    least: Rows<L>,
    /// For each term, each object's flow to the first mover less that to the second.
    flow_change: Rows<L>,
    /// For each term, each object's distance to the second mover less that to the first.
    distance_change: Rows<L>,
    /// What each object would cost at the second mover's location less at the first's.
    pull: Rows<L>,
    /// Vector `k` hides the first `k + 1` lanes, which are on or below the diagonal.
    hidden: Rows<L>,
}

impl<'a, S: Simd, L: Lane> Deltas<'a, S, L> {
    const WIDTH: usize = width::<S, L>();

    pub fn new(
        simd: S,
        model: &'a Model<L>,
        layout: &[u32],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (n, m) = (model.facilities, model.locations);
        let field = Field::new(simd, model, layout, control)?;
        let probe = field.lane_probe();
        let place = with_dummies(layout, m);
        let (mut column_start, mut lanes) = (Vec::new(), 0);
        for left in (0..m).step_by(Self::WIDTH) {
            column_start.extend(lanes..lanes + Self::WIDTH);
            lanes += n.min(left + Self::WIDTH) * Self::WIDTH;
        }
        let mut entries = Rows::zeros(1, lanes, control)?;
        for s in 0..m {
            control.check_at(s)?;
            for r in 0..s.min(n) {
                entries.row_mut(0)[column_start[s] + r * Self::WIDTH] =
                    probe(place[r] as usize, place[s] as usize);
            }
        }
        let mut hidden = Rows::zeros(1, Self::WIDTH * Self::WIDTH, control)?;
        for (k, lanes) in hidden.row_mut(0).chunks_mut(Self::WIDTH).enumerate() {
            lanes.fill(L::MIN);
            lanes[..=k].fill(L::MAX);
        }
        let rows = |count: usize| Rows::zeros(count, m, control);
        let (least, pull, flow_change, distance_change) = (rows(1)?, rows(1)?, rows(2)?, rows(2)?);
        let mut deltas = Self {
            simd,
            model,
            place,
            entries,
            column_start,
            least,
            flow_change,
            distance_change,
            pull,
            hidden,
        };
        deltas.update_and_scan::<1>();
        Ok(deltas)
    }

    pub fn layout(&self) -> &[u32] {
        &self.place[..self.model.facilities]
    }

    pub fn objects(&self) -> usize {
        self.place.len()
    }

    #[inline(always)]
    pub fn delta(&self, (r, s): (usize, usize)) -> L {
        self.entries.row(0)[self.column_start[s] + r * Self::WIDTH]
    }

    /// Adds a penalty that stays with the pair through later exchanges. [`Self::best`] is not
    /// reliable again until the next exchange.
    #[inline(always)]
    pub fn penalise(&mut self, (r, s): (usize, usize), penalty: L) {
        let entry = &mut self.entries.row_mut(0)[self.column_start[s] + r * Self::WIDTH];
        *entry = entry.plus(penalty);
    }

    /// The cheapest permitted exchange. Of equals, the first by second object, then by first.
    pub fn best(&self) -> Option<Exchange<L>> {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (n, m) = (self.model.facilities, self.model.locations);
                if let Some(allowed) = &self.model.allowed {
                    let may = |object: usize, of: usize| {
                        allowed.get(object * m + self.place[of] as usize)
                    };
                    let pairs = (1..m).flat_map(|s| (0..s.min(n)).map(move |r| (r, s)));
                    return pairs
                        .filter(|&(r, s)| may(r, s) != Some(&false) && may(s, r) != Some(&false))
                        .map(|pair| Exchange { pair, delta: self.delta(pair) })
                        .reduce(|best, next| if next.delta < best.delta { next } else { best });
                }
                let mut smallest = L::MAX.splat(self.simd);
                for &least in self.least.vectors::<S>(0) {
                    smallest = L::min(self.simd, smallest, least);
                }
                let mut delta = L::MAX;
                for &lane in cast_slice::<_, L>(&[smallest]) {
                    delta = if lane < delta { lane } else { delta };
                }
                let s = self.least.row(0)[..m].iter().position(|&least| least == delta)?;
                let column = &self.entries.row(0)[self.column_start[s]..];
                let r = (0..s.min(n)).find(|&r| column[r * Self::WIDTH] == delta)?;
                Some(Exchange { pair: (r, s), delta })
            },
        )
    }

    /// Makes an exchange whose true delta is given; any penalty on its pair stays.
    pub fn exchange(&mut self, Exchange { pair: (u, v), delta }: Exchange<L>) {
        #[cfg(debug_assertions)]
        self.assert_delta((u, v), delta);
        match self.model.terms.len() {
            1 => self.update::<1>(u, v, delta),
            _ => self.update::<2>(u, v, delta),
        }
    }

    #[cfg(debug_assertions)]
    fn assert_delta(&self, (r, s): (usize, usize), delta: L) {
        use crate::common::value::Value;
        let locations = [r, s].map(|object| self.place[object] as usize);
        self.model.checker.assert_delta(self.layout(), locations, delta.wide().to_f64());
    }

    /// Now and then, by the number of swaps made, checks every entry that has no penalty.
    #[cfg(debug_assertions)]
    pub fn assert_entries(&self, swaps: usize, has_penalty: impl Fn(&(usize, usize)) -> bool) {
        if super::checks::is_table_check_due(swaps) {
            let n = self.model.facilities;
            let pairs = (0..self.objects()).flat_map(|s| (0..s.min(n)).map(move |r| (r, s)));
            pairs.filter(|x| !has_penalty(x)).for_each(|x| self.assert_delta(x, self.delta(x)));
        }
    }

    fn update<const TERMS: usize>(&mut self, u: usize, v: usize, delta: L) {
        self.measure_changes(u, v);
        let generic = self.correct_movers::<TERMS>(u, v);
        self.penalise((u, v), L::ZERO.minus(delta).minus(delta).minus(generic));
        self.place.swap(u, v);
        self.update_and_scan::<TERMS>();
    }

    fn measure_changes(&mut self, u: usize, v: usize) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (model, n) = (self.model, self.model.facilities);
                let (x, y) = (self.place[u] as usize, self.place[v] as usize);
                self.pull.vectors_mut::<S>(0).fill(L::ZERO.splat(self.simd));
                if let Some(site) = &model.site {
                    for (object, pull) in self.pull.row_mut(0)[..n].iter_mut().enumerate() {
                        *pull = site.row(object)[y].minus(site.row(object)[x]);
                    }
                }
                for (index, term) in model.terms.iter().enumerate() {
                    self.flow_change.set_difference(self.simd, index, &term.flow, [u, v.min(n)]);
                    // The last scan's minima are spent, so their room is free.
                    self.least.set_difference(self.simd, 0, &term.distance, [y, x]);
                    let by_location = self.least.row(0);
                    for (change, &at) in
                        self.distance_change.row_mut(index).iter_mut().zip(&self.place)
                    {
                        *change = by_location[at as usize];
                    }
                    let pull = &mut self.pull.vectors_mut::<S>(0)[..n.div_ceil(Self::WIDTH)];
                    let factors = &self.distance_change.row(index)[..n];
                    model.transpose_of(index).flow.accumulate(self.simd, factors, pull);
                }
            },
        )
    }

    /// Adds to the movers' entries what the update of all entries does not account for. Returns
    /// what that update will add to their joint entry.
    fn correct_movers<const TERMS: usize>(&mut self, u: usize, v: usize) -> L {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (n, m) = (self.model.facilities, self.model.locations);
                let a: [&[L]; TERMS] = std::array::from_fn(|t| &self.flow_change.row(t)[..m]);
                let b: [&[L]; TERMS] = std::array::from_fn(|t| &self.distance_change.row(t)[..m]);
                let (pull, entries) = (&self.pull.row(0)[..m], self.entries.row_mut(0));
                let starts = &self.column_start[..m];
                let mut generic = L::ZERO;
                for t in 0..TERMS {
                    generic = generic.plus(a[t][u].minus(a[t][v]).times(b[t][v].minus(b[t][u])));
                }
                let (simd, scratch) = (self.simd, &mut self.least);
                for (mover, partner, sign) in [(u, v, L::narrow(1i64)), (v, u, L::narrow(-1i64))] {
                    let corrections = scratch.vectors_mut::<S>(0);
                    let mut constant = L::ZERO.minus(sign.times(pull[mover]));
                    let mut slope = [L::ZERO; TERMS];
                    for t in 0..TERMS {
                        slope[t] = b[t][partner].minus(b[t][mover]);
                        constant = constant.minus(a[t][mover].times(slope[t]));
                    }
                    let sign = sign.splat(simd);
                    for (sum, &pull) in corrections.iter_mut().zip(self.pull.vectors::<S>(0)) {
                        *sum = L::mul_add(simd, sign, pull, constant.splat(simd));
                    }
                    let zero = L::ZERO.splat(simd);
                    let (b_first, b_last) = (
                        self.distance_change.vectors::<S>(0),
                        self.distance_change.vectors::<S>(TERMS - 1),
                    );
                    for (t, term) in self.model.terms.iter().enumerate().take(TERMS) {
                        for (sum, &a) in
                            corrections.iter_mut().zip(self.flow_change.vectors::<S>(t))
                        {
                            *sum = L::mul_add(simd, slope[t].splat(simd), a, *sum);
                        }
                        let both_ways = b_first.iter().zip(b_last);
                        let flows = term.flow.vectors::<S>(mover.min(n)).iter().zip(both_ways);
                        for (sum, (&flow, (&there, &back))) in corrections.iter_mut().zip(flows) {
                            let signed_flow = L::mul_add(simd, sign, flow, zero);
                            *sum = L::mul_add(simd, signed_flow, L::add(simd, there, back), *sum);
                        }
                    }
                    let corrections = &mut scratch.row_mut(0)[..m];
                    corrections[partner] = L::ZERO;
                    let entries: &mut [L::Vector<S>] = bytemuck::cast_slice_mut(entries);
                    let panel = &mut entries[starts[mover] / Self::WIDTH..];
                    for (entry, &correction) in panel.iter_mut().zip(&corrections[..mover.min(n)]) {
                        let lane =
                            &mut bytemuck::cast_slice_mut::<_, L>(std::slice::from_mut(entry))
                                [mover % Self::WIDTH];
                        *lane = lane.plus(correction);
                    }
                    if mover < n {
                        // Lanes on or below the diagonal are hidden, so whole vectors may be added.
                        let corrections = scratch.vectors::<S>(0);
                        for panel in mover / Self::WIDTH..m.div_ceil(Self::WIDTH) {
                            let entry =
                                &mut entries[starts[panel * Self::WIDTH] / Self::WIDTH + mover];
                            *entry = L::add(simd, *entry, corrections[panel]);
                        }
                    }
                }
                generic
            },
        )
    }

    /// Adds `(a[r] - a[s]) · (b[s] - b[r])` for each term to every entry, and finds each column's least.
    fn update_and_scan<const TERMS: usize>(&mut self) {
        let (simd, n, m) = (self.simd, self.model.facilities, self.model.locations);
        simd.vectorize(
            #[inline(always)]
            || {
                let (a, b) = (&self.flow_change, &self.distance_change);
                // `map` on an array is not always inlined, so the two terms are written out.
                let last = TERMS - 1;
                let rows =
                    [(&a.row(0)[..n], &b.row(0)[..n]), (&a.row(last)[..n], &b.row(last)[..n])];
                let (a, b) = (
                    [a.vectors::<S>(0), a.vectors::<S>(last)],
                    [b.vectors::<S>(0), b.vectors::<S>(last)],
                );
                let (hidden, least) = (self.hidden.vectors::<S>(0), self.least.vectors_mut::<S>(0));
                let mut remaining = self.entries.vectors_mut::<S>(0);
                for (panel, least) in least.iter_mut().enumerate() {
                    let (top, bottom) =
                        (n.min(panel * Self::WIDTH), n.min((panel + 1) * Self::WIDTH));
                    let (above, diagonal);
                    (above, remaining) = remaining.split_at_mut(top);
                    (diagonal, remaining) = remaining.split_at_mut(bottom - top);
                    let columns = [(a[0][panel], b[0][panel]), (a[1][panel], b[1][panel])];
                    // Two minima, so that neither waits for the one before.
                    let mut minima = [L::MAX.splat(simd); 2];
                    let (fours, rest) = above.as_chunks_mut::<4>();
                    for (entries, rows) in fours.iter_mut().zip(operands_by_fours(rows)) {
                        for k in 0..4 {
                            let row = [(rows[0].0[k], rows[0].1[k]), (rows[1].0[k], rows[1].1[k])];
                            entries[k] = updated::<S, L, TERMS>(simd, entries[k], row, columns);
                            minima[k % 2] = L::min(simd, minima[k % 2], entries[k]);
                        }
                    }
                    for (entry, row) in rest.iter_mut().zip(operands(rows, 4 * fours.len())) {
                        *entry = updated::<S, L, TERMS>(simd, *entry, row, columns);
                        minima[0] = L::min(simd, minima[0], *entry);
                    }
                    for ((entry, &hidden), row) in
                        diagonal.iter_mut().zip(hidden).zip(operands(rows, top))
                    {
                        *entry = updated::<S, L, TERMS>(simd, *entry, row, columns);
                        minima[1] = L::min(simd, minima[1], L::max(simd, *entry, hidden));
                    }
                    *least = L::min(simd, minima[0], minima[1]);
                }
                bytemuck::cast_slice_mut(least)[m..].fill(L::MAX);
            },
        );
    }
}

/// For each row from `first` on, `a` and `b` of either term.
#[inline(always)]
fn operands<'a, L: Copy>(
    rows: [(&'a [L], &'a [L]); 2],
    first: usize,
) -> impl Iterator<Item = [(L, L); 2]> {
    let one = rows[0].0[first..].iter().zip(&rows[0].1[first..]);
    let other = rows[1].0[first..].iter().zip(&rows[1].1[first..]);
    one.zip(other).map(|(one, other)| [(*one.0, *one.1), (*other.0, *other.1)])
}

#[inline(always)]
fn operands_by_fours<'a, L>(
    rows: [(&'a [L], &'a [L]); 2],
) -> impl Iterator<Item = [(&'a [L; 4], &'a [L; 4]); 2]> {
    let one = rows[0].0.as_chunks().0.iter().zip(rows[0].1.as_chunks().0);
    let other = rows[1].0.as_chunks().0.iter().zip(rows[1].1.as_chunks().0);
    one.zip(other).map(|(one, other)| [one, other])
}

#[inline(always)]
fn updated<S: Simd, L: Lane, const TERMS: usize>(
    simd: S,
    mut entry: L::Vector<S>,
    row: [(L, L); 2],
    columns: [(L::Vector<S>, L::Vector<S>); 2],
) -> L::Vector<S> {
    for t in 0..TERMS {
        let flows = L::sub(simd, columns[t].0, row[t].0.splat(simd));
        entry = L::mul_add(simd, flows, L::sub(simd, row[t].1.splat(simd), columns[t].1), entry);
    }
    entry
}
