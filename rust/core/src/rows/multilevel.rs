//! Multilevel search for a long row: it reorders whole segments, which single moves could not do.
//!
//! In the coarse problem, a segment is a facility with the length and the links of all its members.

use super::problem::Problem;
use super::rules::Rules;
use super::tuning::*;
use crate::common::control::Control;
use crate::common::error::Error;
use crate::common::random::Stream;

pub struct Segments {
    members: Vec<Vec<u32>>,
    pub problem: Problem,
}

impl Segments {
    /// Cuts an order into segments, at places where little flows between near neighbours.
    pub fn of(
        problem: &Problem,
        order: &[u32],
        stream: &mut Stream,
        control: &Control,
    ) -> Result<Self, Error> {
        let usual = (order.len() / (SEGMENTS[0] + stream.below(SEGMENTS[1] - SEGMENTS[0]))).max(2);
        let across = |cut: &usize| -> f64 {
            let right = &order[*cut..order.len().min(cut + usual)];
            let links = |&a: &u32| right.iter().map(move |&b| problem.links_of(a)[b as usize]);
            order[cut.saturating_sub(usual)..*cut].iter().flat_map(links).sum()
        };
        let (mut members, mut start) = (vec![], 0);
        while start < order.len() {
            control.check()?;
            let cuts = start + usual / 2..order.len().min(start + usual + usual / 2 + 1);
            let weakest = cuts.map(|cut| (across(&cut), cut)).min_by(|a, b| a.0.total_cmp(&b.0));
            let end = weakest.map_or(order.len(), |x| x.1);
            members.push(order[start..end].to_vec());
            start = end;
        }
        let (count, mut segment_of) = (members.len(), vec![0; order.len()]);
        for (segment, own) in members.iter().enumerate() {
            own.iter().for_each(|&facility| segment_of[facility as usize] = segment);
        }
        let mut flows = vec![0.0; count * count];
        for (facility, links) in problem.links.rows().enumerate() {
            links.for_each(|(other, link)| {
                flows[segment_of[facility] * count + segment_of[other]] += link / 2.0
            });
        }
        let lengths =
            members.iter().map(|own| own.iter().map(|&x| problem.length(x)).sum()).collect();
        // A segment stays at its end of the row if one of its facilities must.
        let end =
            |bound: &[u32], segment: usize| Vec::from_iter(bound.first().map(|_| segment as u32));
        let (first, last) = (end(&problem.rules.first, 0), end(&problem.rules.last, count - 1));
        let rules = Rules { first, last, fixed: vec![] };
        Ok(Self { members, problem: Problem::new(&flows, lengths, (1, 0.0), rules, control)? })
    }

    /// The facilities with their segments in this order, each in the direction that costs less.
    pub fn expanded(&self, whole: &Problem, order: &[u32]) -> Vec<u32> {
        let mut ranks = vec![0; whole.count()];
        for (rank, &segment) in order.iter().enumerate() {
            self.members[segment as usize].iter().for_each(|&x| ranks[x as usize] = rank as i32);
        }
        let turned = |&segment: &u32| {
            let mut own = self.members[segment as usize].clone();
            let (mut arm, mut moment) = (-self.problem.length(segment), 0.0);
            for facility in own.iter().map(|&x| x as usize) {
                let side = |(other, link): (usize, f64)| {
                    link * f64::from((ranks[other] - ranks[facility]).signum())
                };
                moment += (arm + whole.lengths[facility])
                    * whole.links.row(facility).map(side).sum::<f64>();
                arm += 2.0 * whole.lengths[facility];
            }
            if moment < 0.0 {
                own.reverse();
            }
            own
        };
        order.iter().flat_map(turned).collect()
    }
}
