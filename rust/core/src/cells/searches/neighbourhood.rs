//! The swap neighbourhood: the pairs of locations that annealing proposes, from near to far.

use std::ops::Range;

use super::nearness::Nearness;
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::random::Stream;
use crate::common::value::Value;

#[derive(Default)]
pub struct Neighbourhood {
    pub pairs: Vec<[u16; 2]>,
    /// The *tiers*: ranges of `pairs` that are about equally far apart.
    pub tiers: Vec<Range<usize>>,
    /// Whether every pair is listed.
    pub is_complete: bool,
    /// Each facility's equivalence class. Facilities of one class have the same flows, so swapping
    /// them changes nothing. The last entry is for the dummy facility on empty locations.
    pub classes: Vec<u32>,
    /// Each location's nearest others, if the floor is mostly empty. There are then no `pairs`.
    pub neighbours: Vec<[u16; NEIGHBOURS]>,
}

impl Neighbourhood {
    pub fn new<T: Value>(nearness: &Nearness<T>, control: &Control) -> Result<Self, Stopped> {
        let (problem, m) = (nearness.problem, nearness.problem.locations);
        let is_complete = m <= ALL_PAIRS_LOCATIONS;
        let mut this = Self { is_complete, classes: classes(problem), ..Self::default() };
        if m > mostly_empty_limit(problem.facilities()) {
            for at in 0..m {
                control.check_at(at)?;
                let nearest = nearness.nearest(at, NEIGHBOURS);
                this.neighbours.push(std::array::from_fn(|rank| nearest[rank] as u16));
            }
            return Ok(this);
        }
        let mut stream = Stream::new(0, 0);
        // Sorting by the offset along one axis keeps the separable kernel's branches predictable.
        let offset = |a: usize, b: usize| {
            problem.axes.as_ref().map_or(0, |x| x.lines[a][0].abs_diff(x.lines[b][0]))
        };
        let mut keyed = Vec::new();
        for a in 0..m {
            control.check_at(a)?;
            let partners: Vec<usize> = if is_complete {
                (a + 1..m).collect()
            } else {
                let random = (0..NEAR_PARTNERS / 2).map(|_| stream.other_than(a, m));
                let near = nearness.nearest(a, NEAR_PARTNERS);
                near.into_iter().filter(|&b| b > a).chain(random).collect()
            };
            memory::reserve(&mut keyed, partners.len(), control)?;
            for b in partners {
                keyed.push((nearness.between(a, b), offset(a, b), [a as u16, b as u16]));
            }
        }
        keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        this.pairs = keyed.iter().map(|entry| entry.2).collect();
        let mut start = 0;
        while start < keyed.len() {
            let mut end = keyed.len().min(start + m.max(start / 2));
            // Equally near pairs share a tier, or one side of the floor would be favoured.
            end += keyed[end..].iter().take_while(|entry| entry.0 == keyed[end - 1].0).count();
            this.tiers.push(start..end);
            start = end;
        }
        Ok(this)
    }

    /// Proposes four moves for each facility on a mostly empty floor: to a nearby location, to
    /// another facility's location, to a location near that one, and to anywhere.
    pub fn facility_moves(&self, layout: &[u32], stream: &mut Stream) -> Vec<[u16; 2]> {
        let mut pairs = Vec::with_capacity(4 * layout.len());
        for &here in layout {
            let (other, rank) = stream.two_below(layout.len(), NEIGHBOURS);
            let beside = |at: u32| self.neighbours[at as usize][rank];
            let anywhere = stream.below(self.neighbours.len()) as u16;
            let targets = [beside(here), layout[other] as u16, beside(layout[other]), anywhere];
            pairs.extend(targets.map(|to| [here as u16, to]));
        }
        pairs
    }
}

fn classes<T: Value>(problem: &Problem<T>) -> Vec<u32> {
    let n = problem.facilities();
    let mut classes: Vec<u32> = (0..=n as u32).collect();
    if !problem.is_purely_quadratic() {
        return classes;
    }
    let alike = |r: usize, s: usize| {
        let others = |entry: &(usize, T)| entry.0 != r && entry.0 != s;
        [&problem.flows, &problem.inflows]
            .iter()
            .all(|flows| flows.row(r).filter(others).eq(flows.row(s).filter(others)))
            && problem.flows.get(r, s) == problem.flows.get(s, r)
    };
    for s in 0..n {
        if problem.flows.row(s).chain(problem.inflows.row(s)).next().is_none() {
            classes[s] = n as u32;
        } else if n <= ALL_PAIRS_LOCATIONS {
            classes[s] =
                (0..s).find(|&r| classes[r] == r as u32 && alike(r, s)).unwrap_or(s) as u32;
        }
    }
    classes
}
