//! The default solver: scatter starts, then a population of layouts that are crossed and cooled.

mod breeding;
mod epochs;
mod improver;
mod ledger;
mod scatter;
mod style;

use crate::batch::Settings;
use crate::control::{Control, Stopped};
use crate::outcome::Outcome;
use crate::problem::{Problem, Reduced, Value};
use crate::random::Stream;
use crate::workers::Workers;
use crate::{Error, Layout};
use improver::Improver;
use ledger::Ledger;

/// The solver's parts. All are on, except to measure what one of them is worth.
#[derive(Clone, Copy, Debug)]
pub struct Auto {
    pub scatter: bool,
    pub crossover: bool,
    pub region_swaps: bool,
    pub tabu: bool,
    pub near_pairs: bool,
    pub separable: bool,
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            scatter: true,
            crossover: true,
            region_swaps: true,
            tabu: true,
            near_pairs: true,
            separable: true,
        }
    }
}

/// Exchanging the two matrices copies them, which stops being cheap above this size.
const EXCHANGE_LOCATIONS: usize = 1024;
/// The copy cannot be stopped midway, so a short time limit must leave room for it.
const EXCHANGE_SECONDS_PER_ENTRY: f64 = 1e-7;

impl Auto {
    pub fn solve<T: Value>(
        &self,
        problem: &Problem<T>,
        start: Option<&[u32]>,
        settings: Settings<T>,
        control: &Control,
    ) -> Result<Outcome<T>, Error> {
        start.map_or(Ok(()), |layout| problem.check_layout(layout))?;
        let reduced = Reduced::new(problem);
        let mut stream = Stream::new(settings.seed, 0);
        let first = match start {
            Some(layout) => reduced.restrict(layout, &mut stream),
            None => reduced.problem().random_layout(&mut stream),
        };
        let exchanged = exchange_roles(reduced.problem(), control);
        let workers = Workers::new(settings.threads)?;
        let mut ledger =
            Ledger::new(&reduced, exchanged.as_ref(), first, settings, workers, control);
        let finished = self.search(&mut ledger, start.is_some()).is_ok();
        Ok(ledger.finish(finished))
    }

    fn search<T: Value>(&self, ledger: &mut Ledger<T>, from_start: bool) -> Result<(), Stopped> {
        let (problem, control) = (ledger.problem, ledger.control);
        let mut founders: Vec<Layout> = Vec::new();
        if from_start {
            founders.push(ledger.first_member().layout);
        }
        ledger.find_bound()?;
        if self.scatter {
            founders.extend(scatter::starts(ledger)?);
        }
        let improver = Improver::new(*self, problem, ledger.settings.level, control)?;
        epochs::evolve(*self, ledger, improver, founders)
    }
}

/// Files do not say which matrix is the flow. The kernels are fastest when the distances are the
/// rectilinear matrix, or else the more even one.
fn exchange_roles<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Problem<T>> {
    let seconds = EXCHANGE_SECONDS_PER_ENTRY * problem.locations().pow(2) as f64;
    let too_slow = control.time_limit().is_some_and(|limit| seconds > 0.005 + limit / 2.0);
    if problem.axes().is_some() || problem.locations() > EXCHANGE_LOCATIONS || too_slow {
        return None;
    }
    let exchanged = problem.with_roles_exchanged()?;
    let (flows, distances) = style::unevenness(problem);
    (exchanged.axes().is_some() || distances > flows).then_some(exchanged)
}
