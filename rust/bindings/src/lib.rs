//! The `rotlinks._core` extension: convert, release the GIL, call the core.
#![forbid(unsafe_code)]

mod convert;
mod options;
mod problem;
mod rows;
mod watch;

use numpy::{PyArray1, PyArray2, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rotlinks_core::starts::{rotated, spectral};

use convert::{assignment, level, points, points_array};
use watch::uninterrupted;

/// The name of the instruction set in use.
#[pyfunction]
fn simd_level(forced: Option<&str>) -> PyResult<&'static str> {
    Ok(level(forced)?.name())
}

/// Points in the plane whose distances resemble the matrix, up to scale.
#[pyfunction]
fn embed<'py>(
    py: Python<'py>,
    distances: PyReadonlyArray2<'py, f64>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (count, matrix) = (distances.shape()[0], distances.as_slice()?.to_vec());
    let both_ways =
        |a: usize| (0..count).map(|b| matrix[a * count + b] + matrix[b * count + a]).collect();
    points_array(
        py,
        &uninterrupted(py, |control| spectral::of_distances(count, both_ways, control))?,
    )
}

/// The layout for a plot turned by `degrees`.
#[pyfunction]
fn assign<'py>(
    py: Python<'py>,
    plot: PyReadonlyArray2<'py, f64>,
    cells: PyReadonlyArray2<'py, f64>,
    method: &str,
    degrees: f64,
    simd: Option<&str>,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let level = level(simd)?;
    let (plot, cells, method) =
        (rotated(&points(&plot)?, degrees), points(&cells)?, assignment(method));
    Ok(PyArray1::from_vec(
        py,
        uninterrupted(py, |control| method.layout(&plot, &cells, level, control))?,
    ))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<problem::Problem>()?;
    module.add_function(wrap_pyfunction!(simd_level, module)?)?;
    module.add_function(wrap_pyfunction!(embed, module)?)?;
    module.add_function(wrap_pyfunction!(rows::csv_rows, module)?)?;
    module.add_function(wrap_pyfunction!(assign, module)?)
}
