//! What a search sees of runs in lockstep.

use crate::cells::layout::Layout;
use crate::common::random::Stream;

/// Two vectors of runs, so that one is worked on while the other's results are awaited.
pub const MOST_RUNS: usize = 16;
/// Fewer runs are done sooner one by one.
pub const FEWEST_RUNS: usize = 4;

/// A problem in the form that a [`Crowd`] works on.
pub trait Lockstep: Sync {
    /// The problem's cost for each unit of delta.
    fn unit(&self) -> f64;

    /// As [`Problem::cost`](crate::cells::problem::Problem::cost), for a permitted layout.
    fn cost(&self, layout: &[u32]) -> i64;

    /// A run from each start, up to [`MOST_RUNS`].
    fn crowd(&self, starts: &[Layout], streams: &[Stream]) -> Box<dyn Crowd + '_>;
}

pub trait Crowd {
    /// Makes no swap, but adds to each run's sum and count of permitted deltas' sizes.
    fn sample(&mut self, proposals: usize, sums: &mut [(i64, usize)]);

    /// Returns how many proposals, of all runs together, were not hopeless.
    fn anneal(&mut self, proposals: usize, temperatures: &[f64]) -> usize;

    fn walker(&self, run: usize) -> Walker;
}

/// Where one run of a crowd stands.
pub struct Walker {
    pub layout: Layout,
    pub best: Layout,
    pub above_best: i64,
    pub stream: Stream,
}
