//! Gives each group of facilities the group of locations that it fits best.
//!
//! A group that is moved costs far more until it is arranged afresh, so other searches seldom keep
//! such a move. Here each group's best fit on each site is remembered, and an assignment chooses.

use std::cell::OnceCell;

use super::fits::{self, Fit, Fits};
use super::groups::{Clusters, Group, on};
use super::improver::{Heat, Improver, Moves};
use super::runner::{Member, Runner};
use crate::cells::layout::inverse;
use crate::cells::problem::Problem;
use crate::cells::searches::pairs::Pairs;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::linear_assignment;
use crate::common::simd::Level;
use crate::common::value::Value;

/// As many groups of facilities as of locations.
struct Division {
    groups: Vec<Group>,
    sites: Vec<Group>,
}

pub struct Regrouper<'a, T> {
    improver: &'a Improver<'a, T>,
    floor_clusters: Vec<Clusters>,
    /// The problem with its roles exchanged, and its clusters. Made when first needed.
    flow_clusters: OnceCell<Option<(Problem<T>, Vec<Clusters>)>>,
    fits: Fits,
    /// The runner's work at which the next turn is due.
    due: f64,
    pause: f64,
}

impl<'a, T: Value> Regrouper<'a, T> {
    pub fn new(improver: &'a Improver<T>, is_on: bool) -> Result<Self, Stopped> {
        let floor_clusters = match is_on && improver.style.clustered {
            true => Clusters::at_each_scale(improver.problem, &improver.pairs, improver.control)?,
            false => Vec::new(),
        };
        let (flow_clusters, fits) = Default::default();
        Ok(Self { improver, floor_clusters, flow_clusters, fits, due: 0.0, pause: PAUSE })
    }

    /// A new layout, if a turn is due and `best` falls into groups.
    pub fn child(
        &mut self,
        runner: &mut Runner<T>,
        best: &Member<T>,
    ) -> Result<Option<Member<T>>, Stopped> {
        if self.floor_clusters.is_empty() || runner.spent() < self.due {
            return Ok(None);
        }
        let (problem, began) = (self.improver.problem, runner.spent());
        let links = self.floor_clusters.len() * problem.flows().values().len();
        runner.state.budget.charge(10.0 * links as f64);
        let Some(division) = self.divided(&best.layout, runner.level()) else {
            self.due = runner.spent() + MAX_PAUSE * (runner.spent() - began);
            return Ok(None);
        };
        self.try_fits(runner, &best.layout, &division)?;
        let child = self.assembled(runner, &division)?;
        let has_gained = child.as_ref().is_some_and(|child| child.cost < best.cost);
        self.pause = if has_gained { PAUSE } else { MAX_PAUSE.min(PAUSE_GROWTH * self.pause) };
        self.due = runner.spent() + self.pause * (runner.spent() - began);
        Ok(child)
    }

    /// A layout often mixes groups up, so the flows' own clusters name them if they can.
    fn divided(&self, layout: &[u32], level: Level) -> Option<Division> {
        let (problem, control) = (self.improver.problem, self.improver.control);
        let sites = Clusters::best_groups(&self.floor_clusters, problem, layout)?;
        let flow_clusters = self.flow_clusters.get_or_init(|| {
            let small =
                Some(problem).filter(|problem| problem.locations() <= MAX_EXCHANGED_LOCATIONS)?;
            let exchanged = small.with_roles_exchanged(control)?;
            let pairs = Pairs::new(&exchanged, level, control).ok()?;
            let clusters = Clusters::at_each_scale(&exchanged, &pairs, control).ok()?;
            Some((exchanged, clusters))
        });
        let sizes = |groups: &[Group]| {
            let mut sizes: Vec<usize> = groups.iter().map(Vec::len).collect();
            sizes.sort_unstable();
            sizes
        };
        let groups = flow_clusters
            .as_ref()
            .and_then(|(exchanged, scales)| {
                Clusters::best_groups(scales, exchanged, &inverse(layout))
            })
            .filter(|groups| sizes(groups) == sizes(&sites))
            .unwrap_or_else(|| sites.iter().map(|site| on(site, layout)).collect());
        Some(Division { groups, sites })
    }

    /// Each round tries the assignment that would be best with some luck, so untried pairs first.
    fn try_fits(
        &mut self,
        runner: &mut Runner<T>,
        layout: &[u32],
        division: &Division,
    ) -> Result<(), Stopped> {
        let (improver, Division { groups, sites }) = (self.improver, division);
        self.fits.forget_if_full();
        for site in sites {
            let group = on(site, layout);
            let places = group.iter().map(|&i| layout[i]).collect();
            self.fits.record(improver.problem, (&group, site), Some(places));
        }
        let (mut stream, began, work) = (runner.stream(), runner.control.seconds(), runner.spent());
        for _ in 0..SUBLAYOUT_TRIES * groups.len() {
            let gone = match runner.control.time_limit() {
                Some(_) => runner.control.share_gone(began),
                None => (runner.spent() - work) / (runner.allowance() - work).max(1.0),
            };
            if gone > DECOMPOSITION_SHARE {
                break;
            }
            let chosen = self.assigned(division, |fit| match fit {
                Some(fit) => {
                    fit.cost - fit.cost.abs() * OPTIMISM * stream.unit() / fit.tries.sqrt()
                }
                None => f64::NEG_INFINITY,
            })?;
            let found = runner.run_aside(groups.len(), |index, stream| {
                fits::arranged(improver, layout, (&groups[index], chosen[index]), stream)
            })?;
            for (pair, places) in groups.iter().zip(chosen).zip(found) {
                self.fits.record(improver.problem, pair, places);
            }
        }
        Ok(())
    }

    /// The best fits together, after a descent. `None` if some group has none yet.
    fn assembled(
        &self,
        runner: &mut Runner<T>,
        division: &Division,
    ) -> Result<Option<Member<T>>, Stopped> {
        let chosen = self.assigned(division, |fit| fit.map_or(f64::INFINITY, |fit| fit.cost))?;
        let mut layout = vec![0; self.improver.problem.facilities()];
        for (group, site) in division.groups.iter().zip(chosen) {
            let fit = self.fits.get(group, site).filter(|fit| fit.cost.is_finite());
            let Some(fit) = fit else { return Ok(None) };
            group.iter().zip(&fit.places).for_each(|(&i, &at)| layout[i] = at);
        }
        let descent = (Moves::Swaps, Heat::Cold);
        Ok(runner.run(1, |_, stream| self.improver.improve(&layout, descent, 0.0, stream))?.pop())
    }

    /// Each group's site, by a cost for its fit there. Costs that are not finite count as extreme.
    fn assigned<'d>(
        &self,
        Division { groups, sites }: &'d Division,
        mut cost: impl FnMut(Option<&Fit>) -> f64,
    ) -> Result<Vec<&'d Group>, Stopped> {
        let (k, mut costs) = (groups.len(), Vec::new());
        for group in groups {
            costs.extend(sites.iter().map(|site| match group.len() <= site.len() {
                true => cost(self.fits.get(group, site)),
                false => f64::INFINITY,
            }));
        }
        let extreme =
            1.0 + 2.0 * costs.iter().filter(|x| x.is_finite()).map(|x| x.abs()).sum::<f64>();
        let finite = |i: usize, j: usize| costs[i * k + j].min(k as f64 * extreme).max(-extreme);
        let chosen = linear_assignment::solve(k, k, finite, self.improver.control)?;
        Ok(chosen.into_iter().map(|site| &sites[site as usize]).collect())
    }
}
