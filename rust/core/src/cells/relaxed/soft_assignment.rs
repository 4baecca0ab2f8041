//! A soft assignment of facilities to locations, and entropic mirror descent on it.
//!
//! A step multiplies each share by `exp(-rate · gradient)`, and Sinkhorn scaling restores the row
//! and column sums. Unlike a Frank-Wolfe step, this lets small differences in gradient add up.

use super::objective::Relaxation;
use crate::cells::kernels::Dense;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::strips::{add_multiple, dot};

/// No allowed share falls below this, so that it can recover and no product is subnormal.
const MIN_SHARE: f32 = 1e-12;

pub struct SoftAssignment<'a> {
    pub(super) relaxed: &'a Relaxation<'a>,
    /// Each facility's share at each location, and a last row for the locations' unused capacity.
    pub(super) shares: Dense,
    pub(super) gradient: Dense,
    pub(super) scratch: Dense,
    /// Scratch space with a row for each location.
    flipped: [Dense; 2],
    /// Estimated cycles spent so far.
    pub work: f64,
}

impl<'a> SoftAssignment<'a> {
    /// Nearly even shares, with just enough noise to break symmetries.
    pub fn even(relaxed: &'a Relaxation, stream: &mut Stream) -> Result<Self, Stopped> {
        Self::new(relaxed, || 0.99 + 0.02 * stream.unit() as f32)
    }

    pub fn random(relaxed: &'a Relaxation, stream: &mut Stream) -> Result<Self, Stopped> {
        Self::new(relaxed, || 0.1 + 1.8 * stream.unit() as f32)
    }

    /// Nearly even shares that are lower by `strength` wherever those of `self` are above average.
    pub(super) fn avoiding(&self, strength: f32, stream: &mut Stream) -> Result<Self, Stopped> {
        let (n, m) = (self.relaxed.facilities, self.relaxed.locations);
        let mut shares = (0..n).flat_map(|i| &self.shares.row(i)[..m]);
        Self::new(self.relaxed, || {
            let is_favoured = shares.next().is_some_and(|&share| share * m as f32 > 1.0);
            (0.99 + 0.02 * stream.unit() as f32) * if is_favoured { 1.0 - strength } else { 1.0 }
        })
    }

    pub(super) fn given(relaxed: &'a Relaxation, shares: &[f64]) -> Result<Self, Stopped> {
        let mut shares = shares.iter();
        Self::new(relaxed, || shares.next().map_or(1.0, |&share| MIN_SHARE.max(share as f32)))
    }

    fn new(relaxed: &'a Relaxation, mut next: impl FnMut() -> f32) -> Result<Self, Stopped> {
        let (n, m, control) = (relaxed.facilities, relaxed.locations, relaxed.control);
        let mut shares = Dense::zeros(n + 1, m, control)?;
        for i in 0..n + usize::from(m > n) {
            control.check_at(i)?;
            shares.row_mut(i)[..m].fill_with(&mut next);
        }
        let (gradient, scratch) = (relaxed.matrix()?, relaxed.matrix()?);
        let flipped = [Dense::zeros(m, n, control)?, Dense::zeros(m, n, control)?];
        let mut soft = Self { relaxed, shares, gradient, scratch, flipped, work: 0.0 };
        soft.update(None, SINKHORN_SWEEPS).map(|_| soft)
    }

    /// Takes one step, and returns the *concentration* `Σ share² / n`, which is 1 for a layout.
    pub fn mirror_step(&mut self, rate: f32) -> Result<f64, Stopped> {
        self.update(Some(rate), SINKHORN_SWEEPS)
    }

    /// Reweights the shares if there is a `rate`, makes so many Sinkhorn sweeps, and finds the new
    /// gradient. Returns the concentration.
    pub(super) fn update(&mut self, rate: Option<f32>, sweeps: usize) -> Result<f64, Stopped> {
        let (relaxed, control) = (self.relaxed, self.relaxed.control);
        let concentration = control.level.run(
            #[inline(always)]
            || {
                if let Some(rate) = rate {
                    self.reweight(rate);
                }
                self.sinkhorn(sweeps)
            },
        );
        self.work += relaxed.cycles.1;
        relaxed.reset(&mut self.gradient);
        let [flipped, product] = &mut self.flipped;
        flipped.set_transposed(&self.shares);
        for term in &relaxed.terms {
            product.values.fill(0.0);
            term.distances.add_product(flipped, product, control)?;
            self.scratch.set_transposed(product);
            term.flows.add_product(&self.scratch, &mut self.gradient, control)?;
        }
        Ok(concentration)
    }

    /// The relaxed cost in the problem's own units, up to a constant.
    pub fn cost(&self) -> f64 {
        let Relaxation { facilities, unit, linear, .. } = self.relaxed;
        let total = |costs: &Dense| -> f64 {
            (0..*facilities).map(|i| f64::from(dot(costs.row(i), self.shares.row(i)))).sum()
        };
        unit * (total(&self.gradient) + linear.as_ref().map_or(0.0, total)) / 2.0
    }

    /// Multiplies each share by `exp(-rate · gradient / deviation)`. A constant in a row or column
    /// of the gradient has no effect, so `deviation` is its standard deviation without those means.
    #[inline(always)]
    fn reweight(&mut self, rate: f32) {
        let (n, m) = (self.relaxed.facilities, self.relaxed.locations);
        let mut column_means = vec![0.0; self.shares.stride];
        for i in 0..n {
            let (shares, row) = (self.shares.row(i), self.gradient.row_mut(i));
            let mean = dot(shares, row);
            for ((entry, share), sum) in row[..m].iter_mut().zip(shares).zip(&mut column_means) {
                *entry -= mean;
                *sum += share * *entry;
            }
        }
        let (mut variance, mut weighted) = (0.0, vec![0.0; self.shares.stride]);
        for i in 0..n {
            let row = self.gradient.row_mut(i);
            add_multiple(row, -1.0, &column_means);
            let shares = self.shares.row(i);
            weighted.iter_mut().zip(shares).zip(&*row).for_each(|((to, a), b)| *to = a * b);
            variance += f64::from(dot(&weighted, row));
        }
        let factor = rate / ((variance / n as f64).sqrt() as f32).max(1e-20);
        for i in 0..n {
            let entries = self.shares.row_mut(i)[..m].iter_mut().zip(self.gradient.row(i));
            for (share, slope) in entries {
                *share = (*share * exponential(-factor * slope)).max(MIN_SHARE);
            }
        }
        for (unused, mean) in self.shares.row_mut(n)[..m].iter_mut().zip(column_means) {
            *unused = (*unused * exponential(factor * mean)).max(MIN_SHARE);
        }
    }

    /// Scales the rows to sum to 1, and the columns nearly so. Returns the concentration.
    #[inline(always)]
    fn sinkhorn(&mut self, scalings: usize) -> f64 {
        let (n, m) = (self.relaxed.facilities, self.relaxed.locations);
        self.relaxed.fill_forbidden(&mut self.shares, 0.0);
        let total = |i: usize| if i < n { 1.0 } else { (m - n) as f32 };
        let (rows, stride) = (n + usize::from(m > n), self.shares.stride);
        let (mut scales, mut sums) = (vec![1.0; stride], vec![0.0; stride]);
        for _ in 0..scalings {
            sums.fill(0.0);
            for i in 0..rows {
                let row = self.shares.row(i);
                add_multiple(&mut sums, total(i) / dot(row, &scales), row);
            }
            scales.iter_mut().zip(&sums).for_each(|(scale, sum)| *scale = 1.0 / sum.max(1e-12));
        }
        let mut concentration = 0.0;
        for i in 0..rows {
            let row = self.shares.row_mut(i);
            let factor = total(i) / dot(row, &scales);
            for (share, scale) in row.iter_mut().zip(&scales) {
                let scaled = *share * scale * factor;
                *share = if scaled < MIN_SHARE { 0.0 } else { scaled };
            }
            concentration += if i < n { f64::from(dot(row, row)) } else { 0.0 };
        }
        concentration / n as f64
    }
}

/// Approximates `exp(x)` as `(1 + x / 256)^256`, which is the same on every machine.
#[inline(always)]
fn exponential(x: f32) -> f32 {
    let mut power = 1.0 + x.clamp(-20.0, 20.0) / 256.0;
    for _ in 0..8 {
        power *= power;
    }
    power
}
