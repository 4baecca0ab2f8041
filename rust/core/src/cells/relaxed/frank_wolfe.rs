//! Frank-Wolfe steps: towards the layout that the gradient favours, as far as the cost falls.

use super::objective::picked;
use super::spread::Spread;
use crate::cells::kernels::Dense;
use crate::cells::layout::Layout;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::quick_assignment::QuickAssignment;
use crate::common::strips::dot;

impl Spread<'_> {
    /// Steps while `goes_on` says so of the work spent, and returns the best layout on the way.
    pub fn settle(&mut self, goes_on: impl Fn(f64) -> bool) -> Result<Layout, Stopped> {
        let relaxed = self.relaxed;
        let mut assignment = QuickAssignment::new(relaxed.locations);
        let mut at_corner = relaxed.matrix()?;
        let mut best = (f64::INFINITY, Layout::new());
        // Soft steps leave the columns' sums a little off, which a line search would exploit.
        self.rebalance()?;
        let (mut slack, mut gained) = (0.0, 0.0);
        for _ in 0..MAX_FRANK_WOLFE_STEPS {
            if !goes_on(self.work + assignment.work) {
                break;
            }
            let (cost, corner) = self.corner(&mut assignment, slack, &mut at_corner)?;
            let (length, slope) = relaxed.level.run(
                #[inline(always)]
                || self.advance(&corner, &at_corner),
            );
            slack = (STEP_SLACK * -slope / corner.len() as f64).max(0.0) as f32;
            gained -= length * slope;
            if cost < best.0 {
                best = (cost, corner);
            }
            if -length * slope <= FRANK_WOLFE_STALL * gained {
                break;
            }
        }
        self.work += assignment.work;
        let (cost, nearest) = self.rounded()?;
        Ok(if best.0 < cost { best.1 } else { nearest })
    }

    /// The cost of the layout that the gradient favours.
    pub(super) fn promise(&mut self) -> Result<f64, Stopped> {
        let mut assignment = QuickAssignment::new(self.relaxed.locations);
        let largest = self.gradient.values.iter().fold(0.0, |most, slope| slope.abs().max(most));
        let (cost, _) =
            self.corner(&mut assignment, VERTEX_SLACK * largest, &mut self.relaxed.matrix()?)?;
        self.work += assignment.work;
        Ok(cost)
    }

    /// That layout, after its cost. The gradient there is left in `at_corner`.
    fn corner(
        &mut self,
        assignment: &mut QuickAssignment,
        slack: f32,
        at_corner: &mut Dense,
    ) -> Result<(f64, Layout), Stopped> {
        self.scratch.values.copy_from_slice(&self.gradient.values);
        let corner = self.cheapest(assignment, slack)?;
        self.relaxed.gradient_at(&corner, at_corner, &mut self.scratch)?;
        self.work += self.relaxed.cycles.0;
        Ok((self.relaxed.cost(&corner, at_corner), corner))
    }

    /// The layout that is nearest to the shares, after its cost.
    pub(super) fn rounded(&mut self) -> Result<(f64, Layout), Stopped> {
        let relaxed = self.relaxed;
        let shares = self.scratch.values.iter_mut().zip(&self.shares.values);
        shares.for_each(|(cost, share)| *cost = -share);
        let mut assignment = QuickAssignment::new(relaxed.locations);
        let nearest = self.cheapest(&mut assignment, ROUNDING_SLACK / relaxed.locations as f32)?;
        let mut gradient = relaxed.matrix()?;
        relaxed.gradient_at(&nearest, &mut gradient, &mut self.scratch)?;
        self.work += assignment.work + relaxed.cycles.0;
        Ok((relaxed.cost(&nearest, &gradient), nearest))
    }

    /// A layout in one pass: each facility takes the free location where it has most. `None` if
    /// that leaves one with no allowed place.
    pub(super) fn snatched(&self) -> Option<Layout> {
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

    /// The allowed layout that is cheapest by the costs in `scratch`.
    fn cheapest(
        &mut self,
        assignment: &mut QuickAssignment,
        slack: f32,
    ) -> Result<Layout, Stopped> {
        let relaxed = self.relaxed;
        relaxed.fill_forbidden(&mut self.scratch, f32::INFINITY);
        assignment.solve(&self.scratch.values, slack, relaxed.level, relaxed.control)
    }

    /// Moves towards a corner. Returns what share of the way, and the slope at the outset.
    #[inline(always)]
    fn advance(&mut self, corner: &[u32], at_corner: &Dense) -> (f64, f64) {
        let (mut here, mut there) = (picked(&self.gradient, corner), picked(at_corner, corner));
        for i in 0..corner.len() {
            here -= f64::from(dot(self.gradient.row(i), self.shares.row(i)));
            there -= f64::from(dot(at_corner.row(i), self.shares.row(i)));
        }
        // The cost is quadratic, so its slope changes evenly from here to there.
        let length = match there > here {
            true => (here / (here - there)).clamp(0.0, 1.0),
            false => f64::from(here + there < 0.0),
        } as f32;
        for (entry, &end) in self.gradient.values.iter_mut().zip(&at_corner.values) {
            *entry += length * (end - *entry);
        }
        for share in &mut self.shares.values {
            *share = if *share < 1e-12 { 0.0 } else { *share * (1.0 - length) };
        }
        for (i, &at) in corner.iter().enumerate() {
            self.shares.row_mut(i)[at as usize] += length;
        }
        (f64::from(length), here)
    }
}
