//! Simulated annealing with insertions, on the order of all facilities as if they were in one row.
//! Of the rules, it keeps only those on which facilities come first and last.

use super::group_insertion::GroupInsertion;
use super::problem::Problem;
use super::tuning::*;
use crate::common::line::Line;
use crate::common::random::Stream;
use crate::common::value::is_close;
use crate::search::cooling::Cooling;

pub fn line_of(problem: &Problem, order: Vec<u32>) -> Line<'_> {
    let free = problem.rules.first.len()..problem.count() - problem.rules.last.len();
    Line::new(&problem.links, &problem.lengths, problem.with_ends_outside(order), free)
}

/// Moves a run or a single facility, or none, and returns the change in cost.
#[inline(always)]
pub fn step(
    problem: &Problem,
    line: &mut Line,
    is_run: bool,
    temperature: f64,
    stream: &mut Stream,
) -> f64 {
    let slot = line.free.start + stream.below(line.free.len());
    if line.free.is_empty() {
        line.work += INSERTION_STEP_CYCLES;
        0.0
    } else if is_run {
        let change = line.propose(slot, temperature, stream);
        change.inspect(|change| line.make(change)).map_or(0.0, |change| change.delta)
    } else {
        let reach = (INSERTION_REACH / stream.unit().max(1e-6)) as usize;
        line.slide(slot, problem.links_of(line.occupant[slot]), reach, temperature, stream)
    }
}

/// Moves a whole group of facilities, and returns the change in cost.
#[inline(always)]
pub fn group_step(
    problem: &Problem,
    groups: &GroupInsertion,
    line: &mut Line,
    temperature: f64,
    stream: &mut Stream,
) -> f64 {
    let mut delta = 0.0;
    for (facility, to) in groups.moves(line, temperature, stream) {
        delta += line.shift(line.slot[facility as usize] as usize, to, problem.links_of(facility));
    }
    line.work += (300 + 13 * line.free.len()) as f64;
    delta
}

/// Returns the best order seen, and the estimated cycles spent.
pub fn anneal(
    problem: &Problem,
    start: Vec<u32>,
    cooling: Cooling,
    stream: &mut Stream,
) -> (Vec<u32>, f64) {
    let mut line = line_of(problem, start);
    let (mut best, mut above_best) = (line.occupant.clone(), 0.0);
    let density = problem.links.values().len() as f64 / problem.count().pow(2) as f64;
    let run_share = RUN_SHARES[0] + (RUN_SHARES[1] - RUN_SHARES[0]) / (1.0 + density / RUN_DENSITY);
    let (set_up, mut on_runs, temperatures) = (line.work, 0.0, problem.line_temperatures);
    while let Some(relative) = cooling.relative_temperature(line.work - set_up) {
        let (temperature, end) = (temperatures.at(relative), line.work + INSERTION_STEP_CYCLES);
        let groups = problem.groups.as_ref().filter(|_| temperature > 0.0);
        while line.work < end {
            let (before, is_run) = (line.work, on_runs < run_share * (line.work - set_up));
            let cost = if cfg!(debug_assertions) { line.checked_cost() } else { 0.0 };
            let delta = match groups.filter(|_| !is_run) {
                Some(groups) => cooling.control.level.run(
                    #[inline(always)]
                    || group_step(problem, groups, &mut line, temperature, stream),
                ),
                None => step(problem, &mut line, is_run, temperature, stream),
            };
            debug_assert!(is_close(line.checked_cost(), cost + delta, 1e-9));
            above_best += delta;
            on_runs += if is_run { line.work - before } else { 0.0 };
        }
        if above_best < 0.0 {
            above_best = 0.0;
            best.clone_from(&line.occupant);
        }
    }
    (best, line.work)
}
