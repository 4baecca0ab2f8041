//! Runs the core on another thread while the calling one watches for Ctrl-C.
//!
//! Python delivers signals only to its main thread, and only when that thread asks.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use rotlinks_core::common::control::{Control, Stopped};
use rotlinks_core::common::error::Error;
use rotlinks_core::common::memory::{self, STACK_BYTES};

use crate::convert::refusal;

const POLL: Duration = Duration::from_millis(25);

/// Returns the work's result, and the exception that stopped it early, if any.
pub fn watched<R: Send>(
    py: Python<'_>,
    control: &Control,
    progress: Option<&Py<PyAny>>,
    work: impl FnOnce() -> R + Send,
) -> PyResult<(R, Option<PyErr>)> {
    let poll = |py: Python<'_>| -> PyResult<()> {
        py.check_signals()?;
        // The callback may raise to stop the work, so it is called even before there is a cost.
        progress.map_or(Ok(()), |callback| callback.call1(py, control.progress()).map(drop))
    };
    memory::expect(STACK_BYTES, control).or_else(|_| enough_memory(control))?;
    let (result, exception) = py.detach(|| {
        std::thread::scope(|scope| {
            let (alive, ended) = channel::<()>();
            let body = move || {
                let _dropped_at_the_end = alive;
                work()
            };
            let worker =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, body);
            let worker = worker.map_err(|error| refusal(Error::Threads(error.to_string())))?;
            let mut exception = None;
            while exception.is_none() && ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout)
            {
                exception = Python::attach(poll).inspect_err(|_| control.interrupt()).err();
            }
            let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            Ok::<_, PyErr>((result, exception))
        })
    })?;
    enough_memory(control)?;
    // A Ctrl-C since the last poll is caught here. If Python noticed it, the result would be lost.
    Ok((result, exception.or_else(|| py.check_signals().err())))
}

/// Runs work that has no result if it is stopped, so Ctrl-C raises its exception.
pub fn uninterrupted<R: Send, E: Into<Error> + Send>(
    py: Python<'_>,
    control: Control,
    progress: Option<&Py<PyAny>>,
    work: impl FnOnce(&Control) -> Result<R, E> + Send,
) -> PyResult<R> {
    let (result, exception) = watched(py, &control, progress, || work(&control))?;
    exception.map_or(result.map_err(|error| refusal(error.into())), Err)
}

/// Works like [`uninterrupted`], but returns `None` if the time limit comes first.
pub fn within<R: Send>(
    py: Python<'_>,
    control: Control,
    work: impl FnOnce(&Control) -> Result<R, Stopped> + Send,
) -> PyResult<Option<R>> {
    uninterrupted(py, control, None, |control| Ok::<_, Error>(work(control).ok()))
}

/// Runs work on the calling thread, because it is over sooner than a new thread would start.
pub fn unwatched<R>(work: impl FnOnce(&Control) -> Result<R, Error>) -> PyResult<R> {
    let control = Control::new(None);
    let result = work(&control);
    enough_memory(&control)?;
    result.map_err(refusal)
}

fn enough_memory(control: &Control) -> PyResult<()> {
    control.shortage().map_or(Ok(()), |bytes| {
        let needed = bytes.div_ceil(1 << 20);
        Err(PyMemoryError::new_err(format!("the solver needed another {needed} MiB")))
    })
}
