//! Makes a layout look planned at no cost: edges are lined up, and thin shapes made squarer.

use super::geometry::{AXES, Layout, Rect};
use super::problem::Problem;
use super::shape::Shape;
use super::tuning::*;
use super::violations::Tolerance;
use crate::common::order::sorted_by;

/// An edge is on a line if it is within this share of the facility's side.
const ON_LINE: f64 = 1e-7;
/// The relative error that tidying may add to a facility's shape and to its cost.
const ROUNDING: f64 = 1e-7;

/// Tidies a valid layout. A facility that is at home stays there.
pub fn tidied(problem: &Problem, layout: &[Rect]) -> Layout {
    let mut tidier = Tidier::new(problem, layout);
    let free: Vec<usize> =
        problem.movable().filter(|&x| !problem.is_at_home(x, &layout[x])).collect();
    AXES.into_iter().for_each(|axis| tidier.move_to_wall(&free, axis));
    for _ in 0..TIDYING_PASSES {
        if free.iter().filter(|&&facility| tidier.line_up(facility)).count() == 0 {
            break;
        }
    }
    free.iter().for_each(|&facility| tidier.round(facility));
    tidier.layout
}

/// Sends each facility of a valid layout home, if there is room and that costs nothing.
pub fn with_fewest_moves(problem: &Problem, layout: &[Rect]) -> Layout {
    let mut tidier = Tidier::new(problem, layout);
    let homes = || problem.movable().filter_map(|x| Some((x, problem.homes.get(x)?.rect)));
    for (facility, home) in (0..TIDYING_PASSES).flat_map(|_| homes()) {
        if tidier.cost(facility, &home) <= tidier.cost(facility, &tidier.layout[facility])
            && tidier.fits(facility, &home)
        {
            tidier.layout[facility] = home;
        }
    }
    tidier.layout
}

struct Tidier<'a> {
    problem: &'a Problem,
    layout: Layout,
    /// Each facility's partners and flows.
    links: Vec<Vec<(usize, f64)>>,
}

impl<'a> Tidier<'a> {
    fn new(problem: &'a Problem, layout: &[Rect]) -> Self {
        Self { problem, layout: layout.to_vec(), links: problem.adjacency_lists() }
    }

    fn side(&self, facility: usize) -> f64 {
        self.problem.shapes[facility].area().sqrt()
    }

    fn cost(&self, facility: usize, rect: &Rect) -> f64 {
        let of_link = |x: &(usize, f64)| x.1 * self.problem.distance(rect, &self.layout[x.0]);
        self.links[facility].iter().map(of_link).sum::<f64>()
            + self.problem.move_cost(facility, rect)
    }

    fn fits(&self, facility: usize, rect: &Rect) -> bool {
        let length = ROUNDING * self.side(facility).min(self.problem.span);
        let tolerance = Tolerance { share: ROUNDING, length };
        self.problem.violations_of(facility, rect, &self.layout, tolerance).next().is_none()
    }

    /// Whether the facility may stand there instead, at no cost beyond rounding.
    fn admits(&self, facility: usize, rect: &Rect) -> bool {
        let total_flow: f64 = self.links[facility].iter().map(|link| link.1.abs()).sum();
        let rise = self.cost(facility, rect) - self.cost(facility, &self.layout[facility]);
        rise <= ROUNDING * total_flow * self.side(facility) / 4.0 && self.fits(facility, rect)
    }

    /// Shifts the `free` facilities together to the wall at the origin, if that costs nothing.
    fn move_to_wall(&mut self, free: &[usize], axis: usize) {
        let (before, cost) = (self.layout.clone(), self.problem.cost(&self.layout));
        let shift = free.iter().map(|&x| before[x].low[axis]).fold(f64::INFINITY, f64::min);
        free.iter().for_each(|&x| self.layout[x].low[axis] -= shift);
        let is_free = self.problem.cost(&self.layout) <= cost + 1e-12 * cost.abs();
        if !is_free || !free.iter().all(|&x| self.fits(x, &self.layout[x])) {
            self.layout = before;
        }
    }

    /// For each axis, the coordinates at which the facility's low edge would line up with something
    /// near it, and those for its high edge.
    fn lines(&self, facility: usize) -> [[Vec<f64>; 2]; 2] {
        let (problem, rect) = (self.problem, self.layout[facility]);
        let others = self.layout.iter().enumerate().filter(|other| other.0 != facility);
        let others = others.map(|(_, other)| (other, problem.clearance));
        let obstacles = others.chain(problem.blocked.iter().map(|blocked| (blocked, 0.0)));
        let range = ALIGNMENT_RANGE * self.side(facility);
        let near: Vec<_> = obstacles.filter(|(x, gap)| rect.gap(x) <= gap + range).collect();
        AXES.map(|axis| {
            let lows =
                near.iter().flat_map(|(other, gap)| [other.low[axis], other.high(axis) + gap]);
            let highs =
                near.iter().flat_map(|(other, gap)| [other.high(axis), other.low[axis] - gap]);
            [lows.chain([0.0]).collect(), highs.chain([problem.hall.size[axis]]).collect()]
        })
    }

    /// Makes the one change that tidies a facility most, if any does.
    fn line_up(&mut self, facility: usize) -> bool {
        let (lines, side) = (self.lines(facility), self.side(facility));
        let untidiness = |rect: &Rect| {
            let is_off =
                |edge: f64, lines: &[f64]| lines.iter().all(|x| (x - edge).abs() > ON_LINE * side);
            let off = AXES.map(|x| {
                f64::from(is_off(rect.low[x], &lines[x][0]))
                    + f64::from(is_off(rect.high(x), &lines[x][1]))
            });
            let stretch = (rect.size[0] / rect.size[1]).ln().abs();
            off[0] + off[1] + SQUARENESS_WEIGHT * stretch
        };
        let now = untidiness(&self.layout[facility]) - 1e-6;
        let changes = self.changes(facility, &lines).into_iter().map(|x| (untidiness(&x), x));
        let changes = sorted_by(changes.filter(|change| change.0 < now), |change| change.0);
        let best = changes.into_iter().find(|change| self.admits(facility, &change.1));
        best.map(|change| self.layout[facility] = change.1).is_some()
    }

    /// Shifts that bring an edge onto a line, and new shapes that do so or are square.
    fn changes(&self, facility: usize, lines: &[[Vec<f64>; 2]; 2]) -> Vec<Rect> {
        let (rect, side, shape) =
            (self.layout[facility], self.side(facility), self.problem.shapes[facility]);
        let mut changes = Vec::new();
        // Each entry is a size, an axis, and the share of the change that the low edge takes on it.
        let mut sizes = [0.0, 0.5, 1.0].map(|x| ([side; 2], 0, x)).to_vec();
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (edge, outward) =
                if end == 0 { (rect.low[axis], -1.0) } else { (rect.high(axis), 1.0) };
            let shifts = lines[axis][end].iter().map(|line| line - edge);
            for shift in shifts.filter(|x| x.abs() <= ALIGNMENT_REACH * side) {
                let mut shifted = rect;
                shifted.low[axis] += shift;
                changes.push(shifted);
                for (growth, share) in [(1.0, 1.0 - end as f64), (2.0, 0.5)] {
                    let length = rect.size[axis] + growth * outward * shift;
                    let mut size = [shape.area() / length; 2];
                    size[axis] = length;
                    sizes.extend((length > 0.0).then_some((size, axis, share)));
                }
            }
        }
        for (size, axis, share) in sizes.into_iter().filter(|_| matches!(shape, Shape::Area { .. }))
        {
            for other_share in [0.5, 0.0, 1.0] {
                let share = |at: usize| if at == axis { share } else { other_share };
                let low = AXES.map(|at| rect.low[at] + share(at) * (rect.size[at] - size[at]));
                changes.push(Rect { low, size });
            }
        }
        changes
    }

    /// Rounds numbers such as 11.99999999 to 12.
    fn round(&mut self, facility: usize) {
        let side = self.side(facility);
        let scale = 10f64.powi(4 - side.log10().floor() as i32);
        let rounded = |value: f64| {
            let round = (value * scale).round() / scale + 0.0;
            if (round - value).abs() <= ROUNDING * side / 2.0 { round } else { value }
        };
        let Rect { low, size } = self.layout[facility];
        let is_flexible = matches!(self.problem.shapes[facility], Shape::Area { .. });
        let size = if is_flexible { size.map(rounded) } else { size };
        let rect = Rect { low: low.map(rounded), size };
        if self.fits(facility, &rect) {
            self.layout[facility] = rect;
        }
    }
}
