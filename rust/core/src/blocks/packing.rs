//! Quick valid layouts that ignore the flows: each facility in turn goes into a free corner.

use super::geometry::{AXES, Layout, Rect};
use super::problem::Problem;
use super::shape::Shape;
use super::tuning::*;
use crate::common::order::sorted_by;
use crate::common::points::Point;

/// Lengths below this share of the problem's span count as 0.
const EPSILON: f64 = 1e-10;

/// Packs the largest facilities first. `None` does not prove that no valid layout exists.
pub fn packed(problem: &Problem) -> Option<Layout> {
    let (unplaced, free) = (problem.unplaced_layout(), FreeRects::of(problem));
    let measures: [fn(&Shape, Point) -> f64; 3] = [
        |shape, size| size[0] * size[1] * if let Shape::Area { .. } = shape { 1e-3 } else { 1.0 },
        |_, size| size[0].max(size[1]),
        |_, size| size[0] * size[1],
    ];
    let by_measure = |measure: fn(&Shape, Point) -> f64| {
        let order =
            sorted_by(problem.movable(), |x| -measure(&problem.shapes[x], unplaced[x].size));
        [1, 0].into_iter().find_map(|axis| in_order(problem, free.clone(), &order, axis, None))
    };
    let is_full =
        problem.shapes.iter().map(Shape::area).sum::<f64>() > TREEMAP_FILL * problem.hall.area();
    let treemap = || is_full.then(|| treemap(problem)).flatten();
    treemap().or_else(|| measures.into_iter().find_map(by_measure))
}

/// The current layout, with only the facilities that cannot stay packed into the free space. Of two
/// that overlap, the one that is cheaper to move goes.
pub fn packed_around_homes(problem: &Problem) -> Option<Layout> {
    let at_home = problem.movable().filter(|_| !problem.homes.is_empty());
    let order = sorted_by(at_home, |x| -problem.homes[x].move_cost);
    let (mut rest, tolerance) = (problem.without_flows(), problem.tolerance());
    let nowhere = Rect { low: [f64::MAX; 2], size: [0.0; 2] };
    let standing = |shape: &Shape| if let Shape::Fixed(rect) = *shape { rect } else { nowhere };
    let mut layout: Layout = problem.shapes.iter().map(standing).collect();
    for &facility in &order {
        let home = problem.homes[facility].rect;
        if problem.violations_of(facility, &home, &layout, tolerance).next().is_none() {
            (layout[facility], rest.shapes[facility]) = (home, Shape::Fixed(home));
        }
    }
    if order.is_empty() { None } else { packed(&rest) }
}

/// Packs each facility near its place in a layout that has overlaps.
pub fn packed_near(problem: &Problem, rough: &[Rect]) -> Option<Layout> {
    let free = FreeRects::of(problem);
    AXES.into_iter().find_map(|axis| {
        let order = sorted_by(problem.movable(), |x| rough[x].low[axis]);
        in_order(problem, free.clone(), &order, axis, Some(rough))
    })
}

/// A squarified treemap: each strip takes the next largest areas while that makes them squarer.
/// Returns `None` if the result is not valid.
fn treemap(problem: &Problem) -> Option<Layout> {
    let (mut layout, mut room) = (problem.unplaced_layout(), problem.hall);
    let area = |facility: &usize| problem.shapes[*facility].area();
    let order = sorted_by(problem.movable(), |x| -area(&x));
    let mut rest = &order[..];
    while !rest.is_empty() {
        let along = usize::from(room.size[1] < room.size[0]);
        let thickness =
            |count: usize| rest[..count].iter().map(area).sum::<f64>() / room.size[along];
        let worst = |count: usize| {
            let square = thickness(count).powi(2);
            (area(&rest[0]) / square).max(square / area(&rest[count - 1]))
        };
        let count = (1..rest.len()).find(|&x| worst(x + 1) > worst(x)).unwrap_or(rest.len());
        let mut rect = Rect { low: room.low, size: [thickness(count); 2] };
        for facility in &rest[..count] {
            rect.size[along] = area(facility) / rect.size[1 - along];
            layout[*facility] = rect;
            rect.low[along] += rect.size[along];
        }
        room.low[1 - along] += rect.size[1 - along];
        room.size[1 - along] -= rect.size[1 - along];
        rest = &rest[count..];
    }
    problem.is_valid(&layout).then_some(layout)
}

/// The facilities that would not fit even if they were the only ones that may move.
pub fn too_large(problem: &Problem) -> Vec<usize> {
    let free = FreeRects { epsilon: 1e3 * EPSILON * problem.span, ..FreeRects::of(problem) };
    let fits = |x: usize| free.places(problem.shapes[x], [1.0; 2]).next().is_some();
    problem.movable().filter(|&x| !problem.may_stay(x) && !fits(x)).collect()
}

/// Fills the hall along `axis`. The shapes and the places across that axis follow `guide`, if any.
fn in_order(
    problem: &Problem,
    mut free: FreeRects,
    order: &[usize],
    axis: usize,
    guide: Option<&[Rect]>,
) -> Option<Layout> {
    let (mut layout, mut square) = (problem.unplaced_layout(), [1.0; 2]);
    square[axis] -= 1e-12;
    for &facility in order {
        let (across, weight, shape) = guide
            .map_or((0.0, 1e-3, square), |x| (x[facility].low[1 - axis], 0.5, x[facility].size));
        let key = |rect: &Rect| rect.high(axis) + weight * (rect.low[1 - axis] - across).abs();
        let places = free.places(problem.shapes[facility], shape);
        layout[facility] = places.min_by(|a, b| key(a).total_cmp(&key(b)))?;
        free.take(&layout[facility].grown(problem.clearance));
    }
    Some(layout)
}

/// The maximal free rectangles of a hall, which are those that no larger free rectangle contains.
#[derive(Clone)]
struct FreeRects {
    rects: Vec<Rect>,
    epsilon: f64,
}

impl FreeRects {
    fn of(problem: &Problem) -> Self {
        let mut free = Self { rects: vec![problem.hall], epsilon: EPSILON * problem.span };
        problem.obstacles().for_each(|obstacle| free.take(&obstacle));
        free
    }

    /// Puts the shape, in proportions near `wanted`, in the corner of each free rectangle it fits.
    fn places(&self, shape: Shape, wanted: Point) -> impl Iterator<Item = Rect> {
        self.rects.iter().filter_map(move |room| {
            let rect = Rect { low: room.low, size: shape.nearest(wanted, room.size) };
            (rect.overhang(room) <= self.epsilon).then_some(rect)
        })
    }

    fn take(&mut self, taken: &Rect) {
        let (mut parts, epsilon) = (Vec::new(), self.epsilon);
        // Each new part touches `taken`, so only a rectangle that also touches it can contain one.
        let mut touching = Vec::new();
        self.rects.retain(|room| {
            let gap = room.gap(taken);
            let is_clear = gap > -epsilon;
            touching.extend((is_clear && gap <= 2.0 * epsilon).then_some(*room));
            for axis in AXES.into_iter().filter(|_| !is_clear) {
                let (mut before, mut after) = (*room, *room);
                before.size[axis] = taken.low[axis] - room.low[axis];
                (after.low[axis], after.size[axis]) =
                    (taken.high(axis), room.high(axis) - taken.high(axis));
                parts.extend([before, after].into_iter().filter(|part| part.size[axis] > epsilon));
            }
            is_clear
        });
        parts.sort_by(|a, b| b.area().total_cmp(&a.area()));
        for part in parts {
            if touching.iter().all(|room| part.overhang(room) > epsilon) {
                touching.push(part);
                self.rects.push(part);
            }
        }
    }
}
