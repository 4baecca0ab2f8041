//! Runs the core on another thread while the calling one watches for Ctrl-C.
//!
//! Python delivers signals only to its main thread, and only when that thread asks.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use rotlinks_core::common::control::{Control, Stopped};
use rotlinks_core::common::error::Error;

use crate::convert::refusal;

const POLL: Duration = Duration::from_millis(25);

/// The work's result, and the exception that stopped it early, if any.
pub fn watched<R: Send>(
    py: Python<'_>,
    control: &Control,
    progress: Option<&Py<PyAny>>,
    work: impl FnOnce() -> R + Send,
) -> PyResult<(R, Option<PyErr>)> {
    let poll = |py: Python<'_>| -> PyResult<()> {
        py.check_signals()?;
        let now = control.progress();
        // The callback may raise to stop the work, so it is called even before there is a cost.
        let report = (now.fraction, now.best_cost.unwrap_or(f64::INFINITY));
        progress.map_or(Ok(()), |callback| callback.call1(py, report).map(drop))
    };
    py.detach(|| {
        std::thread::scope(|scope| {
            let (alive, ended) = channel::<()>();
            let body = move || {
                let _dropped_at_the_end = alive;
                work()
            };
            let worker = std::thread::Builder::new().spawn_scoped(scope, body);
            let worker = worker.map_err(|error| refusal(Error::Threads(error.to_string())))?;
            let mut exception = None;
            while exception.is_none() && ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout)
            {
                exception = Python::attach(poll).inspect_err(|_| control.interrupt()).err();
            }
            let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            Ok((result, exception))
        })
    })
}

/// For work that has nothing to show if it is stopped.
pub fn uninterrupted<R: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Control) -> Result<R, Stopped> + Send,
) -> PyResult<R> {
    let control = Control::new(None);
    match watched(py, &control, None, || work(&control))? {
        (_, Some(exception)) => Err(exception),
        (result, None) => result.map_err(|Stopped| PyKeyboardInterrupt::new_err(())),
    }
}
