//! The matrix of all swap deltas, updated after each swap as by Taillard (1991).
//!
//! *Objects* are the facilities, followed by a dummy for each empty location. There is an entry for
//! each pair of objects `r < s`, stored in *panels* of as many columns as a vector has lanes. An
//! update runs down each panel with its operands in registers, and finds the minimum as it goes.

use bytemuck::cast_slice;
use pulp::Simd;

use super::field::Field;
use super::lane::{Lane, width};
use super::matrix::Matrix;
use super::model::Model;
use crate::cells::layout::with_dummies;
use crate::common::control::{Control, Stopped};

/// Two objects, the lower number first, and the change in cost if they trade places.
#[derive(Clone, Copy)]
pub struct Exchange<L> {
    pub pair: (usize, usize),
    pub delta: L,
}

pub struct DeltaMatrix<'a, S, L> {
    simd: S,
    model: &'a Model<L>,
    /// Each object's location.
    place: Vec<u32>,
    /// All panels, one after another.
    entries: Matrix<L>,
    /// Where in `entries` each column starts; its rows are a vector apart.
    column_start: Vec<usize>,
    /// The least entry of each column.
    least: Matrix<L>,
    /// For each term, `a[i] = flow[u][i] - flow[v][i]`, where `u` and `v` are being swapped.
    flow_change: Matrix<L>,
    /// For each term, `b[i]`: the distance from object `i` to `v`, minus its distance to `u`.
    distance_change: Matrix<L>,
    /// What each object would cost at the location of `v`, minus its cost at that of `u`.
    fields: Matrix<L>,
    /// Vector `k` masks the first `k + 1` lanes, which are on or below the diagonal.
    mask: Matrix<L>,
}

impl<'a, S: Simd, L: Lane> DeltaMatrix<'a, S, L> {
    const WIDTH: usize = width::<S, L>();

    pub fn new(
        simd: S,
        model: &'a Model<L>,
        layout: &[u32],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (n, m) = (model.facilities, model.locations);
        let field = Field::new(simd, model, layout, control)?;
        let delta_fn = field.lane_delta_fn();
        let place = with_dummies(layout, m);
        let (mut column_start, mut lanes) = (Vec::new(), 0);
        for left in (0..m).step_by(Self::WIDTH) {
            column_start.extend(lanes..lanes + Self::WIDTH);
            lanes += n.min(left + Self::WIDTH) * Self::WIDTH;
        }
        let mut entries = Matrix::zeros(1, lanes, control)?;
        for s in 0..m {
            control.check_at(s)?;
            for r in 0..s.min(n) {
                entries.row_mut(0)[column_start[s] + r * Self::WIDTH] =
                    delta_fn(place[r] as usize, place[s] as usize);
            }
        }
        let mut mask = Matrix::zeros(1, Self::WIDTH * Self::WIDTH, control)?;
        for (k, lanes) in mask.row_mut(0).chunks_mut(Self::WIDTH).enumerate() {
            lanes.fill(L::MIN);
            lanes[..=k].fill(L::MAX);
        }
        let rows = |count: usize| Matrix::zeros(count, m, control);
        let mut deltas = Self {
            simd,
            model,
            place,
            entries,
            column_start,
            least: rows(1)?,
            flow_change: rows(2)?,
            distance_change: rows(2)?,
            fields: rows(1)?,
            mask,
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

    /// The cheapest permitted exchange. Ties go to the lowest second object, then the lowest first.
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

    /// Checks every entry that has no penalty. An error stays in the matrix, so once is enough.
    #[cfg(debug_assertions)]
    pub fn assert_entries(&self, has_penalty: impl Fn(&(usize, usize)) -> bool) {
        let n = self.model.facilities;
        let pairs = (0..self.objects()).flat_map(|s| (0..s.min(n)).map(move |r| (r, s)));
        pairs.filter(|x| !has_penalty(x)).for_each(|x| self.assert_delta(x, self.delta(x)));
    }

    fn update<const TERMS: usize>(&mut self, u: usize, v: usize, delta: L) {
        self.measure_changes(u, v);
        let joint = self.correct_swapped::<TERMS>(u, v);
        self.penalise((u, v), L::ZERO.minus(delta).minus(delta).minus(joint));
        self.place.swap(u, v);
        self.update_and_scan::<TERMS>();
    }

    fn measure_changes(&mut self, u: usize, v: usize) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (model, n) = (self.model, self.model.facilities);
                let (x, y) = (self.place[u] as usize, self.place[v] as usize);
                self.fields.vectors_mut::<S>(0).fill(L::ZERO.splat(self.simd));
                if let Some(linear) = &model.linear {
                    for (object, fields) in self.fields.row_mut(0)[..n].iter_mut().enumerate() {
                        *fields = linear.row(object)[y].minus(linear.row(object)[x]);
                    }
                }
                for (index, term) in model.terms.iter().enumerate() {
                    self.flow_change.set_difference(self.simd, index, &term.flow, [u, v.min(n)]);
                    // The last scan's minima are not needed, so `least` is scratch space.
                    self.least.set_difference(self.simd, 0, &term.distance, [y, x]);
                    let by_location = self.least.row(0);
                    for (change, &at) in
                        self.distance_change.row_mut(index).iter_mut().zip(&self.place)
                    {
                        *change = by_location[at as usize];
                    }
                    let fields = &mut self.fields.vectors_mut::<S>(0)[..n.div_ceil(Self::WIDTH)];
                    let factors = &self.distance_change.row(index)[..n];
                    model.transpose_of(index).flow.accumulate(self.simd, factors, fields);
                }
            },
        )
    }

    /// The general update is wrong for pairs that include `u` or `v`, so this corrects their
    /// entries beforehand. Returns what that update will add to the entry `(u, v)` itself.
    fn correct_swapped<const TERMS: usize>(&mut self, u: usize, v: usize) -> L {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (n, m) = (self.model.facilities, self.model.locations);
                let a: [&[L]; TERMS] = std::array::from_fn(|t| &self.flow_change.row(t)[..m]);
                let b: [&[L]; TERMS] = std::array::from_fn(|t| &self.distance_change.row(t)[..m]);
                let (fields, entries) = (&self.fields.row(0)[..m], self.entries.row_mut(0));
                let starts = &self.column_start[..m];
                let mut joint = L::ZERO;
                for t in 0..TERMS {
                    joint = joint.plus(a[t][u].minus(a[t][v]).times(b[t][v].minus(b[t][u])));
                }
                let (simd, scratch) = (self.simd, &mut self.least);
                for (own, partner, sign) in [(u, v, L::narrow(1i64)), (v, u, L::narrow(-1i64))] {
                    let corrections = scratch.vectors_mut::<S>(0);
                    let mut constant = L::ZERO.minus(sign.times(fields[own]));
                    let mut slope = [L::ZERO; TERMS];
                    for t in 0..TERMS {
                        slope[t] = b[t][partner].minus(b[t][own]);
                        constant = constant.minus(a[t][own].times(slope[t]));
                    }
                    let sign = sign.splat(simd);
                    for (sum, &fields) in corrections.iter_mut().zip(self.fields.vectors::<S>(0)) {
                        *sum = L::mul_add(simd, sign, fields, constant.splat(simd));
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
                        let flows = term.flow.vectors::<S>(own.min(n)).iter().zip(both_ways);
                        for (sum, (&flow, (&there, &back))) in corrections.iter_mut().zip(flows) {
                            let signed_flow = L::mul_add(simd, sign, flow, zero);
                            *sum = L::mul_add(simd, signed_flow, L::add(simd, there, back), *sum);
                        }
                    }
                    let corrections = &mut scratch.row_mut(0)[..m];
                    corrections[partner] = L::ZERO;
                    let entries: &mut [L::Vector<S>] = bytemuck::cast_slice_mut(entries);
                    let panel = &mut entries[starts[own] / Self::WIDTH..];
                    for (entry, &correction) in panel.iter_mut().zip(&corrections[..own.min(n)]) {
                        let lane =
                            &mut bytemuck::cast_slice_mut::<_, L>(std::slice::from_mut(entry))
                                [own % Self::WIDTH];
                        *lane = lane.plus(correction);
                    }
                    if own < n {
                        // Lanes on or below the diagonal are masked, so it can add whole vectors.
                        let corrections = scratch.vectors::<S>(0);
                        for panel in own / Self::WIDTH..m.div_ceil(Self::WIDTH) {
                            let entry =
                                &mut entries[starts[panel * Self::WIDTH] / Self::WIDTH + own];
                            *entry = L::add(simd, *entry, corrections[panel]);
                        }
                    }
                }
                joint
            },
        )
    }

    /// The general update: adds `(a[r] - a[s]) · (b[s] - b[r])` for each term to every entry `(r,
    /// s)`, and finds each column's minimum.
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
                let (mask, least) = (self.mask.vectors::<S>(0), self.least.vectors_mut::<S>(0));
                let mut remaining = self.entries.vectors_mut::<S>(0);
                for (panel, least) in least.iter_mut().enumerate() {
                    let (top, bottom) =
                        (n.min(panel * Self::WIDTH), n.min((panel + 1) * Self::WIDTH));
                    let (above, diagonal);
                    (above, remaining) = remaining.split_at_mut(top);
                    (diagonal, remaining) = remaining.split_at_mut(bottom - top);
                    let columns = [(a[0][panel], b[0][panel]), (a[1][panel], b[1][panel])];
                    // Two running minima let successive instructions overlap.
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
                    for ((entry, &mask), row) in
                        diagonal.iter_mut().zip(mask).zip(operands(rows, top))
                    {
                        *entry = updated::<S, L, TERMS>(simd, *entry, row, columns);
                        minima[1] = L::min(simd, minima[1], L::max(simd, *entry, mask));
                    }
                    *least = L::min(simd, minima[0], minima[1]);
                }
                bytemuck::cast_slice_mut(least)[m..].fill(L::MAX);
            },
        );
    }
}

/// Yields `(a[r], b[r])` of both terms, for each row `r` from `first` on.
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
