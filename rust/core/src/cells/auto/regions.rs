//! Divides the floor into regions that keep most of a layout's cost inside them.

use crate::cells::problem::Problem;
use crate::cells::searches::nearness::Nearness;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;

const NONE: usize = usize::MAX;

/// A set of facilities or locations, in ascending order.
pub type Group = Vec<usize>;

/// The facilities that stand in a region.
pub fn occupants(region: &Group, layout: &[u32]) -> Group {
    (0..layout.len()).filter(|&i| region.binary_search(&(layout[i] as usize)).is_ok()).collect()
}

/// A partition of the floor into clusters of nearby locations, which are merged into regions.
pub struct Clusters {
    /// Each location's cluster.
    of: Vec<usize>,
    count: usize,
}

impl Clusters {
    /// Returns a partition for each cluster size that gives one, from large clusters to small.
    pub fn at_each_scale<T: Value>(
        nearness: &Nearness<T>,
        control: &Control,
    ) -> Result<Vec<Self>, Stopped> {
        let m = nearness.problem.locations;
        let (mut scales, mut target_size) = (Vec::<Self>::new(), m / MIN_REGIONS);
        while target_size >= MIN_CLUSTER_SIZE.max(m / MAX_CLUSTERS) {
            control.check()?;
            let found = Self::of_size(nearness, target_size);
            let fewest = scales.last().map_or(MIN_REGIONS, |last| last.count + 1);
            scales.extend(found.filter(|found| found.count >= fewest));
            target_size = 2 * target_size / 3;
        }
        Ok(scales)
    }

    /// Divides the floor into clusters of about this size. Returns `None` if two would overlap.
    fn of_size<T: Value>(nearness: &Nearness<T>, target_size: usize) -> Option<Self> {
        let (mut of, mut count) = (vec![NONE; nearness.problem.locations], 0);
        while let Some(centre) = of.iter().position(|&cluster| cluster == NONE) {
            let size = nearness.cluster_size(centre, target_size - 1);
            for at in std::iter::once(centre).chain(nearness.nearest(centre, size)) {
                if std::mem::replace(&mut of[at], count) != NONE {
                    return None;
                }
            }
            count += 1;
        }
        Some(Self { of, count })
    }

    /// The regions, from any of the partitions, with the highest score. The score is the modularity
    /// times the share of the pairs of regions that have room for each other's facilities.
    pub fn best_regions<T: Value>(
        scales: &[Self],
        problem: &Problem<T>,
        layout: &[u32],
    ) -> Option<Vec<Group>> {
        let scored = scales.iter().rev().filter_map(|scale| {
            let (regions, modularity) = scale.regions(problem, layout)?;
            let sizes = |region: &Group| (occupants(region, layout).len(), region.len());
            let sizes: Vec<_> = regions.iter().map(sizes).collect();
            let pairs = (0..sizes.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            let may_trade =
                |&(a, b): &(usize, usize)| sizes[a].0 <= sizes[b].1 && sizes[b].0 <= sizes[a].1;
            let exchangeable =
                pairs.clone().filter(may_trade).count() as f64 / pairs.count() as f64;
            (exchangeable >= MIN_EXCHANGEABLE).then_some((modularity * exchangeable, regions))
        });
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// Merges clusters into regions while that raises the modularity of the cost, by Newman's
    /// greedy method (2004). Returns the regions and their modularity, or `None` if it stays low.
    /// The modularity is Σ (e(r) − a(r)²) over the regions r, where e(r) is the share of the cost
    /// inside r, and a(r) the share of the cost that r's facilities bear.
    fn regions<T: Value>(&self, problem: &Problem<T>, layout: &[u32]) -> Option<(Vec<Group>, f64)> {
        let k = self.count;
        let mut costs = self.cost_shares(problem, layout)?;
        let mut total: Vec<f64> = costs.iter().map(|row| row.iter().sum()).collect();
        let mut region_of: Vec<usize> = (0..k).collect();
        let mut unmerged = region_of.clone();
        loop {
            let pairs = unmerged.iter().flat_map(|&a| unmerged.iter().map(move |&b| (a, b)));
            let gain = |(a, b): (usize, usize)| (costs[a][b] - total[a] * total[b], a, b);
            let best = pairs.filter(|(a, b)| a < b).map(gain).max_by(|x, y| x.0.total_cmp(&y.0));
            let Some((_, kept, merged)) = best.filter(|best| best.0 > 0.0) else { break };
            let row = costs[merged].clone();
            costs[kept].iter_mut().zip(row).for_each(|(sum, share)| *sum += share);
            costs.iter_mut().for_each(|row| row[kept] += row[merged]);
            total[kept] += total[merged];
            region_of.iter_mut().filter(|x| **x == merged).for_each(|x| *x = kept);
            unmerged.retain(|&cluster| cluster != merged);
        }
        let modularity: f64 = unmerged.iter().map(|&a| costs[a][a] - total[a].powi(2)).sum();
        if unmerged.len() < MIN_REGIONS || modularity < MIN_MODULARITY {
            return None;
        }
        let members =
            |r: usize| (0..self.of.len()).filter(|&at| region_of[self.of[at]] == r).collect();
        Some((unmerged.into_iter().map(members).collect(), modularity))
    }

    /// The share of the cost between each two clusters, as a symmetric matrix.
    fn cost_shares<T: Value>(&self, problem: &Problem<T>, layout: &[u32]) -> Option<Vec<Vec<f64>>> {
        let (mut costs, mut whole) = (vec![vec![0.0; self.count]; self.count], 0.0);
        for (facility, &from) in layout.iter().enumerate() {
            let (own, distances) = (self.of[from as usize], problem.distances_from(from as usize));
            for (other, flow) in problem.flows.row(facility) {
                let to = layout[other] as usize;
                let cost = (flow * distances[to]).to_f64().abs();
                costs[own][self.of[to]] += cost;
                costs[self.of[to]][own] += cost;
                whole += 2.0 * cost;
            }
        }
        costs.iter_mut().flatten().for_each(|cost| *cost /= whole);
        (whole > 0.0).then_some(costs)
    }
}
