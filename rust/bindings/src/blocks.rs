//! Facilities of their own size: the core's problem as a Python class.

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rotlinks_core::blocks::geometry::{Layout, Rect};
use rotlinks_core::blocks::problem::{Home, Metric, Problem};
use rotlinks_core::blocks::search::{self, plots};
use rotlinks_core::blocks::shape::Shape;
use rotlinks_core::blocks::violations::Violation;
use rotlinks_core::blocks::{packing, tidying};
use rotlinks_core::common::random::Stream;

use crate::convert::{InputError, refusal};
use crate::scatter;
use crate::solving::{Limits, solve};
use crate::watch::within;

type Rectangles<'py> = PyReadonlyArray2<'py, f64>;

/// A facility's shape, as a tuple from Python.
#[derive(FromPyObject)]
enum GivenShape {
    Area(f64, f64),
    Footprint(f64, f64, bool),
    Fixed(f64, f64, f64, f64),
}

/// The fields of `rotlinks.Hall`.
#[derive(FromPyObject)]
struct Hall {
    width: f64,
    depth: f64,
    blocked: Vec<[f64; 4]>,
    distance: String,
}

#[pyclass(frozen, module = "rotlinks._core")]
pub struct BlockProblem(Problem);

#[pymethods]
impl BlockProblem {
    /// `homes` has each facility's rectangle, move cost and shape for staying, or is empty.
    #[new]
    fn new(
        flows: PyReadonlyArray2<'_, f64>,
        shapes: Vec<GivenShape>,
        hall: Hall,
        clearance: f64,
        homes: Vec<([f64; 4], f64, GivenShape)>,
        span: f64,
    ) -> PyResult<Self> {
        let shape = |given: GivenShape| match given {
            GivenShape::Area(area, min_side) => Shape::Area { area, min_side },
            GivenShape::Footprint(width, depth, turns) => {
                Shape::Footprint { size: [width, depth], turns }
            }
            GivenShape::Fixed(x, y, width, depth) => Shape::Fixed(rect([x, y, width, depth])),
        };
        let is_euclidean = hall.distance == "euclidean";
        let home = |(at, move_cost, own)| Home { rect: rect(at), move_cost, shape: shape(own) };
        let problem = Problem {
            shapes: shapes.into_iter().map(shape).collect(),
            links: Problem::links_of(flows.as_slice()?, flows.shape()[0]),
            hall: rect([0.0, 0.0, hall.width, hall.depth]),
            blocked: hall.blocked.into_iter().map(rect).collect(),
            metric: if is_euclidean { Metric::Euclidean } else { Metric::Rectilinear },
            clearance,
            homes: homes.into_iter().map(home).collect(),
            span,
        };
        problem.checked().map(Self).map_err(refusal)
    }

    fn cost(&self, layout: Rectangles<'_>) -> PyResult<f64> {
        Ok(self.0.cost(&self.checked(&layout)?))
    }

    /// Each violation as the facility, a word, and the other facility or the blocked area, if any.
    /// With `as_new`, a facility that stays is held to the rules for one that moves.
    fn faults(
        &self,
        layout: Rectangles<'_>,
        as_new: bool,
    ) -> PyResult<Vec<(usize, &'static str, usize)>> {
        let describe = |(facility, violation)| match violation {
            Violation::Moved => (facility, "moved", 0),
            Violation::Area => (facility, "area", 0),
            Violation::Narrow => (facility, "narrow", 0),
            Violation::Footprint => (facility, "footprint", 0),
            Violation::Outside => (facility, "outside", 0),
            Violation::Blocked(area) => (facility, "blocked", area),
            Violation::Overlap(other) => (facility, "overlap", other),
            Violation::Near(other) => (facility, "near", other),
        };
        let problem = if as_new { &self.0.without_flows() } else { &self.0 };
        Ok(problem.violations(&self.checked(&layout)?).map(describe).collect())
    }

    /// The facilities for which no part of the hall is large enough.
    fn misfits(&self, py: Python<'_>) -> Vec<usize> {
        py.detach(|| packing::too_large(&self.0))
    }

    /// Whether a quick packing fits them all.
    fn packs(&self, py: Python<'_>) -> bool {
        py.detach(|| packing::packed(&self.0).is_some())
    }

    fn with_fewest_moves<'py>(
        &self,
        layout: Rectangles<'py>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        array(layout.py(), &tidying::with_fewest_moves(&self.0, &self.checked(&layout)?))
    }

    fn balanced_alpha(&self, py: Python<'_>, time_limit: Option<f64>) -> PyResult<Option<f64>> {
        scatter::alpha(py, time_limit, |control| plots::graph(&self.0, control))
    }

    /// The start from a Links plot, or `None` if the time limit comes first.
    fn scattered<'py>(
        &self,
        links: &Bound<'py, PyAny>,
        angles: usize,
        run: u64,
        limits: Limits,
    ) -> PyResult<Option<Bound<'py, PyArray2<f64>>>> {
        let (py, links) = (links.py(), scatter::links(links)?);
        let layout = within(py, limits.control()?, |control| {
            plots::scattered(&self.0, links, angles, Stream::new(limits.seed, run), control)
        })?;
        layout.map(|layout| array(py, &layout)).transpose()
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        start: Option<Rectangles<'py>>,
        without: Vec<String>,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        let start = start.map(|layout| self.checked(&layout)).transpose()?;

        solve(py, &limits, |settings, control| {
            search::solve(&self.0, &without, start.as_deref(), settings, control)
        })
    }
}

impl BlockProblem {
    fn checked(&self, array: &Rectangles<'_>) -> PyResult<Layout> {
        let layout: Layout = array.as_slice()?.as_chunks().0.iter().copied().map(rect).collect();
        let refused = || InputError::new_err("a layout needs a rectangle for each facility");
        (layout.len() == self.0.count()).then_some(layout).ok_or_else(refused)
    }
}

fn rect([x, y, width, depth]: [f64; 4]) -> Rect {
    Rect { low: [x, y], size: [width, depth] }
}

fn array<'py>(py: Python<'py>, layout: &[Rect]) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let numbers = layout.iter().flat_map(|rect| rect.low.into_iter().chain(rect.size));
    PyArray1::from_iter(py, numbers).reshape([layout.len(), 4])
}
