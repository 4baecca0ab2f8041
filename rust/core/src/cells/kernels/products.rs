//! Matrix products in single precision, for the relaxed problem.

use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::sparse::Sparse;
use crate::common::strips::WIDTH;
use crate::common::workers::{in_bands, threads_at_hand};

/// A factor with a larger share of non-zero entries is multiplied as a dense one.
const SPARSE_SHARE: f64 = 0.25;
/// The number of multiplications between two checks of the clock.
const BAND_WORK: usize = 200_000_000;
/// Fewer multiplications than this are not worth waking another thread for.
const SHARED_WORK: usize = 2_000_000;
/// Each band of rows reads the whole right factor, so thinner bands than this would be slow.
const MIN_ROWS: usize = 64;

/// A row-major matrix whose rows are padded with zeros to a multiple of the SIMD width.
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

    /// Fills this matrix with the transpose of `source`, or with its top left part.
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
        let row = |row: usize| matrix.row(row).iter().copied().enumerate().filter(|x| x.1 != 0.0);
        Sparse::from_rows((0..matrix.rows).map(row), count, control).map(Self::Sparse)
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
        control: &Control,
    ) -> Result<(), Stopped> {
        let (size, entries) = match self {
            Self::Dense(left) => (left.rows, left.rows.pow(2)),
            Self::Sparse(left) => {
                (left.size(), (left.values().len() as f64 / SPARSE_SHARE) as usize)
            }
        };
        // No sum depends on where the bands end, so the result does not depend on the threads.
        let work = entries * right.columns;
        let bands = work.div_ceil(BAND_WORK).next_multiple_of(threads_at_hand());
        let rows = size.div_ceil(bands.min(work / SHARED_WORK).max(1)).max(MIN_ROWS);
        let stride = sum.stride;
        assert_eq!(stride, right.stride);
        in_bands(&mut sum.values[..size * stride], rows * stride, |(index, band)| {
            control.check()?;
            match self {
                Self::Dense(left) => add_dense_band(left, index * rows, right, band),
                Self::Sparse(left) => control.level.run(
                    #[inline(always)]
                    || add_sparse_band(left, index * rows, right, band),
                ),
            }
            Ok(())
        })
    }
}

/// Adds the rows of `left × right` from `top` on to `band`.
#[inline(always)]
fn add_sparse_band(left: &Sparse<f32>, top: usize, right: &Dense, band: &mut [f32]) {
    // Some columns of the right factor stay in cache while all rows pass over them.
    let wide = right.stride / (4 * WIDTH) * (4 * WIDTH);
    for first in (0..wide).step_by(4 * WIDTH) {
        add_sparse_columns::<{ 4 * WIDTH }>(left, top, right, band, first);
    }
    for first in (wide..right.stride).step_by(WIDTH) {
        add_sparse_columns::<WIDTH>(left, top, right, band, first);
    }
}

#[inline(always)]
fn add_sparse_columns<const N: usize>(
    left: &Sparse<f32>,
    top: usize,
    right: &Dense,
    band: &mut [f32],
    at: usize,
) {
    for (row, sum) in (top..).zip(band.chunks_exact_mut(right.stride)) {
        let mut sums = [0.0; N];
        sums.copy_from_slice(&sum[at..at + N]);
        for (other, factor) in left.row(row) {
            let terms = &right.values[other * right.stride + at..][..N];
            for k in 0..N {
                sums[k] += factor * terms[k];
            }
        }
        sum[at..at + N].copy_from_slice(&sums);
    }
}

fn add_dense_band(left: &Dense, top: usize, right: &Dense, band: &mut [f32]) {
    let (size, rows) = (left.rows, band.len() / right.stride);
    let factors = &left.values[top * left.stride..][..rows * left.stride];
    let terms = &right.values[..size * right.stride];
    assert!(size <= left.stride && right.columns <= right.stride);
    // SAFETY: each slice holds as many whole rows as are used, the assertion shows that those are
    // wide enough, and `band` is borrowed apart from the others.
    #[rustfmt::skip]
    unsafe {
        matrixmultiply::sgemm(
            rows, size, right.columns,
            1.0, factors.as_ptr(), left.stride as isize, 1,
            terms.as_ptr(), right.stride as isize, 1,
            1.0, band.as_mut_ptr(), right.stride as isize, 1,
        );
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::random::Stream;
    use crate::common::workers::Workers;

    #[test]
    fn a_product_is_right_and_the_same_on_any_number_of_threads() {
        let (size, control) = (270, &Control::new(None));
        let matrix = |seed: u64, share: f64| {
            let (mut matrix, mut stream) =
                (Dense::zeros(size, size, control).unwrap(), Stream::new(seed, 0));
            for row in 0..size {
                matrix.row_mut(row)[..size]
                    .fill_with(|| (stream.unit() * f64::from(stream.unit() < share)) as f32);
            }
            matrix
        };
        for share in [0.2, 1.0] {
            let (left, right) = (matrix(1, share), matrix(2, 1.0));
            let factor = Factor::new(matrix(1, share), control).unwrap();
            let [one, three] = [1, 3].map(|threads| {
                let mut sum = matrix(3, 1.0);
                let workers = Workers::new(threads, control).unwrap();
                workers.together(|| factor.add_product(&right, &mut sum, control)).unwrap();
                sum
            });
            assert!(one.values == three.values);
            let before = matrix(3, 1.0);
            for (i, j) in (0..size).map(|i| (i, 7 * i % size)) {
                let product: f32 = (0..size).map(|k| left.row(i)[k] * right.row(k)[j]).sum();
                assert!((before.row(i)[j] + product - one.row(i)[j]).abs() < 1e-3);
            }
        }
    }
}
