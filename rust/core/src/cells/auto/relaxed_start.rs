//! The start from the continuous relaxation, and its share of the budget.

use super::runner::Runner;
use super::strategy;
use crate::cells::layout::Layout;
use crate::cells::relaxed::{Relaxation, SoftAssignment};
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::value::Value;

/// The relaxation's estimated cycles and its share of the time, or `None` if that is too little to
/// be of use. The better the starts so far, the less work it gets.
pub fn budget<T: Value>(runner: &Runner<T>) -> Option<(f64, f64)> {
    let attracts = runner.problem.flows.values().iter().all(|&flow| flow >= T::ZERO);
    let is_easy = attracts && strategy::is_open_floor(runner.problem);
    let share = if is_easy { OPEN_RELAXATION_SHARE } else { RELAXATION_SHARE };
    let cycles = share * runner.gap_left().max(MIN_RELAXATION_GAP) * runner.allowance();
    (MIN_MIRROR_STEPS * Relaxation::estimate(runner.problem).1 < cycles).then_some((cycles, share))
}

/// Builds the relaxation, and adds the layout of one descent in it to `starts`.
pub fn add<'a, T: Value>(
    runner: &mut Runner<'a, T>,
    (cycles, share): (f64, f64),
    starts: &mut Vec<Layout>,
) -> Result<Relaxation<'a>, Stopped> {
    let relaxed = Relaxation::new(runner.problem, runner.control)?;
    let (control, workers, began) = (runner.control, runner.workers, runner.control.seconds());
    let spent = |work: f64| (work / cycles).max(control.share_gone(began) / share);
    let made = runner.run(1, |_, stream| {
        workers.together(|| SoftAssignment::even(&relaxed, stream)?.descend(&spent, stream))
    })?;
    starts.extend(made.into_iter().map(|member| member.layout));
    Ok(relaxed)
}
