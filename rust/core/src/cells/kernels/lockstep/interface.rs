//! The interface between a search and annealing runs in lockstep.

use crate::cells::layout::Layout;
use crate::common::random::Stream;

/// The runs fill two vectors, so that the processor works on one while it waits for the other.
pub const MAX_RUNS: usize = 16;
/// Fewer runs than this are faster one by one.
pub const MIN_RUNS: usize = 4;

/// A problem in the form that a [`LockstepRuns`] works on.
pub trait Lockstep: Sync {
    /// As [`Problem::cost`](crate::cells::problem::Problem::cost), for a permitted layout.
    fn cost(&self, layout: &[u32]) -> i64;

    /// Begins a run from each start, of which there may be up to [`MAX_RUNS`].
    fn start(&self, starts: &[Layout], streams: &[Stream]) -> Box<dyn LockstepRuns + '_>;
}

pub trait LockstepRuns {
    /// Adds `|delta|` of each permitted proposal to its run's sum and count, without swapping.
    fn sample(&mut self, proposals: usize, sums: &mut [(i64, usize)]);

    /// Makes so many proposals in each run. Returns how many in all had any chance of acceptance.
    fn anneal(&mut self, proposals: usize, temperatures: &[f64]) -> usize;

    fn state_of(&self, run: usize) -> RunState;
}

/// The state of one run, from which it can continue alone.
pub struct RunState {
    pub layout: Layout,
    pub best: Layout,
    pub above_best: i64,
    pub stream: Stream,
}
