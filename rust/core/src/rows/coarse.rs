//! Reorders whole stretches of a long row, which its facilities could not do one by one.
//!
//! A stretch is a facility too: as long as its members together, and with all their links.

use super::problem::Problem;
use super::rules::Rules;
use crate::common::control::Control;
use crate::common::error::Error;
use crate::common::line::Items;
use crate::common::random::Stream;

/// The range of how many stretches there are.
const COUNTS: [usize; 2] = [30, 90];

pub struct Stretches {
    members: Vec<Vec<u32>>,
    pub problem: Problem,
}

impl Stretches {
    /// Cut where little flows between near neighbours.
    pub fn of(
        problem: &Problem,
        order: &[u32],
        stream: &mut Stream,
        control: &Control,
    ) -> Result<Self, Error> {
        let usual = (order.len() / (COUNTS[0] + stream.below(COUNTS[1] - COUNTS[0]))).max(2);
        let across = |cut: &usize| -> f64 {
            let (left, right) = (
                &order[cut.saturating_sub(usual)..*cut],
                &order[*cut..order.len().min(cut + usual)],
            );
            left.iter()
                .flat_map(|&a| right.iter().map(move |&b| problem.links_of(a)[b as usize]))
                .sum()
        };
        let (mut members, mut start) = (vec![], 0);
        while start < order.len() {
            control.check()?;
            let cuts =
                (start + usual / 2..=start + usual + usual / 2).filter(|&cut| cut < order.len());
            let end = cuts
                .map(|cut| (across(&cut), cut))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(order.len(), |x| x.1);
            members.push(order[start..end].to_vec());
            start = end;
        }
        let (count, mut stretch_of) = (members.len(), vec![0; order.len()]);
        for (stretch, own) in members.iter().enumerate() {
            own.iter().for_each(|&facility| stretch_of[facility as usize] = stretch);
        }
        let mut flows = vec![0.0; count * count];
        for (facility, links) in problem.links().rows().enumerate() {
            links.for_each(|(other, link)| {
                flows[stretch_of[facility] * count + stretch_of[other]] += link / 2.0
            });
        }
        let lengths =
            members.iter().map(|own| own.iter().map(|&x| problem.length(x)).sum()).collect();
        // A stretch at an end stays there, if a facility must.
        let end =
            |bound: &[u32], stretch: usize| Vec::from_iter(bound.first().map(|_| stretch as u32));
        let rules = Rules {
            first: end(&problem.rules.first, 0),
            last: end(&problem.rules.last, count - 1),
            fixed: vec![],
        };
        Ok(Self { members, problem: Problem::new(&flows, lengths, (1, 0.0), rules, control)? })
    }

    /// The facilities, with their stretches in this order, and each the way round that costs less.
    pub fn expanded(&self, whole: &Problem, order: &[u32]) -> Vec<u32> {
        let mut ranks = vec![0; whole.count()];
        for (rank, &stretch) in order.iter().enumerate() {
            self.members[stretch as usize].iter().for_each(|&x| ranks[x as usize] = rank as i32);
        }
        let turned = |&stretch: &u32| {
            let mut own = self.members[stretch as usize].clone();
            let (mut arm, mut moment) = (-self.problem.length(stretch), 0.0);
            for facility in own.iter().map(|&x| x as usize) {
                let side = |(other, link): (usize, f64)| {
                    link * f64::from((ranks[other] - ranks[facility]).signum())
                };
                moment += (arm + whole.lengths[facility])
                    * whole.links().row(facility).map(side).sum::<f64>();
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
