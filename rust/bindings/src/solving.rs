//! Converts a solve's limits from Python, and its outcome to Python, for every kind of problem.

use numpy::{Element, PyArray1};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyType};
use rotlinks_core::common::control::Control;
use rotlinks_core::common::error::Error;
use rotlinks_core::common::value::Value;
use rotlinks_core::search::outcome::{Outcome, StopReason};
use rotlinks_core::search::settings::Settings;

use crate::convert::{level, refusal};
use crate::watch::watched;

/// The fields of the Python class `Limits`.
#[derive(FromPyObject)]
pub struct Limits {
    pub seed: u64,
    threads: usize,
    seconds_left: Option<f64>,
    target: Option<Py<PyAny>>,
    simd: Option<String>,
    progress: Option<Py<PyAny>>,
}

impl Limits {
    pub fn control(&self) -> PyResult<Control> {
        Ok(Control::at_level(level(self.simd.as_deref())?, self.seconds_left))
    }
}

/// Runs a solver. After Ctrl-C it returns the outcome so far, marked as interrupted.
pub fn solve<
    'py,
    T: Value + Element + IntoPyObject<'py> + FromPyObjectOwned<'py>,
    P: Element + Copy,
>(
    py: Python<'py>,
    limits: &Limits,
    solver: impl FnOnce(Settings<T>, &Control) -> Result<Outcome<T, P>, Error> + Send,
) -> PyResult<Bound<'py, PyAny>> {
    let control = limits.control()?;
    let target =
        limits.target.as_ref().map(|target| target.extract::<T>(py).map_err(Into::<PyErr>::into));
    let settings =
        Settings { seed: limits.seed, threads: limits.threads, target: target.transpose()? };
    let (outcome, exception) =
        watched(py, &control, limits.progress.as_ref(), || solver(settings, &control))?;
    let outcome = match (outcome, exception) {
        (Ok(outcome), Some(error)) if error.is_instance_of::<PyKeyboardInterrupt>(py) => {
            Outcome { reason: StopReason::Interrupted, ..outcome }
        }
        (_, Some(exception)) => return Err(exception),
        (outcome, None) => outcome.map_err(refusal)?,
    };
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (fields, runs) = (PyDict::new(py), outcome.runs);
    fields.set_item("cost", outcome.cost)?;
    fields.set_item("layout", PyArray1::from_vec(py, outcome.layout))?;
    fields.set_item("costs", PyArray1::from_vec(py, runs.costs))?;
    fields.set_item("start_costs", PyArray1::from_vec(py, runs.start_costs))?;
    fields.set_item("run_seconds", PyArray1::from_vec(py, runs.seconds))?;
    fields.set_item("layouts", PyArray1::from_vec(py, runs.layouts))?;
    fields.set_item("trace", outcome.trace)?;
    fields.set_item("lower_bound", outcome.lower_bound)?;
    fields.set_item("searches", outcome.searches)?;
    fields.set_item("stop_reason", outcome.reason.name())?;
    CLASS.import(py, "rotlinks.basics.outcome", "Outcome")?.call((), Some(&fields))
}
