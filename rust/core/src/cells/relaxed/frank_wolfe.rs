//! The Frank-Wolfe method, as in the FAQ algorithm of Vogelstein and others (2015). Each step finds
//! a *vertex* by a linear assignment on the gradient, and moves towards it by an exact line search.

use super::objective::sum_at;
use super::soft_assignment::SoftAssignment;
use crate::cells::kernels::Dense;
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::quick_assignment::QuickAssignment;
use crate::common::strips::dot;

impl SoftAssignment<'_> {
    /// Steps while `goes_on` says so of the work spent, and returns the best layout on the way.
    pub fn frank_wolfe(&mut self, goes_on: impl Fn(f64) -> bool) -> Result<Layout, Stopped> {
        let relaxed = self.relaxed;
        let mut assignment = QuickAssignment::new(relaxed.locations);
        let mut at_vertex = relaxed.matrix()?;
        let mut best = (f64::INFINITY, Layout::new());
        // Mirror descent leaves the column sums slightly off, which a line search would exploit.
        self.update(None, FINAL_SINKHORN_SWEEPS)?;
        let (mut slack, mut gained) = (0.0, 0.0);
        for _ in 0..MAX_FRANK_WOLFE_STEPS {
            if !goes_on(self.work + assignment.work) {
                break;
            }
            self.scratch.values.copy_from_slice(&self.gradient.values);
            let (cost, vertex) = self.cheapest(&mut assignment, slack, &mut at_vertex)?;
            let (length, slope) = relaxed.control.level.run(
                #[inline(always)]
                || self.advance(&vertex, &at_vertex),
            );
            slack = (STEP_SLACK * -slope / vertex.len() as f64).max(0.0) as f32;
            gained -= length * slope;
            if cost < best.0 {
                best = (cost, vertex);
            }
            if -length * slope <= FRANK_WOLFE_STALL * gained {
                break;
            }
        }
        self.work += assignment.work;
        let (cost, nearest) = self.rounded()?;
        Ok(if best.0 < cost { best.1 } else { nearest })
    }

    /// The cost of the vertex that the gradient favours.
    pub(super) fn vertex_cost(&mut self) -> Result<f64, Stopped> {
        let largest = self.gradient.values.iter().fold(0.0, |most, slope| slope.abs().max(most));
        self.scratch.values.copy_from_slice(&self.gradient.values);
        Ok(self.cheapest_afresh(VERTEX_SLACK * largest)?.0)
    }

    /// Returns the cost of the layout that is nearest to the shares, and that layout.
    pub(super) fn rounded(&mut self) -> Result<(f64, Layout), Stopped> {
        let shares = self.scratch.values.iter_mut().zip(&self.shares.values);
        shares.for_each(|(cost, share)| *cost = -share);
        self.cheapest_afresh(ROUNDING_SLACK / self.relaxed.locations as f32)
    }

    /// Rounds in one pass: each facility takes the free location where its share is largest.
    /// Returns `None` if that leaves a facility with no allowed location.
    pub(super) fn round_greedily(&self) -> Option<Layout> {
        let (allowed, m) = (self.relaxed.allowed, self.relaxed.locations);
        let mut free: Vec<usize> = (0..m).collect();
        let take = |i: usize| {
            let shares = self.shares.row(i);
            let open = (0..free.len()).filter(|&k| allowed.is_none_or(|may| may[i * m + free[k]]));
            let most = open.max_by(|&a, &b| shares[free[a]].total_cmp(&shares[free[b]]))?;
            Some(free.swap_remove(most) as u32)
        };
        (0..self.relaxed.facilities).map(take).collect()
    }

    /// Finds the allowed layout that is cheapest by the costs in `scratch`, and returns it with its
    /// own cost. The gradient at that layout is left in `gradient`.
    fn cheapest(
        &mut self,
        assignment: &mut QuickAssignment,
        slack: f32,
        gradient: &mut Dense,
    ) -> Result<(f64, Layout), Stopped> {
        let relaxed = self.relaxed;
        relaxed.fill_forbidden(&mut self.scratch, f32::INFINITY);
        let layout = assignment.solve(&self.scratch.values, slack, relaxed.control)?;
        self.work += relaxed.cycles.0;
        Ok((relaxed.evaluate(&layout, gradient, &mut self.scratch)?, layout))
    }

    /// As [`Self::cheapest`], with no prices from an earlier assignment.
    fn cheapest_afresh(&mut self, slack: f32) -> Result<(f64, Layout), Stopped> {
        let mut assignment = QuickAssignment::new(self.relaxed.locations);
        let cheapest = self.cheapest(&mut assignment, slack, &mut self.relaxed.matrix()?);
        self.work += assignment.work;
        cheapest
    }

    /// Moves towards a vertex. Returns the step length, from 0 to 1, and the slope at the start.
    #[inline(always)]
    fn advance(&mut self, vertex: &[u32], at_vertex: &Dense) -> (f64, f64) {
        let (mut here, mut there) = (sum_at(&self.gradient, vertex), sum_at(at_vertex, vertex));
        for i in 0..vertex.len() {
            here -= f64::from(dot(self.gradient.row(i), self.shares.row(i)));
            there -= f64::from(dot(at_vertex.row(i), self.shares.row(i)));
        }
        // The cost is quadratic, so its slope changes linearly from `here` to `there`.
        let length = match there > here {
            true => (here / (here - there)).clamp(0.0, 1.0),
            false => f64::from(here + there < 0.0),
        } as f32;
        for (entry, &end) in self.gradient.values.iter_mut().zip(&at_vertex.values) {
            *entry += length * (end - *entry);
        }
        for share in &mut self.shares.values {
            *share = if *share < 1e-12 { 0.0 } else { *share * (1.0 - length) };
        }
        for (i, &at) in vertex.iter().enumerate() {
            self.shares.row_mut(i)[at as usize] += length;
        }
        (f64::from(length), here)
    }
}
