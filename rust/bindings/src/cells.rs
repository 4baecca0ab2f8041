//! Facilities on equal locations: the core's problem as a Python class, and its options.

use numpy::{Element, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rotlinks_core::cells::auto::Auto;
use rotlinks_core::cells::batch::{Batch, Method, Start};
use rotlinks_core::cells::layout::Layout;
use rotlinks_core::cells::problem::{self as core, Extras, Reduced};
use rotlinks_core::cells::relaxed;
use rotlinks_core::cells::relayout::with_fewest_moves;
use rotlinks_core::cells::searches::annealing::Annealing;
use rotlinks_core::cells::starts::assign::Assignment;
use rotlinks_core::common::control::{Control, Stopped};
use rotlinks_core::common::memory;
use rotlinks_core::common::points::{Point, rotated};
use rotlinks_core::common::random::Stream;
use rotlinks_core::common::value::Value;

use crate::convert::{level, points, points_array, refusal};
use crate::scatter;
use crate::solving::{Limits, solve};
use crate::watch::{uninterrupted, unwatched};

/// A problem with fewer distances than this is built within a few milliseconds.
const QUICK_ENTRIES: usize = 1 << 16;

/// Each facility's location.
type Places<'py> = PyReadonlyArray1<'py, u32>;

enum Typed {
    Exact(Reduced<i64>),
    Float(Reduced<f64>),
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
        let allowed = allowed.as_ref().map(|mask| mask.as_slice()).transpose()?;
        let rest = (allowed, fixed, cells.as_ref().map(points).transpose()?);
        Ok(Self(if flows.is_instance_of::<PyArray2<i64>>() {
            Typed::Exact(build(flows, distances, placement, rest)?)
        } else {
            Typed::Float(build(flows, distances, placement, rest)?)
        }))
    }

    fn cost(&self, py: Python<'_>, layout: Places<'_>) -> PyResult<Py<PyAny>> {
        let layout = self.checked(&layout)?;
        typed!(self, problem => problem.whole.cost(&layout).into_py_any(py))
    }

    /// The change in cost when the contents of two locations trade places.
    fn swap_delta(&self, layout: Places, first: usize, second: usize) -> PyResult<Py<PyAny>> {
        let (py, layout) = (layout.py(), self.checked(&layout)?);
        typed!(self, problem => problem.whole.swap_delta(&layout, first, second).into_py_any(py))
    }

    fn flow_count(&self) -> usize {
        typed!(self, problem => problem.whole.flows.values().len())
    }

    fn length_change(&self, first: Places<'_>, second: Places<'_>) -> PyResult<(f64, f64)> {
        let (first, second) = (self.checked(&first)?, self.checked(&second)?);
        Ok(typed!(self, problem => problem.whole.length_change(&first, &second)))
    }

    fn with_fewest_moves<'py>(
        &self,
        layout: Places<'py>,
        images: Vec<Places<'py>>,
        current: Places<'py>,
        time_limit: Option<f64>,
    ) -> PyResult<Bound<'py, PyArray1<u32>>> {
        let (py, control) = (layout.py(), Control::new(time_limit));
        let images = images.iter().map(|image| self.checked(image)).collect::<PyResult<_>>()?;
        let (layout, current) = (self.checked(&layout)?, self.checked(&current)?);
        let tidied = typed!(self, problem => uninterrupted(py, control, None, |control| {
            Ok::<_, Stopped>(with_fewest_moves(problem, layout, images, &current, control))
        }))?;
        Ok(PyArray1::from_vec(py, tidied))
    }

    /// Returns Links' default alpha, or `None` if the time limit comes first.
    fn balanced_alpha(&self, py: Python<'_>, time_limit: Option<f64>) -> PyResult<Option<f64>> {
        typed!(self, problem => scatter::alpha(py, time_limit, |x| problem.problem().graph(x)))
    }

    /// Returns the Links plot of one run, as it is after the first `steps` steps.
    fn scatter_plot<'py>(
        &self,
        links: &Bound<'py, PyAny>,
        seed: u64,
        run: u64,
        steps: usize,
        simd: Option<&str>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let (py, links) = (links.py(), scatter::links(links)?);
        let control = Control::at_level(level(simd)?, None);
        let plots = typed!(self, problem => uninterrupted(py, control, None, |control| {
            let graph = problem.whole.graph(control)?;
            links.plots(&graph, &mut [Stream::new(seed, run)], steps, control)
        }))?;
        points_array(py, &plots[0])
    }

    /// `start` is `None`, a layout, or a pair of Links options and the cells' coordinates.
    fn solve_batch<'py>(
        &self,
        method: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        runs: (u64, usize),
        keep_layouts: bool,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        let start = match start {
            None => Start::Random,
            Some(start) => match start.extract::<(Bound<'py, PyAny>, PyReadonlyArray2<'py, f64>)>()
            {
                Ok((links, cells)) => scatter_start(&links, points(&cells)?)?,
                Err(_) => Start::Given(self.checked(&start.extract()?)?),
            },
        };
        let (py, (first_run, runs)) = (method.py(), runs);
        let batch = Batch { method: search(method)?, start, first_run, runs, keep_layouts };
        typed!(self, problem => solve(py, &limits, |settings, control| batch.solve(problem, settings, control)))
    }

    fn solve_auto<'py>(
        &self,
        py: Python<'py>,
        start: Option<Places<'py>>,
        without: Vec<String>,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.solve_with(py, Auto::new(false, &without).map_err(refusal)?, start, &limits)
    }

    fn solve_exact<'py>(
        &self,
        py: Python<'py>,
        start: Option<Places<'py>>,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.solve_with(py, Auto::new(true, &[]).map_err(refusal)?, start, &limits)
    }

    /// `shares` has a row for each free facility, and a column for each free location.
    fn relaxed_starts<'py>(
        &self,
        py: Python<'py>,
        shares: Option<PyReadonlyArray2<'py, f64>>,
        limits: Limits,
    ) -> PyResult<Vec<Bound<'py, PyArray1<u32>>>> {
        let shares = shares.as_ref().map(|shares| shares.as_slice()).transpose()?;
        let layouts = typed!(self, problem => uninterrupted(py, limits.control()?, None, |control| {
            relaxed::starts(problem, shares, limits.seed, control)
        }))?;
        Ok(layouts.into_iter().map(|layout| PyArray1::from_vec(py, layout)).collect())
    }
}

impl Problem {
    fn solve_with<'py>(
        &self,
        py: Python<'py>,
        auto: Auto,
        start: Option<Places<'py>>,
        limits: &Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        let start = start.map(|layout| self.checked(&layout)).transpose()?;
        let start = start.as_deref();
        typed!(self, problem => solve(py, limits, |settings, control| auto.solve(problem, start, settings, control)))
    }

    fn checked(&self, layout: &Places<'_>) -> PyResult<Layout> {
        let layout = layout.as_slice()?.to_vec();
        typed!(self, problem => problem.whole.check_layout(&layout)).map_err(refusal)?;
        Ok(layout)
    }
}

type Constraints<'a> = (Option<&'a [bool]>, Vec<(usize, usize)>, Option<Vec<Point>>);

fn build<T: Value + Element>(
    flows: &Bound<'_, PyAny>,
    distances: &Bound<'_, PyAny>,
    placement: Option<&Bound<'_, PyAny>>,
    (allowed, fixed, points): Constraints,
) -> PyResult<Reduced<T>> {
    let py = flows.py();
    let arrays: [PyReadonlyArray2<'_, T>; 2] = [flows.extract()?, distances.extract()?];
    let placement =
        placement.map(|costs| costs.extract::<PyReadonlyArray2<'_, T>>()).transpose()?;
    let (flows, distances) = (arrays[0].as_slice()?, arrays[1].as_slice()?);
    let placement = placement.as_ref().map(|costs| costs.as_slice()).transpose()?;
    let work = |control: &Control| {
        let placement = placement.map(|costs| memory::copy_of(costs, control)).transpose()?;
        let allowed = allowed.map(|mask| memory::copy_of(mask, control)).transpose()?;
        let extras = Extras { placement, allowed, points };
        Reduced::new(core::Problem::new(flows, distances, extras, control)?, fixed, control)
    };
    let is_quick = distances.len() < QUICK_ENTRIES;
    if is_quick { unwatched(work) } else { uninterrupted(py, Control::new(None), None, work) }
}

/// Returns the layout for a plot that is rotated by `degrees`.
#[pyfunction]
pub fn assign<'py>(
    py: Python<'py>,
    plot: PyReadonlyArray2<'py, f64>,
    cells: PyReadonlyArray2<'py, f64>,
    method: &str,
    degrees: f64,
    simd: Option<&str>,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let control = Control::at_level(level(simd)?, None);
    let (plot, cells) = (rotated(&points(&plot)?, degrees), points(&cells)?);
    let layout = |control: &Control| assignment(method).layout(&plot, &cells, control);
    Ok(PyArray1::from_vec(py, uninterrupted(py, control, None, layout)?))
}

// The option objects below have already checked their own values.

fn search(options: &Bound<'_, PyAny>) -> PyResult<Method> {
    if options.hasattr("max_swaps")? {
        return Ok(Method::Craft { max_swaps: options.getattr("max_swaps")?.extract()? });
    }
    Ok(Method::Annealing(Annealing {
        epoch_factor: options.getattr("epoch_factor")?.extract()?,
        temperatures: options.getattr("temperatures")?.extract()?,
        cooling: options.getattr("cooling")?.extract()?,
        acceptance: options.getattr("acceptance")?.extract()?,
        first_temperature: options.getattr("first_temperature")?.extract()?,
    }))
}

fn scatter_start(options: &Bound<'_, PyAny>, cells: Vec<Point>) -> PyResult<Start> {
    Ok(Start::Scatter {
        links: scatter::links(options)?,
        angles: options.getattr_opt("angles")?.map_or(Ok(1), |angles| angles.extract())?,
        assignment: assignment(&options.getattr("assignment")?.extract::<String>()?),
        cells,
    })
}

fn assignment(name: &str) -> Assignment {
    match name {
        "optimal" => Assignment::Optimal,
        "left-to-right" => Assignment::LeftToRight,
        "by-columns" => Assignment::ByColumns,
        _ => Assignment::Nearest,
    }
}
