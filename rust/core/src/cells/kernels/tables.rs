//! Chooses the kernel and lane type for a problem, and runs searches on them.

use pulp::{Simd, WithSimd};

use super::adjacency::Adjacency;
use super::direct::Direct;
use super::field::Field;
use super::lane::Lane;
use super::model::{FlowTerms, Kernel, Model};
use super::separable::Separable;
use super::swap_kernel::SwapKernel;
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::order::sorted_by;
use crate::common::simd::Level;
use crate::common::value::Value;

/// What the tables will be used for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// Annealing with uniformly random pairs.
    RandomSwaps,
    /// Annealing with random pairs, so cold that hardly any swap is accepted.
    ColdSwaps,
    /// Annealing that favours pairs of nearby locations.
    NearSwaps,
    /// Annealing with nearby pairs, so warm that swaps are frequent for most of the run.
    WarmNearSwaps,
    /// Annealing on one given kernel, for comparing kernels.
    Swaps(Kernel),
    /// Steepest descent, on the matrix of all deltas.
    Descent,
    /// Tabu search, on the matrix of all deltas, with room in the lanes for penalties.
    Tabu,
}

/// A search that takes a [`Model`]. It is compiled for each lane type and instruction set.
pub trait WithModel {
    type Output;
    fn run<S: Simd, L: Lane>(self, simd: S, model: &Model<L>) -> Self::Output;
}

/// A search that takes a [`SwapKernel`]. It is compiled for each kernel as well.
pub trait WithKernel {
    type Output;
    /// Deltas within `tolerance` of zero are rounding error.
    fn run<M: SwapKernel>(self, kernel: M, tolerance: f64) -> Self::Output;
}

enum AnyModel {
    I16(Model<i16>),
    I32(Model<i32>),
    I64(Model<i64>),
    F32(Model<f32>),
    F64(Model<f64>),
}

/// A model of a problem, in the lane type and for the kernel that suit a purpose.
pub struct Tables {
    model: AnyModel,
    level: Level,
    /// The problem's cost for each unit of delta.
    pub unit: f64,
    /// Estimated cycles to find one delta and to make one swap, whatever the instruction set.
    pub cycles: (f64, f64),
}

impl Tables {
    pub fn new<T: Value>(
        problem: &Problem<T>,
        purpose: Purpose,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let flows = FlowTerms::new(problem, control)?;
        let delta_bound = flows.delta_bound;
        let needed = if purpose == Purpose::Tabu { 4.0 * delta_bound } else { delta_bound };
        let bytes = match needed {
            most if T::EXACT && most <= f64::from(i16::MAX) => 2,
            most if T::EXACT && most <= f64::from(i32::MAX) => 4,
            _ => 8,
        };
        let cycles = |kind| estimate_cycles(problem, &flows, kind, purpose, bytes);
        // The kernel with the fewest cycles for a proposal, if this share of them is accepted.
        let fastest = |accepted: f64| {
            let total = |kind: Kernel| cycles(kind).0 + accepted * cycles(kind).1;
            let is_direct =
                purpose == Purpose::WarmNearSwaps && problem.locations >= DIRECT_KERNEL_FROM;
            let kinds = [Kernel::Field, Kernel::Adjacency, Kernel::Separable];
            sorted_by(kinds.into_iter().chain(is_direct.then_some(Kernel::Direct)), total)[0]
        };
        let kind = match purpose {
            Purpose::Descent | Purpose::Tabu => Kernel::Field,
            Purpose::Swaps(Kernel::Separable) if problem.axes.is_none() => Kernel::Field,
            Purpose::Swaps(kind) => kind,
            Purpose::RandomSwaps => fastest(RANDOM_ACCEPTANCE),
            Purpose::ColdSwaps => fastest(COLD_ACCEPTANCE),
            Purpose::NearSwaps | Purpose::WarmNearSwaps => fastest(NEAR_ACCEPTANCE),
        };
        // Floats multiply faster than 32-bit integers, and hold integers exactly below 2^24.
        // No partial sum in an update passes nine times the bound.
        let fits_f32 = purpose == Purpose::Tabu && 9.0 * delta_bound < f64::from(1 << 24);
        let model = match bytes {
            2 => AnyModel::I16(Model::new(problem, &flows, kind, control)?),
            4 if fits_f32 => AnyModel::F32(Model::new(problem, &flows, kind, control)?),
            4 => AnyModel::I32(Model::new(problem, &flows, kind, control)?),
            _ if T::EXACT => AnyModel::I64(Model::new(problem, &flows, kind, control)?),
            _ => AnyModel::F64(Model::new(problem, &flows, kind, control)?),
        };
        let is_annealing = !matches!(purpose, Purpose::Descent | Purpose::Tabu);
        let is_short = is_annealing && bytes * problem.locations <= SHORT_ROW_BYTES;
        let level = if is_short { control.level.for_short_rows() } else { control.level };
        Ok(Self { model, level, unit: flows.unit as f64, cycles: cycles(kind) })
    }

    pub fn with_model<W: WithModel>(&self, search: W) -> W::Output {
        match &self.model {
            AnyModel::I16(model) => self.level.arch.dispatch(OnModel(search, model)),
            AnyModel::I32(model) => self.level.arch.dispatch(OnModel(search, model)),
            AnyModel::I64(model) => self.level.arch.dispatch(OnModel(search, model)),
            AnyModel::F32(model) => self.level.arch.dispatch(OnModel(search, model)),
            AnyModel::F64(model) => self.level.arch.dispatch(OnModel(search, model)),
        }
    }

    /// Runs a search from `layout` on the chosen kernel.
    pub fn with_kernel<W: WithKernel>(
        &self,
        search: W,
        layout: &[u32],
        control: &Control,
    ) -> Result<W::Output, Stopped> {
        self.with_model(KernelSearch { search, layout, control })
    }
}

/// Estimated cycles for a delta and for a swap, in the proportions that `cargo bench` measures.
fn estimate_cycles<T: Value>(
    problem: &Problem<T>,
    flows: &FlowTerms<T>,
    kind: Kernel,
    purpose: Purpose,
    lane_bytes: usize,
) -> (f64, f64) {
    let (n, m) = (problem.facilities() as f64, problem.locations as f64);
    let terms = flows.terms.len() as f64;
    let degree = flows.terms[0].values().len() as f64 / n;
    let lines = |lanes: f64| (lanes * lane_bytes as f64 / 64.0).ceil();
    match (kind, problem.axes.as_ref()) {
        _ if matches!(purpose, Purpose::Descent | Purpose::Tabu) => {
            (0.0, 600.0 + terms * m * (20.0 + 0.35 * n))
        }
        (Kernel::Adjacency, _) => (45.0 + 10.0 * terms * degree, 50.0),
        (Kernel::Direct, _) => {
            let bytes = if flows.is_short(problem, lane_bytes) { 2.0 } else { lane_bytes as f64 };
            (30.0 + terms * (15.0 + 8.0 * (n * bytes / 64.0).ceil()), 100.0 + terms * 6.0 * m)
        }
        (Kernel::Field, _) => {
            let rows = n.min(2.0 * degree);
            let listing = if flows.is_sparse() { 40.0 } else { 3.0 * n };
            (22.0, 120.0 + terms * (listing + rows * (4.0 + 3.0 * lines(m))))
        }
        (Kernel::Separable, Some(axes)) => {
            let is_near = matches!(purpose, Purpose::NearSwaps | Purpose::WarmNearSwaps);
            let changed = axes.line_count() as f64 * if is_near { 0.25 } else { 0.7 };
            (38.0, 180.0 + changed * (30.0 + 4.0 * lines(n)))
        }
        (Kernel::Separable, None) => (f64::INFINITY, f64::INFINITY),
    }
}

struct OnModel<'a, W, L>(W, &'a Model<L>);

impl<W: WithModel, L: Lane> WithSimd for OnModel<'_, W, L> {
    type Output = W::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> W::Output {
        self.0.run(simd, self.1)
    }
}

struct KernelSearch<'a, W> {
    search: W,
    layout: &'a [u32],
    control: &'a Control,
}

impl<W: WithKernel> WithModel for KernelSearch<'_, W> {
    type Output = Result<W::Output, Stopped>;

    #[inline(never)]
    fn run<S: Simd, L: Lane>(self, simd: S, model: &Model<L>) -> Self::Output {
        let Self { search, layout, control } = self;
        // Only tabu search uses f32 lanes. The assertion spares a fifth of the compiled code.
        assert!(size_of::<L>() == 8 || L::Wide::EXACT);
        Ok(match (model.kind, &model.axes) {
            (Kernel::Adjacency, _) => run_on(search, Adjacency::new(model, layout), model),
            (Kernel::Direct, _) => {
                run_on(search, Direct::new(simd, model, layout, control)?, model)
            }
            (Kernel::Separable, Some(axes)) => {
                run_on(search, Separable::new(simd, model, axes, layout, control)?, model)
            }
            _ => run_on(search, Field::new(simd, model, layout, control)?, model),
        })
    }
}

#[inline(always)]
fn run_on<W: WithKernel, L: Lane>(
    search: W,
    kernel: impl SwapKernel,
    model: &Model<L>,
) -> W::Output {
    #[cfg(debug_assertions)]
    let kernel = super::checks::Checked { kernel, checker: &model.checker, swaps: 0 };
    search.run(kernel, model.tolerance())
}
