//! The steps of one solve, in order.

use std::sync::Mutex;

use super::attempt::{Attempt, Origin, Workshop};
use super::pool::Found;
use super::problem::{Layout, Problem, joined};
use super::record::{Record, SPEED};
use super::{branching, subsets};
use crate::common::control::Control;
use crate::common::error::{Error, require};
use crate::common::outcome::{Outcome, Run, StopReason};
use crate::common::random::Stream;
use crate::common::settings::Settings;
use crate::common::workers::Workers;

/// One row of up to so many is solved exactly without being asked.
const QUICK_PROOF: usize = 22;
/// A proof comes after a search of this share of its own cycles, in case it is cut short.
const OPENING: f64 = 0.05;
/// Without a time limit, so many attempts are made at a time, on any number of threads.
const ROUND: usize = 8;
/// Estimated cycles for each facility, if there is no time limit. One row of fewer than so many
/// needs less.
const FACILITY_CYCLES: f64 = 2.5e7;
const FEW: f64 = 40.0;
/// The range of a brief search's estimated cycles for each facility.
const BRIEF: [f64; 2] = [500.0, 5e5];

#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Best,
    Proof,
    /// One short attempt, which may well end somewhere else than the next.
    Brief,
}

/// A start need not keep to the rules. If it does, the result is no worse.
pub fn solve(
    problem: &Problem,
    aim: Aim,
    start: Option<&Layout>,
    settings: Settings<f64>,
    control: &Control,
) -> Result<Outcome<f64, i32>, Error> {
    start.map_or(Ok(()), |layout| problem.check_layout(layout))?;
    let (count, mut stream) = (problem.count(), Stream::new(settings.seed, 0));
    let can_prove = problem.rows == 1 && count <= subsets::MOST_FACILITIES;
    require(can_prove || aim != Aim::Proof, "a proof needs one short row")?;
    let first = match start {
        Some(layout) if problem.rules.hold_in(layout) => layout.clone(),
        Some(layout) => problem.dealt(&problem.order_of(layout), problem.rows),
        None => {
            let layout = problem.dealt(&stream.permutation(count), problem.rows);
            problem.forwards(&layout).unwrap_or(layout)
        }
    };
    let workshop = &Workshop::new(problem, settings.level, control);
    let mut record = Record::new(
        workshop,
        Found::as_it_is(problem, first),
        start.is_some(),
        settings.target,
        stream.fork(),
    );
    let start_cost = record.outcome.cost;
    let is_timed = control.time_limit().is_some();
    let proving = subsets::cycles(problem);
    let has_time = control.time_limit().is_none_or(|limit| proving < SPEED * limit);
    if aim == Aim::Brief {
        let effort = count as f64 * BRIEF[0] * (BRIEF[1] / BRIEF[0]).powf(stream.unit());
        let (found, work) = Attempt::new(workshop, effort, stream).make(Origin::Nothing);
        record.accept(found, work, control.seconds());
    } else if aim == Aim::Proof || (can_prove && count <= QUICK_PROOF && has_time) {
        open(&mut record, OPENING * proving);
        if let Some(Ok(order)) =
            (!record.is_done()).then(|| subsets::optimum(problem, settings.level, control))
        {
            record.accept(Found::of(problem, vec![order]), 0.0, control.seconds());
            record.is_proven = true;
        }
    } else {
        let ease = if problem.rows == 1 { (count as f64 / FEW).min(1.0) } else { 1.0 };
        let usual = FACILITY_CYCLES * count as f64 * ease;
        if count <= branching::MOST_FACILITIES {
            open(&mut record, OPENING * usual * count as f64 / FEW);
            try_branching(problem, &mut record);
        }
        (record.budget, record.share) = (if is_timed { f64::INFINITY } else { usual }, 1.0);
        if is_timed {
            let workers = Workers::new(settings.threads, control)?;
            record = until_stopped(record, &workers, settings.threads);
        } else {
            in_rounds(&mut record, &Workers::new(settings.threads.min(ROUND), control)?);
        }
    }
    let reason = match (record.is_optimal(), record.is_done()) {
        (true, _) => StopReason::LowerBound,
        (_, true) => StopReason::Target,
        _ => StopReason::short_of_goal(control, !control.stopped()),
    };
    let (mut outcome, best) = (record.outcome, record.best);
    outcome.layout = joined(&if start == Some(&best) { best } else { problem.tidied(best) });
    let (cost, layout) = (outcome.cost, outcome.layout.clone());
    outcome.runs.push(Run { start_cost, cost, seconds: control.seconds(), layout }, control)?;
    Ok(Outcome {
        reason,
        lower_bound: (reason == StopReason::LowerBound).then_some(cost),
        ..outcome
    })
}

/// A short search on one thread, so that a proof begins from a good layout.
fn open(record: &mut Record, budget: f64) {
    (record.budget, record.share) = (budget, OPENING);
    while let Some((attempt, origin)) = record.next(1) {
        let (found, work) = attempt.make(origin);
        record.accept(found, work, record.control().seconds());
    }
}

/// It gets half of a time limit at most, and leaves the rest to the anneals.
fn try_branching(problem: &Problem, record: &mut Record) {
    let control = record.control();
    let budget = control.time_limit().map_or(f64::INFINITY, |limit| 0.5 * SPEED * limit);
    if !record.is_done() {
        let (found, is_proven) = branching::optimum(problem, record.outcome.cost, budget, control);
        if let Some(layout) = found {
            record.accept(Found::of(problem, layout), 0.0, control.seconds());
        }
        record.is_proven = is_proven;
    }
}

/// No thread waits for another.
fn until_stopped<'a>(record: Record<'a>, workers: &Workers, threads: usize) -> Record<'a> {
    let (control, shared) = (record.control(), Mutex::new(record));
    let record = || shared.lock().expect("no thread has panicked");
    let work = |_| {
        loop {
            let (attempt, origin) = record().next(threads)?;
            let (found, work) = attempt.make(origin);
            let mut record = record();
            record.accept(found, work, control.seconds());
            if record.is_done() {
                control.halt();
            }
        }
    };
    workers.map_until(threads, work, |(): &()| false);
    shared.into_inner().expect("no thread has panicked")
}

/// The result does not depend on the number of threads.
fn in_rounds(record: &mut Record, workers: &Workers) {
    let control = record.control();
    loop {
        let round: Vec<_> = std::iter::from_fn(|| record.next(ROUND))
            .take(ROUND)
            .map(Some)
            .map(Mutex::new)
            .collect();
        if round.is_empty() {
            return;
        }
        let make = |index: usize| {
            let (attempt, origin) =
                round[index].lock().ok()?.take().filter(|_| !control.stopped())?;
            Some((attempt.make(origin), control.seconds()))
        };
        for ((found, work), seconds) in
            workers.map_until(round.len(), make, |x| record.is_goal(x.0.0.cost))
        {
            record.accept(found, work, seconds);
        }
    }
}
