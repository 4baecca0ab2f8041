//! What all the work of one solve shares: its instruction set, its clock, and the means to stop it
//! and to watch it from another thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::simd::Level;

/// Work was cut short by the time limit, by [`Control::interrupt`], or for want of memory.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("stopped before there was a result")]
pub struct Stopped;

pub struct Control {
    pub level: Level,
    pub time_limit: Option<f64>,
    started: Instant,
    interrupted: AtomicBool,
    halted: Arc<AtomicBool>,
    shortage: AtomicUsize,
    /// The fraction done, and the best cost so far.
    progress: Mutex<(f64, f64)>,
}

impl Control {
    pub fn new(time_limit: Option<f64>) -> Self {
        Self::at_level(Level::widest(), time_limit)
    }

    pub fn at_level(level: Level, time_limit: Option<f64>) -> Self {
        Self {
            level,
            started: Instant::now(),
            time_limit,
            interrupted: AtomicBool::new(false),
            halted: Arc::default(),
            shortage: AtomicUsize::new(0),
            progress: Mutex::new((0.0, f64::INFINITY)),
        }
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
        if let Ok(mut progress) = self.progress.lock() {
            *progress = (progress.0.max(fraction), progress.1.min(cost));
        }
    }

    pub(crate) fn advance(&self, fraction: f64) {
        self.report(fraction, f64::INFINITY);
    }

    /// The fraction done, and the best cost so far, which is infinite until there is one.
    pub fn progress(&self) -> (f64, f64) {
        let (fraction, cost) = self.progress.lock().map_or((0.0, f64::INFINITY), |x| *x);
        let timed = self.time_limit.map_or(0.0, |limit| self.seconds() / limit);
        (fraction.max(timed).min(1.0), cost)
    }
}
