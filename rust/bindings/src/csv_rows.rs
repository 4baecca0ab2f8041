//! Formats a sweep's rows. In Python this would take longer than short runs do.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rotlinks_core::common::value::Value;
use rotlinks_core::rows::problem::ROW_END;

/// CSV lines of `prefix`, run, start cost, cost, gap in percent, seconds and layout.
#[pyfunction]
pub fn csv_rows<'py>(
    prefix: &str,
    first_run: u64,
    outcome: &Bound<'py, PyAny>,
    best_known: Option<f64>,
) -> PyResult<Bound<'py, PyBytes>> {
    let head = (prefix, first_run, outcome, best_known);
    let text = if let Ok(places) = column::<u32>(outcome, "layouts") {
        let write = |text: &mut Vec<u8>, at: u32| push(text, i64::from(at), b' ');
        match column::<i64>(outcome, "costs") {
            Ok(costs) => lines(head, costs, places, write)?,
            Err(_) => lines(head, column::<f64>(outcome, "costs")?, places, write)?,
        }
    } else if let Ok(rows) = column::<i32>(outcome, "layouts") {
        lines(head, column::<f64>(outcome, "costs")?, rows, |text, entry| match entry {
            ROW_END => text.extend_from_slice(b"| "),
            facility => push(text, i64::from(facility), b' '),
        })?
    } else {
        let write = |text: &mut Vec<u8>, number: f64| push(text, number, b' ');
        lines(head, column::<f64>(outcome, "costs")?, column(outcome, "layouts")?, write)?
    };
    Ok(PyBytes::new(outcome.py(), &text))
}

fn column<T: numpy::Element + Copy>(outcome: &Bound<'_, PyAny>, field: &str) -> PyResult<Vec<T>> {
    Ok(outcome.getattr(field)?.extract::<PyReadonlyArray1<'_, T>>()?.as_slice()?.to_vec())
}

/// `write` adds an entry of a layout, and a space.
fn lines<T: Value + numpy::Element, P: Copy + Sync>(
    (prefix, first_run, outcome, best_known): (&str, u64, &Bound<'_, PyAny>, Option<f64>),
    costs: Vec<T>,
    layouts: Vec<P>,
    write: impl Fn(&mut Vec<u8>, P) + Sync,
) -> PyResult<Vec<u8>> {
    let (start_costs, seconds) =
        (column::<T>(outcome, "start_costs")?, column::<f64>(outcome, "run_seconds")?);
    Ok(outcome.py().detach(|| {
        let mut text = Vec::with_capacity(costs.len() * (prefix.len() + 64) + 4 * layouts.len());
        let runs = costs.iter().zip(&start_costs).zip(&seconds).zip(first_run..);
        for ((((&cost, &start_cost), &seconds), run), layout) in
            runs.zip(layouts.chunks(layouts.len() / costs.len().max(1)))
        {
            text.extend_from_slice(prefix.as_bytes());
            push(&mut text, run as i64, b',');
            push(&mut text, start_cost, b',');
            push(&mut text, cost, b',');
            match best_known.filter(|&best| best != 0.0) {
                Some(best) => push(&mut text, 100.0 * (cost.to_f64() - best) / best.abs(), b','),
                None => text.push(b','),
            }
            push(&mut text, (seconds * 1e9).round() / 1e9, b',');
            layout.iter().for_each(|&at| write(&mut text, at));
            text.pop();
            text.push(b'\n');
        }
        text
    }))
}

#[inline]
fn push<T: Value>(text: &mut Vec<u8>, value: T, end: u8) {
    if T::EXACT {
        // Byte by byte, since these numbers are shorter than a call to memcpy is worth.
        itoa::Buffer::new().format(value.to_i64()).bytes().for_each(|digit| text.push(digit));
    } else {
        text.extend_from_slice(ryu::Buffer::new().format(value.to_f64()).as_bytes());
    }
    text.push(end);
}
