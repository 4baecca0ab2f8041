//! Matrix products in single precision, for the relaxed problem.

use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::simd::Level;
use crate::common::sparse::Sparse;
use crate::common::strips::WIDTH;

/// A factor with a larger share of non-zero entries is multiplied as a dense one.
const SPARSE_SHARE: f64 = 0.25;
/// Multiplications between looks at the clock.
const BAND_WORK: usize = 200_000_000;

/// Its rows are padded with zeros to whole strips.
pub struct Dense {
    pub values: Vec<f32>,
    pub rows: usize,
    pub columns: usize,
    pub stride: usize,
}

impl Dense {
    pub fn zeros(rows: usize, columns: usize, control: &Control) -> Result<Self, Stopped> {
        let stride = columns.next_multiple_of(WIDTH);
        Ok(Self { values: memory::zeros(rows * stride, control)?, rows, columns, stride })
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.stride..][..self.stride]
    }

    /// Takes as much of the transpose of `source` as fits.
    pub fn set_transposed(&mut self, source: &Self) {
        for left in (0..self.columns).step_by(WIDTH) {
            let count = WIDTH.min(self.columns - left);
            let band = &source.values[left * source.stride..][..count * source.stride];
            for (index, row) in self.values.chunks_exact_mut(self.stride).enumerate() {
                let from = band.chunks_exact(source.stride);
                row[left..].iter_mut().zip(from).for_each(|(to, from)| *to = from[index]);
            }
        }
    }
}

/// A square matrix that multiplies others from the left.
pub enum Factor {
    Dense(Dense),
    Sparse(Sparse<f32>),
}

impl Factor {
    pub fn new(matrix: Dense, control: &Control) -> Result<Self, Stopped> {
        let count = matrix.values.iter().filter(|&&value| value != 0.0).count();
        if count as f64 > SPARSE_SHARE * matrix.rows.pow(2) as f64 {
            return Ok(Self::Dense(matrix));
        }
        let mut sparse = Sparse::with_capacity(count, control)?;
        for row in 0..matrix.rows {
            sparse.push_row(matrix.row(row).iter().copied().enumerate().filter(|x| x.1 != 0.0));
        }
        Ok(Self::Sparse(sparse))
    }

    /// Estimated cycles for a product with so many columns, given the factor's non-zero entries.
    pub fn cycles(size: usize, entries: usize, columns: usize) -> f64 {
        let dense = 0.08 * size.pow(2) as f64;
        dense.min(0.08 / SPARSE_SHARE * entries as f64) * columns.next_multiple_of(WIDTH) as f64
    }

    /// Adds `self × right` to `sum`. Further rows of `right` and `sum` are left alone.
    pub fn add_product(
        &self,
        right: &Dense,
        sum: &mut Dense,
        level: Level,
        control: &Control,
    ) -> Result<(), Stopped> {
        match self {
            Self::Dense(left) => add_dense_product(left, right, sum, control),
            Self::Sparse(left) => level.run(
                #[inline(always)]
                || {
                    // A band of the right factor stays in cache while all rows pass over it.
                    let wide = right.stride / (4 * WIDTH) * (4 * WIDTH);
                    for first in (0..wide).step_by(4 * WIDTH) {
                        control.check()?;
                        add_sparse_band::<{ 4 * WIDTH }>(left, right, sum, first);
                    }
                    for first in (wide..right.stride).step_by(WIDTH) {
                        add_sparse_band::<WIDTH>(left, right, sum, first);
                    }
                    Ok(())
                },
            ),
        }
    }
}

#[inline(always)]
fn add_sparse_band<const N: usize>(left: &Sparse<f32>, right: &Dense, sum: &mut Dense, at: usize) {
    for row in 0..left.size() {
        let mut sums = [0.0; N];
        sums.copy_from_slice(&sum.row(row)[at..at + N]);
        for (other, factor) in left.row(row) {
            let terms = &right.values[other * right.stride + at..][..N];
            for k in 0..N {
                sums[k] += factor * terms[k];
            }
        }
        sum.row_mut(row)[at..at + N].copy_from_slice(&sums);
    }
}

fn add_dense_product(
    left: &Dense,
    right: &Dense,
    sum: &mut Dense,
    control: &Control,
) -> Result<(), Stopped> {
    let (size, columns) = (left.rows, right.columns);
    let fits = |matrix: &Dense, columns: usize| {
        columns <= matrix.stride && size * matrix.stride <= matrix.values.len()
    };
    assert!(fits(left, size) && fits(right, columns) && fits(sum, columns));
    let band = (BAND_WORK / (size * columns)).max(1).next_multiple_of(64);
    for top in (0..size).step_by(band) {
        control.check()?;
        // SAFETY: the assertion shows that each matrix has `size` rows of the width that is used,
        // the band ends within them, and `sum` is borrowed apart from the others.
        #[rustfmt::skip]
        unsafe {
            matrixmultiply::sgemm(
                band.min(size - top), size, columns,
                1.0, left.values[top * left.stride..].as_ptr(), left.stride as isize, 1,
                right.values.as_ptr(), right.stride as isize, 1,
                1.0, sum.values[top * sum.stride..].as_mut_ptr(), sum.stride as isize, 1,
            );
        };
    }
    Ok(())
}
