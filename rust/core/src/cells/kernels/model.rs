//! A problem without pins, in the form that the kernels work on.
//!
//! Facility `i` at location `l` costs `linear[i][l] + Σ_terms Σ_j flow[i][j] · distance[l][p(j)]`,
//! where `p(j)` is the location of facility `j`. Both diagonals are moved into the linear costs. If
//! either matrix is symmetric, the other is symmetrised and there is one *term*. Otherwise there
//! are two, and the second is the transpose of the first.

use super::lane::Lane;
use super::matrix::Matrix;
use super::occupancy::Occupancy;
use crate::cells::problem::{Axes, Problem, common_factor};
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::sparse::Sparse;
use crate::common::value::Value;

/// The kernels for single swaps. Each is described in the file of its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    Field,
    Adjacency,
    Separable,
    Direct,
}

/// The flows of each term, before they are narrowed to a lane type.
pub(crate) struct FlowTerms<T> {
    pub terms: Vec<Sparse<T>>,
    /// A common factor that is divided out, so that narrower lanes suffice.
    pub unit: i64,
    /// Whether the distances are the matrix that is symmetrised, as `d[a][b] + d[b][a]`.
    pub sums_distances: bool,
    /// No delta is larger than this in absolute value.
    pub delta_bound: f64,
}

impl<T: Value> FlowTerms<T> {
    pub fn new(problem: &Problem<T>, control: &Control) -> Result<Self, Stopped> {
        let (sent, received) = (&problem.flows, &problem.inflows);
        let none = Sparse::from_rows((0..sent.size()).map(|_| []), 0, control)?;
        let sums_distances = !problem.symmetric_distances && sent == received;
        let terms = if problem.symmetric_distances {
            vec![sent.plus(received, control)?]
        } else if sums_distances {
            vec![sent.plus(&none, control)?]
        } else {
            vec![sent.plus(&none, control)?, received.plus(&none, control)?]
        };
        let may_divide = T::EXACT && !problem.has_linear_costs();
        let unit = if may_divide { common_factor(terms[0].values().iter().copied()) } else { 1 };
        let mut flows = Self { terms, unit: unit.max(1), sums_distances, delta_bound: 0.0 };
        flows.delta_bound = flows.bound_deltas(problem, control)?;
        Ok(flows)
    }

    /// The distance between two locations as the term of this index has it.
    #[inline(always)]
    pub fn distance(&self, problem: &Problem<T>, term: usize, from: usize, to: usize) -> T {
        match (term, self.sums_distances) {
            _ if from == to => T::ZERO,
            (0, false) => problem.distance(from, to),
            (0, true) => problem.distance(from, to) + problem.distance(to, from),
            _ => problem.distance(to, from),
        }
    }

    /// The single term's integer distances over their common factor, row by row, and that factor.
    pub fn scaled_distances(&self, problem: &Problem<T>) -> (Vec<i64>, i64) {
        let m = problem.locations;
        let distances = Vec::from_iter((0..m * m).map(|k| self.distance(problem, 0, k / m, k % m)));
        let unit = common_factor(distances.iter().copied()).max(1);
        (distances.iter().map(|distance| distance.to_i64() / unit).collect(), unit)
    }

    /// Whether fewer than a quarter of all pairs of facilities have a flow.
    pub fn is_sparse(&self) -> bool {
        4 * self.terms[0].values().len() < self.terms[0].size().pow(2)
    }

    /// Whether deltas have 32 bits, but the difference of any two flows, or distances, fits in 16.
    pub fn is_short(&self, problem: &Problem<T>, lane_bytes: usize) -> bool {
        let fits = |value: f64| 2.0 * value.abs() < f64::from(i16::MAX);
        let (shortest, longest) = problem.distance_range;
        let directions = if self.sums_distances { 2.0 } else { 1.0 };
        T::EXACT
            && lane_bytes == 4
            && [shortest, longest].iter().all(|distance| fits(directions * distance.to_f64()))
            && self.terms[0].values().iter().all(|flow| fits(flow.to_f64() / self.unit as f64))
    }

    /// Each of the two facilities changes the cost by at most its total flow times the range of the
    /// distances, plus twice its largest linear cost.
    fn bound_deltas(&self, problem: &Problem<T>, control: &Control) -> Result<f64, Stopped> {
        let (shortest, longest) = problem.distance_range;
        let directions = if self.sums_distances { 2.0 } else { 1.0 };
        let range = directions * (longest.to_f64().max(0.0) - shortest.to_f64().min(0.0));
        let (mut heaviest, mut linear) = (0f64, 0f64);
        let has_linear_costs = problem.has_linear_costs();
        for facility in 0..problem.facilities() {
            control.check_at(facility)?;
            let flows = self.terms.iter().flat_map(|term| term.row(facility));
            heaviest = heaviest.max(flows.map(|(_, flow)| flow.to_f64().abs()).sum());
            if has_linear_costs {
                linear =
                    problem.linear_costs(facility).fold(linear, |x, c| x.max(c.to_f64().abs()));
            }
        }
        Ok(2.0 * (heaviest / self.unit as f64) * range + 4.0 * linear)
    }
}

pub(super) struct Term<L> {
    /// The non-zero flows, with an empty last row for the dummy facility.
    pub links: Sparse<L>,
    /// `links` as a dense matrix, dummy included. It is empty for [`Kernel::Adjacency`].
    pub flow: Matrix<L>,
    /// The distances, unless the kernel is [`Kernel::Separable`] or the model has `points`.
    pub distance: Matrix<L>,
}

impl<L: Lane> Term<L> {
    fn all<T: Value>(
        problem: &Problem<T>,
        flows: &FlowTerms<T>,
        kind: Kernel,
        has_distances: bool,
        control: &Control,
    ) -> Result<Vec<Self>, Stopped> {
        let (n, m) = (problem.facilities(), problem.locations);
        let mut terms = Vec::new();
        for (index, term) in flows.terms.iter().enumerate() {
            let scaled = |flow: T| match flows.unit {
                1 => L::narrow(flow),
                unit => L::narrow(flow.to_i64() / unit),
            };
            let mut links = term.filter_map(|flow| Some(scaled(flow)), control)?;
            links.push_row([]);
            let dense_rows = if kind == Kernel::Adjacency { 0 } else { n + 1 };
            let mut flow = Matrix::zeros(dense_rows, m.min(n + 1), control)?;
            for i in 0..dense_rows {
                control.check_at(i)?;
                links.row(i).for_each(|(j, value)| flow.row_mut(i)[j] = value);
            }
            let rows = if has_distances { m } else { 0 };
            let mut distance = Matrix::<L>::zeros(rows, m, control)?;
            for from in 0..rows {
                control.check_at(from)?;
                for (to, lane) in distance.row_mut(from).iter_mut().enumerate() {
                    *lane = L::narrow(flows.distance(problem, index, from, to));
                }
            }
            terms.push(Self { links, flow, distance });
        }
        Ok(terms)
    }
}

pub struct Model<L> {
    pub(super) facilities: usize,
    pub(super) locations: usize,
    pub(super) kind: Kernel,
    pub(super) is_sparse: bool,
    pub(super) terms: Vec<Term<L>>,
    /// Replaces `terms` for [`Kernel::Direct`], if entries fit in 16 bits but sums need 32.
    pub(super) short_terms: Vec<Term<i16>>,
    /// The linear costs, with a last row of zeros for the dummy facility.
    pub(super) linear: Option<Matrix<L>>,
    pub(super) allowed: Option<Vec<bool>>,
    pub(super) axes: Option<Axes>,
    /// Coordinates on a rectilinear floor so large that its distances would not stay in cache.
    pub(super) points: Option<Vec<[L; 2]>>,
    /// No delta is larger than this in absolute value.
    pub delta_bound: f64,
    #[cfg(debug_assertions)]
    pub(super) checker: super::checks::Checker,
}

impl<L: Lane> Model<L> {
    pub(super) fn new<T: Value>(
        problem: &Problem<T>,
        flows: &FlowTerms<T>,
        kind: Kernel,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (n, m) = (problem.facilities(), problem.locations);
        let is_large = kind == Kernel::Adjacency && m > CACHED_LOCATIONS;
        let points = problem.axes.as_ref().filter(|_| is_large).map(|axes| {
            let positions = axes.positions();
            let point = |lines: &[u16; 2]| {
                [0, 1].map(|k| L::narrow(T::from_f64(positions[k][usize::from(lines[k])])))
            };
            axes.lines.iter().map(point).collect()
        });
        let has_distances = kind != Kernel::Separable && points.is_none();
        let is_short = kind == Kernel::Direct && flows.is_short(problem, size_of::<L>());
        let (terms, short_terms) = match is_short {
            true => (Vec::new(), Term::all(problem, flows, kind, has_distances, control)?),
            false => (Term::all(problem, flows, kind, has_distances, control)?, Vec::new()),
        };
        let mut linear =
            problem.has_linear_costs().then(|| Matrix::zeros(n + 1, m, control)).transpose()?;
        if let Some(linear) = &mut linear {
            for i in 0..n {
                control.check_at(i)?;
                let costs = linear.row_mut(i).iter_mut().zip(problem.linear_costs(i));
                costs.for_each(|(lane, cost)| *lane = L::narrow(cost));
            }
        }
        Ok(Self {
            facilities: n,
            locations: m,
            kind,
            is_sparse: flows.is_sparse(),
            terms,
            short_terms,
            linear,
            allowed: problem.allowed.as_ref().map(|x| memory::copy_of(x, control)).transpose()?,
            axes: problem.axes.clone(),
            points,
            delta_bound: flows.delta_bound,
            #[cfg(debug_assertions)]
            checker: super::checks::Checker::new(problem, flows.unit as f64),
        })
    }

    /// The number of facilities, plus one for the dummy if there are spare locations.
    pub(super) fn occupants(&self) -> usize {
        self.locations.min(self.facilities + 1)
    }

    /// Changes smaller than this are rounding error.
    pub fn tolerance(&self) -> f64 {
        // Integers in f32 lanes stay far below the 1e12 at which this would reach a whole unit.
        if L::Wide::EXACT { 0.0 } else { self.delta_bound * 1e-12 }
    }

    pub(super) fn occupancy(&self, layout: &[u32]) -> Occupancy<'_> {
        assert_eq!(layout.len(), self.facilities);
        Occupancy::new(layout, self.locations, self.allowed.as_deref())
    }

    /// The term whose matrices are the transposes of this term's.
    #[inline(always)]
    pub(super) fn transpose_of(&self, term: usize) -> &Term<L> {
        &self.terms[self.terms.len() - 1 - term]
    }

    /// The change in linear costs when `r` at `first` and `s` at `second` trade places.
    #[inline(always)]
    pub(super) fn linear_delta(&self, (r, s): (usize, usize), first: usize, second: usize) -> L {
        let Some(linear) = &self.linear else { return L::ZERO };
        let (r, s) = (linear.row(r), linear.row(s));
        r[second].minus(r[first]).plus(s[first].minus(s[second]))
    }
}
