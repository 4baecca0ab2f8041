//! Decomposition for clustered floors: assigns each group of facilities to a region of the floor.
//!
//! A group that moves to another region costs far more until it is rearranged, so other searches
//! seldom keep such a move. Here each group is annealed in each region, the best sublayouts are
//! cached, and a linear assignment chooses among them.

use std::cell::OnceCell;

use super::local_search::{LocalSearch, Method, Temperature};
use super::regions::{Clusters, Group, occupants};
use super::runner::{Member, Runner};
use super::sublayouts::{self, Sublayout, Sublayouts};
use crate::cells::layout::inverse;
use crate::cells::problem::Problem;
use crate::cells::searches::nearness::Nearness;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::linear_assignment::LinearAssignment;
use crate::common::order::sorted_by;
use crate::common::value::Value;

/// Groups of facilities, and as many regions of the floor.
struct Division {
    groups: Vec<Group>,
    regions: Vec<Group>,
}

pub struct Decomposition<'a, T> {
    local: &'a LocalSearch<'a, T>,
    floor_clusters: Vec<Clusters>,
    /// The problem with flows and distances exchanged, and its clusters, made when first needed.
    flow_clusters: OnceCell<Option<(Problem<T>, Vec<Clusters>)>>,
    sublayouts: Sublayouts,
    /// The work spent at which the next decomposition is due.
    due: f64,
    pause: f64,
}

impl<'a, T: Value> Decomposition<'a, T> {
    pub fn new(local: &'a LocalSearch<T>, is_on: bool) -> Result<Self, Stopped> {
        let floor_clusters = match is_on && local.strategy.clustered {
            true => Clusters::at_each_scale(&local.nearness, local.control)?,
            false => Vec::new(),
        };
        let (flow_clusters, sublayouts) = Default::default();
        Ok(Self { local, floor_clusters, flow_clusters, sublayouts, due: 0.0, pause: PAUSE })
    }

    /// Returns a new layout, if a decomposition is due and `best` divides into groups.
    pub fn child(
        &mut self,
        runner: &mut Runner<T>,
        best: &Member<T>,
    ) -> Result<Option<Member<T>>, Stopped> {
        if self.floor_clusters.is_empty() || runner.spent() < self.due {
            return Ok(None);
        }
        let (problem, began) = (self.local.problem, runner.spent());
        let links = self.floor_clusters.len() * problem.flows.values().len();
        runner.state.budget.charge(10.0 * links as f64);
        let Some(division) = self.divided(&best.layout) else {
            self.due = runner.spent() + MAX_PAUSE * (runner.spent() - began);
            return Ok(None);
        };
        self.try_sublayouts(runner, &best.layout, &division)?;
        let child = self.assembled(runner, &division)?;
        let has_gained = child.as_ref().is_some_and(|child| child.cost < best.cost);
        self.pause = if has_gained { PAUSE } else { MAX_PAUSE.min(PAUSE_GROWTH * self.pause) };
        self.due = runner.spent() + self.pause * (runner.spent() - began);
        Ok(child)
    }

    /// Finds the regions and the groups. A layout often mixes the flows' own clusters, so those are
    /// the groups if their sizes match the regions. Otherwise each region's occupants are a group.
    fn divided(&self, layout: &[u32]) -> Option<Division> {
        let (problem, control) = (self.local.problem, self.local.control);
        let regions = Clusters::best_regions(&self.floor_clusters, problem, layout)?;
        let flow_clusters = self.flow_clusters.get_or_init(|| {
            (problem.locations <= MAX_EXCHANGED_LOCATIONS).then_some(())?;
            let exchanged = problem.with_roles_exchanged(control)?;
            let nearness = Nearness::new(&exchanged, control).ok()?;
            let clusters = Clusters::at_each_scale(&nearness, control).ok()?;
            Some((exchanged, clusters))
        });
        let sizes = |groups: &[Group]| sorted_by(groups.iter().map(Vec::len), |size| size as f64);
        let groups = flow_clusters
            .as_ref()
            .and_then(|(other, scales)| Clusters::best_regions(scales, other, &inverse(layout)))
            .filter(|groups| sizes(groups) == sizes(&regions))
            .unwrap_or_else(|| regions.iter().map(|region| occupants(region, layout)).collect());
        Some(Division { groups, regions })
    }

    /// Anneals sublayouts in rounds. Each round takes the assignment that is cheapest under
    /// optimistic costs, so untried pairs come first.
    fn try_sublayouts(
        &mut self,
        runner: &mut Runner<T>,
        layout: &[u32],
        division: &Division,
    ) -> Result<(), Stopped> {
        let (local, Division { groups, regions }) = (self.local, division);
        self.sublayouts.forget_if_full();
        for region in regions {
            let group = occupants(region, layout);
            let places = group.iter().map(|&i| layout[i]).collect();
            self.sublayouts.record(local.problem, (&group, region), Some(places));
        }
        let (mut stream, began, work) = (runner.stream(), runner.control.seconds(), runner.spent());
        for _ in 0..SUBLAYOUT_TRIES * groups.len() {
            let gone = match runner.control.time_limit {
                Some(_) => runner.control.share_gone(began),
                None => (runner.spent() - work) / (runner.allowance() - work).max(1.0),
            };
            if gone > DECOMPOSITION_SHARE {
                break;
            }
            let chosen = self.assigned(division, f64::NEG_INFINITY, |known| {
                known.cost - known.cost.abs() * OPTIMISM * stream.unit() / known.tries.sqrt()
            })?;
            let found = runner.run_aside(groups.len(), |index, stream| {
                sublayouts::arranged(local, layout, (&groups[index], chosen[index]), stream)
            })?;
            for (pair, places) in groups.iter().zip(chosen).zip(found) {
                self.sublayouts.record(local.problem, pair, places);
            }
        }
        Ok(())
    }

    /// Combines the best sublayouts and descends. Returns `None` if some group has none yet.
    fn assembled(
        &self,
        runner: &mut Runner<T>,
        division: &Division,
    ) -> Result<Option<Member<T>>, Stopped> {
        let chosen = self.assigned(division, f64::INFINITY, |known| known.cost)?;
        let mut layout = vec![0; self.local.problem.facilities()];
        for (group, region) in division.groups.iter().zip(chosen) {
            let known = self.sublayouts.get(group, region).filter(|x| x.cost.is_finite());
            let Some(sublayout) = known else { return Ok(None) };
            group.iter().zip(&sublayout.places).for_each(|(&i, &at)| layout[i] = at);
        }
        let descent = (Method::Swaps, Temperature::Zero);
        Ok(runner.run(1, |_, stream| self.local.improve(&layout, descent, 0.0, stream))?.pop())
    }

    /// Assigns a region to each group, given the costs of known and `untried` sublayouts.
    fn assigned<'d>(
        &self,
        Division { groups, regions }: &'d Division,
        untried: f64,
        mut cost: impl FnMut(&Sublayout) -> f64,
    ) -> Result<Vec<&'d Group>, Stopped> {
        let (k, mut costs) = (groups.len(), Vec::new());
        for group in groups {
            costs.extend(regions.iter().map(|region| match group.len() <= region.len() {
                true => self.sublayouts.get(group, region).map_or(untried, &mut cost),
                false => f64::INFINITY,
            }));
        }
        let extreme =
            1.0 + 2.0 * costs.iter().filter(|x| x.is_finite()).map(|x| x.abs()).sum::<f64>();
        let finite = |i: usize, j: usize| costs[i * k + j].min(k as f64 * extreme).max(-extreme);
        let chosen = LinearAssignment::solved(k, k, finite, self.local.control)?.column_of;
        Ok(chosen.into_iter().map(|region| &regions[region]).collect())
    }
}
