//! What a solve returns.

use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::value::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StopReason {
    Completed,
    TimeLimit,
    Target,
    LowerBound,
    Interrupted,
}

impl StopReason {
    /// Why a solve that missed its goal ended.
    pub(crate) fn short_of_goal(control: &Control, finished: bool) -> Self {
        match (control.interrupted(), finished) {
            (true, _) => Self::Interrupted,
            (false, true) => Self::Completed,
            (false, false) => Self::TimeLimit,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Completed => "completed",
            Self::TimeLimit => "time_limit",
            Self::Target => "target",
            Self::LowerBound => "lower_bound",
            Self::Interrupted => "interrupted",
        }
    }
}

pub struct Run<T, P = u32> {
    pub start_cost: T,
    pub cost: T,
    pub seconds: f64,
    pub layout: Vec<P>,
}

/// The runs of a solve, as one list for each field, which NumPy takes over.
pub struct Runs<T, P = u32> {
    pub start_costs: Vec<T>,
    pub costs: Vec<T>,
    pub seconds: Vec<f64>,
    /// The layouts end to end. This is empty unless the layouts of all runs were asked for.
    pub layouts: Vec<P>,
}

impl<T, P: Clone> Runs<T, P> {
    pub(crate) fn push(&mut self, run: Run<T, P>, control: &Control) -> Result<(), Stopped> {
        memory::reserve(&mut self.start_costs, 1, control)?;
        memory::reserve(&mut self.costs, 1, control)?;
        memory::reserve(&mut self.seconds, 1, control)?;
        memory::reserve(&mut self.layouts, run.layout.len(), control)?;
        self.start_costs.push(run.start_cost);
        self.costs.push(run.cost);
        self.seconds.push(run.seconds);
        self.layouts.extend(run.layout);
        Ok(())
    }
}

/// A solve's best layout, and how it was found. A cost is a `T`, and a layout is a list of `P`.
pub struct Outcome<T, P = u32> {
    pub cost: T,
    pub layout: Vec<P>,
    pub runs: Runs<T, P>,
    /// The seconds and the cost at each new best layout.
    pub trace: Vec<(f64, T)>,
    pub lower_bound: Option<T>,
    /// The number of local searches.
    pub searches: u64,
    pub reason: StopReason,
}

impl<T: Value, P: Clone> Outcome<T, P> {
    pub(crate) fn new(cost: T, layout: &[P], seconds: f64) -> Self {
        Self {
            cost,
            layout: layout.to_vec(),
            runs: Runs { start_costs: vec![], costs: vec![], seconds: vec![], layouts: vec![] },
            trace: vec![(seconds, cost)],
            lower_bound: None,
            searches: 0,
            reason: StopReason::Completed,
        }
    }

    /// Keeps the layout if it is the best so far.
    pub(crate) fn offer(&mut self, cost: T, layout: &[P], seconds: f64) {
        if cost < self.cost {
            self.cost = cost;
            self.layout = layout.to_vec();
            // Results are offered in task order, which threads need not finish in.
            self.trace.retain(|entry| entry.0 <= seconds);
            self.trace.push((seconds, cost));
        }
    }

    /// Puts a tidied form of the best layout in its place, even if that costs a little more.
    pub(crate) fn replace(&mut self, cost: T, layout: Vec<P>) {
        let seconds = self.trace.pop().map_or(0.0, |entry| entry.0);
        self.trace.retain(|entry| entry.1 > cost && entry.1.to_f64().is_finite());
        self.trace.push((seconds, cost));
        (self.cost, self.layout) = (cost, layout);
    }
}
