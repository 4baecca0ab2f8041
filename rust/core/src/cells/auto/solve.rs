//! The steps of one solve, in order.

use super::breeding::Breeder;
use super::calibration::calibrate;
use super::children::Nursery;
use super::epochs::Evolution;
use super::improver::{Heat, Improver, Moves};
use super::parts::Auto;
use super::proving::Prover;
use super::regrouping::Regrouper;
use super::relaxing::Relaxing;
use super::runner::{Member, Runner};
use super::{coarse, scatter, style};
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

/// A short time limit is better spent on the search than on the copy.
const EXCHANGE_SECONDS_PER_ENTRY: f64 = 1e-7;
/// Estimated cycles to set up and descend, over the cube of the locations.
const DESCENT_CYCLES: f64 = 4.0;

impl Auto {
    pub fn solve<T: Value>(
        &self,
        reduced: &Reduced<T>,
        start: Option<&[u32]>,
        settings: Settings<T>,
        control: &Control,
    ) -> Result<Outcome<T>, Error> {
        start.map_or(Ok(()), |layout| reduced.whole().check_layout(layout))?;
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
        Ok(runner.finish(finished)?)
    }

    fn search<T: Value>(&self, runner: &mut Runner<T>, from_start: bool) -> Result<(), Stopped> {
        let (problem, control, level) = (runner.problem, runner.control, runner.level());
        let mut prover = Prover::new(runner)?;
        let will_relax =
            |runner: &Runner<T>| self.relaxation && Relaxing::new(runner).is_affordable(runner);
        let mut starts =
            if self.scatter { scatter::starts(runner, will_relax)? } else { Vec::new() };
        let relaxing = Relaxing::new(runner);
        let early = self.descend_early(runner, &mut starts)?;
        let relaxed = if self.relaxation { relaxing.affordable(runner)? } else { None };
        if let Some(relaxed) = &relaxed {
            starts.extend(relaxing.start(relaxed, runner)?);
        }
        drop_laggards(runner, &mut starts);
        if from_start || starts.is_empty() {
            starts.push(runner.first_member().layout);
        }
        prover.bound_by_assignment(runner)?;

        let mut improver =
            early.map_or_else(|| Improver::new(*self, problem, level, control), Ok)?;
        let mut founders = descended(&improver, runner, &starts)?;
        founders.sort_by(|a, b| ascending(&a.cost, &b.cost));
        let has_halves = self.multilevel
            && improver.style.clustered
            && problem.locations() <= MAX_HALVED_LOCATIONS;
        if let Some(best) = founders.first().filter(|_| has_halves) {
            let other = coarse::halves_exchanged(&improver, &best.layout, &mut runner.stream())?;
            founders.extend(descended(&improver, runner, &[other])?);
            founders.sort_by(|a, b| ascending(&a.cost, &b.cost));
        }
        let best = founders.first().ok_or(Stopped)?;
        let pilot = calibrate(&mut improver, runner, &best.layout)?;
        // A start that leads is kept cool at first, or it would be lost.
        let start_leads = pilot.as_ref().is_none_or(|pilot| best.cost < pilot.cost);
        founders.extend(pilot);

        let breeder = Breeder::new(problem, &improver.pairs, improver.style.clustered);
        let nursery =
            |is_alone| Nursery::new(*self, &improver, &breeder, relaxed.as_ref(), is_alone);
        let mut evolution = Evolution {
            together: nursery(false),
            alone: nursery(true),
            regrouper: Regrouper::new(&improver, self.decomposition)?,
            heat: if start_leads { Heat::Warm(1.0) } else { Heat::Hot },
            leads_to_proof: self.is_exact,
        };
        evolution.run(runner, &mut prover, founders)?;
        if self.is_exact { prover.prove(runner) } else { Ok(()) }
    }

    /// Against the clock, a good layout is at hand before the relaxed start if that costs little.
    fn descend_early<'a, T: Value>(
        &self,
        runner: &mut Runner<'a, T>,
        starts: &mut Vec<Layout>,
    ) -> Result<Option<Improver<'a, T>>, Stopped> {
        let (problem, control) = (runner.problem, runner.control);
        let cycles = DESCENT_CYCLES * (problem.locations() as f64).powi(3);
        if control.time_limit().is_none() || cycles > EARLY_DESCENT_SHARE * runner.allowance() {
            return Ok(None);
        }
        let improver = Improver::new(*self, problem, runner.level(), control)?;
        *starts = descended(&improver, runner, starts)?.into_iter().map(|x| x.layout).collect();
        Ok(Some(improver))
    }
}

/// On a large floor, the long descent from a start that is far behind would only hold the rest up.
fn drop_laggards<T: Value>(runner: &Runner<T>, starts: &mut Vec<Layout>) {
    if runner.problem.locations() > LARGE_FLOOR {
        let cost = |layout: &Layout| runner.problem.cost(layout).to_f64();
        let costs: Vec<f64> = starts.iter().map(cost).collect();
        let best = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let random = cost(&runner.problem.random_layout(&mut Stream::new(0, 0))).max(best);
        let keeps_up =
            |(start, cost)| (cost - best <= POOR_START * (random - best)).then_some(start);
        *starts = starts.drain(..).zip(costs).filter_map(keeps_up).collect();
    }
}

fn descended<T: Value>(
    improver: &Improver<T>,
    runner: &mut Runner<T>,
    starts: &[Layout],
) -> Result<Vec<Member<T>>, Stopped> {
    runner.run(starts.len(), |index, stream| {
        improver.improve(&starts[index], (Moves::Swaps, Heat::Cold), 0.0, stream)
    })
}

/// Files do not say which matrix is the flow. The kernels are fastest when the distances are the
/// rectilinear matrix, or else the more even one.
fn exchange_roles<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Problem<T>> {
    let seconds = EXCHANGE_SECONDS_PER_ENTRY * problem.locations().pow(2) as f64;
    let too_slow = control.time_limit().is_some_and(|limit| seconds > 0.005 + limit / 2.0);
    if problem.axes().is_some() || problem.locations() > MAX_EXCHANGED_LOCATIONS || too_slow {
        return None;
    }
    let exchanged = problem.with_roles_exchanged(control)?;
    let (flows, distances) = style::unevenness(problem);
    (exchanged.axes().is_some() || distances > flows).then_some(exchanged)
}
