//! Layouts from a given point of the relaxed problem, such as SciPy's `P0`.

use super::objective::Relaxation;
use super::soft_assignment::SoftAssignment;
use crate::cells::layout::Layout;
use crate::cells::problem::Reduced;
use crate::common::control::{Control, Stopped};
use crate::common::error::{Error, require};
use crate::common::random::Stream;
use crate::common::value::Value;

/// Returns up to three layouts of the whole problem, as time allows. `shares` are those of the free
/// facilities on the free locations, and are even by default.
pub fn starts<T: Value>(
    reduced: &Reduced<T>,
    shares: Option<&[f64]>,
    seed: u64,
    control: &Control,
) -> Result<Vec<Layout>, Error> {
    let (problem, stream) = (reduced.problem(), &mut Stream::new(seed, 0));
    let entries = problem.facilities() * problem.locations;
    require(shares.is_none_or(|shares| shares.len() == entries), "bad shares shape")?;
    let mut layouts = Vec::new();
    let mut descend = || {
        let relaxed = Relaxation::new(problem, control)?;
        let began = control.seconds();
        let spent = |_| control.share_gone(began);
        if let Some(shares) = shares {
            let mut soft = SoftAssignment::given(&relaxed, shares)?;
            layouts.push(soft.rounded()?.1);
            layouts.push(soft.frank_wolfe(|work| spent(work) < 0.5)?);
        }
        let soft = match shares {
            Some(shares) => SoftAssignment::given(&relaxed, shares)?,
            None => SoftAssignment::even(&relaxed, stream)?,
        };
        layouts.push(soft.descend(&spent, stream)?.0);
        Ok::<_, Stopped>(())
    };
    if reduced.has_choice() {
        descend().ok();
    }
    Ok(layouts.iter().map(|layout| reduced.expand(layout)).collect())
}
