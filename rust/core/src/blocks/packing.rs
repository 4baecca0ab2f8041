//! Valid layouts at once: one facility after another goes into a free corner.

use super::geometry::{AXES, Layout, Rect};
use super::problem::Problem;
use super::shape::Shape;
use crate::common::points::Point;

/// A hall that is filled beyond this share is first tried in strips.
const FULL: f64 = 0.9;
/// Of the problem's span.
const SPECK: f64 = 1e-10;

/// Largest first, with no regard to flows. `None` says only that this way does not fit them all.
pub fn packed(problem: &Problem) -> Option<Layout> {
    let (heap, rooms) = (problem.heap(), Rooms::of(problem));
    let measures: [fn(&Shape, Point) -> f64; 3] = [
        |shape, size| size[0] * size[1] * if let Shape::Area { .. } = shape { 1e-3 } else { 1.0 },
        |_, size| size[0].max(size[1]),
        |_, size| size[0] * size[1],
    ];
    let by_measure = |measure: fn(&Shape, Point) -> f64| {
        let mut order: Vec<usize> = problem.movable().collect();
        let key = |facility: usize| measure(&problem.shapes[facility], heap[facility].size);
        order.sort_by(|&a, &b| key(b).total_cmp(&key(a)));
        [1, 0].into_iter().find_map(|axis| in_order(problem, rooms.clone(), &order, axis, None))
    };
    let is_full = problem.shapes.iter().map(Shape::area).sum::<f64>() > FULL * problem.hall.area();
    let in_strips = || is_full.then(|| in_strips(problem)).flatten();
    in_strips().or_else(|| measures.into_iter().find_map(by_measure))
}

/// Today's layout, with only the facilities that cannot stay packed into the room that is left.
/// Of two that clash, the one that is cheaper to move goes.
pub fn packed_around_homes(problem: &Problem) -> Option<Layout> {
    let mut order: Vec<usize> = problem.movable().filter(|_| !problem.homes.is_empty()).collect();
    order.sort_by(|&a, &b| problem.homes[b].move_cost.total_cmp(&problem.homes[a].move_cost));
    let (mut rest, slack) = (problem.bare(), problem.usual_slack());
    let nowhere = Rect { low: [f64::MAX; 2], size: [0.0; 2] };
    let standing = |shape: &Shape| if let Shape::Fixed(rect) = *shape { rect } else { nowhere };
    let mut layout: Layout = problem.shapes.iter().map(standing).collect();
    for &facility in &order {
        let home = problem.homes[facility].rect;
        if problem.faults_of(facility, &home, &layout, slack).next().is_none() {
            (layout[facility], rest.shapes[facility]) = (home, Shape::Fixed(home));
        }
    }
    if order.is_empty() { None } else { packed(&rest) }
}

/// Each facility near its place in a layout that has overlaps.
pub fn packed_like(problem: &Problem, rough: &[Rect]) -> Option<Layout> {
    let rooms = Rooms::of(problem);
    AXES.into_iter().find_map(|axis| {
        let mut order: Vec<usize> = problem.movable().collect();
        order.sort_by(|&a, &b| rough[a].low[axis].total_cmp(&rough[b].low[axis]));
        in_order(problem, rooms.clone(), &order, axis, Some(rough))
    })
}

/// A squarified treemap: each strip takes the next largest areas while that makes them squarer.
/// `None` unless there are only areas and doors, and their limits are kept.
fn in_strips(problem: &Problem) -> Option<Layout> {
    let (mut layout, mut room) = (problem.heap(), problem.hall);
    let area = |facility: &usize| problem.shapes[*facility].area();
    let mut order: Vec<usize> = problem.movable().collect();
    order.sort_by(|a, b| area(b).total_cmp(&area(a)));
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
pub fn misfits(problem: &Problem) -> Vec<usize> {
    let rooms = Rooms { speck: 1e3 * SPECK * problem.span, ..Rooms::of(problem) };
    let fits = |x: usize| rooms.places(problem.shapes[x], [1.0; 2]).next().is_some();
    problem.movable().filter(|&x| !problem.may_stay(x) && !fits(x)).collect()
}

/// Fills the hall along `axis`, with the places across it and the shapes that a model has.
fn in_order(
    problem: &Problem,
    mut rooms: Rooms,
    order: &[usize],
    axis: usize,
    model: Option<&[Rect]>,
) -> Option<Layout> {
    let (mut layout, mut lying) = (problem.heap(), [1.0; 2]);
    lying[axis] -= 1e-12;
    for &facility in order {
        let (across, weight, form) = model
            .map_or((0.0, 1e-3, lying), |x| (x[facility].low[1 - axis], 0.5, x[facility].size));
        let key = |rect: &Rect| rect.high(axis) + weight * (rect.low[1 - axis] - across).abs();
        let places = rooms.places(problem.shapes[facility], form);
        layout[facility] = places.min_by(|a, b| key(a).total_cmp(&key(b)))?;
        rooms.take(&layout[facility].grown(problem.clearance));
    }
    Some(layout)
}

/// Every free rectangle that no larger one holds.
#[derive(Clone)]
struct Rooms {
    rects: Vec<Rect>,
    speck: f64,
}

impl Rooms {
    fn of(problem: &Problem) -> Self {
        let mut rooms = Self { rects: vec![problem.hall], speck: SPECK * problem.span };
        problem.obstacles().for_each(|obstacle| rooms.take(&obstacle));
        rooms
    }

    /// The corner of each room that has space for the shape, in about the form `wanted`.
    fn places(&self, shape: Shape, wanted: Point) -> impl Iterator<Item = Rect> {
        self.rects.iter().filter_map(move |room| {
            let rect = Rect { low: room.low, size: shape.nearest(wanted, room.size) };
            (rect.overhang(room) <= self.speck).then_some(rect)
        })
    }

    fn take(&mut self, taken: &Rect) {
        let (mut parts, speck) = (Vec::new(), self.speck);
        // Each part touches what is taken, and so does any room that holds it.
        let mut touching = Vec::new();
        self.rects.retain(|room| {
            let gap = room.gap(taken);
            let is_clear = gap > -speck;
            touching.extend((is_clear && gap <= 2.0 * speck).then_some(*room));
            for axis in AXES.into_iter().filter(|_| !is_clear) {
                let (mut before, mut after) = (*room, *room);
                before.size[axis] = taken.low[axis] - room.low[axis];
                (after.low[axis], after.size[axis]) =
                    (taken.high(axis), room.high(axis) - taken.high(axis));
                parts.extend([before, after].into_iter().filter(|part| part.size[axis] > speck));
            }
            is_clear
        });
        parts.sort_by(|a, b| b.area().total_cmp(&a.area()));
        for part in parts {
            if touching.iter().all(|room| part.overhang(room) > speck) {
                touching.push(part);
                self.rects.push(part);
            }
        }
    }
}
