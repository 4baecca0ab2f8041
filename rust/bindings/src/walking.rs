//! Walking distances on a map.

use numpy::{Element, PyArray2, PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use rotlinks_core::common::value::Value;
use rotlinks_core::common::walking::{Cell, Map};

use crate::convert::{points_array, refusal};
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
    let map = map_of(marks, width, steps)?;
    if table.is_instance_of::<PyArray2<i64>>() {
        fill::<i64>(&map, table.extract()?, threads, progress)
    } else {
        fill::<f64>(&map, table.extract()?, threads, progress)
    }
}

/// The load between each cell and its right neighbour, and that to the one below, both ways
/// together.
#[pyfunction]
pub fn walked_loads<'py>(
    marks: &str,
    width: usize,
    steps: [f64; 2],
    ends: PyReadonlyArray2<'py, i64>,
    loads: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (map, pairs) = (map_of(marks, width, steps)?, ends.as_slice()?.as_chunks::<2>().0);
    let trip = |(&[a, b], &load): (&[i64; 2], &f64)| (a.min(b) as usize, a.max(b) as usize, load);
    let mut trips: Vec<_> = pairs.iter().zip(loads.as_slice()?).map(trip).collect();
    trips.sort_by_key(|trip| trip.0);
    points_array(
        ends.py(),
        &uninterrupted(ends.py(), None, |control| map.traffic(&trips, control))?,
    )
}

fn map_of(marks: &str, width: usize, steps: [f64; 2]) -> PyResult<Map> {
    let cell = |mark: char| match mark {
        '.' => Cell::Location,
        '=' => Cell::Aisle,
        _ => Cell::Blocked,
    };
    Map::new(&marks.chars().map(cell).collect::<Vec<_>>(), width, steps).map_err(refusal)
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
