//! Walking distances on a map.

use numpy::{Element, PyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use rotlinks_core::common::value::Value;
use rotlinks_core::common::walking::{Cell, Map};

use crate::convert::refusal;
use crate::watch::uninterrupted;

/// Fills in `table`, of `int64` or `float64`. `marks` has the map's rows end to end.
#[pyfunction]
pub fn walk(
    marks: &str,
    width: usize,
    steps: [f64; 2],
    table: &Bound<'_, PyAny>,
    threads: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<()> {
    let cell = |mark: char| match mark {
        '.' => Cell::Location,
        '=' => Cell::Aisle,
        _ => Cell::Blocked,
    };
    let map =
        Map::new(&marks.chars().map(cell).collect::<Vec<_>>(), width, steps).map_err(refusal)?;
    if table.is_instance_of::<PyArray2<i64>>() {
        fill::<i64>(&map, table.extract()?, threads, progress)
    } else {
        fill::<f64>(&map, table.extract()?, threads, progress)
    }
}

fn fill<T: Value + Element>(
    map: &Map,
    mut table: PyReadwriteArray2<'_, T>,
    threads: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<()> {
    let (py, entries) = (table.py(), table.as_slice_mut()?);
    uninterrupted(py, progress.as_ref(), |control| map.distances(entries, threads, control))
}
