//! The relaxed cost, and its gradient: the cost of each facility at each location.

use crate::cells::kernels::{Dense, Factor};
use crate::cells::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;

/// A term adds `Σ_j Σ_k flows[i][j] · shares[j][k] · distances[l][k]` to gradient entry `(i, l)`.
pub(super) struct Term {
    pub flows: Factor,
    pub distances: Factor,
    /// The transpose of `distances`.
    inward: Dense,
}

pub struct Relaxation<'a> {
    pub(super) facilities: usize,
    pub(super) locations: usize,
    pub(super) allowed: Option<&'a [bool]>,
    pub(super) control: &'a Control,
    /// Estimated cycles for the gradient at a layout, and at any shares.
    pub cycles: (f64, f64),
    pub(super) terms: Vec<Term>,
    /// The problem's cost for each unit here.
    pub(super) unit: f64,
    pub(super) linear: Option<Dense>,
}

impl<'a> Relaxation<'a> {
    pub fn new<T: Value>(problem: &'a Problem<T>, control: &'a Control) -> Result<Self, Stopped> {
        let (n, m) = (problem.facilities(), problem.locations);
        let (shortest, longest) = problem.distance_range;
        let flows = problem.flows.values().iter();
        let heaviest = flows.fold(0.0, |most, flow| flow.to_f64().abs().max(most));
        let [flow_unit, distance_unit] = [heaviest, longest.to_f64().max(-shortest.to_f64())]
            .map(|largest| if largest > 1e-150 { largest } else { 1.0 });
        let (mut sent, mut outward) = (Dense::zeros(n, n, control)?, Dense::zeros(m, m, control)?);
        for i in 0..n {
            let row = sent.row_mut(i);
            problem.flows.row(i).for_each(|(j, x)| row[j] = (x.to_f64() / flow_unit) as f32);
        }
        for at in 0..m {
            control.check_at(at)?;
            let entries = outward.row_mut(at).iter_mut().zip(problem.distances_from(at));
            entries.for_each(|(to, x)| *to = (x.to_f64() / distance_unit) as f32);
        }
        set_diagonal_to_mean(&mut sent);
        set_diagonal_to_mean(&mut outward);
        let mut linear =
            problem.has_linear_costs().then(|| Dense::zeros(n, m, control)).transpose()?;
        if let Some(linear) = &mut linear {
            for i in 0..n {
                let scaled = |cost: T| (cost.to_f64() / flow_unit / distance_unit).clamp(-1e9, 1e9);
                let entries = linear.row_mut(i).iter_mut().zip(problem.linear_costs(i));
                entries.for_each(|(to, cost)| *to = scaled(cost) as f32);
            }
        }
        let (terms, cycles) = (terms(sent, outward, control)?, Self::estimate(problem));
        let (allowed, unit) = (problem.allowed.as_deref(), flow_unit * distance_unit);
        Ok(Self { facilities: n, locations: m, allowed, control, cycles, terms, unit, linear })
    }

    /// Predicts [`Self::cycles`] before the relaxation is built.
    pub fn estimate<T: Value>(problem: &Problem<T>) -> (f64, f64) {
        let (n, m) = (problem.facilities(), problem.locations);
        let is_symmetric = problem.flows == problem.inflows;
        let terms = if is_symmetric || problem.symmetric_distances { 1.0 } else { 2.0 };
        let links = problem.flows.values().len() * if is_symmetric { 1 } else { 2 };
        let sample = (0..m).step_by(m.div_ceil(16)).flat_map(|at| problem.distances_from(at));
        let distances = sample.filter(|&&distance| distance != T::ZERO).count() * m.div_ceil(16);
        let pass = (n * (m + 32)) as f64;
        let at_layout = terms * Factor::cycles(n, links, m) + 4.0 * pass;
        (at_layout, at_layout + terms * Factor::cycles(m, distances, n) + 10.0 * pass)
    }

    /// A zero matrix with a row for each facility and a column for each location.
    pub(super) fn matrix(&self) -> Result<Dense, Stopped> {
        Dense::zeros(self.facilities, self.locations, self.control)
    }

    /// Sets the entries of forbidden locations to `value`.
    #[inline(always)]
    pub(super) fn fill_forbidden(&self, matrix: &mut Dense, value: f32) {
        for (i, allowed) in self.allowed.unwrap_or_default().chunks(self.locations).enumerate() {
            let entries = matrix.row_mut(i).iter_mut().zip(allowed);
            entries.for_each(|(entry, &may)| *entry = if may { *entry } else { value });
        }
    }

    /// Finds the gradient at a layout. Returns twice its cost, up to a constant and a factor.
    pub(super) fn evaluate(
        &self,
        layout: &[u32],
        gradient: &mut Dense,
        scratch: &mut Dense,
    ) -> Result<f64, Stopped> {
        self.reset(gradient);
        for term in &self.terms {
            for (facility, &at) in layout.iter().enumerate() {
                scratch.row_mut(facility).copy_from_slice(term.inward.row(at as usize));
            }
            term.flows.add_product(scratch, gradient, self.control)?;
        }
        Ok(sum_at(gradient, layout) + self.linear.as_ref().map_or(0.0, |x| sum_at(x, layout)))
    }

    /// Sets a gradient to the linear costs, to which the terms are then added.
    pub(super) fn reset(&self, gradient: &mut Dense) {
        match &self.linear {
            Some(linear) => gradient.values.copy_from_slice(&linear.values),
            None => gradient.values.fill(0.0),
        }
    }
}

/// `Σ_i matrix[i][layout[i]]`
pub(super) fn sum_at(matrix: &Dense, layout: &[u32]) -> f64 {
    layout.iter().enumerate().map(|(i, &at)| f64::from(matrix.row(i)[at as usize])).sum()
}

/// Sets the diagonal to the mean of the other entries. A constant diagonal adds the same cost to
/// every layout, and this one makes the relaxation invariant to adding a constant to the matrix.
fn set_diagonal_to_mean(matrix: &mut Dense) {
    let size = matrix.rows;
    (0..size).for_each(|i| matrix.row_mut(i)[i] = 0.0);
    let total: f64 = (0..size).map(|i| f64::from(matrix.row(i).iter().sum::<f32>())).sum();
    let mean = total / (size * (size - 1)).max(1) as f64;
    (0..size).for_each(|i| matrix.row_mut(i)[i] = mean as f32);
}

/// One term if either matrix is symmetric, and otherwise one for each direction.
fn terms(mut sent: Dense, mut outward: Dense, control: &Control) -> Result<Vec<Term>, Stopped> {
    let transposed = |matrix: &Dense| {
        let mut flipped = Dense::zeros(matrix.rows, matrix.rows, control)?;
        flipped.set_transposed(matrix);
        control.check().map(|()| flipped)
    };
    let add = |sum: &mut Dense, term: &Dense| {
        sum.values.iter_mut().zip(&term.values).for_each(|(sum, term)| *sum += term);
    };
    let term = |flows: Dense, distances: Dense, inward: Dense| {
        let (flows, distances) = (Factor::new(flows, control)?, Factor::new(distances, control)?);
        Ok(Term { flows, distances, inward })
    };
    let (received, mut inward) = (transposed(&sent)?, transposed(&outward)?);
    if outward.values == inward.values {
        add(&mut sent, &received);
    } else if sent.values == received.values {
        add(&mut outward, &inward);
        inward.values.copy_from_slice(&outward.values);
    } else {
        let back = term(received, transposed(&outward)?, transposed(&inward)?)?;
        return Ok(vec![term(sent, outward, inward)?, back]);
    }
    Ok(vec![term(sent, outward, inward)?])
}
