//! The cone program that finds the best places and shapes that keep a layout's relations.

use super::cones::{Affine, ConeProgram};
use super::relations::{Relation, relations, separating_axis};
use crate::blocks::geometry::{AXES, Layout, Rect};
use crate::blocks::problem::{Link, Metric};
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::shape::Shape;
use crate::blocks::tuning::*;
use crate::common::points::Point;
use crate::common::value::ascending;

/// Moves and reshapes the `free` facilities of `rough`, which need not be valid. Rectangles that
/// meet corner to corner are separated along `tie_axis`. Returns the layout, which has overlaps if
/// the relations force them, and the estimated cycles spent.
pub fn refine(
    instance: &ScaledInstance,
    rough: &[Rect],
    free: &[usize],
    tie_axis: usize,
) -> (Layout, f64) {
    let mut program = Program::new(instance, rough, free);
    if program.free_count == 0 {
        return (rough.to_vec(), 0.0);
    }
    let reach = program.add_flows(tie_axis);
    program.add_walls(reach);
    program.add_relations(tie_axis);
    let (values, steps) = program.cones.solve(instance.control).unzip();
    let work =
        f64::from(steps.unwrap_or(0)) * step_cycles(program.cones.rows(), program.free_count);
    (values.map_or_else(|| rough.to_vec(), |values| program.layout(&values)), work)
}

pub(super) fn step_cycles(rows: usize, free_count: usize) -> f64 {
    rows as f64 * (SOLVER_STEP_CYCLES.0 + SOLVER_STEP_CYCLES.1 * free_count as f64)
}

#[derive(Clone, Copy)]
struct RectVariables {
    centre: [Affine; 2],
    size: [Affine; 2],
}

impl RectVariables {
    /// The low edge for a `side` of -1, and the high one for 1.
    fn edge(&self, axis: usize, side: f64) -> Affine {
        self.centre[axis] + self.size[axis] * (side / 2.0)
    }
}

struct Program<'a> {
    instance: &'a ScaledInstance<'a>,
    cones: ConeProgram,
    /// These three lists have the facilities first, and then the blocked areas.
    rects: Vec<Rect>,
    variables: Vec<RectVariables>,
    is_free: Vec<bool>,
    free_count: usize,
}

impl<'a> Program<'a> {
    fn new(instance: &'a ScaledInstance<'a>, rough: &[Rect], free: &[usize]) -> Self {
        let (problem, mut cones) = (&instance.problem, ConeProgram::default());
        let rects: Vec<Rect> = rough.iter().copied().chain(problem.extended_blocked()).collect();
        let mut is_free = vec![false; rects.len()];
        let known = |values: Point| values.map(Affine::constant);
        let constant = |x: &Rect| RectVariables { centre: known(x.centre()), size: known(x.size) };
        let mut variables: Vec<RectVariables> = rects.iter().map(constant).collect();
        for &facility in free {
            let (rect, shape) = (rects[facility], problem.shapes[facility]);
            if instance.stays(facility, &rect) {
                continue;
            }
            let centre = rect.centre().map(|at| cones.variable() + Affine::constant(at));
            cones.minimise((centre[0] + centre[1]) * POSITION_COST);
            let size = match shape {
                Shape::Area { area, min_side } if min_side.powi(2) < area * (1.0 - 1e-9) => {
                    let [width, depth] = AXES.map(|_| cones.variable());
                    // This cone says that width × depth ≥ area.
                    let root = Affine::constant(2.0 * area.sqrt());
                    cones.bound_norm(width + depth, [width - depth, root]);
                    cones.at_least(width, Affine::constant(min_side));
                    cones.at_least(depth, Affine::constant(min_side));
                    cones.minimise((width + depth) * PERIMETER_COST);
                    [width, depth]
                }
                _ => known(shape.nearest(rect.size, problem.hall.size)),
            };
            (variables[facility], is_free[facility]) = (RectVariables { centre, size }, true);
        }
        let free_count = is_free.iter().filter(|&&is_free| is_free).count();
        Self { instance, cones, rects, variables, is_free, free_count }
    }

    /// Adds the cost of the flows. Returns how far a facility may move, which is limited if some
    /// distances had to be linearised.
    fn add_flows(&mut self, tie_axis: usize) -> f64 {
        let problem = &self.instance.problem;
        // The distances to model: a key that is lower the more exactness matters, link and axis.
        let mut candidates: Vec<(f64, &Link, Option<usize>)> = Vec::new();
        for link in &problem.links {
            if !link.ends.iter().any(|&end| self.is_free[end]) {
                continue;
            }
            let [first, second] = link.ends.map(|end| self.rects[end]);
            let (from, to) = (first.centre(), second.centre());
            let parts = match problem.metric {
                Metric::Euclidean => &[None][..],
                Metric::Rectilinear => &[Some(0), Some(1)],
            };
            for &part in parts {
                // Along the separating axis the order is fixed, so the distance is linear. The cost
                // of a negative flow is not convex, but its tangent is an upper bound.
                if link.flow < 0.0 || part == Some(separating_axis(&first, &second, tie_axis)) {
                    self.add_tangent(link, part);
                } else {
                    let length =
                        part.map_or(problem.metric.between(from, to), |x| (from[x] - to[x]).abs());
                    candidates.push(((length + 0.2).powi(2) / link.flow, link, part));
                }
            }
        }
        candidates.sort_by(|a, b| ascending(&a.0, &b.0));
        let exact = candidates.len().min(EXACT_LENGTHS[0] + EXACT_LENGTHS[1] * self.free_count);
        for &(_, link, part) in &candidates[..exact] {
            let (offset, length) = (self.offset(link), self.cones.variable());
            self.cones.minimise(length * link.flow);
            match part {
                Some(axis) => {
                    self.cones.at_least(length, offset[axis]);
                    self.cones.at_least(length, offset[axis] * -1.0);
                }
                None => self.cones.bound_norm(length, offset),
            }
        }
        candidates[exact..].iter().for_each(|&(_, link, part)| self.add_tangent(link, part));
        if exact < candidates.len() { TRUST_REGION } else { f64::INFINITY }
    }

    fn offset(&self, link: &Link) -> [Affine; 2] {
        let [from, to] = link.ends.map(|end| self.variables[end].centre);
        AXES.map(|axis| to[axis] - from[axis])
    }

    /// Adds a link's cost, or its part along one axis, linearised at the present centres.
    fn add_tangent(&mut self, link: &Link, part: Option<usize>) {
        let ([from, to], offset) =
            (link.ends.map(|end| self.rects[end].centre()), self.offset(link));
        for axis in AXES.into_iter().filter(|&axis| part.is_none_or(|part| part == axis)) {
            let slope = match part {
                Some(_) => (to[axis] - from[axis]).signum(),
                None => (to[axis] - from[axis]) / Metric::Euclidean.between(from, to).max(1e-12),
            };
            self.cones.minimise(offset[axis] * (slope * link.flow));
        }
    }

    fn add_walls(&mut self, reach: f64) {
        let hall = self.instance.problem.hall;
        for facility in (0..self.rects.len()).filter(|&facility| self.is_free[facility]) {
            let (variables, room) =
                (self.variables[facility], self.rects[facility].within(&hall).grown(reach));
            for axis in AXES {
                let (low, high) = (room.low[axis].max(0.0), hall.size[axis].min(room.high(axis)));
                self.cones.at_least(variables.edge(axis, -1.0), Affine::constant(low));
                self.cones.at_least(Affine::constant(high), variables.edge(axis, 1.0));
            }
        }
    }

    fn add_relations(&mut self, tie_axis: usize) {
        let problem = &self.instance.problem;
        let price = REFINEMENT_OVERLAP_COST * (problem.count() as f64).sqrt();
        for Relation { axis, before, after } in relations(&self.rects, &self.is_free, tie_axis) {
            let overlap = self.cones.variable();
            self.cones.at_least(overlap, Affine::constant(0.0));
            self.cones.minimise(overlap * price);
            let gap = if before.max(after) < problem.count() { problem.clearance } else { 0.0 };
            let end = self.variables[before].edge(axis, 1.0) + Affine::constant(gap);
            self.cones.at_least(self.variables[after].edge(axis, -1.0) + overlap, end);
        }
    }

    /// Reads the layout from the solution. A rectangle that is too large shrinks about its centre.
    fn layout(&self, values: &[f64]) -> Layout {
        let problem = &self.instance.problem;
        let rect = |facility: usize| {
            let (RectVariables { centre, size }, rough) =
                (self.variables[facility], self.rects[facility]);
            let (centre, size) = (centre.map(|x| x.at(values)), size.map(|x| x.at(values)));
            let is_found =
                self.is_free[facility] && centre.iter().chain(&size).all(|x| x.is_finite());
            if is_found { Rect::around(centre, size) } else { rough }
        };
        self.instance.with_valid_shapes(&(0..problem.count()).map(rect).collect::<Layout>())
    }
}
