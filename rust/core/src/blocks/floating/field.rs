//! Every rectangle in the hall, laid out for a vector pass over all of them.

use crate::blocks::bodies::{Body, FAR, Group, Meeting};
use crate::blocks::geometry::Rect;
use crate::blocks::lanes::{LANES, Lanes, floats_mut};
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::memory;

/// What an overlap's depth costs at first, for each unit of the lighter one's pull.
const FIRST_WEIGHT: f32 = 0.41;
/// A facility with no flows pushes as if it had this pull.
const LEAST_PULL: f32 = 1.0;
const EDGE: f32 = 0.09;
const MOST_WEIGHT: f32 = 1e4;

/// The facilities come first, and then the blocked areas.
pub struct Field<'a> {
    workshop: &'a Workshop<'a>,
    pub bodies: Vec<Body>,
    groups: Vec<Group>,
    /// For each facility, what a unit of overlap with each body costs.
    weights: Vec<Lanes>,
    /// The least that a body's overlaps cost.
    pulls: Vec<Lanes>,
    k: f32,
}

impl<'a> Field<'a> {
    pub fn new(workshop: &'a Workshop<'a>, layout: &[Rect]) -> Result<Self, Stopped> {
        let margin = workshop.problem.clearance / 2.0;
        let facilities = layout.iter().map(|rect| rect.grown(margin));
        let blocked = workshop.problem.extended_blocked().map(|rect| rect.grown(-margin));
        let bodies: Vec<Body> = facilities.chain(blocked).map(|rect| Body::of(&rect)).collect();
        let stride = bodies.len().div_ceil(LANES);
        let mut pulls = vec![Lanes::splat(FAR); stride];
        for &facility in &workshop.movable {
            floats_mut(&mut pulls)[facility] =
                FIRST_WEIGHT * (workshop.pulls[facility] + LEAST_PULL);
        }
        let weights = memory::zeros(layout.len() * stride, workshop.control)?;
        let mut field =
            Self { workshop, groups: Group::all_of(&bodies), bodies, weights, pulls, k: EDGE };
        field.reweigh(1.0, 1.0, 1.0);
        Ok(field)
    }

    /// Vectors in one pass.
    pub fn stride(&self) -> usize {
        self.groups.len()
    }

    #[inline(always)]
    pub fn put(&mut self, index: usize, body: Body) {
        self.bodies[index] = body;
        Group::put(&mut self.groups, index, &body);
    }

    /// What a facility's flows and overlaps would cost if it were this body.
    #[inline(always)]
    pub fn energy<const EUCLIDEAN: bool>(&self, facility: usize, body: &Body) -> f32 {
        let flows = self.workshop.flows_of(facility);
        let weights = &self.weights[facility * self.stride()..][..self.stride()];
        let mut sum = Lanes::ZERO;
        for ((group, &weight), &flow) in self.groups.iter().zip(weights).zip(flows) {
            let Meeting { apart: [x, y], depth, breadth } = group.meet(body);
            sum = sum
                + (flow * Lanes::length::<EUCLIDEAN>(x, y)
                    + (weight * depth) * (breadth + Lanes::splat(self.k)));
        }
        for (group, &weight) in self.groups.iter().zip(weights).skip(flows.len()) {
            let Meeting { depth, breadth, .. } = group.meet(body);
            sum = sum + (weight * depth) * (breadth + Lanes::splat(self.k));
        }
        sum.sum()
    }

    /// Whether any overlap is deeper than this.
    pub fn has_overlap(&self, depth: f32) -> bool {
        self.workshop.movable.iter().any(|&facility| {
            let depths =
                self.groups.iter().flat_map(|group| group.meet(&self.bodies[facility]).depth.0);
            depths.enumerate().any(|(other, own)| own > depth && other != facility)
        })
    }

    /// Raises the weights of the pairs that overlap, and lets the others sink towards their least
    /// times `floor`.
    #[inline(always)]
    pub fn reweigh(&mut self, rise: f32, fall: f32, floor: f32) {
        let stride = self.stride();
        for &facility in &self.workshop.movable {
            let own = Lanes::splat(self.pulls[facility / LANES].0[facility % LANES]);
            let (body, weights) =
                (self.bodies[facility], &mut self.weights[facility * stride..][..stride]);
            for ((group, weight), &pull) in self.groups.iter().zip(&mut *weights).zip(&self.pulls) {
                let factor =
                    group.meet(&body).depth.if_positive(Lanes::splat(rise), Lanes::splat(fall));
                let least = own.min(pull) * Lanes::splat(floor);
                *weight = (*weight * factor).min(Lanes::splat(MOST_WEIGHT)).max(least);
            }
            floats_mut(weights)[facility] = 0.0;
        }
    }
}
