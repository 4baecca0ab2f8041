//! A second-order cone program, written as expressions and solved by Clarabel.

use std::ops::{Add, Mul, Sub};

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SecondOrderConeT,
};

use crate::common::control::Control;

/// No expression here has more variables.
const MAX_TERMS: usize = 6;

/// A constant plus multiples of variables.
#[derive(Clone, Copy, Default)]
pub struct Affine {
    terms: [(usize, f64); MAX_TERMS],
    count: usize,
    constant: f64,
}

impl Affine {
    pub fn constant(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }

    fn terms(&self) -> &[(usize, f64)] {
        &self.terms[..self.count]
    }

    pub fn at(&self, values: &[f64]) -> f64 {
        self.constant + self.terms().iter().map(|&(at, factor)| factor * values[at]).sum::<f64>()
    }
}

impl Add for Affine {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.terms[self.count..][..other.count].copy_from_slice(other.terms());
        Self { count: self.count + other.count, constant: self.constant + other.constant, ..self }
    }
}

impl Mul<f64> for Affine {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let terms = self.terms.map(|(at, own)| (at, own * factor));
        Self { terms, constant: self.constant * factor, ..self }
    }
}

impl Sub for Affine {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

#[derive(Default)]
pub struct ConeProgram {
    costs: Vec<f64>,
    inequalities: Vec<Affine>,
    norms: Vec<[Affine; 3]>,
}

impl ConeProgram {
    pub fn variable(&mut self) -> Affine {
        let mut variable = Affine { count: 1, ..Affine::default() };
        variable.terms[0] = (self.costs.len(), 1.0);
        self.costs.push(0.0);
        variable
    }

    pub fn minimise(&mut self, term: Affine) {
        term.terms().iter().for_each(|&(at, factor)| self.costs[at] += factor);
    }

    pub fn at_least(&mut self, more: Affine, less: Affine) {
        self.inequalities.push(more - less);
    }

    /// Requires `bound` to be at least the Euclidean norm of `[x, y]`.
    pub fn bound_norm(&mut self, bound: Affine, [x, y]: [Affine; 2]) {
        self.norms.push([bound, x, y]);
    }

    pub fn rows(&self) -> usize {
        self.inequalities.len() + 3 * self.norms.len()
    }

    /// Returns the solver's last values, even if they are no solution, and its number of steps.
    pub fn solve(&self, control: &Control) -> Option<(Vec<f64>, u32)> {
        let rows = || self.inequalities.iter().chain(self.norms.as_flattened());
        let terms = rows().enumerate().flat_map(|(row, x)| x.terms().iter().map(move |t| (row, t)));
        let (at_rows, at_columns, values) = terms.map(|(row, &(at, x))| (row, at, -x)).collect();
        let count = self.costs.len();
        let matrix = CscMatrix::new_from_triplets(self.rows(), count, at_rows, at_columns, values);
        let constants: Vec<f64> = rows().map(|expression| expression.constant).collect();
        let mut cones = vec![NonnegativeConeT(self.inequalities.len())];
        cones.resize(1 + self.norms.len(), SecondOrderConeT(3));
        let settings = DefaultSettings {
            verbose: false,
            max_iter: 50,
            equilibrate_enable: false,
            presolve_enable: false,
            iterative_refinement_enable: false,
            tol_feas: 1e-9,
            tol_gap_abs: 1e-9,
            tol_gap_rel: 1e-9,
            ..DefaultSettings::default()
        };
        let nothing = CscMatrix::zeros((count, count));
        let mut solver =
            DefaultSolver::new(&nothing, &self.costs, &matrix, &constants, &cones, settings)
                .ok()?;
        let watch = control.watch();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| watch());
        solver.solve();
        Some((solver.solution.x, solver.solution.iterations))
    }
}
