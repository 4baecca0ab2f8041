//! The steps of one solve, in order.

use super::improver::Improver;
use super::ledger::Ledger;
use super::parts::Auto;
use super::{epochs, scatter, style};
use crate::cells::layout::Layout;
use crate::cells::problem::{Problem, Reduced};
use crate::common::control::{Control, Stopped};
use crate::common::error::Error;
use crate::common::outcome::Outcome;
use crate::common::random::Stream;
use crate::common::settings::Settings;
use crate::common::value::Value;
use crate::common::workers::Workers;

/// Exchanging the two matrices copies them, which stops being cheap above this size.
const EXCHANGE_LOCATIONS: usize = 1024;
/// A short time limit is better spent on the search than on the copy.
const EXCHANGE_SECONDS_PER_ENTRY: f64 = 1e-7;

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
        let exchanged = exchange_roles(reduced.problem(), control);
        let workers = Workers::new(settings.threads, control)?;
        let mut ledger =
            Ledger::new(reduced, exchanged.as_ref(), first, settings, workers, control);
        let finished = self.search(&mut ledger, start.is_some()).is_ok();
        Ok(ledger.finish(finished)?)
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
    let exchanged = problem.with_roles_exchanged(control)?;
    let (flows, distances) = style::unevenness(problem);
    (exchanged.axes().is_some() || distances > flows).then_some(exchanged)
}
