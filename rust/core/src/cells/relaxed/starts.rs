//! Layouts from a given point of the relaxed problem, such as SciPy's `P0`.

use super::descent::Effort;
use super::objective::Relaxed;
use super::spread::Spread;
use crate::cells::layout::Layout;
use crate::cells::problem::Reduced;
use crate::common::control::{Control, Stopped};
use crate::common::error::{Error, require};
use crate::common::random::Stream;
use crate::common::simd::Level;
use crate::common::value::Value;

/// Whole layouts, as many as there is time for. `shares` are those of the free facilities on the
/// free locations, and even ones by default.
pub fn starts<T: Value>(
    reduced: &Reduced<T>,
    shares: Option<&[f64]>,
    seed: u64,
    level: Level,
    control: &Control,
) -> Result<Vec<Layout>, Error> {
    let (problem, stream) = (reduced.problem(), &mut Stream::new(seed, 0));
    let entries = problem.facilities() * problem.locations();
    require(shares.is_none_or(|shares| shares.len() == entries), "bad shares shape")?;
    let mut layouts = Vec::new();
    let mut descend = || {
        let relaxed = Relaxed::new(problem, level, control)?;
        let effort = Effort::new(f64::INFINITY, 1.0, control);
        if let Some(shares) = shares {
            let mut spread = Spread::given(&relaxed, shares)?;
            layouts.push(spread.rounded()?.1);
            layouts.push(spread.settle(|work| effort.spent(work) < 0.5)?);
        }
        let spread = match shares {
            Some(shares) => Spread::given(&relaxed, shares)?,
            None => Spread::even(&relaxed, stream)?,
        };
        layouts.push(relaxed.descend(spread, &effort, stream)?.0);
        Ok::<_, Stopped>(())
    };
    if reduced.has_choice() {
        descend().ok();
    }
    Ok(layouts.iter().map(|layout| reduced.expand(layout)).collect())
}
