//! The steps of one solve, in order.

use super::contest::{Contests, Learnt};
use super::found::Found;
use super::incumbent::Incumbent;
use super::plots::Plots;
use crate::blocks::geometry::Rect;
use crate::blocks::packing::{packed, packed_around_homes};
use crate::blocks::problem::{Problem, TOLERANCE};
use crate::blocks::slicing::Stage;
use crate::blocks::tidying::tidied;
use crate::blocks::workshop::Workshop;
use crate::common::control::{Control, Stopped};
use crate::common::error::Error;
use crate::common::random::Stream;
use crate::common::workers::Workers;
use crate::search::outcome::{Outcome, StopReason};
use crate::search::settings::Settings;
use crate::search::state::SearchState;

/// The first contest, which gives a good layout early, takes at most this share of a usual one
/// and of the budget.
const OPENING: f64 = 0.05;
/// Each later one takes so many times more than the one before, up to so many usual ones.
const GROWTH: f64 = 1.3;
const LONGEST: f64 = 4.0;
/// Estimated cycles for each facility that may move, if there is no time limit. Fewer than so many
/// facilities need less for each.
const FACILITY_CYCLES: f64 = 1.8e8;
const FEW: f64 = 20.0;
/// Seconds beyond the time limit for a first valid layout.
const GRACE: f64 = 0.2;

/// The parts of the solver, which an ablation may leave out.
#[derive(Clone, Copy, Debug)]
pub struct Parts {
    pub slicing: bool,
    pub floating: bool,
    pub links: bool,
    pub paths: bool,
    /// Without it, a solve is a few short anneals that compete with nothing.
    pub contests: bool,
}

impl Parts {
    pub fn without(names: &[String]) -> Result<Self, Error> {
        const NAMES: [&str; 5] = ["slicing", "floating", "links", "paths", "contests"];
        if let Some(name) = names.iter().find(|name| !NAMES.contains(&name.as_str())) {
            return Err(Error::Invalid(format!("the solver has no part '{name}'")));
        }
        let [slicing, floating, links, paths, contests] =
            NAMES.map(|part| names.iter().all(|x| x != part));
        Ok(Self { slicing, floating, links, paths, contests })
    }
}

/// A start need not be valid. If it is, the result is no worse.
pub fn solve(
    problem: &Problem,
    parts: Parts,
    start: Option<&[Rect]>,
    settings: Settings<f64>,
    control: &Control,
) -> Result<Outcome<f64, f64>, Error> {
    start.map_or(Ok(()), |layout| problem.check_layout(layout))?;
    let (mut state, reason) = search(problem, parts, start, settings, control)?;
    if state.incumbent.layout.is_empty() && reason != StopReason::Completed {
        let any = Settings { target: Some(f64::INFINITY), ..settings };
        let late = search(problem, parts, start, any, &Control::new(Some(GRACE)))?.0.incumbent;
        state.offer(late.cost, &late.layout, control.seconds());
    }
    let (mut layout, mut cost) = (state.incumbent.layout.clone(), state.incumbent.cost);
    if layout.is_empty() {
        return Err(Error::NoValidLayout);
    }
    if start != Some(&layout) {
        let tidy = tidied(problem, &layout);
        let tidy_cost = problem.cost(&tidy);
        // Rounding must not take back what was promised.
        let promises = [start.map(|start| problem.cost(start)), settings.target];
        if promises.into_iter().flatten().all(|promise| cost > promise || tidy_cost <= promise) {
            (layout, cost) = (tidy, tidy_cost);
        }
    }
    // What only rounding makes better is no reason to move.
    if let Some((start, before)) =
        start.filter(|x| problem.is_valid(x)).map(|start| (start, problem.cost(start)))
    {
        let meets_target = settings.target.is_none_or(|target| before <= target || cost > target);
        if meets_target && before <= cost + TOLERANCE * cost.abs() {
            (layout, cost) = (start.to_vec(), before);
        }
    }
    state.incumbent.replace(cost, layout);
    let start_cost = start.map_or(state.incumbent.trace[0].1, |start| problem.cost(start));
    Ok(state.finish(start_cost, reason, bytemuck::cast_vec)?)
}

fn search<'a>(
    problem: &Problem,
    parts: Parts,
    start: Option<&[Rect]>,
    settings: Settings<f64>,
    control: &'a Control,
) -> Result<(SearchState<'a, f64, Rect>, StopReason), Error> {
    let workshop = &Workshop::new(problem, settings.level, control)?;
    let count = workshop.movable.len() as f64;
    let cycles = FACILITY_CYCLES * count * (count / FEW).min(1.0);
    let mut state = SearchState::new((f64::INFINITY, &[]), cycles, settings, control);
    if workshop.movable.is_empty() {
        state.set_optimal_cost(f64::INFINITY);
    } else if problem.links.iter().all(|link| link.flow > 0.0) {
        state.set_optimal_cost(0.0);
    }
    let mut best = Incumbent { state, scaled: None };
    let mut begun = start.map(|layout| Found::of(workshop, &workshop.import(layout)));
    if let Some((layout, found)) = start.filter(|x| problem.is_valid(x)).zip(begun.as_ref()) {
        let found = Found { flaw: 0.0, ..found.clone() };
        best.offer_valid(workshop, layout.to_vec(), &found, control.seconds());
    }
    if let Some(layout) =
        best.scaled.is_none().then(|| packed_around_homes(&workshop.problem)).flatten()
    {
        let found = Found::of(workshop, &layout);
        best.offer(workshop, &found, control.seconds());
        begun = begun.map(|begun| if found.is_valid() { found } else { begun });
    }
    if let Some(layout) = best.scaled.is_none().then(|| packed(&workshop.problem)).flatten() {
        best.offer(workshop, &Found::of(workshop, &layout), control.seconds());
    }
    let mut finished = true;
    if !best.state.is_solved() && !workshop.movable.is_empty() {
        let (stage, workers) = (Stage::new(workshop), Workers::new(settings.threads, control)?);
        let can_float = parts.floating && !stage.is_tiled();
        let slicing = if !parts.slicing {
            0.0
        } else if can_float {
            stage.promise()
        } else {
            1.0
        };
        let mut contests = Contests {
            workshop,
            stage,
            workers,
            best: &mut best,
            plots: Plots::new(workshop, parts.links, parts.paths),
            stream: Stream::new(settings.seed, 0),
            learnt: Learnt::new(slicing),
        };
        finished = hold_contests(&mut contests, begun.as_ref(), parts.contests).is_ok();
    }
    let reason = best.state.stop_reason(finished);
    Ok((best.state, reason))
}

fn hold_contests(
    contests: &mut Contests,
    start: Option<&Found>,
    goes_on: bool,
) -> Result<(), Stopped> {
    let (control, usual) = (contests.workshop.control, contests.usual_cycles());
    let mut budget = OPENING * usual.min(contests.left());
    let mut next = usual;
    loop {
        control.check()?;
        contests.plots.renew(budget, &mut contests.stream)?;
        let is_last = budget >= contests.left() && control.time_limit().is_none();
        contests.hold(budget.min(contests.left()), start)?;
        if is_last || !goes_on {
            return Ok(());
        }
        let left = contests.left();
        budget = if left < 1.7 * next { left.max(0.0) } else { next };
        next = (GROWTH * next).min(LONGEST * usual);
    }
}
