//! The cost of one facility's flows and overlaps, in vector passes over all boxes.

use crate::blocks::aabb::{Aabb, AabbLanes, FAR, Penetration};
use crate::blocks::geometry::{AXES, Rect};
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::tuning::*;
use crate::common::control::Stopped;
use crate::common::lanes::{LANES, Lanes, floats_mut};
use crate::common::memory;
use crate::common::value::is_close;

/// The boxes are those of the facilities, and then those of the blocked areas.
pub struct Evaluator<'a> {
    pub instance: &'a ScaledInstance<'a>,
    /// The facilities that the anneal may move.
    pub free: &'a [usize],
    pub boxes: Vec<Aabb>,
    groups: Vec<AabbLanes>,
    /// For each facility, the weight of its overlap with each box.
    weights: Vec<Lanes>,
    /// A pair's least weight is in proportion to the smaller of its two entries here.
    base_weights: Vec<Lanes>,
    /// The x, y and flow of one facility's partners, if they are gathered.
    partners: Vec<[Lanes; 3]>,
    is_gathered: bool,
    /// Each box in the current layout, and the boxes that it may overlap while both are at home.
    pub homes: Vec<Option<Aabb>>,
    exempt: Vec<Vec<usize>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        instance: &'a ScaledInstance<'a>,
        layout: &[Rect],
        free: &'a [usize],
    ) -> Result<Self, Stopped> {
        let margin = instance.problem.clearance / 2.0;
        let facilities = layout.iter().map(|rect| rect.grown(margin));
        let blocked = instance.problem.extended_blocked().map(|rect| rect.grown(-margin));
        let boxes: Vec<Aabb> = facilities.chain(blocked).map(|rect| Aabb::of(&rect)).collect();
        let stride = boxes.len().div_ceil(LANES);
        let mut base_weights = vec![Lanes::splat(FAR); stride];
        for &facility in free {
            floats_mut(&mut base_weights)[facility] =
                FIRST_OVERLAP_WEIGHT * (instance.total_flows[facility] + OVERLAP_WEIGHT_BASE);
        }
        let (homes, exempt) = exempt_overlaps(instance, &boxes, free);
        let weights = memory::zeros(layout.len() * stride, instance.control)?;
        let mut evaluator = Self {
            instance,
            free,
            groups: AabbLanes::all_of(&boxes),
            boxes,
            weights,
            base_weights,
            partners: vec![],
            is_gathered: false,
            homes,
            exempt,
        };
        evaluator.update_weights(1.0, 1.0, 1.0);
        Ok(evaluator)
    }

    /// The number of vectors in one pass.
    pub fn stride(&self) -> usize {
        self.groups.len()
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, aabb: Aabb) {
        self.boxes[index] = aabb;
        AabbLanes::set(&mut self.groups, index, &aabb);
    }

    /// Gathers a facility's partners for [`Self::flow_cost`], if it has few enough for that to pay.
    #[inline(always)]
    pub fn gather_partners(&mut self, facility: usize) {
        let links = &self.instance.links[facility];
        self.partners.clear();
        self.is_gathered = links.len() <= MAX_GATHERED.max(self.boxes.len() / 6);
        for links in links.chunks(LANES).filter(|_| self.is_gathered) {
            let mut gathered = [Lanes::ZERO; 3];
            for (lane, &(partner, flow)) in links.iter().enumerate() {
                let [x, y] = self.boxes[usize::from(partner)].centre;
                (gathered[0].0[lane], gathered[1].0[lane], gathered[2].0[lane]) = (x, y, flow);
            }
            self.partners.push(gathered);
        }
    }

    /// The cost of a facility's flows if it had this box. Call [`Self::gather_partners`] first.
    #[inline(always)]
    pub fn flow_cost<const EUCLIDEAN: bool>(&self, facility: usize, aabb: &Aabb) -> f32 {
        let (x, y) = (Lanes::splat(aabb.centre[0]), Lanes::splat(aabb.centre[1]));
        let mut sum = Lanes::ZERO;
        if self.is_gathered {
            for &[other_x, other_y, flow] in &self.partners {
                sum = sum + flow * Lanes::length::<EUCLIDEAN>(other_x - x, other_y - y);
            }
        } else {
            for (group, &flow) in self.groups.iter().zip(self.instance.flows_of(facility)) {
                sum = sum
                    + flow * Lanes::length::<EUCLIDEAN>(group.centre[0] - x, group.centre[1] - y);
            }
        }
        sum.sum()
    }

    /// The penalty for a facility's overlaps if it had this box.
    #[inline(always)]
    pub fn overlap(&self, facility: usize, aabb: &Aabb) -> f32 {
        let (weights, mut sum) = (&self.weights[facility * self.stride()..], Lanes::ZERO);
        for (group, &weight) in self.groups.iter().zip(weights) {
            let Penetration { depth, breadth } = group.penetration(aabb);
            sum = sum + (weight * depth) * (breadth + Lanes::splat(CORNER_BREADTH));
        }
        let mut sum = sum.sum();
        for other in self.exempt_from(facility, aabb) {
            let (Penetration { depth, breadth }, lane) =
                (self.groups[other / LANES].penetration(aabb), other % LANES);
            sum -=
                weights[other / LANES].0[lane] * depth.0[lane] * (breadth.0[lane] + CORNER_BREADTH);
        }
        sum
    }

    /// The boxes that a facility may overlap at no cost if it has this box.
    #[inline(always)]
    fn exempt_from(&self, facility: usize, aabb: &Aabb) -> impl Iterator<Item = usize> {
        self.exempt[facility].iter().copied().filter(move |&other| {
            self.homes[facility] == Some(*aabb) && self.homes[other] == Some(self.boxes[other])
        })
    }

    /// The estimated cycles of the next [`Self::flow_cost`], and of [`Self::overlap`].
    #[inline(always)]
    pub fn cycles(&self) -> (usize, usize) {
        let vectors = if self.is_gathered { self.partners.len() } else { self.stride() };
        (BOX_MOVE_CYCLES + 3 * vectors, 20 + 6 * self.stride())
    }

    /// Whether any overlap is deeper than this.
    pub fn has_overlap(&self, depth: f32) -> bool {
        self.free.iter().any(|&facility| {
            let aabb = &self.boxes[facility];
            let counts =
                |x: usize| x != facility && self.exempt_from(facility, aabb).all(|y| y != x);
            let depths = self.groups.iter().flat_map(|group| group.penetration(aabb).depth.0);
            depths.enumerate().any(|(other, own)| own > depth && counts(other))
        })
    }

    /// Multiplies the weights of overlapping pairs by `rise`, and the others by `fall`, down to
    /// `floor` times their base.
    #[inline(always)]
    pub fn update_weights(&mut self, rise: f32, fall: f32, floor: f32) {
        let (stride, mut all) = (self.stride(), std::mem::take(&mut self.weights));
        for &facility in self.free {
            let own = Lanes::splat(self.base_weights[facility / LANES].0[facility % LANES]);
            let (aabb, weights) = (self.boxes[facility], &mut all[facility * stride..][..stride]);
            for ((group, weight), &base) in
                self.groups.iter().zip(&mut *weights).zip(&self.base_weights)
            {
                let depth = group.penetration(&aabb).depth;
                let factor = depth.if_positive(Lanes::splat(rise), Lanes::splat(fall));
                let least = own.min(base) * Lanes::splat(floor);
                *weight = (*weight * factor).min(Lanes::splat(MAX_OVERLAP_WEIGHT)).max(least);
            }
            floats_mut(weights)[facility] = 0.0;
            // An overlap that costs nothing must not build up a weight.
            for other in self.exempt_from(facility, &aabb) {
                floats_mut(weights)[other] = floor * own.0[0];
            }
        }
        self.weights = all;
    }

    /// Whether `cost` equals the cost of the flows and the overlaps, worked out without vectors.
    pub fn is_cost(&self, facility: usize, aabb: &Aabb, cost: f32) -> bool {
        let (rect, rect_of) = (aabb.rect(), |other: usize| self.boxes[other].rect());
        let distance = |other: u16| self.instance.problem.distance(&rect, &rect_of(other.into()));
        let flows = self.instance.links[facility].iter().map(|x| f64::from(x.1) * distance(x.0));
        let weights: &[f32] = bytemuck::cast_slice(&self.weights[facility * self.stride()..]);
        let overlap = |other: usize| {
            let [x, y] = AXES.map(|axis| -rect.gap_along(axis, &rect_of(other)));
            f64::from(weights[other]) * x.min(y).max(0.0) * (x.max(y) + f64::from(CORNER_BREADTH))
        };
        let all: f64 = (0..self.boxes.len()).map(overlap).chain(flows).sum();
        let exempt: f64 = self.exempt_from(facility, aabb).map(overlap).sum();
        is_close(cost.into(), all - exempt, 1e-3)
    }
}

/// Each box's home, and for each free facility the boxes whose homes overlap its own.
fn exempt_overlaps(
    instance: &ScaledInstance,
    boxes: &[Aabb],
    free: &[usize],
) -> (Vec<Option<Aabb>>, Vec<Vec<usize>>) {
    let (problem, count) = (&instance.problem, instance.homes.len());
    let aabb = |rect: Rect| Aabb::of(&rect.grown(problem.clearance / 2.0));
    let homes = instance.homes.iter().map(|home| home.map(aabb));
    let homes = homes.chain(boxes[count..].iter().copied().map(Some)).collect();
    let mut exempt = vec![vec![]; count];
    for (facility, home) in free.iter().filter_map(|&x| Some((x, instance.homes[x]?))) {
        let is_near = |&other: &usize| {
            instance.homes[other].is_some_and(|at| {
                home.gap(&at) < problem.clearance
                    && problem.may_stay_together([facility, other], [&home, &at])
            })
        };
        let grazed = (count..).zip(&problem.blocked).filter(|x| home.gap(x.1) < 0.0).map(|x| x.0);
        exempt[facility] =
            (0..count).filter(|&x| x != facility).filter(is_near).chain(grazed).collect();
    }
    (homes, exempt)
}
