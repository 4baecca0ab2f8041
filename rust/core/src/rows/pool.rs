//! The best layouts so far, kept apart from each other.

use super::problem::{Layout, Problem};
use crate::common::random::Stream;

const SIZE: usize = 10;
/// Two layouts are one if their centres differ by less than this share of a row, on average.
const NEAR: f64 = 0.01;

#[derive(Clone)]
pub struct Found {
    pub layout: Layout,
    pub cost: f64,
    /// Each facility's centre, as a share of the longest row.
    centres: Vec<f64>,
}

impl Found {
    /// A single row is turned so that its flow runs forwards.
    pub fn of(problem: &Problem, layout: Layout) -> Self {
        Self::as_it_is(problem, problem.forwards(&layout).unwrap_or(layout))
    }

    pub fn as_it_is(problem: &Problem, layout: Layout) -> Self {
        let length = |row: &Vec<u32>| row.iter().map(|&x| problem.lengths[x as usize]).sum::<f64>();
        let longest = layout.iter().map(length).fold(0.0, f64::max);
        let centres = problem.places(&layout).iter().map(|place| place.1 / longest).collect();
        Self { cost: problem.cost(&layout), layout, centres }
    }

    /// The mean way from a centre to the same one in the other layout, and in its mirror image.
    fn distances(&self, other: &Self) -> [f64; 2] {
        let pairs = self.centres.iter().zip(&other.centres);
        let sums = pairs.fold([0.0; 2], |sums, (a, b)| {
            [sums[0] + (a - b).abs(), sums[1] + (a + b - 1.0).abs()]
        });
        sums.map(|sum| sum / self.centres.len() as f64)
    }

    /// An order with a stretch of this layout, and the others where the other layout has them.
    pub fn crossed(&self, other: &Self, stream: &mut Stream) -> Vec<u32> {
        let ([straight, mirrored], middle) = (self.distances(other), stream.unit());
        let centre = |(&own, &theirs): (&f64, &f64)| match (own - middle).abs() < 0.25 {
            true => own,
            false if mirrored < straight => 1.0 - theirs,
            false => theirs,
        };
        let centres: Vec<f64> = self.centres.iter().zip(&other.centres).map(centre).collect();
        let mut order = Vec::from_iter(0..centres.len() as u32);
        order.sort_by(|&a, &b| centres[a as usize].total_cmp(&centres[b as usize]));
        order
    }
}

/// The cheapest first.
pub struct Pool(Vec<Found>);

impl Pool {
    pub fn of(first: Found) -> Self {
        Self(vec![first])
    }

    /// The better ones more often.
    pub fn any(&self, stream: &mut Stream) -> &Found {
        &self.0[stream.below(self.0.len()).min(stream.below(self.0.len()))]
    }

    pub fn offer(&mut self, found: Found) {
        let is_near = |other: &Found| found.distances(other)[0] < NEAR;
        if self.0.iter().all(|other| found.cost <= other.cost || !is_near(other)) {
            self.0.retain(|other| !is_near(other));
            self.0.insert(self.0.partition_point(|other| other.cost < found.cost), found);
            self.0.truncate(SIZE);
        }
    }
}
