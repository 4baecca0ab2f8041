//! The best arrangements so far of groups of facilities on groups of locations.

use std::collections::HashMap;

use super::groups::{Group, on};
use super::improver::Improver;
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;

pub struct Fit {
    pub places: Layout,
    /// What they pay among themselves and for their places; infinite if they may not stand there.
    pub cost: f64,
    pub tries: f64,
}

#[derive(Default)]
pub struct Fits(HashMap<[Group; 2], Fit>);

impl Fits {
    pub fn get(&self, group: &Group, site: &Group) -> Option<&Fit> {
        self.0.get(&[group.clone(), site.clone()])
    }

    /// Counts a try, which gave no `places` if there are none.
    pub fn record<T: Value>(
        &mut self,
        problem: &Problem<T>,
        (group, site): (&Group, &Group),
        places: Option<Layout>,
    ) {
        let unknown = Fit { places: Layout::new(), cost: f64::INFINITY, tries: 0.0 };
        let fit = self.0.entry([group.clone(), site.clone()]).or_insert(unknown);
        fit.tries += 1.0;
        let Some(places) = places else { return };
        let cost = own_cost(problem, group, &places);
        if cost < fit.cost {
            (fit.places, fit.cost) = (places, cost);
        }
    }

    pub fn forget_if_full(&mut self) {
        if self.0.len() > MAX_SUBLAYOUTS {
            self.0.clear();
        }
    }
}

/// A fresh arrangement of a group on a site, beside the facilities that have no part in it, and the
/// estimated cycles spent.
pub fn arranged<T: Value>(
    improver: &Improver<T>,
    layout: &[u32],
    (group, site): (&Group, &Group),
    stream: &mut Stream,
) -> Result<(Option<Layout>, f64), Stopped> {
    if group.len() > site.len() {
        return Ok((None, 0.0));
    }
    if group.is_empty() {
        return Ok((Some(Layout::new()), 0.0));
    }
    let mut pin_of: Vec<_> = layout.iter().map(|&at| Some(at as usize)).collect();
    group.iter().chain(&on(site, layout)).for_each(|&i| pin_of[i] = None);
    let part = improver.problem.part(group, site, &pin_of, improver.control)?;
    let (links, share) =
        (improver.problem.flows().values().len(), group.len() as f64 / layout.len() as f64);
    let work = links as f64 * (4.0 + 2.0 * share * site.len() as f64);
    if !part.has_layout() {
        return Ok((None, work));
    }
    let (start, [low, high]) = (part.random_layout(stream), SUBLAYOUT_HOT);
    let heat = low * (high / low).powf(stream.unit());
    let temperatures = (improver.warm * heat, improver.warm * SUBLAYOUT_COLD);
    let (places, spent) =
        improver.anneal_other(&part, &start, temperatures, SUBLAYOUT_EFFORTS, stream)?;
    Ok((Some(places.iter().map(|&at| site[at as usize] as u32).collect()), work + spent))
}

fn own_cost<T: Value>(problem: &Problem<T>, group: &Group, places: &[u32]) -> f64 {
    let mut place_of = vec![None; problem.facilities()];
    group.iter().zip(places).for_each(|(&i, &at)| place_of[i] = Some(at as usize));
    let mut cost = 0.0;
    for (&facility, at) in group.iter().zip(places.iter().map(|&at| at as usize)) {
        let links = problem.flows().row(facility).filter(|link| link.0 != facility);
        let paid =
            links.filter_map(|(j, flow)| Some(flow * problem.distances_from(at)[place_of[j]?]));
        cost += paid.map(T::to_f64).sum::<f64>() + problem.site_cost(facility, at).to_f64();
    }
    cost
}
