//! Sublayouts: the best known arrangement of a group of facilities in a region of the floor.

use std::collections::HashMap;

use super::local_search::LocalSearch;
use super::regions::{Group, occupants};
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;

pub struct Sublayout {
    pub places: Layout,
    /// The cost of the flows within the group, plus its linear costs. It is infinite until a
    /// permitted arrangement is found.
    pub cost: f64,
    pub tries: f64,
}

/// A cache of sublayouts, by group and region.
#[derive(Default)]
pub struct Sublayouts(HashMap<[Group; 2], Sublayout>);

impl Sublayouts {
    pub fn get(&self, group: &Group, region: &Group) -> Option<&Sublayout> {
        self.0.get(&[group.clone(), region.clone()])
    }

    /// Counts a try, and keeps its `places` if it found any and they are the cheapest so far.
    pub fn record<T: Value>(
        &mut self,
        problem: &Problem<T>,
        (group, region): (&Group, &Group),
        places: Option<Layout>,
    ) {
        let unknown = Sublayout { places: Layout::new(), cost: f64::INFINITY, tries: 0.0 };
        let sublayout = self.0.entry([group.clone(), region.clone()]).or_insert(unknown);
        sublayout.tries += 1.0;
        let Some(places) = places else { return };
        let cost = own_cost(problem, group, &places);
        if cost < sublayout.cost {
            (sublayout.places, sublayout.cost) = (places, cost);
        }
    }

    pub fn forget_if_full(&mut self) {
        if self.0.len() > MAX_SUBLAYOUTS {
            self.0.clear();
        }
    }
}

/// Anneals a group in a region from a random start, with the facilities outside both as pins.
/// Returns the group's locations, unless it does not fit, and the estimated cycles spent.
pub fn arranged<T: Value>(
    local: &LocalSearch<T>,
    layout: &[u32],
    (group, region): (&Group, &Group),
    stream: &mut Stream,
) -> Result<(Option<Layout>, f64), Stopped> {
    if group.len() > region.len() {
        return Ok((None, 0.0));
    }
    if group.is_empty() {
        return Ok((Some(Layout::new()), 0.0));
    }
    let mut pin_of: Vec<_> = layout.iter().map(|&at| Some(at as usize)).collect();
    group.iter().chain(&occupants(region, layout)).for_each(|&i| pin_of[i] = None);
    let subproblem = local.problem.subproblem(group, region, &pin_of, local.control)?;
    let (links, share) =
        (local.problem.flows.values().len(), group.len() as f64 / layout.len() as f64);
    let work = links as f64 * (4.0 + 2.0 * share * region.len() as f64);
    if !subproblem.is_feasible(|facility, at| subproblem.allows(facility, at)) {
        return Ok((None, work));
    }
    let (start, [low, high]) = (subproblem.random_layout(stream), SUBLAYOUT_HOT);
    let factor = low * (high / low).powf(stream.unit());
    let temperatures = (local.warm * factor, local.warm * SUBLAYOUT_COLD);
    let (places, spent) =
        local.anneal_subproblem(&subproblem, &start, temperatures, SUBLAYOUT_EFFORTS, stream)?;
    Ok((Some(places.iter().map(|&at| region[at as usize] as u32).collect()), work + spent))
}

fn own_cost<T: Value>(problem: &Problem<T>, group: &Group, places: &[u32]) -> f64 {
    let mut place_of = vec![None; problem.facilities()];
    group.iter().zip(places).for_each(|(&i, &at)| place_of[i] = Some(at as usize));
    let mut cost = 0.0;
    for (&facility, at) in group.iter().zip(places.iter().map(|&at| at as usize)) {
        let links = problem.flows.row(facility).filter(|link| link.0 != facility);
        let costs =
            links.filter_map(|(j, flow)| Some(flow * problem.distances_from(at)[place_of[j]?]));
        cost += costs.map(T::to_f64).sum::<f64>() + problem.linear_cost(facility, at).to_f64();
    }
    cost
}
