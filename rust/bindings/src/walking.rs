//! Walking distances on a map.

use numpy::{Element, PyArray2, PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use rotlinks_core::common::control::Control;
use rotlinks_core::common::value::Value;
use rotlinks_core::common::walking::Map;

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
    let map = Map::new(marks, width, steps).map_err(refusal)?;
    if table.is_instance_of::<PyArray2<i64>>() {
        fill::<i64>(&map, table.extract()?, threads, progress)
    } else {
        fill::<f64>(&map, table.extract()?, threads, progress)
    }
}

/// The two-way loads between each cell and its right neighbour, and between it and the one below.
#[pyfunction]
pub fn walked_loads<'py>(
    marks: &str,
    width: usize,
    steps: [f64; 2],
    ends: PyReadonlyArray2<'py, i64>,
    loads: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (map, pairs) =
        (Map::new(marks, width, steps).map_err(refusal)?, ends.as_slice()?.as_chunks::<2>().0);
    let trip = |(&[a, b], &load): (&[i64; 2], &f64)| (a.min(b) as usize, a.max(b) as usize, load);
    let mut trips: Vec<_> = pairs.iter().zip(loads.as_slice()?).map(trip).collect();
    trips.sort_by_key(|trip| trip.0);
    let traffic = |control: &Control| map.traffic(&trips, control);
    points_array(ends.py(), &uninterrupted(ends.py(), Control::new(None), None, traffic)?)
}

fn fill<T: Value + Element>(
    map: &Map,
    mut table: PyReadwriteArray2<'_, T>,
    threads: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<()> {
    let (py, entries) = (table.py(), table.as_slice_mut()?);
    let distances = |control: &Control| map.distances(entries, threads, control);
    uninterrupted(py, Control::new(None), progress.as_ref(), distances)
}
