//! The swap neighbourhood: the pairs of locations that annealing proposes, in tiers from near to
//! far.

use std::ops::Range;

use crate::cells::kernels::{Dense, Factor};
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::random::Stream;
use crate::common::simd::Level;
use crate::common::value::{Value, ascending};

/// A floor with more locations than this counts as mostly empty: most pairs would hold no facility.
pub fn mostly_empty_limit(facilities: usize) -> usize {
    (3 * facilities).max(64)
}

pub struct Neighbourhood {
    pub pairs: Vec<[u16; 2]>,
    /// The ranges of `pairs` that are about equally far apart.
    pub tiers: Vec<Range<usize>>,
    /// Whether every pair is listed.
    pub is_complete: bool,
    /// Each facility's equivalence class. Facilities of one class have the same flows, so swapping
    /// them changes nothing. The last entry is for the dummy facility on empty locations.
    pub classes: Vec<u32>,
    /// Each location's nearest others, if the floor is mostly empty. There are then no `pairs`.
    pub neighbours: Vec<[u16; NEIGHBOURS]>,
    dissimilarity: Dissimilarity,
}

/// A measure of how different two locations are. Swaps between similar ones tend to be cheap.
enum Dissimilarity {
    Distance,
    /// `Σ_l (distance[a][l] - distance[b][l])²` over all other locations `l`.
    Profile(Dense),
}

impl Dissimilarity {
    fn new<T: Value>(
        problem: &Problem<T>,
        level: Level,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let m = problem.locations();
        if problem.axes().is_some() || m > PROFILE_LOCATIONS {
            return Ok(Self::Distance);
        }
        let (shortest, longest) = problem.distance_range();
        let middle = shortest.to_f64() / 2.0 + longest.to_f64() / 2.0;
        let scale = 1.0 / (longest.to_f64() - shortest.to_f64()).max(f64::MIN_POSITIVE);
        let square = || Dense::zeros(m, m, control);
        let (mut rows, mut columns, mut differences) = (square()?, square()?, square()?);
        for a in 0..m {
            let entries = rows.row_mut(a).iter_mut().zip(problem.distances_from(a));
            entries.for_each(|(to, distance)| *to = ((distance.to_f64() - middle) * scale) as f32);
            rows.row_mut(a)[a] = 0.0;
        }
        columns.set_transposed(&rows);
        Factor::Dense(rows).add_product(&columns, &mut differences, level, control)?;
        let squares: Vec<f32> = (0..m).map(|a| differences.row(a)[a]).collect();
        for (a, b) in (0..m).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let mutual = columns.row(a)[b].powi(2) + columns.row(b)[a].powi(2);
            let total = squares[a] + squares[b] - 2.0 * differences.row(a)[b] - mutual;
            (differences.row_mut(a)[b], differences.row_mut(b)[a]) = (total, total);
        }
        Ok(Self::Profile(differences))
    }

    fn between<T: Value>(&self, problem: &Problem<T>, a: usize, b: usize) -> f64 {
        match self {
            Self::Distance => problem.distance(a, b).to_f64(),
            Self::Profile(differences) => f64::from(differences.row(a)[b]),
        }
    }
}

impl Neighbourhood {
    pub fn new<T: Value>(
        problem: &Problem<T>,
        level: Level,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let m = problem.locations();
        let mut this = Self {
            pairs: Vec::new(),
            tiers: Vec::new(),
            neighbours: Vec::new(),
            is_complete: m <= ALL_PAIRS_LOCATIONS,
            classes: classes(problem),
            dissimilarity: Dissimilarity::new(problem, level, control)?,
        };
        if m > mostly_empty_limit(problem.facilities()) {
            for at in 0..m {
                control.check_at(at)?;
                let nearest = this.nearest(problem, at, NEIGHBOURS);
                this.neighbours.push(std::array::from_fn(|rank| nearest[rank] as u16));
            }
            return Ok(this);
        }
        let mut stream = Stream::new(0, 0);
        // Sorting by the offset along one axis keeps the separable kernel's branches predictable.
        let offset = |a: usize, b: usize| {
            problem.axes().map_or(0, |x| x.lines[a][0].abs_diff(x.lines[b][0]))
        };
        let mut keyed = Vec::new();
        for a in 0..m {
            control.check_at(a)?;
            let partners: Vec<usize> = if this.is_complete {
                (a + 1..m).collect()
            } else {
                let random = (0..NEAR_PARTNERS / 2).map(|_| stream.other_than(a, m));
                this.nearest(problem, a, NEAR_PARTNERS)
                    .into_iter()
                    .filter(|&b| b > a)
                    .chain(random)
                    .collect()
            };
            memory::reserve(&mut keyed, partners.len(), control)?;
            for b in partners {
                let key = this.apart(problem, a, b);
                keyed.push((key, offset(a, b), [a as u16, b as u16]));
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

    /// How unlike two different locations are.
    pub fn apart<T: Value>(&self, problem: &Problem<T>, a: usize, b: usize) -> f64 {
        self.dissimilarity.between(problem, a, b)
    }

    /// How many locations around `centre` make up its cluster. The number is near `count`, and ends
    /// where the distance rises most sharply, which is a cluster's edge.
    pub fn cluster_size<T: Value>(
        &self,
        problem: &Problem<T>,
        centre: usize,
        count: usize,
    ) -> usize {
        let ranked = self.nearest(problem, centre, count + count / 2 + 2);
        let away = |rank: usize| self.apart(problem, centre, ranked[rank]);
        let rise = |size: &usize| away(*size) - away(size - 1);
        let sizes = (2 * count / 3).max(1)..ranked.len();
        sizes.max_by(|a, b| rise(a).total_cmp(&rise(b))).unwrap_or(count)
    }

    /// The `count` other locations nearest to `centre`, nearest first.
    pub fn nearest<T: Value>(
        &self,
        problem: &Problem<T>,
        centre: usize,
        count: usize,
    ) -> Vec<usize> {
        let others = (0..problem.locations()).filter(|&at| at != centre);
        let mut ranked: Vec<_> = others.map(|at| (self.apart(problem, centre, at), at)).collect();
        if count < ranked.len() {
            ranked.select_nth_unstable_by(count, ascending);
            ranked.truncate(count);
        }
        ranked.sort_unstable_by(ascending);
        ranked.into_iter().map(|entry| entry.1).collect()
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
        [problem.flows(), problem.inflows()]
            .iter()
            .all(|flows| flows.row(r).filter(others).eq(flows.row(s).filter(others)))
            && problem.flows().get(r, s) == problem.flows().get(s, r)
    };
    for s in 0..n {
        if problem.flows().row(s).chain(problem.inflows().row(s)).next().is_none() {
            classes[s] = n as u32;
        } else if n <= ALL_PAIRS_LOCATIONS {
            classes[s] =
                (0..s).find(|&r| classes[r] == r as u32 && alike(r, s)).unwrap_or(s) as u32;
        }
    }
    classes
}
