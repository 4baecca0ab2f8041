//! The steps of one solve, in order.

use super::bounding::Prover;
use super::calibration::calibrate;
use super::decomposition::Decomposition;
use super::epochs::Evolution;
use super::local_search::{LocalSearch, Method, Temperature};
use super::options::Auto;
use super::runner::{Member, Runner};
use super::variation::Variation;
use super::{multilevel, relaxed_start, scatter, strategy};
use crate::cells::layout::Layout;
use crate::cells::problem::{Problem, Reduced};
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::error::Error;
use crate::common::random::Stream;
use crate::common::value::{Value, ascending};
use crate::common::workers::Workers;
use crate::search::outcome::Outcome;
use crate::search::settings::Settings;

/// Estimated seconds to exchange the two matrices, for each entry.
const EXCHANGE_SECONDS_PER_ENTRY: f64 = 1e-7;
/// A descent with its set-up takes about this many cycles times `m³`.
const DESCENT_CYCLES: f64 = 4.0;

impl Auto {
    pub fn solve<T: Value>(
        &self,
        reduced: &Reduced<T>,
        start: Option<&[u32]>,
        settings: Settings<T>,
        control: &Control,
    ) -> Result<Outcome<T>, Error> {
        let mut stream = Stream::new(settings.seed, 0);
        let first = match start {
            Some(layout) => reduced.restrict(layout, &mut stream),
            None => reduced.problem().random_layout(&mut stream),
        };
        let workers = Workers::new(settings.threads, control)?;
        let capped = reduced.problem().with_penalties_capped(control).unwrap_or(None);
        let problem = capped.as_ref().unwrap_or(reduced.problem());
        let exchanged = exchange_roles(problem, control);
        let searched = (exchanged.as_ref().unwrap_or(problem), exchanged.is_some());
        let mut runner = Runner::new(reduced, searched, first, settings, &workers, control);
        let finished = self.search(&mut runner, start.is_some()).is_ok();
        let reason = runner.state.stop_reason(finished);
        Ok(runner.state.finish(runner.start_cost, reason, |layout| layout)?)
    }

    fn search<T: Value>(&self, runner: &mut Runner<T>, from_start: bool) -> Result<(), Stopped> {
        let (problem, control) = (runner.problem, runner.control);
        let mut prover = Prover::new(runner)?;
        let mut starts =
            if self.scatter { scatter::starts(runner, self.relaxation)? } else { vec![] };
        let budget = self.relaxation.then(|| relaxed_start::budget(runner)).flatten();
        let early = self.descend_early(runner, &mut starts)?;
        let relaxed = budget.map(|x| relaxed_start::add(runner, x, &mut starts)).transpose()?;
        drop_poor_starts(runner, &mut starts);
        if from_start || starts.is_empty() {
            starts.push(runner.first.clone());
        }
        prover.bound_by_assignment(runner)?;

        let mut local = early.map_or_else(|| LocalSearch::new(*self, problem, control), Ok)?;
        let mut population = descended(&local, runner, &starts)?;
        population.sort_by(|a, b| ascending(&a.cost, &b.cost));
        let has_halves = self.multilevel
            && local.strategy.clustered
            && problem.locations <= MAX_HALVED_LOCATIONS;
        if let Some(best) = population.first().filter(|_| has_halves) {
            let other = multilevel::halves_exchanged(&local, &best.layout, &mut runner.stream())?;
            population.extend(descended(&local, runner, &[other])?);
            population.sort_by(|a, b| ascending(&a.cost, &b.cost));
        }
        let best = population.first().ok_or(Stopped)?;
        let pilot = calibrate(&mut local, runner, &best.layout)?;
        // A start that beats the pilot is only warmed at first, which keeps its structure.
        let start_leads = pilot.as_ref().is_none_or(|pilot| best.cost < pilot.cost);
        population.extend(pilot);

        let variation = |is_alone| Variation::new(*self, &local, relaxed.as_ref(), is_alone);
        let mut evolution = Evolution {
            together: variation(false),
            alone: variation(true),
            decomposition: Decomposition::new(&local, self.decomposition)?,
            temperature: if start_leads { Temperature::Warm(1.0) } else { Temperature::Hot },
            leads_to_proof: self.is_exact,
        };
        evolution.run(runner, &mut prover, population)?;
        if self.is_exact { prover.prove(runner) } else { Ok(()) }
    }

    /// Under a time limit, descends from the starts before the relaxation if that is cheap, so that
    /// a good layout is at hand early.
    fn descend_early<'a, T: Value>(
        &self,
        runner: &mut Runner<'a, T>,
        starts: &mut Vec<Layout>,
    ) -> Result<Option<LocalSearch<'a, T>>, Stopped> {
        let (problem, control) = (runner.problem, runner.control);
        let cycles = DESCENT_CYCLES * (problem.locations as f64).powi(3);
        if control.time_limit.is_none() || cycles > EARLY_DESCENT_SHARE * runner.allowance() {
            return Ok(None);
        }
        let local = LocalSearch::new(*self, problem, control)?;
        *starts = descended(&local, runner, starts)?.into_iter().map(|x| x.layout).collect();
        Ok(Some(local))
    }
}

/// Drops poor starts on a large floor, where descending from them would take long.
fn drop_poor_starts<T: Value>(runner: &Runner<T>, starts: &mut Vec<Layout>) {
    if runner.problem.locations > LARGE_FLOOR {
        let cost = |layout: &Layout| runner.problem.cost(layout).to_f64();
        let costs: Vec<f64> = starts.iter().map(cost).collect();
        let best = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let random = cost(&runner.problem.random_layout(&mut Stream::new(0, 0))).max(best);
        let is_kept =
            |(start, cost)| (cost - best <= POOR_START * (random - best)).then_some(start);
        *starts = starts.drain(..).zip(costs).filter_map(is_kept).collect();
    }
}

fn descended<T: Value>(
    local: &LocalSearch<T>,
    runner: &mut Runner<T>,
    starts: &[Layout],
) -> Result<Vec<Member<T>>, Stopped> {
    runner.run(starts.len(), |index, stream| {
        local.improve(&starts[index], (Method::Swaps, Temperature::Zero), 0.0, stream)
    })
}

/// Exchanges flows and distances if that suits the kernels, since files do not say which is which.
/// The kernels are fastest if the distances are the rectilinear matrix, or else the more even one.
fn exchange_roles<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Problem<T>> {
    let seconds = EXCHANGE_SECONDS_PER_ENTRY * problem.locations.pow(2) as f64;
    let too_slow = control.time_limit.is_some_and(|limit| seconds > 0.005 + limit / 2.0);
    if problem.axes.is_some() || problem.locations > MAX_EXCHANGED_LOCATIONS || too_slow {
        return None;
    }
    let exchanged = problem.with_roles_exchanged(control)?;
    let (flows, distances) = strategy::variation_coefficients(problem);
    (exchanged.axes.is_some() || distances > flows).then_some(exchanged)
}
