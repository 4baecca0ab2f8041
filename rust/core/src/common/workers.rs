//! Threads for one solve. rayon's global pool would hang in a forked child, so each solve owns one.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::control::{Control, Stopped};
use super::error::Error;
use super::memory::{self, STACK_BYTES};

pub(crate) struct Workers(Option<rayon::ThreadPool>);

impl Workers {
    /// No threads: every task runs on the calling one.
    pub const SERIAL: Self = Self(None);

    pub fn new(threads: usize, control: &Control) -> Result<Self, Error> {
        if threads <= 1 {
            return Ok(Self::SERIAL);
        }
        let spawn = |thread: rayon::ThreadBuilder| {
            let stacks = (threads - thread.index()) * STACK_BYTES;
            memory::expect(stacks, control).map_err(|_| std::io::ErrorKind::OutOfMemory)?;
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| thread.run()).map(drop)
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(spawn);
        Ok(Self(Some(pool.build().map_err(|error| Error::Threads(error.to_string()))?)))
    }

    /// Runs one task whose calls of [`in_bands`] use all the threads.
    pub fn together<R: Send>(&self, task: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            Some(pool) => pool.install(task),
            None => task(),
        }
    }

    /// Runs tasks `0..count` and returns their results in order, up to the first that `is_last`.
    /// Earlier tasks always finish, so the results do not depend on the number of threads.
    /// A worker retires when a task gives `None`.
    pub fn map_until<R: Send>(
        &self,
        count: usize,
        task: impl Fn(usize) -> Option<R> + Sync,
        is_last: impl Fn(&R) -> bool + Sync,
    ) -> Vec<R> {
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(count));
        let work = || -> Vec<(usize, R)> {
            let step = || {
                let index = Some(next.fetch_add(1, Relaxed)).filter(|&i| i < end.load(Relaxed))?;
                let result = task(index)?;
                if is_last(&result) {
                    end.fetch_min(index + 1, Relaxed);
                }
                Some((index, result))
            };
            std::iter::from_fn(step).collect()
        };
        let mut results = match &self.0 {
            Some(pool) if count > 1 => pool.broadcast(|_| work()).into_iter().flatten().collect(),
            _ => work(),
        };
        results.retain(|&(index, _)| index < end.load(Relaxed));
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

/// How many threads [`in_bands`] can use when it is called from this thread.
pub(crate) fn threads_at_hand() -> usize {
    rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads())
}

/// Cuts `items` into bands of `length`, and calls `work` with each band and its index. Within a
/// pool of workers, the bands run in parallel.
pub(crate) fn in_bands<V: Send>(
    items: &mut [V],
    length: usize,
    work: impl Fn((usize, &mut [V])) -> Result<(), Stopped> + Send + Sync,
) -> Result<(), Stopped> {
    if length < items.len() && threads_at_hand() > 1 {
        items.par_chunks_mut(length).enumerate().try_for_each(work)
    } else {
        items.chunks_mut(length).enumerate().try_for_each(work)
    }
}
