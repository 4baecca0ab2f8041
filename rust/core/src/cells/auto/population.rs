//! Crossover and survivor selection. Both treat mirror images of a layout as the same layout.

use super::local_search::LocalSearch;
use super::runner::Member;
use crate::cells::layout::{Layout, hamming_distance};
use crate::cells::tuning::*;
use crate::common::random::Stream;
use crate::common::value::{Value, ascending};

const NONE: u32 = u32::MAX;

pub struct Genetics<'a, T> {
    local: &'a LocalSearch<'a, T>,
    /// The floor's reflections and rotations that change no cost, as permutations of locations.
    symmetries: Vec<Layout>,
}

impl<'a, T: Value> Genetics<'a, T> {
    pub fn new(local: &'a LocalSearch<T>) -> Self {
        let axes = local.problem.axes.as_ref().filter(|_| local.problem.is_purely_quadratic());
        Self { local, symmetries: axes.map(|axes| axes.symmetries()).unwrap_or_default() }
    }

    /// The layout, followed by its reflections and rotations.
    fn images(&self, layout: &[u32]) -> Vec<Layout> {
        let image = |map: &Layout| layout.iter().map(|&at| map[at as usize]).collect();
        std::iter::once(layout.to_vec()).chain(self.symmetries.iter().map(image)).collect()
    }

    /// Cohesive crossover, after Drezner (2003): the child takes one region of the floor from the
    /// mother and, as far as it fits, the rest from the image of the father that is nearest to her.
    pub fn cross(&self, mother: &[u32], father: &[u32], stream: &mut Stream) -> Layout {
        let LocalSearch { problem, nearness, strategy, .. } = self.local;
        let m = problem.locations;
        let shift = |image: &Layout| -> f64 {
            let moves = mother.iter().zip(image);
            moves.map(|(&a, &b)| problem.distance(a as usize, b as usize).to_f64()).sum()
        };
        let shifted = self.images(father).into_iter().map(|image| (shift(&image), image));
        let father =
            shifted.min_by(|a, b| ascending(&a.0, &b.0)).map_or_else(Vec::new, |best| best.1);
        let centre = mother[stream.below(mother.len())] as usize;
        let mut inside = vec![false; m];
        inside[centre] = true;
        let mut size = m / 2;
        if strategy.clustered {
            let share = 0.5 - CROSSOVER_RANGE * stream.unit();
            size = nearness.cluster_size(centre, (m as f64 * share) as usize);
        }
        nearness.nearest(centre, size).into_iter().for_each(|at| inside[at] = true);
        let mut child = vec![NONE; mother.len()];
        let mut vacant = vec![true; m];
        let order = Vec::from_iter(stream.permutation(mother.len()).iter().map(|&x| x as usize));
        let choices =
            [(mother, Some(true)), (&father[..], Some(false)), (mother, None), (&father[..], None)];
        for (parent, side) in choices {
            for &facility in &order {
                let at = parent[facility] as usize;
                if child[facility] == NONE && vacant[at] && side.is_none_or(|x| x == inside[at]) {
                    (child[facility], vacant[at]) = (at as u32, false);
                }
            }
        }
        // Each remaining facility takes the empty location nearest to where the mother has it.
        let mut vacancies: Vec<usize> = (0..m).filter(|&at| vacant[at]).collect();
        for facility in order {
            if child[facility] == NONE {
                let distances = problem.distances_from(mother[facility] as usize);
                let nearest = (0..vacancies.len())
                    .min_by(|&a, &b| ascending(&distances[vacancies[a]], &distances[vacancies[b]]));
                child[facility] = vacancies.swap_remove(nearest.unwrap_or(0)) as u32;
            }
        }
        child
    }

    /// Selects `count` survivors, one by one. Each is the cheapest that differs from all earlier
    /// ones in more than `spacing` facilities or, if there is none, the one that differs most.
    pub fn select(
        &self,
        mut candidates: Vec<Member<T>>,
        count: usize,
        spacing: usize,
    ) -> Vec<Member<T>> {
        candidates.sort_by(|a, b| ascending(&a.cost, &b.cost));
        let mut waiting: Vec<(Member<T>, usize)> =
            candidates.into_iter().map(|c| (c, usize::MAX)).collect();
        let mut kept = Vec::new();
        while kept.len() < count && !waiting.is_empty() {
            let most_different = || (0..waiting.len()).rev().max_by_key(|&k| waiting[k].1);
            let next = waiting.iter().position(|entry| entry.1 > spacing).or_else(most_different);
            let (member, _) = waiting.remove(next.unwrap_or(0));
            for image in self.images(&member.layout) {
                for (other, difference) in &mut waiting {
                    *difference = hamming_distance(&image, &other.layout).min(*difference);
                }
            }
            kept.push(member);
        }
        kept
    }
}
