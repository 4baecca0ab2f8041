//! Facilities of their own length in rows: the core's problem as a Python class.

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rotlinks_core::common::random::Stream;
use rotlinks_core::rows::problem::{Layout, Problem, joined, split};
use rotlinks_core::rows::rules::{Pin, Rules};
use rotlinks_core::rows::search::{self, Aim};
use rotlinks_core::rows::trials::{self, Trial};
use rotlinks_core::rows::{plots, relayout};

use crate::convert::refusal;
use crate::scatter;
use crate::solving::{Limits, solve};
use crate::watch::{unwatched, within};

/// The rows end to end, with -1 between them.
type Rows<'py> = PyReadonlyArray1<'py, i32>;
/// Each facility's row, and where it starts.
type Places = Vec<(usize, f64)>;
/// The facilities that begin a row, those that end one, and the fixed ones with row and position.
type GivenRules = (Vec<u32>, Vec<u32>, Vec<(u32, usize, usize)>);

#[pyclass(frozen, module = "rotlinks._core")]
pub struct RowProblem(Problem);

#[pymethods]
impl RowProblem {
    /// `rows` is the number of rows and their gap; `homes` is the current places and move costs.
    #[new]
    fn new(
        flows: PyReadonlyArray2<'_, f64>,
        lengths: Vec<f64>,
        rows: (usize, f64),
        rules: GivenRules,
        homes: Option<(Places, Vec<f64>)>,
    ) -> PyResult<Self> {
        let pin = |(facility, row, position)| Pin { facility, row, position };
        let rules =
            Rules { first: rules.0, last: rules.1, fixed: rules.2.into_iter().map(pin).collect() };
        let flows = flows.as_slice()?;
        let problem = unwatched(|control| Problem::new(flows, lengths, rows, rules, control))?;
        match homes {
            Some((places, costs)) => problem.with_homes(&places, &costs).map(Self).map_err(refusal),
            None => Ok(Self(problem)),
        }
    }

    fn cost(&self, layout: Rows<'_>) -> PyResult<f64> {
        Ok(self.0.cost(&self.checked(&layout)?))
    }

    fn cost_at(&self, places: Places) -> PyResult<f64> {
        Ok(self.0.cost_at(&self.0.centred(&places).map_err(refusal)?))
    }

    /// Improves a layout without gaps to one that may keep some gaps of the current layout.
    fn relayout<'py>(
        &self,
        packed: Rows<'py>,
        is_brief: bool,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        let layout = self.checked(&packed)?;
        solve(packed.py(), &limits, |settings, control| {
            relayout::solve(&self.0, &layout, is_brief, settings, control)
        })
    }

    /// Moves of one kind, each with its delta and the layout that it leads to.
    fn trials(&self, layout: Rows, kind: &str, count: usize, seed: u64) -> PyResult<Vec<Trial>> {
        let layout = self.checked(&layout)?;
        Ok(match kind {
            "insertions" => trials::insertions(&self.0, &layout, count, seed),
            "exchanges" => trials::exchanges(&self.0, &layout, count, seed),
            _ => trials::all_exchanges(&self.0, &layout),
        })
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
    ) -> PyResult<Option<Bound<'py, PyArray1<i32>>>> {
        let (py, links) = (links.py(), scatter::links(links)?);
        let layout = within(py, limits.control()?, |control| {
            plots::scattered(&self.0, links, angles, Stream::new(limits.seed, run), control)
        })?;
        Ok(layout.map(|layout| PyArray1::from_vec(py, joined(&layout))))
    }

    /// `aim` is "best", "proof" or "brief".
    fn solve<'py>(
        &self,
        py: Python<'py>,
        start: Option<Rows<'py>>,
        aim: &str,
        limits: Limits,
    ) -> PyResult<Bound<'py, PyAny>> {
        let start = start.map(|layout| self.checked(&layout)).transpose()?;
        let aim = match aim {
            "proof" => Aim::Proof,
            "brief" => Aim::Brief,
            _ => Aim::Best,
        };
        solve(py, &limits, |settings, control| {
            search::solve(&self.0, aim, start.as_ref(), settings, control)
        })
    }
}

impl RowProblem {
    fn checked(&self, rows: &Rows<'_>) -> PyResult<Layout> {
        let layout = split(rows.as_slice()?);
        self.0.check_layout(&layout).map_err(refusal)?;
        Ok(layout)
    }
}
