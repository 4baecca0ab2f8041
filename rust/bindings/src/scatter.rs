//! Scatter plots, which every kind of problem may start from.

use numpy::{PyArray2, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rotlinks_core::common::control::{Control, Stopped};
use rotlinks_core::scatter::graph::Graph;
use rotlinks_core::scatter::links::{Forces, Links, balanced_alpha};
use rotlinks_core::scatter::spectral;

use crate::convert::points_array;
use crate::watch::{uninterrupted, within};

/// Reads `rotlinks.Links`, which has already checked its own values.
pub fn links(options: &Bound<'_, PyAny>) -> PyResult<Links> {
    let is_outward = options.getattr("forces")?.eq("outward")?;
    Ok(Links {
        forces: if is_outward { Forces::Outward } else { Forces::Target },
        alpha: options.getattr("alpha")?.extract()?,
        neutral_zone: options.getattr("neutral_zone")?.extract()?,
        steps: options.getattr("steps")?.extract()?,
        step_size: options.getattr("step_size")?.extract()?,
    })
}

/// Returns Links' default alpha, or `None` if the time limit comes first.
pub fn alpha(
    py: Python<'_>,
    time_limit: Option<f64>,
    graph: impl FnOnce(&Control) -> Result<Graph, Stopped> + Send,
) -> PyResult<Option<f64>> {
    within(py, Control::new(time_limit), |control| balanced_alpha(&graph(control)?, control))
}

/// Points in the plane whose distances resemble the matrix, up to scale.
#[pyfunction]
pub fn embed<'py>(
    py: Python<'py>,
    distances: PyReadonlyArray2<'py, f64>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (count, matrix) = (distances.shape()[0], distances.as_slice()?);
    let both_ways =
        |a: usize| (0..count).map(|b| matrix[a * count + b] + matrix[b * count + a]).collect();
    let plot = |control: &Control| spectral::of_distances(count, both_ways, control);
    points_array(py, &uninterrupted(py, Control::new(None), None, plot)?)
}
