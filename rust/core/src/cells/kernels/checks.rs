//! Debug assertions that the kernels agree with the problem's own cost. Release builds omit them.

use super::occupancy::Occupancy;
use super::swap_kernel::SwapKernel;
use crate::cells::problem::Problem;
use crate::common::value::Value;

/// The first check of a whole table comes after this many swaps, and the next ones after each
/// doubling. An error in a table stays there, so rare checks find it.
const FIRST_TABLE_CHECK: usize = 32;
/// Checking a whole table takes cubic time, so it is skipped on more locations than this.
const MAX_LOCATIONS: usize = 64;

type SwapDelta = dyn Fn(&[u32], usize, usize) -> f64 + Send + Sync;

/// Finds true deltas with [`Problem::swap_delta`], which reads no table.
pub struct Checker {
    swap_delta: Box<SwapDelta>,
    tolerance: f64,
}

impl Checker {
    /// `unit` is the problem's cost for each unit of a kernel's delta.
    pub fn new<T: Value>(problem: &Problem<T>, unit: f64) -> Self {
        let tolerance = problem.magnitude / unit * if T::EXACT { 1e-15 } else { 1e-9 };
        let problem = problem.clone();
        let swap_delta =
            move |layout: &[u32], a, b| problem.swap_delta(layout, a, b).to_f64() / unit;
        Self { swap_delta: Box::new(swap_delta), tolerance }
    }

    pub fn true_delta(&self, layout: &[u32], [first, second]: [usize; 2]) -> f64 {
        (self.swap_delta)(layout, first, second)
    }

    #[track_caller]
    pub fn assert_delta(&self, layout: &[u32], locations: [usize; 2], delta: f64) {
        let real = self.true_delta(layout, locations);
        assert!((delta - real).abs() <= self.tolerance, "delta {delta}, real change {real}");
    }
}

/// A kernel that checks the delta of each swap that it makes, and now and then those of all pairs.
pub struct Checked<'a, M> {
    pub kernel: M,
    pub checker: &'a Checker,
    pub swaps: usize,
}

impl<M: SwapKernel> SwapKernel for Checked<'_, M> {
    type Delta = M::Delta;

    fn occupancy(&self) -> &Occupancy<'_> {
        self.kernel.occupancy()
    }

    fn delta_fn(&self) -> impl Fn(usize, usize) -> M::Delta {
        self.kernel.delta_fn()
    }

    fn swap(&mut self, first: usize, second: usize) {
        let delta = self.delta(first, second).to_f64();
        self.checker.assert_delta(self.occupancy().layout(), [first, second], delta);
        self.kernel.swap(first, second);
        self.swaps += 1;
        let (layout, m) = (self.occupancy().layout(), self.occupancy().locations());
        if self.swaps >= FIRST_TABLE_CHECK && self.swaps.is_power_of_two() && m <= MAX_LOCATIONS {
            for (a, b) in (0..m).flat_map(|a| (0..a).map(move |b| (a, b))) {
                self.checker.assert_delta(layout, [a, b], self.delta(a, b).to_f64());
            }
        }
    }
}
