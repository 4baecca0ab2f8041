//! Facilities spread over the floor, and the soft steps that draw them together.
//!
//! A step multiplies each share by the exponential of minus its gradient, and Sinkhorn's scaling
//! restores the sums. Unlike an assignment, that keeps weak evidence until it has added up.

use super::objective::Relaxed;
use crate::cells::kernels::Dense;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::strips::{add_multiple, dot};

/// No allowed share falls below this, so that it can recover and no product is subnormal.
const LEAST_SHARE: f32 = 1e-12;

pub struct Spread<'a> {
    pub(super) relaxed: &'a Relaxed<'a>,
    /// Each facility's share at each location, and a last row for the room that is left.
    pub(super) shares: Dense,
    pub(super) gradient: Dense,
    pub(super) scratch: Dense,
    turned: [Dense; 2],
    /// Estimated cycles spent so far.
    pub work: f64,
}

impl<'a> Spread<'a> {
    /// Shares just uneven enough that symmetry does not hold them where they are.
    pub fn even(relaxed: &'a Relaxed, stream: &mut Stream) -> Result<Self, Stopped> {
        Self::new(relaxed, || 0.99 + 0.02 * stream.unit() as f32)
    }

    pub(super) fn random(relaxed: &'a Relaxed, stream: &mut Stream) -> Result<Self, Stopped> {
        Self::new(relaxed, || 0.1 + 1.8 * stream.unit() as f32)
    }

    /// Nearly even shares, lower by `strength` wherever these ones are above even.
    pub(super) fn shunned(&self, strength: f32, stream: &mut Stream) -> Result<Self, Stopped> {
        let (n, m) = (self.relaxed.facilities, self.relaxed.locations);
        let mut shares = (0..n).flat_map(|i| &self.shares.row(i)[..m]);
        Self::new(self.relaxed, || {
            let is_favoured = shares.next().is_some_and(|&share| share * m as f32 > 1.0);
            (0.99 + 0.02 * stream.unit() as f32) * if is_favoured { 1.0 - strength } else { 1.0 }
        })
    }

    pub(super) fn given(relaxed: &'a Relaxed, shares: &[f64]) -> Result<Self, Stopped> {
        let mut shares = shares.iter();
        Self::new(relaxed, || shares.next().map_or(1.0, |&share| LEAST_SHARE.max(share as f32)))
    }

    fn new(relaxed: &'a Relaxed, mut next: impl FnMut() -> f32) -> Result<Self, Stopped> {
        let (n, m, control) = (relaxed.facilities, relaxed.locations, relaxed.control);
        let mut shares = Dense::zeros(n + 1, m, control)?;
        for i in 0..n + usize::from(m > n) {
            control.check_at(i)?;
            shares.row_mut(i)[..m].fill_with(&mut next);
        }
        let (gradient, scratch) = (relaxed.matrix()?, relaxed.matrix()?);
        let turned = [Dense::zeros(m, n, control)?, Dense::zeros(m, n, control)?];
        let mut spread = Self { relaxed, shares, gradient, scratch, turned, work: 0.0 };
        relaxed.level.run(
            #[inline(always)]
            || spread.balance(SINKHORN_SWEEPS),
        );
        spread.find_gradient().map(|()| spread)
    }

    /// Takes one step, and returns the mean of each facility's squared shares: 1 for a layout.
    pub fn soften(&mut self, rate: f32) -> Result<f64, Stopped> {
        let sharpness = self.relaxed.level.run(
            #[inline(always)]
            || {
                self.tilt(rate);
                self.balance(SINKHORN_SWEEPS)
            },
        );
        self.find_gradient().map(|()| sharpness)
    }

    pub(super) fn rebalance(&mut self) -> Result<(), Stopped> {
        self.relaxed.level.run(
            #[inline(always)]
            || self.balance(FINAL_SINKHORN_SWEEPS),
        );
        self.find_gradient()
    }

    /// The relaxed cost, up to a constant.
    pub fn cost(&self) -> f64 {
        self.relaxed.cost_of_shares(&self.shares, &self.gradient)
    }

    fn find_gradient(&mut self) -> Result<(), Stopped> {
        self.work += self.relaxed.cycles.1;
        self.relaxed.gradient(&self.shares, &mut self.gradient, &mut self.scratch, &mut self.turned)
    }

    /// What a whole row or column shares moves nothing, so the step is sized by the rest.
    #[inline(always)]
    fn tilt(&mut self, rate: f32) {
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
                *share = (*share * exponential(-factor * slope)).max(LEAST_SHARE);
            }
        }
        for (room, mean) in self.shares.row_mut(n)[..m].iter_mut().zip(column_means) {
            *room = (*room * exponential(factor * mean)).max(LEAST_SHARE);
        }
    }

    /// Scales the rows to sum to 1, and the columns nearly so. Returns the sharpness.
    #[inline(always)]
    fn balance(&mut self, scalings: usize) -> f64 {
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
        let mut sharpness = 0.0;
        for i in 0..rows {
            let row = self.shares.row_mut(i);
            let factor = total(i) / dot(row, &scales);
            for (share, scale) in row.iter_mut().zip(&scales) {
                let scaled = *share * scale * factor;
                *share = if scaled < LEAST_SHARE { 0.0 } else { scaled };
            }
            sharpness += if i < n { f64::from(dot(row, row)) } else { 0.0 };
        }
        sharpness / n as f64
    }
}

/// Roughly, by squaring, so that it is the same on every machine.
#[inline(always)]
fn exponential(x: f32) -> f32 {
    let mut power = 1.0 + x.clamp(-20.0, 20.0) / 256.0;
    for _ in 0..8 {
        power *= power;
    }
    power
}
