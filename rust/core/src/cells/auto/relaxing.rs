//! The start from the relaxed problem, and how much of a solve it may take.

use super::ledger::Ledger;
use crate::cells::layout::Layout;
use crate::cells::relaxed::{Effort, Relaxed, Spread};
use crate::common::control::Stopped;
use crate::common::value::Value;

/// With fewer soft steps than this, nothing has come of the relaxed problem yet.
const FEWEST_STEPS: f64 = 7.0;
/// The most of the solve's allowance that the start may take.
const SHARE: f64 = 0.7;

/// The relaxed problem, if there is time for enough steps in it.
pub fn affordable<'a, T: Value>(ledger: &Ledger<'a, T>) -> Result<Option<Relaxed<'a>>, Stopped> {
    let is_affordable = FEWEST_STEPS * Relaxed::estimate(ledger.problem).1 < cycles(ledger);
    let relaxed = || Relaxed::new(ledger.problem, ledger.settings.level, ledger.control);
    is_affordable.then(relaxed).transpose()
}

pub fn start<T: Value>(
    relaxed: &Relaxed,
    ledger: &mut Ledger<T>,
) -> Result<Option<Layout>, Stopped> {
    let effort = Effort::new(cycles(ledger), SHARE, ledger.control);
    let mut made = ledger
        .run(1, |_, stream| relaxed.descend(Spread::even(relaxed, stream)?, &effort, stream))?;
    Ok(made.pop().map(|member| member.layout))
}

/// The better the starts so far, the less is left to gain.
fn cycles<T: Value>(ledger: &Ledger<T>) -> f64 {
    SHARE * ledger.gap_left().max(0.05) * ledger.allowance()
}
