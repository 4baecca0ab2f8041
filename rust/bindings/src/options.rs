//! Reads the Python option objects, which have already checked their own values.

use pyo3::prelude::*;
use rotlinks_core::auto::Auto;
use rotlinks_core::batch::{Method, Start};
use rotlinks_core::problem::Point;
use rotlinks_core::searches::annealing::Annealing;
use rotlinks_core::searches::craft::Craft;
use rotlinks_core::starts::links::Links;

use crate::convert::{InputError, assignment};

pub fn method(options: &Bound<'_, PyAny>) -> PyResult<Method> {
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

pub fn links(options: &Bound<'_, PyAny>) -> PyResult<Links> {
    Ok(Links {
        alpha: options.getattr("alpha")?.extract()?,
        neutral_zone: options.getattr("neutral_zone")?.extract()?,
        steps: options.getattr("steps")?.extract()?,
        step_size: options.getattr("step_size")?.extract()?,
    })
}

pub fn scatter_start(options: &Bound<'_, PyAny>, cells: Vec<Point>) -> PyResult<Start> {
    Ok(Start::Scatter {
        links: links(options)?,
        angles: options.getattr_opt("angles")?.map_or(Ok(1), |angles| angles.extract())?,
        assignment: assignment(&options.getattr("assignment")?.extract::<String>()?),
        cells,
    })
}

pub fn auto_without(parts: &[String]) -> PyResult<Auto> {
    let mut auto = Auto::default();
    for part in parts {
        *match part.as_str() {
            "scatter" => &mut auto.scatter,
            "crossover" => &mut auto.crossover,
            "region_swaps" => &mut auto.region_swaps,
            "tabu" => &mut auto.tabu,
            "near_pairs" => &mut auto.near_pairs,
            "separable" => &mut auto.separable,
            _ => return Err(InputError::new_err(format!("the solver has no part '{part}'"))),
        } = false;
    }
    Ok(auto)
}
