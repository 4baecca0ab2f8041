//! How much work a solve may do.
//!
//! Work is counted in processor cycles, which each search estimates from the steps that it takes.
//! Without a time limit no decision reads the clock, so a seed always gives the same answer.

use crate::common::control::Control;

/// The estimated cycles that one thread is assumed to do in a second.
pub const CYCLES_PER_SECOND: f64 = 2.5e9;
/// The assumed speed has the weight of a measurement of this many seconds.
const PRIOR_SECONDS: f64 = 0.01;

/// Cycles per second, from a measurement that may be too short to be trusted alone.
pub fn measured_speed(cycles: f64, seconds: f64) -> f64 {
    (cycles + PRIOR_SECONDS * CYCLES_PER_SECOND) / (seconds + PRIOR_SECONDS)
}

pub struct Budget<'a> {
    pub control: &'a Control,
    pub threads: usize,
    /// The cycles that suit the problem's size. A time limit takes their place.
    pub default: f64,
    pub spent: f64,
}

impl Budget<'_> {
    /// The cycles that one thread can expect to have for the whole solve.
    pub fn total(&self) -> f64 {
        self.control.time_limit.map_or(self.default, |limit| limit * CYCLES_PER_SECOND)
    }

    /// The cycles that are left, if the search does `speed` of them in a second.
    pub fn left(&self, speed: f64) -> f64 {
        let until = |limit: f64| (limit - self.control.seconds()) * speed;
        self.control.time_limit.map_or(self.default - self.spent, until)
    }

    /// Adds to the work spent, and reports the progress.
    pub fn charge(&mut self, cycles: f64) {
        self.spent += cycles;
        if !self.is_timed() {
            self.control.advance(self.spent / self.default);
        }
    }

    pub fn is_timed(&self) -> bool {
        self.control.time_limit.is_some()
    }

    /// How many tasks to run at once: one for each thread under a time limit. Otherwise it is
    /// `fixed`, because the answer must not depend on the number of threads.
    pub fn parallel_tasks(&self, fixed: usize) -> usize {
        if self.is_timed() { self.threads } else { fixed }
    }
}
