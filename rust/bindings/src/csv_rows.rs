//! Formats a sweep's rows. In Python this would take longer than short runs do.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rotlinks_core::common::value::Value;

/// CSV lines of `prefix`, run, start cost, cost, gap in percent, seconds and layout.
#[pyfunction]
pub fn csv_rows<'py>(
    prefix: &str,
    first_run: u64,
    outcome: &Bound<'py, PyAny>,
    best_known: Option<f64>,
) -> PyResult<Bound<'py, PyBytes>> {
    let text = match (column::<i64>(outcome, "costs"), column::<u32>(outcome, "layouts")) {
        (Ok(costs), places) => {
            lines(prefix, first_run, outcome, (costs, places?), i64::from, best_known)?
        }
        (_, Ok(places)) => lines(
            prefix,
            first_run,
            outcome,
            (column::<f64>(outcome, "costs")?, places),
            i64::from,
            best_known,
        )?,
        _ => {
            let columns = (column::<f64>(outcome, "costs")?, column::<f64>(outcome, "layouts")?);
            lines(prefix, first_run, outcome, columns, f64::from, best_known)?
        }
    };
    Ok(PyBytes::new(outcome.py(), &text))
}

fn column<T: numpy::Element + Copy>(outcome: &Bound<'_, PyAny>, field: &str) -> PyResult<Vec<T>> {
    Ok(outcome.getattr(field)?.extract::<PyReadonlyArray1<'_, T>>()?.as_slice()?.to_vec())
}

/// `number` gives the number that is written for an entry of a layout.
fn lines<T: Value + numpy::Element, P: Copy + Sync, V: Value>(
    prefix: &str,
    first_run: u64,
    outcome: &Bound<'_, PyAny>,
    (costs, layouts): (Vec<T>, Vec<P>),
    number: impl Fn(P) -> V + Sync,
    best_known: Option<f64>,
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
            layout.iter().for_each(|&at| push(&mut text, number(at), b' '));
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
