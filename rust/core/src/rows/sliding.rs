//! Annealing the order along the rows, as if they were one. It knows the ends and no other rule.

use super::heat::Temperatures;
use super::problem::Problem;
use super::survey::Survey;
use crate::common::line::{Items, Line};
use crate::common::random::Stream;
use crate::common::simd::Level;
use crate::search::cooling::Pace;

/// Estimated cycles between changes of temperature.
const STRETCH: f64 = 20_000.0;
/// The least reach of a single facility. One in ten reaches ten times as far, and so on.
const REACH: f64 = 10.0;
/// The share of the work that goes to runs, on dense links and on very sparse ones. It is halfway
/// between at this density.
const RUN_SHARES: [f64; 2] = [0.05, 0.9];
const SPARSE: f64 = 0.03;

pub fn line_of(problem: &Problem, order: Vec<u32>) -> Line<'_, Problem> {
    let free = problem.rules.first.len()..problem.count() - problem.rules.last.len();
    Line::new(problem, problem.with_ends_outside(order), free)
}

/// Moves a run or a single facility, or none, and returns the change in cost.
#[inline(always)]
pub fn step(
    problem: &Problem,
    line: &mut Line<Problem>,
    is_run: bool,
    temperature: f64,
    stream: &mut Stream,
) -> f64 {
    let slot = line.free.start + stream.below(line.free.len());
    if line.free.is_empty() {
        line.work += STRETCH;
        0.0
    } else if is_run {
        let change = line.propose(slot, temperature, stream);
        change.inspect(|change| line.make(change)).map_or(0.0, |change| change.delta)
    } else {
        let reach = (REACH / stream.unit().max(1e-6)) as usize;
        line.slide(slot, problem.links_of(line.occupant[slot]), reach, temperature, stream)
    }
}

/// Moves a whole group of facilities, and returns the change in cost.
#[inline(always)]
pub fn group_step(
    problem: &Problem,
    survey: &Survey,
    line: &mut Line<Problem>,
    temperature: f64,
    stream: &mut Stream,
) -> f64 {
    let mut delta = 0.0;
    for (facility, to) in survey.moves(line, temperature, stream) {
        delta += line.shift(line.slot[facility as usize] as usize, to, problem.links_of(facility));
    }
    line.work += (300 + 13 * line.free.len()) as f64;
    delta
}

/// Returns the best order seen, and the estimated cycles spent.
pub fn anneal(
    problem: &Problem,
    start: Vec<u32>,
    temperatures: Temperatures,
    (pace, level): (&Pace, Level),
    stream: &mut Stream,
) -> (Vec<u32>, f64) {
    let mut line = line_of(problem, start);
    let (mut best, mut above_best) = (line.occupant.clone(), 0.0);
    let density = problem.links().values().len() as f64 / problem.count().pow(2) as f64;
    let run_share = RUN_SHARES[0] + (RUN_SHARES[1] - RUN_SHARES[0]) / (1.0 + density / SPARSE);
    let (set_up, mut on_runs) = (line.work, 0.0);
    while let Some(heat) = pace.heat(line.work - set_up) {
        let (temperature, end) = (temperatures.at(heat), line.work + STRETCH);
        let survey = problem.survey.as_ref().filter(|_| temperature > 0.0);
        while line.work < end {
            let (before, is_run) = (line.work, on_runs < run_share * (line.work - set_up));
            above_best += match survey.filter(|_| !is_run) {
                Some(survey) => level.run(
                    #[inline(always)]
                    || group_step(problem, survey, &mut line, temperature, stream),
                ),
                None => step(problem, &mut line, is_run, temperature, stream),
            };
            on_runs += if is_run { line.work - before } else { 0.0 };
        }
        if above_best < 0.0 {
            above_best = 0.0;
            best.clone_from(&line.occupant);
        }
    }
    (best, line.work)
}
