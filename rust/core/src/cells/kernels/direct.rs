//! Deltas as dot products of whole rows. A swap only rewrites two columns, so this is best for
//! dense flows on a floor so large that updating a field table would take most of the time.

use bytemuck::cast_slice;
use pulp::Simd;

use super::lane::Lane;
use super::model::{Model, Term};
use super::moves::Moves;
use super::occupancy::Occupancy;
use super::rows::Rows;
use crate::common::control::{Control, Stopped};

pub struct Direct<'a, S, L> {
    simd: S,
    model: &'a Model<L>,
    occupancy: Occupancy<'a>,
    reach: Reach<'a, L>,
}

enum Reach<'a, L> {
    Whole(Towards<'a, L>),
    Short(Towards<'a, i16>),
}

/// For each term, the distance from each location to each facility.
struct Towards<'a, L> {
    terms: &'a [Term<L>],
    distances: Vec<Rows<L>>,
}

impl<'a, L: Lane> Towards<'a, L> {
    fn new(
        terms: &'a [Term<L>],
        layout: &[u32],
        locations: usize,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let mut distances = Vec::new();
        for term in terms {
            let mut rows = Rows::zeros(locations, term.flow.row(0).len(), control)?;
            for from in 0..locations {
                control.check_at(from)?;
                let (entries, source) = (rows.row_mut(from).iter_mut(), term.distance.row(from));
                entries.zip(layout).for_each(|(entry, &at)| *entry = source[at as usize]);
            }
            distances.push(rows);
        }
        Ok(Self { terms, distances })
    }

    /// The stand-in has no flows, so its column may hold anything.
    fn settle(&mut self, movers: [usize; 2], places: [usize; 2]) {
        for (rows, transposed) in self.distances.iter_mut().zip(self.terms.iter().rev()) {
            let inward = places.map(|at| transposed.distance.row(at));
            rows.set_columns(movers, inward);
        }
    }

    /// For each term: the movers' flows, and the distances from where each of them would go.
    #[inline(always)]
    fn rows(
        &self,
        (r, s): (usize, usize),
        [first, second]: [usize; 2],
    ) -> impl Iterator<Item = [&[L]; 4]> {
        self.terms.iter().zip(&self.distances).map(move |(Term { flow, .. }, distance)| {
            [flow.padded(r), flow.padded(s), distance.padded(second), distance.padded(first)]
        })
    }
}

impl<'a, S: Simd, L: Lane> Direct<'a, S, L> {
    pub fn new(
        simd: S,
        model: &'a Model<L>,
        layout: &[u32],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (occupancy, m) = (model.occupancy(layout), model.locations);
        let reach = match model.short_terms.is_empty() {
            true => Reach::Whole(Towards::new(&model.terms, layout, m, control)?),
            false => Reach::Short(Towards::new(&model.short_terms, layout, m, control)?),
        };
        Ok(Self { simd, model, occupancy, reach })
    }

    #[inline(always)]
    fn lane_delta(&self, first: usize, second: usize) -> L {
        let (movers, places) = (self.occupancy.occupants(first, second), [first, second]);
        let mut delta = match &self.model.site {
            Some(site) => Model::site_delta(site, movers, first, second),
            None => L::ZERO,
        };
        match &self.reach {
            Reach::Whole(towards) => {
                for rows in towards.rows(movers, places) {
                    delta = delta.plus(dot(self.simd, rows)).plus(mutual(rows, movers));
                }
            }
            Reach::Short(towards) => {
                for rows in towards.rows(movers, places) {
                    let product = L::narrow(short_dot::<S>(rows).wide());
                    delta = delta.plus(product).plus(mutual(rows, movers));
                }
            }
        }
        delta
    }
}

impl<S: Simd, L: Lane> Moves for Direct<'_, S, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn probe(&self) -> impl Fn(usize, usize) -> L::Wide {
        #[inline(always)]
        move |first, second| {
            self.simd.vectorize(
                #[inline(always)]
                || self.lane_delta(first, second).wide(),
            )
        }
    }

    fn swap(&mut self, first: usize, second: usize) {
        let movers = self.occupancy.occupants(first, second).into();
        match &mut self.reach {
            Reach::Whole(towards) => towards.settle(movers, [second, first]),
            Reach::Short(towards) => towards.settle(movers, [second, first]),
        }
        self.occupancy.swap(first, second);
    }
}

/// The dot product sees each mover standing still for the other, and this puts that right.
#[inline(always)]
fn mutual<L: Lane, W: Lane>(rows: [&[L]; 4], (r, s): (usize, usize)) -> W {
    let entry = |row: usize, column: usize| W::narrow(rows[row][column].wide());
    entry(0, s).times(entry(2, r).plus(entry(3, s)))
}

/// `(a - b) · (c - d)`
#[inline(always)]
fn dot<S: Simd, L: Lane>(simd: S, [a, b, c, d]: [&[L]; 4]) -> L {
    let vectors = cast_slice::<L, L::Vector<S>>;
    let (flows, distances) = (vectors(a).iter().zip(vectors(b)), vectors(c).iter().zip(vectors(d)));
    let mut sum = L::ZERO.splat(simd);
    for ((&a, &b), (&c, &d)) in flows.zip(distances) {
        sum = L::mul_add(simd, L::sub(simd, a, b), L::sub(simd, c, d), sum);
    }
    cast_slice::<_, L>(&[sum]).iter().fold(L::ZERO, |total, &lane| total.plus(lane))
}

/// The same, summed in 32 bits.
#[inline(always)]
fn short_dot<S: Simd>([a, b, c, d]: [&[i16]; 4]) -> i32 {
    // The compiler would use only half of each vector.
    #[cfg(target_arch = "x86_64")]
    if let (true, Some(avx2)) = (S::I16_LANES >= 16, pulp::x86::V3::try_new()) {
        let vectors = cast_slice::<i16, pulp::i16x16>;
        let (flows, distances) =
            (vectors(a).iter().zip(vectors(b)), vectors(c).iter().zip(vectors(d)));
        let mut sum = avx2.splat_i32x8(0);
        for ((&a, &b), (&c, &d)) in flows.zip(distances) {
            let (flow, distance) = (avx2.wrapping_sub_i16x16(a, b), avx2.wrapping_sub_i16x16(c, d));
            sum = avx2.wrapping_add_i32x8(
                sum,
                avx2.multiply_wrapping_add_adjacent_i16x16(flow, distance),
            );
        }
        return bytemuck::cast::<_, [i32; 8]>(sum).iter().fold(0, |total, &lane| total.plus(lane));
    }
    let products = a.iter().zip(b).zip(c.iter().zip(d));
    products.fold(0, |sum, ((a, b), (c, d))| sum.plus(i32::from(a - b) * i32::from(c - d)))
}
