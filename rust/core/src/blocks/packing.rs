//! A valid layout at once, with no regard to flows: largest first, each into the lowest free corner.

use super::geometry::{AXES, Layout, Rect};
use super::problem::Problem;
use super::shape::Shape;
use crate::common::points::Point;

/// Of the problem's span.
const SPECK: f64 = 1e-10;

/// `None` says only that this way does not fit them all.
pub fn packed(problem: &Problem) -> Option<Layout> {
    let (heap, rooms) = (problem.heap(), Rooms::of(problem));
    let measures: [fn(&Shape, Point) -> f64; 3] = [
        |shape, size| size[0] * size[1] * if let Shape::Area { .. } = shape { 1e-3 } else { 1.0 },
        |_, size| size[0].max(size[1]),
        |_, size| size[0] * size[1],
    ];
    measures.into_iter().find_map(|measure| {
        let mut order: Vec<usize> = problem.movable().collect();
        let key = |facility: usize| measure(&problem.shapes[facility], heap[facility].size);
        order.sort_by(|&a, &b| key(b).total_cmp(&key(a)));
        [1, 0].into_iter().find_map(|axis| in_order(problem, rooms.clone(), &order, axis))
    })
}

/// The facilities that would not fit even if they were the only ones that may move.
pub fn misfits(problem: &Problem) -> Vec<usize> {
    let rooms = Rooms { speck: 1e3 * SPECK * problem.span, ..Rooms::of(problem) };
    problem
        .movable()
        .filter(|&x| rooms.places(problem.shapes[x], [1.0; 2]).next().is_none())
        .collect()
}

/// Fills the hall along `axis`.
fn in_order(problem: &Problem, mut rooms: Rooms, order: &[usize], axis: usize) -> Option<Layout> {
    let (mut layout, mut lying) = (problem.heap(), [1.0; 2]);
    lying[axis] -= 1e-12;
    for &facility in order {
        let key = |rect: &Rect| rect.high(axis) + 1e-3 * rect.low[1 - axis];
        let places = rooms.places(problem.shapes[facility], lying);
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
        self.rects.retain(|room| {
            let is_clear = room.gap(taken) > -speck;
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
            if self.rects.iter().all(|room| part.overhang(room) > speck) {
                self.rects.push(part);
            }
        }
    }
}
