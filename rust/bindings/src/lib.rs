//! The `rotlinks._core` extension: convert, release the GIL, call the core.
#![forbid(unsafe_code)]

mod blocks;
mod cells;
mod convert;
mod csv_rows;
mod rows;
mod scatter;
mod solving;
mod walking;
mod watch;

use pyo3::prelude::*;

/// The name of the instruction set in use.
#[pyfunction]
fn simd_level(forced: Option<&str>) -> PyResult<&'static str> {
    Ok(convert::level(forced)?.name)
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<blocks::BlockProblem>()?;
    module.add_class::<cells::Problem>()?;
    module.add_class::<rows::RowProblem>()?;
    module.add("MAX_PROVEN_IN_A_ROW", rotlinks_core::rows::subsets::MAX_PROVEN_FACILITIES)?;
    module.add_function(wrap_pyfunction!(simd_level, module)?)?;
    module.add_function(wrap_pyfunction!(scatter::embed, module)?)?;
    module.add_function(wrap_pyfunction!(walking::walk, module)?)?;
    module.add_function(wrap_pyfunction!(walking::walked_loads, module)?)?;
    module.add_function(wrap_pyfunction!(csv_rows::csv_rows, module)?)?;
    module.add_function(wrap_pyfunction!(cells::assign, module)?)
}
