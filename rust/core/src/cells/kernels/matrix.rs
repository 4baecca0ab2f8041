//! A matrix whose rows start on cache lines and hold a whole number of vectors.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::lane::{Lane, width};
use crate::common::control::{Control, Stopped};
use crate::common::memory;

const LINE_BYTES: usize = 64;

pub struct Matrix<L> {
    /// One cache line longer than needed, so that an ordinary zeroed allocation can be aligned.
    storage: Vec<L>,
    start: usize,
    stride: usize,
    columns: usize,
}

/// A borrowed matrix that is small enough to stay in registers, for loops that read single entries.
#[derive(Clone, Copy)]
pub struct View<'a, L> {
    lanes: &'a [L],
    pub stride: usize,
}

impl<L: Lane> View<'_, L> {
    /// # Safety
    /// `row` and `column` must be inside the matrix.
    #[inline(always)]
    pub unsafe fn at(self, row: usize, column: usize) -> L {
        // SAFETY: the caller's promise.
        unsafe { self.after(row * self.stride, column) }
    }

    /// # Safety
    /// `offset` must be a row's number times the stride, and `column` inside the matrix.
    #[inline(always)]
    pub unsafe fn after(self, offset: usize, column: usize) -> L {
        // SAFETY: the caller's promise; the storage holds `stride` lanes for each row.
        unsafe { *self.lanes.get_unchecked(column..).get_unchecked(offset) }
    }
}

impl<L: Lane> Matrix<L> {
    pub fn zeros(rows: usize, columns: usize, control: &Control) -> Result<Self, Stopped> {
        let per_line = LINE_BYTES / size_of::<L>();
        let stride = columns.next_multiple_of(per_line);
        let storage: Vec<L> = memory::zeros(rows * stride + per_line, control)?;
        let start = storage.as_ptr().addr().wrapping_neg() % LINE_BYTES / size_of::<L>();
        Ok(Self { storage, start, stride, columns })
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[L] {
        &self.storage[self.start + row * self.stride..][..self.columns]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [L] {
        &mut self.storage[self.start + row * self.stride..][..self.columns]
    }

    /// Returns a row together with the zeros that fill its last cache line.
    #[inline(always)]
    pub fn padded(&self, row: usize) -> &[L] {
        &self.storage[self.start + row * self.stride..][..self.stride]
    }

    pub fn set_columns(&mut self, [left, right]: [usize; 2], values: [&[L]; 2]) {
        let rows = self.storage[self.start..].chunks_exact_mut(self.stride);
        for (row, (&one, &other)) in rows.zip(values[0].iter().zip(values[1])) {
            (row[left], row[right]) = (one, other);
        }
    }

    /// The row as vectors; the last one may reach into the padding.
    #[inline(always)]
    pub fn vectors<S: Simd>(&self, row: usize) -> &[L::Vector<S>] {
        let lanes = self.columns.next_multiple_of(width::<S, L>());
        cast_slice(&self.storage[self.start + row * self.stride..][..lanes])
    }

    #[inline(always)]
    pub fn vectors_mut<S: Simd>(&mut self, row: usize) -> &mut [L::Vector<S>] {
        let lanes = self.columns.next_multiple_of(width::<S, L>());
        cast_slice_mut(&mut self.storage[self.start + row * self.stride..][..lanes])
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_, L> {
        View { lanes: &self.storage[self.start..], stride: self.stride }
    }

    /// Sets a row to the difference between two rows of `source`.
    #[inline(always)]
    pub fn set_difference<S: Simd>(&mut self, simd: S, row: usize, source: &Self, of: [usize; 2]) {
        let operands = source.vectors::<S>(of[0]).iter().zip(source.vectors::<S>(of[1]));
        for (target, (&plus, &minus)) in self.vectors_mut::<S>(row).iter_mut().zip(operands) {
            *target = L::sub(simd, plus, minus);
        }
    }

    /// Adds `factor × source` to each listed row.
    #[inline(always)]
    pub fn add_outer<S: Simd>(
        &mut self,
        simd: S,
        factors: impl Iterator<Item = (u32, L)> + Clone,
        source: &[L::Vector<S>],
    ) {
        // A strip of the source stays in registers while the rows stream past.
        let (strips, rest) = source.as_chunks::<4>();
        for (index, strip) in strips.iter().enumerate() {
            self.add_strip(simd, factors.clone(), 4 * index, *strip);
        }
        let first = 4 * strips.len();
        match *rest {
            [a] => self.add_strip(simd, factors, first, [a]),
            [a, b] => self.add_strip(simd, factors, first, [a, b]),
            [a, b, c] => self.add_strip(simd, factors, first, [a, b, c]),
            _ => {}
        }
    }

    #[inline(always)]
    fn add_strip<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        factors: impl Iterator<Item = (u32, L)>,
        first: usize,
        strip: [L::Vector<S>; N],
    ) {
        let step = self.stride / width::<S, L>();
        let end = self.storage.len() - LINE_BYTES / size_of::<L>() + self.start;
        let table: &mut [L::Vector<S>] = cast_slice_mut(&mut self.storage[self.start..end]);
        for (row, factor) in factors {
            let (at, factor) = (row as usize * step + first, factor.splat(simd));
            for (target, source) in table[at..at + N].iter_mut().zip(strip) {
                *target = L::mul_add(simd, factor, source, *target);
            }
        }
    }

    /// Adds `factor × row` to `sum`, for each listed row in turn.
    #[inline(always)]
    pub fn gather<S: Simd>(
        &self,
        simd: S,
        factors: impl Iterator<Item = (u32, L)> + Clone,
        sum: &mut [L::Vector<S>],
    ) {
        // A strip of the sum stays in registers while the rows stream past.
        let (strips, rest) = sum.as_chunks_mut::<4>();
        for (index, strip) in strips.iter_mut().enumerate() {
            self.gather_strip::<S, 4>(simd, factors.clone(), 4 * index, strip);
        }
        match rest.len() {
            1 => self.gather_strip::<S, 1>(simd, factors, 4 * strips.len(), rest),
            2 => self.gather_strip::<S, 2>(simd, factors, 4 * strips.len(), rest),
            3 => self.gather_strip::<S, 3>(simd, factors, 4 * strips.len(), rest),
            _ => {}
        }
    }

    #[inline(always)]
    fn gather_strip<S: Simd, const N: usize>(
        &self,
        simd: S,
        factors: impl Iterator<Item = (u32, L)>,
        first: usize,
        sum: &mut [L::Vector<S>],
    ) {
        let step = self.stride / width::<S, L>();
        let end = self.storage.len() - LINE_BYTES / size_of::<L>() + self.start;
        let table: &[L::Vector<S>] = cast_slice(&self.storage[self.start..end]);
        let mut strip = [L::ZERO.splat(simd); N];
        strip.copy_from_slice(sum);
        for (row, factor) in factors {
            let (row, factor) = (&table[row as usize * step + first..][..N], factor.splat(simd));
            for k in 0..N {
                strip[k] = L::mul_add(simd, factor, row[k], strip[k]);
            }
        }
        sum.copy_from_slice(&strip);
    }

    /// Adds `factors[k] × row k` to `sum`, for every k.
    #[inline(always)]
    pub fn accumulate<S: Simd>(&self, simd: S, factors: &[L], sum: &mut [L::Vector<S>]) {
        let (strips, rest) = sum.as_chunks_mut::<4>();
        for (index, strip) in strips.iter_mut().enumerate() {
            self.accumulate_strip::<S, 4>(simd, factors, 4 * index, strip);
        }
        match rest.len() {
            1 => self.accumulate_strip::<S, 1>(simd, factors, 4 * strips.len(), rest),
            2 => self.accumulate_strip::<S, 2>(simd, factors, 4 * strips.len(), rest),
            3 => self.accumulate_strip::<S, 3>(simd, factors, 4 * strips.len(), rest),
            _ => {}
        }
    }

    #[inline(always)]
    fn accumulate_strip<S: Simd, const N: usize>(
        &self,
        simd: S,
        factors: &[L],
        first: usize,
        sum: &mut [L::Vector<S>],
    ) {
        let step = self.stride / width::<S, L>();
        let table: &[L::Vector<S>] =
            cast_slice(&self.storage[self.start..][..factors.len() * self.stride]);
        // Two sets of sums hide the latency of the multiply-add.
        let mut even = [L::ZERO.splat(simd); N];
        let mut odd = even;
        let (pairs, last) = factors.as_chunks::<2>();
        for (rows, factors) in table.chunks_exact(2 * step).zip(pairs) {
            let (upper, lower) = (&rows[first..][..N], &rows[step + first..][..N]);
            for k in 0..N {
                even[k] = L::mul_add(simd, factors[0].splat(simd), upper[k], even[k]);
                odd[k] = L::mul_add(simd, factors[1].splat(simd), lower[k], odd[k]);
            }
        }
        if let [factor] = last {
            let row = &table[table.len() - step + first..][..N];
            for k in 0..N {
                even[k] = L::mul_add(simd, factor.splat(simd), row[k], even[k]);
            }
        }
        for k in 0..N {
            sum[k] = L::add(simd, sum[k], L::add(simd, even[k], odd[k]));
        }
    }
}
