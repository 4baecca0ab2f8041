//! The steps of one solve, in order.

use super::attempt::Engine;
use super::contest::{Contests, Learnt};
use super::found::Found;
use super::plots::Plots;
use super::record::Record;
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::packing::{packed, packed_around_homes};
use crate::blocks::problem::{Problem, TOLERANCE};
use crate::blocks::slicing::Stage;
use crate::blocks::tidying::tidied;
use crate::blocks::workshop::Workshop;
use crate::common::control::{Control, Stopped};
use crate::common::error::Error;
use crate::common::outcome::{Outcome, Run, StopReason};
use crate::common::random::Stream;
use crate::common::settings::Settings;
use crate::common::workers::Workers;

/// The first contest, which gives a good layout early, takes at most this share of a usual one
/// and of the budget.
const OPENING: f64 = 0.05;
/// Each later one takes so many times more than the one before, up to so many usual ones.
const GROWTH: f64 = 1.3;
const LONGEST: f64 = 4.0;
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

/// What a search leaves: its best layout and that one's cost, its trace, and why it ended.
struct Ending {
    best: Option<(Layout, f64)>,
    trace: Vec<(f64, f64)>,
    searches: u64,
    reason: StopReason,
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
    let mut ending = search(problem, parts, start, settings, control)?;
    if ending.best.is_none() && ending.reason != StopReason::Completed {
        let any = Settings { target: Some(f64::INFINITY), ..settings };
        ending.best = search(problem, parts, start, any, &Control::new(Some(GRACE)))?.best;
    }
    let Ending { best, mut trace, searches, reason } = ending;
    let (mut layout, mut cost) = best.ok_or(Error::NoValidLayout)?;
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
    let found_at = trace.pop().map_or(control.seconds(), |entry| entry.0);
    trace.retain(|entry| entry.1 > cost);
    let start_cost = start.map_or(trace.first().map_or(cost, |x| x.1), |start| problem.cost(start));
    trace.push((found_at, cost));

    let layout: Vec<f64> = bytemuck::cast_vec(layout);
    let mut outcome = Outcome::new(cost, &layout, 0.0);
    outcome.runs.push(Run { start_cost, cost, seconds: control.seconds(), layout }, control)?;
    let lower_bound = (reason == StopReason::LowerBound).then_some(cost);
    Ok(Outcome { trace, searches, reason, lower_bound, ..outcome })
}

fn search(
    problem: &Problem,
    parts: Parts,
    start: Option<&[Rect]>,
    settings: Settings<f64>,
    control: &Control,
) -> Result<Ending, Error> {
    let workshop = &Workshop::new(problem, settings.level, control)?;
    let mut record = Record::new(workshop, settings);
    let mut begun = start.map(|layout| Found::of(workshop, &workshop.import(layout)));
    if let Some((layout, found)) = start.filter(|x| problem.is_valid(x)).zip(begun.as_ref()) {
        record.accept(layout.to_vec(), &Found { flaw: 0.0, ..found.clone() }, control.seconds());
    }
    if let Some(layout) =
        record.best.is_none().then(|| packed_around_homes(&workshop.problem)).flatten()
    {
        let found = Found::of(workshop, &layout);
        record.offer(&found, control.seconds());
        begun = begun.map(|begun| if found.is_valid() { found } else { begun });
    }
    if let Some(layout) = record.best.is_none().then(|| packed(&workshop.problem)).flatten() {
        record.offer(&Found::of(workshop, &layout), control.seconds());
    }
    let mut finished = true;
    if !record.is_done() && !workshop.movable.is_empty() {
        let (stage, workers) = (Stage::new(workshop), Workers::new(settings.threads, control)?);
        let can_float = parts.floating && !stage.is_tiled();
        let learnt = Learnt::new(stage.promise());
        let mut contests = Contests {
            workshop,
            stage,
            workers,
            record: &mut record,
            plots: Plots::new(workshop, parts.links, parts.paths),
            only: [(parts.slicing, Engine::Floating), (can_float, Engine::Slicing)]
                .into_iter()
                .find(|x| !x.0)
                .map(|x| x.1),
            lanes: if control.time_limit().is_some() { settings.threads } else { 2 },
            stream: Stream::new(settings.seed, 0),
            learnt,
        };
        finished = hold_contests(&mut contests, begun.as_ref(), parts.contests).is_ok();
    }
    let reason = match &record.best {
        Some(best) if record.is_optimal(best.1) => StopReason::LowerBound,
        _ if record.is_done() => StopReason::Target,
        _ => StopReason::short_of_goal(control, finished),
    };
    Ok(Ending { best: record.best, trace: record.trace, searches: record.searches, reason })
}

fn hold_contests(
    contests: &mut Contests,
    start: Option<&Found>,
    goes_on: bool,
) -> Result<(), Stopped> {
    let (control, usual) = (contests.workshop.control, contests.usual_cycles());
    let mut budget = OPENING * usual.min(contests.record.left());
    let mut next = usual;
    loop {
        control.check()?;
        contests.plots.renew(budget, &mut contests.stream)?;
        let is_last = budget >= contests.record.left() && control.time_limit().is_none();
        contests.hold(budget.min(contests.record.left()), start)?;
        if contests.record.is_done() || is_last || !goes_on {
            return Ok(());
        }
        let left = contests.record.left();
        budget = if left < 1.7 * next { left.max(0.0) } else { next };
        next = (GROWTH * next).min(LONGEST * usual);
    }
}
