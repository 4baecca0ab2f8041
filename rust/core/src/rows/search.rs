//! The steps of one solve, in order.

use super::attempt::{Attempt, Origin};
use super::memetic::Memetic;
use super::problem::{Layout, Problem, joined};
use super::tuning::*;
use super::{branching, subsets};
use crate::common::control::Control;
use crate::common::error::{Error, require};
use crate::common::random::Stream;
use crate::common::workers::Workers;
use crate::search::budget::CYCLES_PER_SECOND;
use crate::search::cooling::geometric;
use crate::search::outcome::Outcome;
use crate::search::settings::Settings;
use crate::search::state::SearchState;

#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// The best layout that the budget allows.
    Best,
    /// A proven optimum, which needs a single short row.
    Proof,
    /// One short attempt, whose result varies widely with the seed.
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
    let (count, mut stream) = (problem.count(), Stream::new(settings.seed, 0));
    let can_prove = problem.rows == 1 && count <= subsets::MAX_PROVEN_FACILITIES;
    require(can_prove || aim != Aim::Proof, "a proof needs one short row")?;
    let first = match start {
        Some(layout) if problem.rules.hold_in(layout) => layout.clone(),
        Some(layout) => problem.filled(&problem.order_of(layout), problem.rows),
        None => {
            let layout = problem.filled(&stream.permutation(count), problem.rows);
            problem.oriented(&layout).unwrap_or(layout)
        }
    };
    let proof_cycles = subsets::cycles(problem);
    let affordable = TIME_SHARE * CYCLES_PER_SECOND * control.time_limit.unwrap_or(f64::INFINITY);
    let proves =
        aim == Aim::Proof || (can_prove && count <= QUICK_PROOF && proof_cycles < affordable);
    let ease = if problem.rows == 1 { (count as f64 / SMALL_COUNT).min(1.0) } else { 1.0 };
    let cycles = if proves { proof_cycles } else { CYCLES_PER_FACILITY * count as f64 * ease };
    let start_cost = problem.cost(&first);
    let mut state = SearchState::new((start_cost, &first), cycles, settings, control);
    if count == 1 && problem.homes.is_empty() {
        state.set_optimal_cost(start_cost);
    } else if !problem.has_negative {
        state.set_optimal_cost(0.0);
    }
    let mut search = Memetic::new(problem, state, start.is_some(), stream.fork());
    if aim == Aim::Brief {
        let effort = count as f64 * geometric(stream.unit(), BRIEF_EFFORT);
        let attempt = Attempt::new(problem, control, effort, stream);
        search.accept(attempt.make(Origin::Nothing), control.seconds());
    } else if proves {
        search.run_in_rounds(&Workers::SERIAL, 1, BEFORE_PROOF_SHARE * cycles);
        if !search.state.is_solved()
            && let Ok(order) = subsets::optimum(problem, control)
        {
            search.accept_exact(Some(vec![order]), true);
        }
    } else {
        if count <= MAX_BRANCHING {
            let share = BEFORE_PROOF_SHARE * count as f64 / SMALL_COUNT;
            search.run_in_rounds(&Workers::SERIAL, 1, share * cycles);
        }
        if count <= MAX_BRANCHING && !search.state.is_solved() {
            let (best, cycles) = (search.state.incumbent.cost, BRANCHING_SHARE * affordable);
            let (layout, is_proven) = branching::optimum(problem, best, cycles, control);
            search.accept_exact(layout, is_proven);
        }
        let threads = settings.threads.min(search.state.budget.parallel_tasks(ROUND));
        let workers = Workers::new(threads, control)?;
        match search.state.budget.is_timed() {
            true => search.run_asynchronous(&workers),
            false => search.run_in_rounds(&workers, ROUND, f64::INFINITY),
        }
    }
    let reason = search.state.stop_reason(!control.stopped());
    let encode = |best| joined(&if start == Some(&best) { best } else { problem.tidied(best) });
    Ok(search.state.finish(start_cost, reason, encode)?)
}
