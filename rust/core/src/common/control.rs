//! Stopping a solve and watching it from another thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// Work was cut short by the time limit, by [`Control::interrupt`], or for want of memory.
#[derive(Debug, PartialEq)]
pub struct Stopped;

/// How far a solve has come.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub fraction: f64,
    pub best_cost: Option<f64>,
}

pub struct Control {
    started: Instant,
    time_limit: Option<f64>,
    interrupted: AtomicBool,
    halted: Arc<AtomicBool>,
    shortage: AtomicUsize,
    progress: Mutex<Progress>,
}

impl Control {
    pub fn new(time_limit: Option<f64>) -> Self {
        Self {
            started: Instant::now(),
            time_limit,
            interrupted: AtomicBool::new(false),
            halted: Arc::default(),
            shortage: AtomicUsize::new(0),
            progress: Mutex::default(),
        }
    }

    pub fn time_limit(&self) -> Option<f64> {
        self.time_limit
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// The share that has gone of the time left at `began`. It reaches 1 shortly before the limit.
    pub fn share_gone(&self, began: f64) -> f64 {
        let share = |limit: f64| (self.seconds() - began) / (0.97 * (limit - began)).max(1e-9);
        self.time_limit.map_or(0.0, share)
    }

    /// Stops the solve on the user's behalf.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
        self.halt();
    }

    /// Stops the workers because the goal is met.
    pub(crate) fn halt(&self) {
        self.halted.store(true, Relaxed);
    }

    pub(super) fn run_short(&self, bytes: usize) -> Stopped {
        self.shortage.fetch_max(bytes, Relaxed);
        self.halt();
        Stopped
    }

    /// The bytes of an allocation that failed. If there was one, the work's result means nothing.
    pub fn shortage(&self) -> Option<usize> {
        Some(self.shortage.load(Relaxed)).filter(|&bytes| bytes > 0)
    }

    pub fn interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// Works like [`Self::stopped`] but ignores the time limit, for callers that watch the clock.
    pub fn halted(&self) -> bool {
        self.halted.load(Relaxed)
    }

    pub fn stopped(&self) -> bool {
        self.halted() || self.time_limit.is_some_and(|limit| self.seconds() >= limit)
    }

    /// Returns [`Self::stopped`] as a closure that borrows nothing, which Clarabel needs.
    pub(crate) fn watch(&self) -> impl Fn() -> bool + Clone + Send + Sync + 'static {
        let (halted, started, limit) = (self.halted.clone(), self.started, self.time_limit);
        move || halted.load(Relaxed) || limit.is_some_and(|x| started.elapsed().as_secs_f64() >= x)
    }

    pub fn check(&self) -> Result<(), Stopped> {
        if self.stopped() { Err(Stopped) } else { Ok(()) }
    }

    /// Calls [`Self::check`] at every 16th step of a loop, since reading the clock takes time.
    #[inline]
    pub fn check_at(&self, step: usize) -> Result<(), Stopped> {
        if step % 16 == 15 { self.check() } else { Ok(()) }
    }

    /// Raises the fraction done, and lowers the best cost, that [`Self::progress`] shows.
    pub(crate) fn report(&self, fraction: f64, cost: f64) {
        self.advance(fraction);
        if let Ok(mut progress) = self.progress.lock() {
            progress.best_cost = Some(progress.best_cost.map_or(cost, |best| best.min(cost)));
        }
    }

    pub(crate) fn advance(&self, fraction: f64) {
        if let Ok(mut progress) = self.progress.lock() {
            progress.fraction = progress.fraction.max(fraction);
        }
    }

    pub fn progress(&self) -> Progress {
        let reported = self.progress.lock().map(|progress| *progress).unwrap_or_default();
        let timed = self.time_limit.map_or(0.0, |limit| self.seconds() / limit);
        Progress { fraction: reported.fraction.max(timed).min(1.0), ..reported }
    }
}
