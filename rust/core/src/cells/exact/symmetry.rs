//! Automorphisms: renumberings of the locations, or of the facilities, that change no cost.
//!
//! They are found from the matrices, so they cover grids, rings, cubes and equal machines alike.

use std::collections::HashMap;

use crate::cells::problem::Problem;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::value::Value;

/// Facilities or locations, and the entries between them.
pub struct Symmetry {
    size: usize,
    entries: Vec<u64>,
    /// No automorphism maps an item to one of another colour.
    colours: Vec<u32>,
}

impl Symmetry {
    /// Returns the symmetry of the facilities, and that of the locations.
    pub fn of<T: Value>(problem: &Problem<T>, control: &Control) -> Result<[Self; 2], Stopped> {
        let (n, m) = (problem.facilities(), problem.locations);
        if m > MAX_SYMMETRY_LOCATIONS {
            return Ok([0; 2].map(|size| Self { size, entries: vec![], colours: vec![] }));
        }
        let linear = |i: usize| {
            let costs = problem.linear_costs(i).enumerate();
            costs.map(|(at, cost)| problem.allows(i, at).then_some(bytemuck::cast(cost))).collect()
        };
        let linear: Vec<Vec<Option<u64>>> = (0..n).map(linear).collect();
        let by_location = |at: usize| linear.iter().map(|row| row[at]).collect();
        Ok([
            Self::new(n, |i, j| problem.flows.get(i, j), |i| linear[i].clone(), control)?,
            Self::new(m, |a, b| problem.distance(a, b), by_location, control)?,
        ])
    }

    fn new<T: Value>(
        size: usize,
        entry: impl Fn(usize, usize) -> T,
        linear: impl Fn(usize) -> Vec<Option<u64>>,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let bits = |a, b| bytemuck::cast::<T, u64>(if a == b { T::ZERO } else { entry(a, b) });
        let entries = memory::matrix([size; 2], bits, control)?;
        let (mut palette, mut colours) = (HashMap::new(), Vec::new());
        for (item, row) in entries.chunks(size).enumerate() {
            let mut sorted = row.to_vec();
            sorted.sort_unstable();
            let next = palette.len() as u32;
            colours.push(*palette.entry((sorted, linear(item))).or_insert(next));
        }
        Ok(Self { size, entries, colours })
    }

    /// For each free item, whether an automorphism that fixes all placed items maps an earlier free
    /// item to it. Also returns the estimated cycles spent.
    pub fn redundant(&self, free: &[u16]) -> (Vec<bool>, f64) {
        let mut redundant = vec![false; free.len()];
        if self.size == 0 {
            return (redundant, 0.0);
        }
        let free: Vec<usize> = free.iter().map(|&item| usize::from(item)).collect();
        let kept = (0..self.size).filter(|item| free.binary_search(item).is_err());
        let mut search = Search { symmetry: self, free: &free, pairs: Vec::new(), tries: 0 };
        search.pairs.extend(kept.map(|item| (item, item)));
        let mut tries = 0;
        for later in 1..free.len() {
            redundant[later] = (0..later).filter(|&earlier| !redundant[earlier]).any(|earlier| {
                tries += std::mem::take(&mut search.tries);
                search.extends_to(free[earlier], free[later])
            });
        }
        (redundant, (tries * (10 + self.size)) as f64)
    }
}

/// A backtracking search for one automorphism.
struct Search<'a> {
    symmetry: &'a Symmetry,
    free: &'a [usize],
    /// The renumbering so far.
    pairs: Vec<(usize, usize)>,
    tries: usize,
}

impl Search<'_> {
    /// Whether the renumbering can be completed with `from` becoming `to`.
    fn extends_to(&mut self, from: usize, to: usize) -> bool {
        let Symmetry { size, entries, colours } = self.symmetry;
        let entry = |a: usize, b: usize| entries[a * size + b];
        let fits = |&(a, b): &(usize, usize)| {
            b != to && entry(from, a) == entry(to, b) && entry(a, from) == entry(b, to)
        };
        self.tries += 1;
        let may_fit = self.tries <= MAX_SYMMETRY_TRIES && colours[from] == colours[to];
        if !may_fit || !self.pairs.iter().all(fits) {
            return false;
        }
        self.pairs.push((from, to));
        let free = self.free;
        let next = free.iter().find(|&&item| self.pairs.iter().all(|pair| pair.0 != item));
        // Most renumberings leave most items alone.
        let extends = next.is_none_or(|&next| {
            let others = free.iter().copied().filter(|&image| image != next);
            std::iter::once(next).chain(others).any(|image| self.extends_to(next, image))
        });
        self.pairs.pop();
        extends
    }
}
