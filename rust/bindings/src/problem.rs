//! The core's problem as a Python class.

use numpy::{Element, PyArray2, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rotlinks_core::batch::{Batch, Settings, Start};
use rotlinks_core::control::Control;
use rotlinks_core::outcome::{Outcome, StopReason};
use rotlinks_core::problem::{self as core, Parts, Point, Reduced, Sparse, Value};
use rotlinks_core::random::Stream;
use rotlinks_core::starts::{graph, links::balanced_alpha};
use rotlinks_core::{Error, Layout};

use crate::convert::{level, outcome_dict, points, points_array, refusal};
use crate::options;
use crate::watch::{uninterrupted, watched};

enum Typed {
    Exact(core::Problem<i64>),
    Float(core::Problem<f64>),
}

/// Evaluates `$body` with `$problem` bound to the problem, whichever number type it has.
macro_rules! typed {
    ($self:ident, $problem:ident => $body:expr) => {
        match &$self.0 {
            Typed::Exact($problem) => $body,
            Typed::Float($problem) => $body,
        }
    };
}

/// The fields of `rotlinks._engine.Limits`.
#[derive(FromPyObject)]
struct Limits {
    seed: u64,
    threads: usize,
    time_limit: Option<f64>,
    target: Option<Py<PyAny>>,
    simd: Option<String>,
    progress: Option<Py<PyAny>>,
}

#[pyclass(frozen, module = "rotlinks._core")]
pub struct Problem(Typed);

#[pymethods]
impl Problem {
    /// All matrices must be C-contiguous, and all `int64` or all `float64`.
    #[new]
    fn new(
        flows: &Bound<'_, PyAny>,
        distances: &Bound<'_, PyAny>,
        placement: Option<&Bound<'_, PyAny>>,
        allowed: Option<PyReadonlyArray2<'_, bool>>,
        fixed: Vec<(usize, usize)>,
        cells: Option<PyReadonlyArray2<'_, f64>>,
    ) -> PyResult<Self> {
        let allowed = allowed.map(|mask| mask.as_slice().map(<[bool]>::to_vec)).transpose()?;
        let rest = (allowed, fixed, cells.as_ref().map(points).transpose()?);
        Ok(Self(if flows.is_instance_of::<PyArray2<i64>>() {
            Typed::Exact(build(flows, distances, placement, rest)?)
        } else {
            Typed::Float(build(flows, distances, placement, rest)?)
        }))
    }

    fn cost(&self, py: Python<'_>, layout: PyReadonlyArray1<'_, u32>) -> PyResult<Py<PyAny>> {
        let layout = self.checked(&layout)?;
        typed!(self, problem => problem.cost(&layout).into_py_any(py))
    }

    /// The change in cost when the contents of two locations trade places.
    fn swap_delta(
        &self,
        py: Python<'_>,
        layout: PyReadonlyArray1<'_, u32>,
        first: usize,
        second: usize,
    ) -> PyResult<Py<PyAny>> {
        let layout = self.checked(&layout)?;
        typed!(self, problem => problem.swap_delta(&layout, first, second).into_py_any(py))
    }

    /// `None` if the time limit comes first.
    fn balanced_alpha(&self, py: Python<'_>, time_limit: Option<f64>) -> PyResult<Option<f64>> {
        let control = &Control::new(time_limit);
        let (alpha, exception) = typed!(self, problem => watched(py, control, None, || {
            balanced_alpha(&graph::of_flows(Reduced::new(problem).problem(), control)?, control)
        }))?;
        exception.map_or(Ok(alpha.ok()), Err)
    }

    fn scatter_plot<'py>(
        &self,
        links: &Bound<'py, PyAny>,
        seed: u64,
        run: u64,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let (py, links) = (links.py(), options::links(links)?);
        let plot = typed!(self, problem => uninterrupted(py, |control| {
            links.plot(&graph::of_flows(problem, control)?, &mut Stream::new(seed, run), control)
        }))?;
        points_array(py, &plot)
    }

    /// `start` is `None`, a layout, or a pair of Links options and the cells' coordinates.
    fn solve_batch<'py>(
        &self,
        method: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        runs: (u64, usize),
        keep_layouts: bool,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyDict>> {
        let start = match start {
            None => Start::Random,
            Some(start) => match start.extract::<(Bound<'py, PyAny>, PyReadonlyArray2<'py, f64>)>()
            {
                Ok((links, cells)) => options::scatter_start(&links, points(&cells)?)?,
                Err(_) => Start::Given(self.checked(&start.extract()?)?),
            },
        };
        let (py, (first_run, runs)) = (method.py(), runs);
        let batch =
            Batch { method: options::method(method)?, start, first_run, runs, keep_layouts };
        typed!(self, problem => solve(py, &limits, |settings, control| batch.solve(problem, settings, control)))
    }

    fn solve_auto<'py>(
        &self,
        py: Python<'py>,
        start: Option<PyReadonlyArray1<'py, u32>>,
        without: Vec<String>,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyDict>> {
        let start = start.map(|layout| self.checked(&layout)).transpose()?;
        let (auto, start) = (options::auto_without(&without)?, start.as_deref());
        typed!(self, problem => solve(py, &limits, |settings, control| auto.solve(problem, start, settings, control)))
    }
}

impl Problem {
    fn checked(&self, layout: &PyReadonlyArray1<'_, u32>) -> PyResult<Layout> {
        let layout = layout.as_slice()?.to_vec();
        typed!(self, problem => problem.check_layout(&layout)).map_err(refusal)?;
        Ok(layout)
    }
}

type Constraints = (Option<Vec<bool>>, Vec<(usize, usize)>, Option<Vec<Point>>);

fn build<T: Value + Element>(
    flows: &Bound<'_, PyAny>,
    distances: &Bound<'_, PyAny>,
    placement: Option<&Bound<'_, PyAny>>,
    (allowed, fixed, points): Constraints,
) -> PyResult<core::Problem<T>> {
    let copied = |array: &Bound<'_, PyAny>| -> PyResult<Vec<T>> {
        Ok(array.extract::<PyReadonlyArray2<'_, T>>()?.as_slice()?.to_vec())
    };
    let dense: PyReadonlyArray2<'_, T> = flows.extract()?;
    let parts = Parts {
        flows: Sparse::from_dense(dense.shape()[0], dense.as_slice()?),
        locations: distances.len()?,
        distances: copied(distances)?,
        placement: placement.map(copied).transpose()?,
        allowed,
        fixed,
        points,
    };
    flows.py().detach(|| core::Problem::new(parts)).map_err(refusal)
}

/// After Ctrl-C the outcome so far is returned, marked as interrupted.
fn solve<'py, T: Value + Element + IntoPyObject<'py> + FromPyObjectOwned<'py>>(
    py: Python<'py>,
    limits: &Limits,
    solver: impl FnOnce(Settings<T>, &Control) -> Result<Outcome<T>, Error> + Send,
) -> PyResult<Bound<'py, PyDict>> {
    let control = Control::new(limits.time_limit);
    let target =
        limits.target.as_ref().map(|target| target.extract::<T>(py).map_err(Into::<PyErr>::into));
    let (seed, threads, level) = (limits.seed, limits.threads, level(limits.simd.as_deref())?);
    let settings = Settings { seed, threads, target: target.transpose()?, level };
    let (outcome, exception) =
        watched(py, &control, limits.progress.as_ref(), || solver(settings, &control))?;
    let mut outcome = outcome.map_err(refusal)?;
    match exception {
        Some(error) if !error.is_instance_of::<PyKeyboardInterrupt>(py) => return Err(error),
        Some(_) => outcome.reason = StopReason::Interrupted,
        None => {}
    }
    outcome_dict(py, outcome)
}
