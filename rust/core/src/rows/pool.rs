//! The elite pool: the best layouts so far, kept apart from each other.

use super::problem::{Layout, Problem};
use super::tuning::*;
use crate::common::order::sorted_by;
use crate::common::random::Stream;

#[derive(Clone)]
pub struct Solution {
    pub layout: Layout,
    pub cost: f64,
    /// Each facility's centre, as a share of the longest row.
    centres: Vec<f64>,
}

impl Solution {
    /// Evaluates a layout, after [`Problem::oriented`] has turned it.
    pub fn of(problem: &Problem, layout: Layout) -> Self {
        Self::unoriented(problem, problem.oriented(&layout).unwrap_or(layout))
    }

    pub fn unoriented(problem: &Problem, layout: Layout) -> Self {
        let length = |row: &Vec<u32>| row.iter().map(|&x| problem.lengths[x as usize]).sum::<f64>();
        let longest = layout.iter().map(length).fold(0.0, f64::max);
        let centres = problem.places(&layout).iter().map(|place| place.1 / longest).collect();
        Self { cost: problem.cost(&layout), layout, centres }
    }

    /// The mean distance between a facility's centres in the two layouts, and with one mirrored.
    fn distances(&self, other: &Self) -> [f64; 2] {
        let pairs = self.centres.iter().zip(&other.centres);
        let sums = pairs.fold([0.0; 2], |sums, (a, b)| {
            [sums[0] + (a - b).abs(), sums[1] + (a + b - 1.0).abs()]
        });
        sums.map(|sum| sum / self.centres.len() as f64)
    }

    /// Crossover: an order with one part as in this layout, and the rest as in the other.
    pub fn crossed(&self, other: &Self, stream: &mut Stream) -> Vec<u32> {
        let ([straight, mirrored], middle) = (self.distances(other), stream.unit());
        let centre = |(&own, &theirs): (&f64, &f64)| match (own - middle).abs() < CROSSOVER_REACH {
            true => own,
            false if mirrored < straight => 1.0 - theirs,
            false => theirs,
        };
        let centres: Vec<f64> = self.centres.iter().zip(&other.centres).map(centre).collect();
        sorted_by(0..centres.len() as u32, |x| centres[x as usize])
    }
}

/// The layouts, with the cheapest first.
pub struct Pool(pub Vec<Solution>);

impl Pool {
    /// Draws a layout by a binary tournament.
    pub fn any(&self, stream: &mut Stream) -> &Solution {
        &self.0[stream.below(self.0.len()).min(stream.below(self.0.len()))]
    }

    pub fn offer(&mut self, solution: Solution) {
        let is_near = |other: &Solution| solution.distances(other)[0] < POOL_SPACING;
        if self.0.iter().all(|other| solution.cost <= other.cost || !is_near(other)) {
            self.0.retain(|other| !is_near(other));
            self.0.insert(self.0.partition_point(|other| other.cost < solution.cost), solution);
            self.0.truncate(POOL_SIZE);
        }
    }
}
