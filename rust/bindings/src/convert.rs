//! Values on their way in and out.

use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rotlinks_core::Error;
use rotlinks_core::kernels::Level;
use rotlinks_core::outcome::{Outcome, Run};
use rotlinks_core::problem::{Point, Value};
use rotlinks_core::starts::assign::Assignment;

pyo3::import_exception!(rotlinks._errors, InputError);

pub fn refusal(error: Error) -> PyErr {
    InputError::new_err(error.to_string())
}

pub fn level(forced: Option<&str>) -> PyResult<Level> {
    Level::choose(forced).map_err(refusal)
}

pub fn assignment(name: &str) -> Assignment {
    if name == "optimal" { Assignment::Optimal } else { Assignment::Nearest }
}

pub fn points(array: &PyReadonlyArray2<'_, f64>) -> PyResult<Vec<Point>> {
    Ok(array.as_slice()?.as_chunks::<2>().0.to_vec())
}

pub fn points_array<'py>(py: Python<'py>, points: &[Point]) -> PyResult<Bound<'py, PyArray2<f64>>> {
    PyArray1::from_slice(py, points.as_flattened()).reshape([points.len(), 2])
}

pub fn outcome_dict<'py, T: Value + Element + IntoPyObject<'py>>(
    py: Python<'py>,
    outcome: Outcome<T>,
) -> PyResult<Bound<'py, PyDict>> {
    let runs = || outcome.runs.iter();
    let dict = PyDict::new(py);
    dict.set_item("cost", outcome.cost)?;
    dict.set_item("layout", PyArray1::from_vec(py, outcome.layout))?;
    dict.set_item("costs", PyArray1::from_iter(py, runs().map(|run| run.cost)))?;
    dict.set_item("start_costs", PyArray1::from_iter(py, runs().map(|run| run.start_cost)))?;
    dict.set_item("run_seconds", PyArray1::from_iter(py, runs().map(|run| run.seconds)))?;
    let layouts = runs().flat_map(|run: &Run<T>| run.layout.iter().copied());
    dict.set_item("layouts", PyArray1::from_iter(py, layouts))?;
    dict.set_item("trace", outcome.trace)?;
    dict.set_item("lower_bound", outcome.lower_bound)?;
    dict.set_item("searches", outcome.searches)?;
    dict.set_item("stop_reason", outcome.reason.name())?;
    Ok(dict)
}
