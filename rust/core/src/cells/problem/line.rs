//! Recognises a floor that is a single row.

use super::definition::Problem;
use crate::cells::layout::Layout;
use crate::common::value::Value;

impl<T: Value> Problem<T> {
    /// The locations from one end to the other, if they lie on a line.
    pub fn line_order(&self) -> Option<Layout> {
        self.axes()?;
        let between = |from: u32, to: u32| self.distances_from(from as usize)[to as usize].to_f64();
        let mut order: Layout = (0..self.locations() as u32).collect();
        let end = order.iter().copied().max_by(|&a, &b| between(0, a).total_cmp(&between(0, b)))?;
        order.sort_by(|&a, &b| between(end, a).total_cmp(&between(end, b)));
        let length: f64 = order.windows(2).map(|ends| between(ends[0], ends[1])).sum();
        (0.0 < length && length <= (1.0 + 1e-9) * between(end, *order.last()?)).then_some(order)
    }
}
