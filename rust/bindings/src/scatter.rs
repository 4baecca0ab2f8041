//! Scatter plots, which every kind of problem may start from.

use numpy::{PyArray2, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rotlinks_core::common::control::{Control, Stopped};
use rotlinks_core::common::random::Stream;
use rotlinks_core::common::simd::Level;
use rotlinks_core::scatter::links::{Forces, Links};
use rotlinks_core::scatter::spectral;

use crate::convert::{level, points_array};
use crate::solving::Limits;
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

/// Calls `draw` to make a start from one run's plot. Returns `None` if the time limit comes first.
pub fn start<R: Send>(
    options: &Bound<'_, PyAny>,
    run: u64,
    limits: &Limits,
    draw: impl FnOnce(Links, Stream, Level, &Control) -> Result<R, Stopped> + Send,
) -> PyResult<Option<R>> {
    let (links, level) = (links(options)?, level(limits.simd.as_deref())?);
    let stream = Stream::new(limits.seed, run);
    within(options.py(), limits.seconds_left, |control| draw(links, stream, level, control))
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
    let plot = uninterrupted(py, None, |control| spectral::of_distances(count, both_ways, control));
    points_array(py, &plot?)
}
