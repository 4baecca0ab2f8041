//! Finds each delta as a dot product of whole rows. A swap rewrites only two columns, which suits
//! dense flows on a floor so large that updating a field table would take most of the time.

use bytemuck::cast_slice;
use pulp::Simd;

use super::lane::Lane;
use super::matrix::Matrix;
use super::model::{Model, Term};
use super::occupancy::Occupancy;
use super::swap_kernel::SwapKernel;
use crate::common::control::{Control, Stopped};

pub struct Direct<'a, S, L> {
    simd: S,
    model: &'a Model<L>,
    occupancy: Occupancy<'a>,
    precision: Precision<'a, L>,
}

enum Precision<'a, L> {
    Full(Distances<'a, L>),
    Short(Distances<'a, i16>),
}

/// For each term, the distance from each location to each facility.
struct Distances<'a, L> {
    terms: &'a [Term<L>],
    distances: Vec<Matrix<L>>,
}

impl<'a, L: Lane> Distances<'a, L> {
    fn new(terms: &'a [Term<L>], layout: &[u32], control: &Control) -> Result<Self, Stopped> {
        let (mut distances, locations) = (Vec::new(), terms[0].distance.row(0).len());
        for term in terms {
            let mut rows = Matrix::zeros(locations, term.flow.row(0).len(), control)?;
            for from in 0..locations {
                control.check_at(from)?;
                let (entries, source) = (rows.row_mut(from).iter_mut(), term.distance.row(from));
                entries.zip(layout).for_each(|(entry, &at)| *entry = source[at as usize]);
            }
            distances.push(rows);
        }
        Ok(Self { terms, distances })
    }

    /// Records that the two facilities have moved to `places`. The dummy facility has no flows, so
    /// its column may hold anything.
    fn update(&mut self, swapped: [usize; 2], places: [usize; 2]) {
        for (rows, transposed) in self.distances.iter_mut().zip(self.terms.iter().rev()) {
            let inward = places.map(|at| transposed.distance.row(at));
            rows.set_columns(swapped, inward);
        }
    }

    /// For each term: the flows of `r` and of `s`, and the distances from their new locations.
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
        let precision = match model.short_terms.is_empty() {
            true => Precision::Full(Distances::new(&model.terms, layout, control)?),
            false => Precision::Short(Distances::new(&model.short_terms, layout, control)?),
        };
        Ok(Self { simd, model, occupancy: model.occupancy(layout), precision })
    }

    #[inline(always)]
    fn lane_delta(&self, first: usize, second: usize) -> L {
        let (swapped, places) = (self.occupancy.occupants(first, second), [first, second]);
        let mut delta = self.model.linear_delta(swapped, first, second);
        match &self.precision {
            Precision::Full(table) => {
                for rows in table.rows(swapped, places) {
                    delta = delta.plus(dot(self.simd, rows)).plus(mutual(rows, swapped));
                }
            }
            Precision::Short(table) => {
                for rows in table.rows(swapped, places) {
                    let product = L::narrow(short_dot::<S>(rows).wide());
                    delta = delta.plus(product).plus(mutual(rows, swapped));
                }
            }
        }
        delta
    }
}

impl<S: Simd, L: Lane> SwapKernel for Direct<'_, S, L> {
    type Delta = L::Wide;

    #[inline(always)]
    fn occupancy(&self) -> &Occupancy<'_> {
        &self.occupancy
    }

    #[inline(always)]
    fn delta_fn(&self) -> impl Fn(usize, usize) -> L::Wide {
        #[inline(always)]
        move |first, second| {
            self.simd.vectorize(
                #[inline(always)]
                || self.lane_delta(first, second).wide(),
            )
        }
    }

    fn swap(&mut self, first: usize, second: usize) {
        let swapped = self.occupancy.occupants(first, second).into();
        match &mut self.precision {
            Precision::Full(table) => table.update(swapped, [second, first]),
            Precision::Short(table) => table.update(swapped, [second, first]),
        }
        self.occupancy.swap(first, second);
    }
}

/// The dot product treats the other swapped facility as unmoved. This term corrects that.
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

/// As [`dot`], for 16-bit entries whose products are summed in 32 bits.
#[inline(always)]
fn short_dot<S: Simd>([a, b, c, d]: [&[i16]; 4]) -> i32 {
    // Left to itself, the compiler would use only half of each vector.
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
