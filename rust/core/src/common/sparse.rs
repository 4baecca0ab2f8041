//! Square matrices in compressed sparse row (CSR) form.

use super::control::{Control, Stopped};
use super::memory;
use super::value::Value;

/// The non-zero entries of a square matrix, row by row, in column order.
#[derive(Clone, Debug, PartialEq)]
pub struct Sparse<T> {
    row_ends: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Sparse<T> {
    fn default() -> Self {
        Self { row_ends: vec![0], columns: Vec::new(), values: Vec::new() }
    }
}

impl<T: Copy> Sparse<T> {
    /// Collects a matrix from its rows, which hold at most so many `entries` in all.
    pub fn from_rows(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = (usize, T)>>,
        entries: usize,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let values = memory::with_capacity(entries, control)?;
        let mut sparse =
            Self { row_ends: vec![0], columns: memory::with_capacity(entries, control)?, values };
        for (index, row) in rows.into_iter().enumerate() {
            control.check_at(index)?;
            sparse.push_row(row);
        }
        Ok(sparse)
    }

    /// Replaces each entry by what `new` makes of it, and drops it if that is `None`.
    pub fn filter_map<U: Copy>(
        &self,
        new: impl Fn(T) -> Option<U>,
        control: &Control,
    ) -> Result<Sparse<U>, Stopped> {
        let rows = self.rows().map(|row| row.filter_map(|(column, x)| Some((column, new(x)?))));
        Sparse::from_rows(rows, self.values.len(), control)
    }

    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, T)>) {
        for (column, value) in entries {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.row_ends.push(self.columns.len());
    }

    pub fn size(&self) -> usize {
        self.row_ends.len() - 1
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    #[inline(always)]
    pub fn row_slices(&self, row: usize) -> (&[u32], &[T]) {
        let span = self.row_ends[row]..self.row_ends[row + 1];
        (&self.columns[span.clone()], &self.values[span])
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, T)> + Clone + '_ {
        let (columns, values) = self.row_slices(row);
        columns.iter().zip(values).map(|(&column, &value)| (column as usize, value))
    }

    /// Every row in turn, with fewer checks than [`Self::row`] makes.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, T)>> {
        let (columns, values) = (&self.columns[..], &self.values[..self.columns.len()]);
        self.row_ends.windows(2).map(move |ends| {
            let entries = columns[ends[0]..ends[1]].iter().zip(&values[ends[0]..ends[1]]);
            entries.map(|(&column, &value)| (column as usize, value))
        })
    }
}

impl<T: Value> Sparse<T> {
    pub fn from_dense(size: usize, dense: &[T], control: &Control) -> Result<Self, Stopped> {
        let count = dense.iter().filter(|&&value| value != T::ZERO).count();
        let (values, columns) =
            (memory::zeros(count + 1, control)?, memory::zeros(count + 1, control)?);
        let mut sparse = Self { row_ends: vec![0], columns, values };
        for (index, row) in dense.chunks_exact(size.max(1)).enumerate() {
            control.check_at(index)?;
            // Every entry is written, and a zero is then written over: a branch would be slower.
            let mut end = sparse.row_ends[index];
            for (&value, column) in row.iter().zip(0..) {
                (sparse.columns[end], sparse.values[end]) = (column, value);
                end += usize::from(value != T::ZERO);
            }
            sparse.row_ends.push(end);
        }
        sparse.columns.truncate(count);
        sparse.values.truncate(count);
        Ok(sparse)
    }

    pub fn get(&self, row: usize, column: usize) -> T {
        let (columns, values) = self.row_slices(row);
        columns.binary_search(&(column as u32)).map_or(T::ZERO, |slot| values[slot])
    }

    pub fn transposed(&self, control: &Control) -> Result<Self, Stopped> {
        let mut row_ends = vec![0; self.size() + 1];
        self.columns.iter().for_each(|&column| row_ends[column as usize + 1] += 1);
        (0..self.size()).for_each(|row| row_ends[row + 1] += row_ends[row]);
        let mut next = row_ends.clone();
        let mut values = memory::zeros(self.values.len(), control)?;
        let mut columns = memory::zeros(self.values.len(), control)?;
        for row in 0..self.size() {
            control.check_at(row)?;
            for (column, value) in self.row(row) {
                (columns[next[column]], values[next[column]]) = (row as u32, value);
                next[column] += 1;
            }
        }
        Ok(Self { row_ends, columns, values })
    }

    /// The sum of two matrices, without the diagonal.
    pub fn plus(&self, other: &Self, control: &Control) -> Result<Self, Stopped> {
        let most = (self.values.len() + other.values.len()).min(self.size().pow(2));
        let sum = |row: usize| {
            let (mut left, mut right) = (self.row(row).peekable(), other.row(row).peekable());
            let merged = std::iter::from_fn(move || {
                let at = [left.peek(), right.peek()].into_iter().flatten().map(|x| x.0).min()?;
                let values = [left.next_if(|x| x.0 == at), right.next_if(|x| x.0 == at)];
                Some((at, values.into_iter().flatten().fold(T::ZERO, |sum, x| sum + x.1)))
            });
            merged.filter(move |&(column, value)| column != row && value != T::ZERO)
        };
        Self::from_rows((0..self.size()).map(sum), most, control)
    }
}
