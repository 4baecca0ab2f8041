//! How near two locations are to each other. Swaps between near ones tend to be cheap.

use crate::cells::kernels::{Dense, Factor};
use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::value::{Value, ascending};

pub struct Nearness<'a, T> {
    pub problem: &'a Problem<T>,
    /// `Σ_l (distance[a][l] - distance[b][l])²` over all other locations `l`. On a rectilinear or
    /// a very large floor, the plain distance is used instead.
    differences: Option<Dense>,
}

impl<'a, T: Value> Nearness<'a, T> {
    pub fn new(problem: &'a Problem<T>, control: &Control) -> Result<Self, Stopped> {
        let m = problem.locations;
        if problem.axes.is_some() || m > PROFILE_LOCATIONS {
            return Ok(Self { problem, differences: None });
        }
        let (shortest, longest) = problem.distance_range;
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
        Factor::Dense(rows).add_product(&columns, &mut differences, control)?;
        let squares: Vec<f32> = (0..m).map(|a| differences.row(a)[a]).collect();
        for (a, b) in (0..m).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let mutual = columns.row(a)[b].powi(2) + columns.row(b)[a].powi(2);
            let total = squares[a] + squares[b] - 2.0 * differences.row(a)[b] - mutual;
            (differences.row_mut(a)[b], differences.row_mut(b)[a]) = (total, total);
        }
        Ok(Self { problem, differences: Some(differences) })
    }

    /// The lower this is, the nearer the two locations are.
    pub fn between(&self, a: usize, b: usize) -> f64 {
        match &self.differences {
            Some(differences) => f64::from(differences.row(a)[b]),
            None => self.problem.distance(a, b).to_f64(),
        }
    }

    /// How many locations around `centre` make up its cluster. The number is near `count`, and ends
    /// where the distance rises most sharply, which is a cluster's edge.
    pub fn cluster_size(&self, centre: usize, count: usize) -> usize {
        let ranked = self.nearest(centre, count + count / 2 + 2);
        let away = |rank: usize| self.between(centre, ranked[rank]);
        let rise = |size: &usize| away(*size) - away(size - 1);
        let sizes = (2 * count / 3).max(1)..ranked.len();
        sizes.max_by(|a, b| rise(a).total_cmp(&rise(b))).unwrap_or(count)
    }

    /// The `count` other locations nearest to `centre`, nearest first.
    pub fn nearest(&self, centre: usize, count: usize) -> Vec<usize> {
        let others = (0..self.problem.locations).filter(|&at| at != centre);
        let mut ranked: Vec<_> = others.map(|at| (self.between(centre, at), at)).collect();
        if count < ranked.len() {
            ranked.select_nth_unstable_by(count, ascending);
            ranked.truncate(count);
        }
        ranked.sort_unstable_by(ascending);
        ranked.into_iter().map(|entry| entry.1).collect()
    }
}
