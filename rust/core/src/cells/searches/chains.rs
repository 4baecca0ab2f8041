//! Chains of swaps that move a tight group as a whole.
//!
//! One swap tears two groups, so annealing refuses it until it is hot enough to melt them. A chain
//! lets the facilities that the swap hurts most follow, and is judged only at its end.

use crate::cells::kernels::{Dense, Moves};
use crate::cells::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;

/// How many facilities may follow the first two.
const FOLLOWERS: usize = 10;

/// The problem, made symmetric and in units of delta. That is enough to plan a chain.
pub struct Chains {
    /// Has a last row of zeros for the empty locations' stand-in.
    flows: Dense,
    distances: Dense,
}

/// Swaps of locations, no two of which have one in common.
#[derive(Default)]
pub struct Chain {
    swaps: [[usize; 2]; FOLLOWERS / 2 + 1],
    count: usize,
    /// What they are expected to add to the cost.
    pub delta: f64,
    /// Estimated cycles spent on planning.
    pub work: f64,
}

impl Chain {
    pub fn swaps(&self) -> &[[usize; 2]] {
        &self.swaps[..self.count]
    }
}

impl Chains {
    pub fn new<T: Value>(
        problem: &Problem<T>,
        unit: f64,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let (n, m) = (problem.facilities(), problem.locations());
        let (mut flows, mut distances) =
            (Dense::zeros(n + 1, n + 1, control)?, Dense::zeros(m, m, control)?);
        for i in 0..n {
            let links = problem.flows().row(i).chain(problem.inflows().row(i));
            links.for_each(|(j, flow)| flows.row_mut(i)[j] += (flow.to_f64() / unit) as f32);
        }
        for (a, b) in (0..m).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let there = problem.distances_from(a)[b].to_f64();
            let back = if problem.symmetric_distances() {
                there
            } else {
                problem.distances_from(b)[a].to_f64()
            };
            let mean = ((there + back) / 2.0) as f32;
            (distances.row_mut(a)[b], distances.row_mut(b)[a]) = (mean, mean);
        }
        Ok(Self { flows, distances })
    }

    /// The cheapest chain that begins with this swap, whose own delta is given.
    pub fn plan(&self, moves: &impl Moves, first: [usize; 2], delta: f64) -> Chain {
        let (occupancy, probe) = (moves.occupancy(), moves.probe());
        let layout = occupancy.layout();
        let (followers, count) =
            self.most_hurt(layout, occupancy.occupants(first[0], first[1]), first);
        let places = followers.map(|facility| layout[facility] as usize);
        let work = 5.0 * layout.len() as f64 + 25.0 * (count * count) as f64 + 200.0;
        let mut chain = Chain { count: 1, delta, work, ..Chain::default() };
        chain.swaps[0] = first;
        let mut pairs = [(0u8, 0u8, 0f32); FOLLOWERS * (FOLLOWERS - 1) / 2];
        let mut open = 0;
        for (u, v) in (0..count).flat_map(|u| (0..u).map(move |v| (u, v))) {
            pairs[open] = (u as u8, v as u8, probe(places[u], places[v]).to_f64() as f32);
            open += usize::from(occupancy.permits(places[u], places[v]));
        }
        let (mut total, mut length) = (delta, 1);
        while open > 0 {
            let [x, y] = chain.swaps[length - 1];
            let (r, s) = occupancy.occupants(x, y);
            let (of_r, of_s) = (self.flows.row(r), self.flows.row(s));
            let (from_x, from_y) = (self.distances.row(x), self.distances.row(y));
            let flow = followers.map(|j| of_r[j] - of_s[j]);
            let distance = places.map(|at| from_y[at] - from_x[at]);
            let mut best = (0, 0, f32::INFINITY);
            for pair in &mut pairs[..open] {
                let (u, v) = (usize::from(pair.0), usize::from(pair.1));
                pair.2 += (flow[u] - flow[v]) * (distance[v] - distance[u]);
                best = if pair.2 < best.2 { *pair } else { best };
            }
            chain.swaps[length] = [best.0, best.1].map(|follower| places[usize::from(follower)]);
            (total, length) = (total + f64::from(best.2), length + 1);
            if total < chain.delta {
                (chain.delta, chain.count) = (total, length);
            }
            let (taken, listed) = (1u32 << best.0 | 1 << best.1, std::mem::take(&mut open));
            if best.2 == f32::INFINITY {
                break;
            }
            for index in 0..listed {
                let pair = pairs[index];
                pairs[open] = pair;
                open += usize::from(taken & (1 << pair.0 | 1 << pair.1) == 0);
            }
        }
        chain
    }

    /// The facilities whose links to `r` and `s` cost the most more when those trade places.
    fn most_hurt(
        &self,
        layout: &[u32],
        (r, s): (usize, usize),
        [x, y]: [usize; 2],
    ) -> ([usize; FOLLOWERS], usize) {
        let (from_x, from_y) = (self.distances.row(x), self.distances.row(y));
        let (mut hurts, mut followers) = ([0f32; FOLLOWERS], [0; FOLLOWERS]);
        let flows = self.flows.row(r).iter().zip(self.flows.row(s));
        for (facility, (&at, (of_r, of_s))) in layout.iter().zip(flows).enumerate() {
            let hurt = (of_r - of_s) * (from_y[at as usize] - from_x[at as usize]);
            if hurt > hurts[FOLLOWERS - 1] && facility != r && facility != s {
                let mut rank = FOLLOWERS - 1;
                while rank > 0 && hurts[rank - 1] < hurt {
                    (hurts[rank], followers[rank]) = (hurts[rank - 1], followers[rank - 1]);
                    rank -= 1;
                }
                (hurts[rank], followers[rank]) = (hurt, facility);
            }
        }
        (followers, hurts.iter().take_while(|&&hurt| hurt > 0.0).count())
    }
}
