//! Every rectangle in the hall, laid out for a vector pass over all of them.

use crate::blocks::bodies::{Body, FAR, Group, Meeting};
use crate::blocks::geometry::Rect;
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::lanes::{LANES, Lanes, floats_mut};
use crate::common::memory;

/// What an overlap's depth costs at first, for each unit of the lighter one's pull.
const FIRST_WEIGHT: f32 = 0.33;
/// A facility with no flows pushes as if it had this pull.
const LEAST_PULL: f32 = 1.0;
/// Added to an overlap's breadth, so that a corner is not let in for nothing.
const EDGE: f32 = 0.09;
const MOST_GATHERED: usize = 8;
/// Estimated cycles to propose a move and to judge it.
const TRY_CYCLES: usize = 75;
const MOST_WEIGHT: f32 = 1e4;

/// The facilities come first, and then the blocked areas.
pub struct Field<'a> {
    workshop: &'a Workshop<'a>,
    /// The facilities that float.
    loose: &'a [usize],
    pub bodies: Vec<Body>,
    groups: Vec<Group>,
    /// For each facility, what a unit of overlap with each body costs.
    weights: Vec<Lanes>,
    /// The least that a body's overlaps cost.
    pulls: Vec<Lanes>,
    /// The x, y and flow of one facility's partners, if they are gathered.
    partners: Vec<[Lanes; 3]>,
    is_gathered: bool,
    /// Each body as it stands today, and those that it may overlap while both stand so.
    homes: Vec<Option<Body>>,
    excused: Vec<Vec<usize>>,
}

impl<'a> Field<'a> {
    pub fn new(
        workshop: &'a Workshop<'a>,
        layout: &[Rect],
        loose: &'a [usize],
    ) -> Result<Self, Stopped> {
        let margin = workshop.problem.clearance / 2.0;
        let facilities = layout.iter().map(|rect| rect.grown(margin));
        let blocked = workshop.problem.extended_blocked().map(|rect| rect.grown(-margin));
        let bodies: Vec<Body> = facilities.chain(blocked).map(|rect| Body::of(&rect)).collect();
        let stride = bodies.len().div_ceil(LANES);
        let mut pulls = vec![Lanes::splat(FAR); stride];
        for &facility in loose {
            floats_mut(&mut pulls)[facility] =
                FIRST_WEIGHT * (workshop.pulls[facility] + LEAST_PULL);
        }
        let (homes, excused) = excused_overlaps(workshop, &bodies, loose);
        let weights = memory::zeros(layout.len() * stride, workshop.control)?;
        let mut field = Self {
            workshop,
            loose,
            groups: Group::all_of(&bodies),
            bodies,
            weights,
            pulls,
            partners: vec![],
            is_gathered: false,
            homes,
            excused,
        };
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

    /// Gathers a facility's partners for [`Self::travel`], unless they are too many to be worth it.
    #[inline(always)]
    pub fn turn_to(&mut self, facility: usize) {
        let links = &self.workshop.links[facility];
        self.partners.clear();
        self.is_gathered = links.len() <= MOST_GATHERED.max(self.bodies.len() / 6);
        for links in links.chunks(LANES).filter(|_| self.is_gathered) {
            let mut gathered = [Lanes::ZERO; 3];
            for (lane, &(partner, flow)) in links.iter().enumerate() {
                let [x, y] = self.bodies[usize::from(partner)].centre;
                (gathered[0].0[lane], gathered[1].0[lane], gathered[2].0[lane]) = (x, y, flow);
            }
            self.partners.push(gathered);
        }
    }

    /// What the flows of the facility last turned to would cost if it were this body.
    #[inline(always)]
    pub fn travel<const EUCLIDEAN: bool>(&self, facility: usize, body: &Body) -> f32 {
        let ([x, y], mut sum) =
            ([Lanes::splat(body.centre[0]), Lanes::splat(body.centre[1])], Lanes::ZERO);
        if self.is_gathered {
            for &[other_x, other_y, flow] in &self.partners {
                sum = sum + flow * Lanes::length::<EUCLIDEAN>(other_x - x, other_y - y);
            }
        } else {
            for (group, &flow) in self.groups.iter().zip(self.workshop.flows_of(facility)) {
                sum = sum
                    + flow * Lanes::length::<EUCLIDEAN>(group.centre[0] - x, group.centre[1] - y);
            }
        }
        sum.sum()
    }

    /// What a facility's overlaps would cost if it were this body.
    #[inline(always)]
    pub fn overlap(&self, facility: usize, body: &Body) -> f32 {
        let (weights, mut sum) = (&self.weights[facility * self.stride()..], Lanes::ZERO);
        for (group, &weight) in self.groups.iter().zip(weights) {
            let Meeting { depth, breadth } = group.meet(body);
            sum = sum + (weight * depth) * (breadth + Lanes::splat(EDGE));
        }
        let mut sum = sum.sum();
        for other in self.excused_with(facility, body) {
            let (Meeting { depth, breadth }, lane) =
                (self.groups[other / LANES].meet(body), other % LANES);
            sum -= weights[other / LANES].0[lane] * depth.0[lane] * (breadth.0[lane] + EDGE);
        }
        sum
    }

    /// The bodies that a facility overlaps at no cost, as long as it is this body.
    #[inline(always)]
    fn excused_with(&self, facility: usize, body: &Body) -> impl Iterator<Item = usize> {
        self.excused[facility].iter().copied().filter(move |&other| {
            self.homes[facility] == Some(*body) && self.homes[other] == Some(self.bodies[other])
        })
    }

    /// Estimated cycles for [`Self::travel`] as it is now, and for [`Self::overlap`].
    #[inline(always)]
    pub fn cycles(&self) -> (usize, usize) {
        let vectors = if self.is_gathered { self.partners.len() } else { self.stride() };
        (TRY_CYCLES + 3 * vectors, 20 + 6 * self.stride())
    }

    /// Whether any overlap is deeper than this.
    pub fn has_overlap(&self, depth: f32) -> bool {
        self.loose.iter().any(|&facility| {
            let body = &self.bodies[facility];
            let counts =
                |x: usize| x != facility && self.excused_with(facility, body).all(|y| y != x);
            let depths = self.groups.iter().flat_map(|group| group.meet(body).depth.0);
            depths.enumerate().any(|(other, own)| own > depth && counts(other))
        })
    }

    /// Raises the weights of the pairs that overlap, and lets the others sink towards their least
    /// times `floor`.
    #[inline(always)]
    pub fn reweigh(&mut self, rise: f32, fall: f32, floor: f32) {
        let stride = self.stride();
        for &facility in self.loose {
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
            // An overlap that costs nothing must not build up a weight.
            for &other in
                self.excused[facility].iter().filter(|_| self.homes[facility] == Some(body))
            {
                if self.homes[other] == Some(self.bodies[other]) {
                    floats_mut(weights)[other] = floor * own.0[0];
                }
            }
        }
    }
}

/// Each body's home, and for each loose facility the bodies whose homes are too near its own.
fn excused_overlaps(
    workshop: &Workshop,
    bodies: &[Body],
    loose: &[usize],
) -> (Vec<Option<Body>>, Vec<Vec<usize>>) {
    let (problem, count) = (&workshop.problem, workshop.homes.len());
    let body = |rect: Rect| Body::of(&rect.grown(problem.clearance / 2.0));
    let homes = workshop.homes.iter().map(|home| home.map(body));
    let homes = homes.chain(bodies[count..].iter().copied().map(Some)).collect();
    let mut excused = vec![vec![]; count];
    for (facility, home) in loose.iter().filter_map(|&x| Some((x, workshop.homes[x]?))) {
        let is_near = |&other: &usize| {
            workshop.homes[other].is_some_and(|at| {
                home.gap(&at) < problem.clearance
                    && problem.may_stay_together([facility, other], [&home, &at])
            })
        };
        let grazed = (count..).zip(&problem.blocked).filter(|x| home.gap(x.1) < 0.0).map(|x| x.0);
        excused[facility] =
            (0..count).filter(|&x| x != facility).filter(is_near).chain(grazed).collect();
    }
    (homes, excused)
}
