//! The sum of flow times distance, updated as some of the centres move.

use crate::blocks::scaled::ScaledInstance;
use crate::blocks::tuning::*;
use crate::common::lanes::{LANES, Lanes, floats_mut};

pub struct FlowCost<'a> {
    instance: &'a ScaledInstance<'a>,
    /// The x and y of all centres, before the move and after it.
    kept: [Vec<Lanes>; 2],
    tried: [Vec<Lanes>; 2],
    /// This is 0.5 for a facility that has moved and 1 for the others, since a link between two
    /// that have moved is met twice.
    shares: Vec<Lanes>,
    moved: Vec<u16>,
    is_sparse: bool,
    pub total: f32,
    /// Estimated cycles spent.
    pub work: usize,
}

impl<'a> FlowCost<'a> {
    /// All centres begin at the origin.
    pub fn new(instance: &'a ScaledInstance<'a>) -> Self {
        let (problem, n) = (&instance.problem, instance.problem.count());
        let vectors = |value: f32| vec![Lanes::splat(value); n.div_ceil(LANES)];
        Self {
            instance,
            kept: [vectors(0.0), vectors(0.0)],
            tried: [vectors(0.0), vectors(0.0)],
            shares: vectors(1.0),
            moved: Vec::with_capacity(n),
            is_sparse: (problem.links.len() as f64) < SPARSE_DENSITY * (n * n / 2) as f64,
            total: 0.0,
            work: 0,
        }
    }

    #[inline(always)]
    pub fn try_centre(&mut self, facility: usize, [x, y]: [f64; 2]) {
        floats_mut(&mut self.tried[0])[facility] = x as f32;
        floats_mut(&mut self.tried[1])[facility] = y as f32;
        self.moved.push(facility as u16);
    }

    /// The total if the centres that are being tried were kept.
    #[inline(always)]
    pub fn tried_total<const EUCLIDEAN: bool>(&mut self) -> f32 {
        let (n, stride) = (self.instance.total_flows.len(), self.shares.len());
        if !self.is_sparse && 4 * self.moved.len() > n {
            self.work += n * (stride + 3) * 3 / 2;
            return self.whole::<EUCLIDEAN>();
        }
        self.moved.iter().for_each(|&x| floats_mut(&mut self.shares)[usize::from(x)] = 0.5);
        let change = if self.is_sparse {
            self.work += self.moved.len() * (10 + 12 * self.instance.problem.links.len() / n);
            self.change_by_lists::<EUCLIDEAN>()
        } else {
            self.work += self.moved.len() * (5 * stride + 8);
            self.change_by_rows::<EUCLIDEAN>()
        };
        self.moved.iter().for_each(|&x| floats_mut(&mut self.shares)[usize::from(x)] = 1.0);
        self.total + change
    }

    #[inline(always)]
    pub fn keep(&mut self, total: f32) {
        self.total = total;
        copy_moved(&mut self.moved, &self.tried, &mut self.kept);
    }

    #[inline(always)]
    pub fn undo(&mut self) {
        copy_moved(&mut self.moved, &self.kept, &mut self.tried);
    }

    #[inline(always)]
    fn whole<const EUCLIDEAN: bool>(&self) -> f32 {
        let [xs, ys] = &self.tried;
        let (mut apart, mut together) = (Lanes::ZERO, Lanes::ZERO);
        for facility in 0..self.instance.total_flows.len() {
            let (group, flows) = (facility / LANES, self.instance.flows_of(facility));
            let [x, y] = splat(&self.tried, facility);
            for ((&flow, &other_x), &other_y) in flows[..group].iter().zip(xs).zip(ys) {
                apart = apart + flow * Lanes::length::<EUCLIDEAN>(other_x - x, other_y - y);
            }
            together =
                together + flows[group] * Lanes::length::<EUCLIDEAN>(xs[group] - x, ys[group] - y);
        }
        // Links within one vector are met from both ends.
        (apart + together * Lanes::splat(0.5)).sum()
    }

    #[inline(always)]
    fn change_by_rows<const EUCLIDEAN: bool>(&self) -> f32 {
        let stride = self.shares.len();
        let [old_xs, old_ys] = [&self.kept[0][..stride], &self.kept[1][..stride]];
        let [xs, ys] = [&self.tried[0][..stride], &self.tried[1][..stride]];
        let mut sum = Lanes::ZERO;
        for facility in self.moved.iter().map(|&facility| usize::from(facility)) {
            let ([old_x, old_y], [x, y]) =
                (splat(&self.kept, facility), splat(&self.tried, facility));
            let flows = &self.instance.flows_of(facility)[..stride];
            for k in 0..stride {
                let before = Lanes::length::<EUCLIDEAN>(old_xs[k] - old_x, old_ys[k] - old_y);
                let after = Lanes::length::<EUCLIDEAN>(xs[k] - x, ys[k] - y);
                sum = sum + flows[k] * self.shares[k] * (after - before);
            }
        }
        sum.sum()
    }

    #[inline(always)]
    fn change_by_lists<const EUCLIDEAN: bool>(&self) -> f32 {
        let length = |centres: &[Vec<Lanes>; 2], from: usize, to: usize| {
            let x = at(&centres[0], from) - at(&centres[0], to);
            let y = at(&centres[1], from) - at(&centres[1], to);
            if EUCLIDEAN { (x * x + y * y).sqrt() } else { x.abs() + y.abs() }
        };
        let mut sum = 0.0;
        for from in self.moved.iter().map(|&facility| usize::from(facility)) {
            for &(to, flow) in &self.instance.links[from] {
                let change =
                    length(&self.tried, from, to.into()) - length(&self.kept, from, to.into());
                sum += flow * at(&self.shares, to.into()) * change;
            }
        }
        sum
    }
}

#[inline(always)]
fn at(vectors: &[Lanes], index: usize) -> f32 {
    bytemuck::cast_slice(vectors)[index]
}

#[inline(always)]
fn splat(centres: &[Vec<Lanes>; 2], facility: usize) -> [Lanes; 2] {
    [Lanes::splat(at(&centres[0], facility)), Lanes::splat(at(&centres[1], facility))]
}

#[inline(always)]
fn copy_moved(moved: &mut Vec<u16>, from: &[Vec<Lanes>; 2], to: &mut [Vec<Lanes>; 2]) {
    for (from, to) in from.iter().zip(to) {
        if from.len() <= moved.len() {
            to.copy_from_slice(from);
        } else {
            moved.iter().for_each(|&x| floats_mut(to)[usize::from(x)] = at(from, x.into()));
        }
    }
    moved.clear();
}
