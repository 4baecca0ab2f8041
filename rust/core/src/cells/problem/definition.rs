//! The quadratic assignment problem, in the form of Koopmans and Beckmann, and its cost.

use super::axes::Axes;
use crate::common::control::{Control, Stopped};
use crate::common::error::{Error, require};
use crate::common::memory;
use crate::common::order::distinct_below;
use crate::common::points::Point;
use crate::common::sparse::Sparse;
use crate::common::value::{Value, gcd, range};
use crate::scatter::graph::{self, Graph};

/// A swap changes the cost by at most twice this, which still fits an `i64`.
const INTEGER_COST_LIMIT: f64 = (1u64 << 62) as f64 * (1.0 - 1e-9);
const FLOAT_COST_LIMIT: f64 = 1e300;

/// The optional parts of a problem. Matrices are row-major.
#[derive(Default)]
pub struct Extras<T> {
    /// The cost of each facility (row) at each location (column).
    pub placement: Option<Vec<T>>,
    /// Whether each facility (row) may stand at each location (column).
    pub allowed: Option<Vec<bool>>,
    /// Where the locations are, if known. It only helps to recognise a rectilinear floor.
    pub points: Option<Vec<Point>>,
}

#[cfg_attr(debug_assertions, derive(Clone))]
pub struct Problem<T> {
    pub flows: Sparse<T>,
    /// The transpose of the flows.
    pub inflows: Sparse<T>,
    pub locations: usize,
    pub(super) distances: Vec<T>,
    pub placement: Option<Vec<T>>,
    pub allowed: Option<Vec<bool>>,
    /// The grid lines of the floor, if it is rectilinear.
    pub axes: Option<Axes>,
    pub symmetric_distances: bool,
    /// A lower and an upper bound on the distance between two different locations.
    pub distance_range: (T, T),
    /// No cost, and no part of one, is larger than this in absolute value.
    pub magnitude: f64,
}

impl<T: Value> Problem<T> {
    /// `flows` and `distances` are square matrices, row by row.
    pub fn new(
        flows: &[T],
        distances: &[T],
        Extras { placement, allowed, points }: Extras<T>,
        control: &Control,
    ) -> Result<Self, Error> {
        let (n, m) = (flows.len().isqrt(), distances.len().isqrt());
        require(0 < n && n <= m, "there must be a facility, and a location for each facility")?;
        require(m <= usize::from(u16::MAX), "too many locations")?;
        require(distances.len() == m * m, "distances must be a square matrix")?;
        let sizes = [placement.as_ref().map(Vec::len), allowed.as_ref().map(Vec::len)];
        require(sizes.iter().flatten().all(|&size| size == n * m), "bad placement or mask shape")?;
        require(points.as_ref().is_none_or(|points| points.len() == m), "bad points shape")?;
        let flows = Sparse::from_dense(n, flows, control)?;
        let magnitude = magnitude(&flows, distances, placement.as_deref(), m)?;
        control.check()?;
        let symmetric_distances = is_symmetric(distances, m);
        control.check()?;
        let axes = symmetric_distances.then(|| Axes::detect(distances, m, points.as_deref()));
        Ok(Self {
            inflows: flows.transposed(control)?,
            flows,
            locations: m,
            axes: axes.flatten(),
            distance_range: off_diagonal_range(distances, m),
            distances: memory::copy_of(distances, control)?,
            placement,
            allowed,
            symmetric_distances,
            magnitude,
        })
    }

    pub fn facilities(&self) -> usize {
        self.flows.size()
    }

    /// The flows as a graph to plot.
    pub fn graph(&self, control: &Control) -> Result<Graph, Stopped> {
        graph::of_flows(&self.flows, &self.inflows, control)
    }

    #[inline]
    pub fn distances_from(&self, location: usize) -> &[T] {
        &self.distances[location * self.locations..][..self.locations]
    }

    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> T {
        self.distances_from(from)[to]
    }

    /// As [`Self::distance_range`], but it covers each location's distance to itself as well.
    pub(super) fn range_with_diagonal(&self) -> (f64, f64) {
        let diagonal = (0..self.locations).map(|at| self.distance(at, at));
        let (low, high) = range(diagonal, self.distance_range);
        (low.to_f64(), high.to_f64())
    }

    /// The terms of a cost that are below zero never add up to more than this in absolute value.
    pub fn negative_part(&self) -> f64 {
        let (low, high) = self.range_with_diagonal();
        let (low, high) = (low.min(0.0), high.max(0.0));
        let flows = self.flows.values().iter().map(|flow| flow.to_f64());
        let rows = self.placement.as_deref().unwrap_or_default().chunks(self.locations);
        let placed = rows.map(|row| range(row.iter().copied(), (T::ZERO, T::ZERO)).0.to_f64());
        -flows.map(|flow| (flow * low).min(flow * high)).chain(placed).sum::<f64>()
    }

    pub fn allows(&self, facility: usize, at: usize) -> bool {
        self.allowed.as_ref().is_none_or(|mask| mask[facility * self.locations + at])
    }

    /// Whether the problem has neither linear costs nor forbidden locations.
    pub fn is_purely_quadratic(&self) -> bool {
        !self.has_linear_costs() && self.allowed.is_none()
    }

    /// Whether any cost depends on one facility's location alone.
    pub fn has_linear_costs(&self) -> bool {
        let own_flow = (0..self.facilities()).any(|i| self.flows.get(i, i) != T::ZERO);
        let own_distance = || (0..self.locations).any(|at| self.distance(at, at) != T::ZERO);
        self.placement.is_some() || (own_flow && own_distance())
    }

    /// The linear cost of `facility` at each location `l`: its placement cost there, plus
    /// `flow[facility][facility] · distance[l][l]`.
    pub fn linear_costs(&self, facility: usize) -> impl Iterator<Item = T> + '_ {
        let own_flow = self.flows.get(facility, facility);
        (0..self.locations)
            .map(move |at| own_flow * self.distance(at, at) + self.placement(facility, at))
    }

    pub fn linear_cost(&self, facility: usize, at: usize) -> T {
        self.flows.get(facility, facility) * self.distance(at, at) + self.placement(facility, at)
    }

    pub(super) fn placement(&self, facility: usize, location: usize) -> T {
        self.placement.as_ref().map_or(T::ZERO, |costs| costs[facility * self.locations + location])
    }

    pub fn check_layout(&self, layout: &[u32]) -> Result<(), Error> {
        let distinct = distinct_below(layout.iter().map(|&at| at as usize), self.locations);
        require(layout.len() == self.facilities() && distinct, "not a layout of this problem")
    }

    /// The cost of layout `p` is `Σ_i Σ_j flow[i][j] · distance[p_i][p_j] + Σ_i placement[i][p_i]`.
    pub fn cost(&self, layout: &[u32]) -> T {
        let mut total = T::ZERO;
        for (facility, &at) in layout.iter().enumerate() {
            let distances = self.distances_from(at as usize);
            for (other, flow) in self.flows.row(facility) {
                total += flow * distances[layout[other] as usize];
            }
            total += self.placement(facility, at as usize);
        }
        total
    }

    /// The change in cost when the contents of two locations trade places. Either may be empty.
    pub fn swap_delta(&self, layout: &[u32], first: usize, second: usize) -> T {
        let before = |facility: usize| layout[facility] as usize;
        let after = |facility: usize| match before(facility) {
            at if at == first => second,
            at if at == second => first,
            at => at,
        };
        let change = |from: usize, to: usize| {
            self.distances_from(after(from))[after(to)]
                - self.distances_from(before(from))[before(to)]
        };
        let mut delta = T::ZERO;
        for mover in (0..layout.len()).filter(|&i| before(i) != after(i)) {
            self.flows.row(mover).for_each(|(to, flow)| delta += flow * change(mover, to));
            for (from, flow) in self.inflows.row(mover).filter(|&(i, _)| before(i) == after(i)) {
                // Symmetric distances can be read along a row, which is in cache.
                let ends = if self.symmetric_distances { (mover, from) } else { (from, mover) };
                delta += flow * change(ends.0, ends.1);
            }
            delta += self.placement(mover, after(mover)) - self.placement(mover, before(mover));
        }
        delta
    }

    /// Returns `Σ |flow · (d1 - d2)|` and `Σ |flow · d2|` over all flows, where `d1` and `d2` are
    /// the distances that a flow travels in the first and the second layout.
    pub fn length_change(&self, first: &[u32], second: &[u32]) -> (f64, f64) {
        let (mut change, mut total) = (0.0, 0.0);
        for facility in 0..self.facilities() {
            let rows = [first, second].map(|layout| self.distances_from(layout[facility] as usize));
            for (other, flow) in self.flows.row(facility) {
                let one = rows[0][first[other] as usize].to_f64();
                let two = rows[1][second[other] as usize].to_f64();
                change += (flow.to_f64() * (one - two)).abs();
                total += (flow.to_f64() * two).abs();
            }
        }
        (change, total)
    }

    /// The same problem with the roles of facilities and locations exchanged, so that its layouts
    /// are the inverse permutations. `None` unless it is square.
    pub fn with_roles_exchanged(&self, control: &Control) -> Option<Self> {
        let n = self.facilities();
        if n != self.locations {
            return None;
        }
        let mut flows = memory::zeros(n * n, control).ok()?;
        (0..n).for_each(|i| self.flows.row(i).for_each(|(j, flow)| flows[i * n + j] = flow));
        let placement = self.placement.as_ref().map(|costs| transposed(costs, n, control));
        let allowed = self.allowed.as_ref().map(|mask| transposed(mask, n, control));
        let (placement, allowed) = (placement.transpose().ok()?, allowed.transpose().ok()?);
        Self::new(&self.distances, &flows, Extras { placement, allowed, points: None }, control)
            .ok()
    }
}

fn transposed<V: Copy>(matrix: &[V], size: usize, control: &Control) -> Result<Vec<V>, Stopped> {
    memory::matrix([size; 2], |row, column| matrix[column * size + row], control)
}

/// The greatest common divisor of integers, or 0 if they are all 0. It stops early at 1.
pub fn common_factor<T: Value>(mut values: impl Iterator<Item = T>) -> i64 {
    let next = |common: i64, value: T| Some(gcd(value.to_i64().abs(), common)).filter(|&x| x != 1);
    values.try_fold(0, next).unwrap_or(1)
}

/// Bounds the absolute value of any cost, and checks that the number type can hold it.
fn magnitude<T: Value>(
    flows: &Sparse<T>,
    distances: &[T],
    placement: Option<&[T]>,
    locations: usize,
) -> Result<f64, Error> {
    let placement = placement.unwrap_or_default();
    let largest = |values: &[T]| {
        let (low, high) = range(values.iter().copied(), (T::ZERO, T::ZERO));
        high.to_f64().max(-low.to_f64())
    };
    let finite =
        |values: &[T]| T::EXACT || values.iter().fold(true, |all, x| all & x.to_f64().is_finite());
    require(finite(flows.values()) && finite(distances) && finite(placement), "NaN or infinity")?;
    let total_flow: f64 = flows.values().iter().map(|flow| flow.to_f64().abs()).sum();
    let longest = largest(distances);
    let magnitude = total_flow * longest + placement.chunks(locations).map(largest).sum::<f64>();
    match magnitude.max(total_flow).max(longest) {
        most if T::EXACT && most > INTEGER_COST_LIMIT => Err(Error::IntegerOverflow),
        most if most > FLOAT_COST_LIMIT => Err(Error::FloatOverflow),
        _ => Ok(magnitude),
    }
}

fn is_symmetric<T: Value>(matrix: &[T], size: usize) -> bool {
    // Bands of rows keep the transposed reads in cache.
    const BAND: usize = 32;
    (0..size).step_by(BAND).all(|top| {
        let band = top..size.min(top + BAND);
        (top..size).all(|j| band.clone().all(|i| matrix[i * size + j] == matrix[j * size + i]))
    })
}

fn off_diagonal_range<T: Value>(matrix: &[T], size: usize) -> (T, T) {
    let first = matrix.get(1).copied().unwrap_or(T::ZERO);
    let spans = matrix[1..].chunks(size + 1).flat_map(|span| &span[..size]);
    range(spans.copied(), (first, first))
}
