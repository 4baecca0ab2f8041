//! Converts errors, SIMD levels and points between Python and the core.

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use rotlinks_core::common::error::Error;
use rotlinks_core::common::points::Point;
use rotlinks_core::common::simd::Level;

pyo3::import_exception!(rotlinks.basics.errors, InputError);
pyo3::import_exception!(rotlinks.basics.errors, NoLayoutError);

/// The Python exception for an error of the core.
pub fn refusal(error: Error) -> PyErr {
    match error {
        Error::NoValidLayout => NoLayoutError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// The instruction set of that name, or else the widest one.
pub fn level(forced: Option<&str>) -> PyResult<Level> {
    let Some(name) = forced else { return Ok(Level::widest()) };
    let levels = Level::available();
    levels.iter().copied().find(|level| level.name == name).ok_or_else(|| {
        let names = Vec::from_iter(levels.iter().map(|level| level.name)).join(", ");
        InputError::new_err(format!("ROTLINKS_SIMD is '{name}', but this processor offers {names}"))
    })
}

pub fn points(array: &PyReadonlyArray2<'_, f64>) -> PyResult<Vec<Point>> {
    Ok(array.as_slice()?.as_chunks::<2>().0.to_vec())
}

pub fn points_array<'py>(py: Python<'py>, points: &[Point]) -> PyResult<Bound<'py, PyArray2<f64>>> {
    PyArray1::from_slice(py, points.as_flattened()).reshape([points.len(), 2])
}
