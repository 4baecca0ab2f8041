//! The best places and shapes that keep a layout's relations.

use super::cones::{Affine, Cones};
use super::relations::{Relation, parting_axis, relations};
use crate::blocks::geometry::{AXES, Layout, Rect};
use crate::blocks::problem::{Link, Metric};
use crate::blocks::shape::Shape;
use crate::blocks::workshop::Workshop;
use crate::common::points::Point;
use crate::common::value::ascending;

/// What a unit of overlap costs, over the root of the number of facilities. With that the program
/// always has a solution, and its overlaps show where the trouble is.
const OVERLAP_COST: f64 = 15.0;
/// Too little to outweigh a flow: among equals, squarer shapes and places nearer the origin.
const SQUARENESS: f64 = 1e-5;
const GRAVITY: f64 = 2e-6;
/// Lengths modelled exactly, for each loose facility. The rest are taken to keep their direction.
pub(super) const EXACT_LENGTHS: f64 = 8.0;
/// How far a centre may then go.
const REACH: f64 = 1.5;
/// Estimated cycles for a step of the solver: for each row, and each row and loose facility.
const STEP_CYCLES: (f64, f64) = (480.0, 5.5);

/// The layout, which has overlaps if the relations leave no other way, and the estimated cycles
/// spent. Only the `loose` facilities move, and `rough` need not be valid. Rectangles that meet
/// corner to corner part along `favoured`.
pub fn settle(
    workshop: &Workshop,
    rough: &[Rect],
    loose: &[usize],
    favoured: usize,
) -> (Layout, f64) {
    let mut program = Program::new(workshop, rough, loose);
    if program.loose_count == 0 {
        return (rough.to_vec(), 0.0);
    }
    let reach = program.add_flows(favoured);
    program.add_walls(reach);
    program.add_relations(favoured);
    let (values, steps) = program.cones.solve(workshop.control).unzip();
    let work =
        f64::from(steps.unwrap_or(0)) * step_cycles(program.cones.rows(), program.loose_count);
    (values.map_or_else(|| rough.to_vec(), |values| program.layout(&values)), work)
}

pub(super) fn step_cycles(rows: usize, loose_count: usize) -> f64 {
    rows as f64 * (STEP_CYCLES.0 + STEP_CYCLES.1 * loose_count as f64)
}

#[derive(Clone, Copy)]
struct Unknown {
    centre: [Affine; 2],
    size: [Affine; 2],
}

impl Unknown {
    /// The low edge for a `side` of -1, and the high one for 1.
    fn edge(&self, axis: usize, side: f64) -> Affine {
        self.centre[axis] + self.size[axis] * (side / 2.0)
    }
}

struct Program<'a> {
    workshop: &'a Workshop<'a>,
    cones: Cones,
    /// These three have the facilities, and then the blocked areas.
    rects: Vec<Rect>,
    unknowns: Vec<Unknown>,
    is_loose: Vec<bool>,
    loose_count: usize,
}

impl<'a> Program<'a> {
    fn new(workshop: &'a Workshop<'a>, rough: &[Rect], loose: &[usize]) -> Self {
        let (problem, mut cones) = (&workshop.problem, Cones::default());
        let rects: Vec<Rect> = rough.iter().copied().chain(problem.extended_blocked()).collect();
        let mut is_loose = vec![false; rects.len()];
        let known = |values: Point| values.map(Affine::constant);
        let mut unknowns: Vec<Unknown> = rects
            .iter()
            .map(|x| Unknown { centre: known(x.centre()), size: known(x.size) })
            .collect();
        for &facility in loose {
            let (rect, shape) = (rects[facility], problem.shapes[facility]);
            if workshop.stays(facility, &rect) {
                continue;
            }
            let centre = rect.centre().map(|at| cones.variable() + Affine::constant(at));
            cones.minimise((centre[0] + centre[1]) * GRAVITY);
            let size = match shape {
                Shape::Area { area, least_side } if least_side.powi(2) < area * (1.0 - 1e-9) => {
                    let [width, depth] = AXES.map(|_| cones.variable());
                    cones.longer_than(
                        width + depth,
                        [width - depth, Affine::constant(2.0 * area.sqrt())],
                    );
                    cones.at_least(width, Affine::constant(least_side));
                    cones.at_least(depth, Affine::constant(least_side));
                    cones.minimise((width + depth) * SQUARENESS);
                    [width, depth]
                }
                _ => known(shape.nearest(rect.size, problem.hall.size)),
            };
            (unknowns[facility], is_loose[facility]) = (Unknown { centre, size }, true);
        }
        let loose_count = is_loose.iter().filter(|&&is_loose| is_loose).count();
        Self { workshop, cones, rects, unknowns, is_loose, loose_count }
    }

    /// Returns how far centres may go before the lengths that are not exact mislead.
    fn add_flows(&mut self, favoured: usize) -> f64 {
        let problem = &self.workshop.problem;
        // How much each length needs to be exact, its link, and its axis if it has one.
        let mut bendable: Vec<(f64, &Link, Option<usize>)> = Vec::new();
        for link in &problem.links {
            if !link.ends.iter().any(|&end| self.is_loose[end]) {
                continue;
            }
            let [first, second] = link.ends.map(|end| self.rects[end]);
            let (from, to) = (first.centre(), second.centre());
            let parts = match problem.metric {
                Metric::Euclidean => &[None][..],
                Metric::Rectilinear => &[Some(0), Some(1)],
            };
            for &part in parts {
                // The order along the axis that parts two is settled. And a flow that repels costs
                // no more than its tangent says.
                if link.flow < 0.0 || part == Some(parting_axis(&first, &second, favoured)) {
                    self.add_tangent(link, part);
                } else {
                    let length =
                        part.map_or(problem.metric.between(from, to), |x| (from[x] - to[x]).abs());
                    bendable.push(((length + 0.2).powi(2) / link.flow, link, part));
                }
            }
        }
        bendable.sort_by(|a, b| ascending(&a.0, &b.0));
        let exact = bendable.len().min(100 + EXACT_LENGTHS as usize * self.loose_count);
        for &(_, link, part) in &bendable[..exact] {
            let (way, length) = (self.way(link), self.cones.variable());
            self.cones.minimise(length * link.flow);
            match part {
                Some(axis) => {
                    [1.0, -1.0].into_iter().for_each(|x| self.cones.at_least(length, way[axis] * x))
                }
                None => self.cones.longer_than(length, way),
            }
        }
        bendable[exact..].iter().for_each(|&(_, link, part)| self.add_tangent(link, part));
        if exact < bendable.len() { REACH } else { f64::INFINITY }
    }

    fn way(&self, link: &Link) -> [Affine; 2] {
        let [from, to] = link.ends.map(|end| self.unknowns[end].centre);
        AXES.map(|axis| to[axis] - from[axis])
    }

    /// A link's length, or its part along one axis, as if it kept its direction.
    fn add_tangent(&mut self, link: &Link, part: Option<usize>) {
        let ([from, to], way) = (link.ends.map(|end| self.rects[end].centre()), self.way(link));
        for axis in AXES.into_iter().filter(|&axis| part.is_none_or(|part| part == axis)) {
            let slope = match part {
                Some(_) => (to[axis] - from[axis]).signum(),
                None => (to[axis] - from[axis]) / Metric::Euclidean.between(from, to).max(1e-12),
            };
            self.cones.minimise(way[axis] * (slope * link.flow));
        }
    }

    fn add_walls(&mut self, reach: f64) {
        let hall = self.workshop.problem.hall;
        for facility in (0..self.rects.len()).filter(|&facility| self.is_loose[facility]) {
            let (unknown, room) =
                (self.unknowns[facility], self.rects[facility].within(&hall).grown(reach));
            for axis in AXES {
                let (low, high) = (room.low[axis].max(0.0), hall.size[axis].min(room.high(axis)));
                self.cones.at_least(unknown.edge(axis, -1.0), Affine::constant(low));
                self.cones.at_least(Affine::constant(high), unknown.edge(axis, 1.0));
            }
        }
    }

    fn add_relations(&mut self, favoured: usize) {
        let problem = &self.workshop.problem;
        let price = OVERLAP_COST * (problem.count() as f64).sqrt();
        for Relation { axis, before, after } in relations(&self.rects, &self.is_loose, favoured) {
            let overlap = self.cones.variable();
            self.cones.at_least(overlap, Affine::constant(0.0));
            self.cones.minimise(overlap * price);
            let gap = if before.max(after) < problem.count() { problem.clearance } else { 0.0 };
            let end = self.unknowns[before].edge(axis, 1.0) + Affine::constant(gap);
            self.cones.at_least(self.unknowns[after].edge(axis, -1.0) + overlap, end);
        }
    }

    /// A facility that was given more than its area keeps the middle of it.
    fn layout(&self, values: &[f64]) -> Layout {
        let problem = &self.workshop.problem;
        let rect = |facility: usize| {
            let (Unknown { centre, size }, rough) = (self.unknowns[facility], self.rects[facility]);
            let (centre, size) = (centre.map(|x| x.at(values)), size.map(|x| x.at(values)));
            let is_found =
                self.is_loose[facility] && centre.iter().chain(&size).all(|x| x.is_finite());
            if is_found { Rect::around(centre, size) } else { rough }
        };
        self.workshop.conformed(&(0..problem.count()).map(rect).collect::<Layout>())
    }
}
