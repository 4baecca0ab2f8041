//! The start from the continuous relaxation, and its share of the budget.

use super::runner::Runner;
use super::strategy;
use crate::cells::layout::Layout;
use crate::cells::relaxed::{DescentBudget, Relaxation, SoftAssignment};
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::value::Value;

pub struct RelaxedStart {
    share: f64,
    cycles: f64,
}

impl RelaxedStart {
    /// The better the starts so far, the less work the relaxation gets.
    pub fn new<T: Value>(runner: &Runner<T>) -> Self {
        let attracts = runner.problem.flows().values().iter().all(|&flow| flow >= T::ZERO);
        let is_easy = attracts && strategy::is_open_floor(runner.problem);
        let share = if is_easy { OPEN_RELAXATION_SHARE } else { RELAXATION_SHARE };
        Self {
            share,
            cycles: share * runner.gap_left().max(MIN_RELAXATION_GAP) * runner.allowance(),
        }
    }

    pub fn is_affordable<T: Value>(&self, runner: &Runner<T>) -> bool {
        MIN_MIRROR_STEPS * Relaxation::estimate(runner.problem).1 < self.cycles
    }

    /// Builds the relaxation, if there is time for enough steps in it.
    pub fn affordable<'a, T: Value>(
        &self,
        runner: &Runner<'a, T>,
    ) -> Result<Option<Relaxation<'a>>, Stopped> {
        let relaxed = || Relaxation::new(runner.problem, runner.level(), runner.control);
        self.is_affordable(runner).then(relaxed).transpose()
    }

    pub fn start<T: Value>(
        &self,
        relaxed: &Relaxation,
        runner: &mut Runner<T>,
    ) -> Result<Option<Layout>, Stopped> {
        let (effort, workers) =
            (DescentBudget::new(self.cycles, self.share, runner.control), runner.workers);
        let mut made = runner.run(1, |_, stream| {
            workers.together(|| {
                relaxed.descend(SoftAssignment::even(relaxed, stream)?, &effort, stream)
            })
        })?;
        Ok(made.pop().map(|member| member.layout))
    }
}
