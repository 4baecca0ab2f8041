//! The steps of one solve, in order.

use super::halving::Halving;
use super::plots::Plots;
use super::solution::{Incumbent, Solution};
use crate::blocks::geometry::Rect;
use crate::blocks::packing::{packed, packed_around_homes};
use crate::blocks::problem::{Problem, TOLERANCE};
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::slicing::SlicingModel;
use crate::blocks::tidying::tidied;
use crate::blocks::tuning::*;
use crate::common::control::Control;
use crate::common::error::Error;
use crate::common::workers::Workers;
use crate::search::outcome::{Outcome, StopReason};
use crate::search::settings::{Settings, switches};
use crate::search::state::SearchState;

/// The parts of the solver that an ablation may leave out: the slicing engine, the penalty engine,
/// each kind of plot, and all brackets of successive halving after the first.
const PARTS: [&str; 5] = ["slicing", "penalty", "links", "paths", "brackets"];

/// Solves without the named `PARTS`. A start need not be valid. If it is, the result is no worse.
pub fn solve(
    problem: &Problem,
    without: &[String],
    start: Option<&[Rect]>,
    settings: Settings<f64>,
    control: &Control,
) -> Result<Outcome<f64, f64>, Error> {
    let parts = switches(PARTS, without)?;
    let (mut state, reason) = search(problem, parts, start, settings, control)?;
    if state.incumbent.layout.is_empty() && reason != StopReason::Completed {
        let any = Settings { target: Some(f64::INFINITY), ..settings };
        let grace = Control::at_level(control.level, Some(GRACE_SECONDS));
        let late = search(problem, parts, start, any, &grace)?.0.incumbent;
        state.offer(late.cost, &late.layout, control.seconds());
    }
    let (mut layout, mut cost) = (state.incumbent.layout.clone(), state.incumbent.cost);
    if layout.is_empty() {
        return Err(Error::NoValidLayout);
    }
    if start != Some(&layout) {
        let tidy = tidied(problem, &layout);
        let tidy_cost = problem.cost(&tidy);
        // Rounding must not push the cost above that of the start, or above the target.
        let limits = [start.map(|start| problem.cost(start)), settings.target];
        if limits.into_iter().flatten().all(|limit| cost > limit || tidy_cost <= limit) {
            (layout, cost) = (tidy, tidy_cost);
        }
    }
    // A gain within the tolerance is no reason to leave the start.
    if let Some(start) = start.filter(|start| problem.is_valid(start)) {
        let before = problem.cost(start);
        let meets_target = settings.target.is_none_or(|target| before <= target || cost > target);
        if meets_target && before <= cost + TOLERANCE * cost.abs() {
            (layout, cost) = (start.to_vec(), before);
        }
    }
    state.incumbent.replace(cost, layout);
    let start_cost = start.map_or(state.incumbent.trace[0].1, |start| problem.cost(start));
    Ok(state.finish(start_cost, reason, bytemuck::cast_vec)?)
}

/// Packs a first valid layout, and then runs successive halving.
fn search<'a>(
    problem: &Problem,
    [slicing, penalty, links, paths, brackets]: [bool; 5],
    start: Option<&[Rect]>,
    settings: Settings<f64>,
    control: &'a Control,
) -> Result<(SearchState<'a, f64, Rect>, StopReason), Error> {
    let instance = &ScaledInstance::new(problem, control)?;
    let count = instance.movable.len() as f64;
    let cycles = CYCLES_PER_FACILITY * count * (count / SMALL_COUNT).min(1.0);
    let mut state = SearchState::new((f64::INFINITY, &[]), cycles, settings, control);
    if instance.movable.is_empty() {
        state.set_optimal_cost(f64::INFINITY);
    } else if problem.links.iter().all(|link| link.flow > 0.0) {
        state.set_optimal_cost(0.0);
    }
    let mut best = Incumbent { state, scaled: None };
    let mut first = start.map(|layout| Solution::of(instance, &instance.to_scaled(layout)));
    if let Some((layout, scaled)) = start.filter(|x| problem.is_valid(x)).zip(first.clone()) {
        let scaled = Solution { overlap: 0.0, ..scaled };
        best.offer_both(problem.cost(layout), layout, &scaled, control.seconds());
    } else if let Some(layout) = packed_around_homes(&instance.problem) {
        let packed = Solution::of(instance, &layout);
        best.offer(instance, &packed, control.seconds());
        first = first.map(|first| if packed.is_valid() { packed } else { first });
    }
    if let Some(layout) = best.scaled.is_none().then(|| packed(&instance.problem)).flatten() {
        best.offer(instance, &Solution::of(instance, &layout), control.seconds());
    }
    let mut finished = true;
    if !best.state.is_solved() && !instance.movable.is_empty() {
        let (model, workers) =
            (SlicingModel::new(instance), Workers::new(settings.threads, control)?);
        let share = if penalty && !model.is_exact_partition() { model.prior_share() } else { 1.0 };
        let mut halving = Halving::new(&model, &mut best, workers, f64::from(slicing) * share);
        let plots = control.check().and_then(|()| Plots::new(instance, links, paths));
        finished = plots.and_then(|plots| halving.run(plots, first.as_ref(), !brackets)).is_ok();
    }
    let reason = best.state.stop_reason(finished);
    Ok((best.state, reason))
}
