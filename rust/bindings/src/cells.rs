//! Facilities on equal locations: the core's problem as a Python class, and its options.

use numpy::{Element, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rotlinks_core::cells::auto::Auto;
use rotlinks_core::cells::batch::{Batch, Method, Start};
use rotlinks_core::cells::layout::Layout;
use rotlinks_core::cells::problem::{self as core, Parts, Reduced};
use rotlinks_core::cells::relaxed;
use rotlinks_core::cells::relayout::with_fewest_moves;
use rotlinks_core::cells::searches::annealing::Annealing;
use rotlinks_core::cells::searches::craft::Craft;
use rotlinks_core::cells::starts::assign::Assignment;
use rotlinks_core::common::control::Control;
use rotlinks_core::common::memory;
use rotlinks_core::common::points::{Point, rotated};
use rotlinks_core::common::random::Stream;
use rotlinks_core::common::value::Value;
use rotlinks_core::scatter::links::balanced_alpha;

use crate::convert::{InputError, level, points, points_array, refusal};
use crate::scatter;
use crate::solving::{Limits, solve};
use crate::watch::{uninterrupted, unwatched, watched, within};

/// A problem with fewer distances than this is built within a few milliseconds.
const QUICK_ENTRIES: usize = 1 << 16;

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

    fn cost(&self, py: Python<'_>, layout: PyReadonlyArray1<'_, u32>) -> PyResult<Py<PyAny>> {
        let layout = self.checked(&layout)?;
        typed!(self, problem => problem.whole().cost(&layout).into_py_any(py))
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
        typed!(self, problem => problem.whole().swap_delta(&layout, first, second).into_py_any(py))
    }

    fn flow_count(&self) -> usize {
        typed!(self, problem => problem.whole().flows().values().len())
    }

    fn length_change(
        &self,
        first: PyReadonlyArray1<'_, u32>,
        second: PyReadonlyArray1<'_, u32>,
    ) -> PyResult<(f64, f64)> {
        let (first, second) = (self.checked(&first)?, self.checked(&second)?);
        Ok(typed!(self, problem => problem.whole().length_change(&first, &second)))
    }

    fn with_fewest_moves<'py>(
        &self,
        layout: PyReadonlyArray1<'py, u32>,
        images: Vec<PyReadonlyArray1<'py, u32>>,
        current: PyReadonlyArray1<'py, u32>,
        time_limit: Option<f64>,
    ) -> PyResult<Bound<'py, PyArray1<u32>>> {
        let (py, control) = (layout.py(), &Control::new(time_limit));
        let images = images.iter().map(|image| self.checked(image)).collect::<PyResult<_>>()?;
        let (layout, current) = (self.checked(&layout)?, self.checked(&current)?);
        let (tidied, exception) = typed!(self, problem => watched(py, control, None, || {
            with_fewest_moves(problem, layout, images, &current, control)
        }))?;
        exception.map_or(Ok(PyArray1::from_vec(py, tidied)), Err)
    }

    /// Returns Links' default alpha, or `None` if the time limit comes first.
    fn balanced_alpha(&self, py: Python<'_>, time_limit: Option<f64>) -> PyResult<Option<f64>> {
        typed!(self, problem => within(py, time_limit, |control| {
            balanced_alpha(&problem.problem().graph(control)?, control)
        }))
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
        let (py, links, level) = (links.py(), scatter::links(links)?, level(simd)?);
        let plots = typed!(self, problem => uninterrupted(py, None, |control| {
            let graph = problem.whole().graph(control)?;
            links.plots(&graph, &mut [Stream::new(seed, run)], steps, level, control)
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
        start: Option<PyReadonlyArray1<'py, u32>>,
        without: Vec<String>,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        let switch_off = |auto: Auto, part: &String| {
            auto.without(part)
                .ok_or_else(|| InputError::new_err(format!("the solver has no part '{part}'")))
        };
        self.solve_with(py, without.iter().try_fold(Auto::default(), switch_off)?, start, &limits)
    }

    fn solve_exact<'py>(
        &self,
        py: Python<'py>,
        start: Option<PyReadonlyArray1<'py, u32>>,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.solve_with(py, Auto::exact(), start, &limits)
    }

    /// `shares` has a row for each free facility, and a column for each free location.
    fn relaxed_starts<'py>(
        &self,
        py: Python<'py>,
        shares: Option<PyReadonlyArray2<'py, f64>>,
        limits: Limits,
    ) -> PyResult<Vec<Bound<'py, PyArray1<u32>>>> {
        let shares = shares.as_ref().map(|shares| shares.as_slice()).transpose()?;
        let (control, level) = (&Control::new(limits.seconds_left), level(limits.simd.as_deref())?);
        let (layouts, exception) = typed!(self, problem => watched(py, control, None, || {
            relaxed::starts(problem, shares, limits.seed, level, control)
        }))?;
        let arrays = layouts.map_err(refusal)?.into_iter().map(|x| PyArray1::from_vec(py, x));
        exception.map_or(Ok(arrays.collect()), Err)
    }
}

impl Problem {
    fn solve_with<'py>(
        &self,
        py: Python<'py>,
        auto: Auto,
        start: Option<PyReadonlyArray1<'py, u32>>,
        limits: &Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        let start = start.map(|layout| self.checked(&layout)).transpose()?;
        let start = start.as_deref();
        typed!(self, problem => solve(py, limits, |settings, control| auto.solve(problem, start, settings, control)))
    }

    fn checked(&self, layout: &PyReadonlyArray1<'_, u32>) -> PyResult<Layout> {
        let layout = layout.as_slice()?.to_vec();
        typed!(self, problem => problem.whole().check_layout(&layout)).map_err(refusal)?;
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
        let parts = Parts {
            placement: placement.map(|costs| memory::copy_of(costs, control)).transpose()?,
            allowed: allowed.map(|mask| memory::copy_of(mask, control)).transpose()?,
            points,
            ..Parts::dense(flows, distances, control)?
        };
        Reduced::new(core::Problem::new(parts, control)?, fixed, control)
    };
    if distances.len() < QUICK_ENTRIES { unwatched(work) } else { uninterrupted(py, None, work) }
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
    let level = level(simd)?;
    let (plot, cells) = (rotated(&points(&plot)?, degrees), points(&cells)?);
    let layout = |control: &Control| assignment(method).layout(&plot, &cells, level, control);
    Ok(PyArray1::from_vec(py, uninterrupted(py, None, layout)?))
}

// The option objects below have already checked their own values.

fn search(options: &Bound<'_, PyAny>) -> PyResult<Method> {
    if options.hasattr("max_swaps")? {
        return Ok(Method::Craft(Craft { max_swaps: options.getattr("max_swaps")?.extract()? }));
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
