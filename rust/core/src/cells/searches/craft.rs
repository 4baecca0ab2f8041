//! CRAFT (Armour and Buffa, 1963): makes the best pairwise exchange until none lowers the cost.

use pulp::Simd;

use crate::cells::kernels::{DeltaMatrix, Lane, Model, WithModel};
use crate::cells::layout::Layout;
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;

pub struct CraftRun<'a> {
    pub max_swaps: Option<usize>,
    pub start: &'a [u32],
    pub control: &'a Control,
}

impl WithModel for CraftRun<'_> {
    type Output = Result<Layout, Stopped>;

    #[inline(never)]
    fn run<S: Simd, L: Lane>(self, simd: S, model: &Model<L>) -> Self::Output {
        let mut deltas = DeltaMatrix::new(simd, model, self.start, self.control)?;
        let large = deltas.objects() > 512;
        for swap in 0..self.max_swaps.unwrap_or(usize::MAX) {
            let Some(best) = deltas.best() else { break };
            let stopped = if large { self.control.check() } else { self.control.check_at(swap) };
            if best.delta.wide().to_f64() >= -model.tolerance() || stopped.is_err() {
                break;
            }
            deltas.exchange(best);
        }
        #[cfg(debug_assertions)]
        deltas.assert_entries(|_| false);
        Ok(deltas.layout().to_vec())
    }
}
