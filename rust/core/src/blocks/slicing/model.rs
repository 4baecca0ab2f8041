//! The part of the hall that a slicing tree divides, and what each leaf requires of its cell.

use super::free_space::FreeSpace;
use crate::blocks::aabb::{Aabb, AabbLanes};
use crate::blocks::geometry::{AXES, Rect};
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::shape::Shape;
use crate::blocks::tuning::*;
use crate::common::points::{Point, centroid};

/// What one facility requires of its cell. A cell includes half the clearance on every side.
#[derive(Clone, Copy)]
pub struct Requirement {
    pub area: f64,
    /// The least width and depth.
    sides: Point,
    turns: bool,
    /// Its longest side, when it is as narrow as it may be.
    length: f64,
    /// The area inside the clearance, if the shape is free; otherwise 0.
    own_area: f64,
}

impl Requirement {
    fn of(shape: Shape, clearance: f64) -> Self {
        let (size, sides, turns, length, own_area) = match shape {
            Shape::Area { area, min_side } => {
                ([area.sqrt(); 2], [min_side; 2], false, area / min_side, area)
            }
            Shape::Footprint { size, turns } => (size, size, turns, size[0].max(size[1]), 0.0),
            Shape::Fixed(rect) => (rect.size, rect.size, false, 0.0, 0.0),
        };
        let area = (size[0] + clearance) * (size[1] + clearance);
        Self { area, sides: sides.map(|side| side + clearance), turns, length, own_area }
    }

    /// About how far the facility would stick out of a cell of this size.
    #[inline(always)]
    pub fn violation(&self, [width, depth]: Point, clearance: f64) -> f64 {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let [across, along] = self.sides;
        let (straight, turned) =
            (larger(across * depth, along * width), larger(along * depth, across * width));
        let needed = if self.turns && turned < straight { turned } else { straight };
        let excess = self.length * larger(needed - width * depth, 0.0) / (width * depth + 1e-300);
        excess + larger(self.own_area - (width - clearance) * (depth - clearance), 0.0)
    }

    /// The box that the facility covers wherever it stands in the cell, if it shifts along one axis
    /// only. A half size is negative if the facility can clear the cell's middle.
    #[inline(always)]
    pub fn core(&self, cell: &Rect, clearance: f64) -> Aabb {
        let ([width, depth], [across, along]) = (cell.size, self.sides);
        let least = match self.turns && (width - depth) * (across - along) < 0.0 {
            true => [along, across],
            false => [
                across.max(self.own_area / (depth - clearance).max(1e-9) + clearance),
                along.max(self.own_area / (width - clearance).max(1e-9) + clearance),
            ],
        };
        let [x, y] = cell.centre();
        let half = [least[0].min(width) - width / 2.0, least[1].min(depth) - depth / 2.0];
        Aabb { centre: [x as f32, y as f32], half: [half[0] as f32, half[1] as f32] }
    }
}

/// The leaves of a tree are the movable facilities in order, and then dummies that hold spare area.
pub struct SlicingModel<'a> {
    pub instance: &'a ScaledInstance<'a>,
    pub(super) region: Rect,
    pub(super) free_space: Option<FreeSpace>,
    pub(super) obstacles: Vec<AabbLanes>,
    pub(super) requirements: Vec<Requirement>,
    pub(super) dummies: usize,
    /// The free area of the region.
    pub(super) area: f64,
    /// Each facility's leaf, if it may move.
    pub(super) leaves: Vec<Option<u16>>,
}

impl<'a> SlicingModel<'a> {
    pub fn new(instance: &'a ScaledInstance<'a>) -> Self {
        let (problem, movable) = (&instance.problem, &instance.movable);
        let margin = problem.clearance / 2.0;
        let of = |&facility: &usize| Requirement::of(problem.shapes[facility], problem.clearance);
        let requirements: Vec<Requirement> = movable.iter().map(of).collect();
        let needed: f64 = requirements.iter().map(|requirement| requirement.area).sum();
        let hall = problem.hall.grown(margin);
        let obstacles: Vec<Rect> = problem.obstacles().map(|rect| rect.grown(-margin)).collect();
        let free_space = FreeSpace::new(&hall, &obstacles, needed);
        let obstacles = AabbLanes::all_of(&obstacles.iter().map(Aabb::of).collect::<Vec<_>>());
        let free =
            |region: &Rect| free_space.as_ref().map_or(region.area(), |x| x.free_area(region));

        let (centre, rects) = (centre_of_activity(instance), problem.unplaced_layout());
        let least = AXES.map(|axis| {
            movable.iter().map(|&x| rects[x].size[axis] + 2.0 * margin).fold(0.0, f64::max)
        });
        let square = |side: f64| {
            Rect::around(centre, AXES.map(|x| side.max(least[x]).min(hall.size[x]))).within(&hall)
        };
        let (mut side, longest) =
            ((MAX_SPACE_RATIO * needed).sqrt(), hall.size[0].max(hall.size[1]));
        while free(&square(side)) < MAX_SPACE_RATIO * needed && side < longest {
            side *= 1.02;
        }
        let (region, area) = (square(side), free(&square(side)));
        let dummies = (movable.len() / FACILITIES_PER_DUMMY).max(MIN_DUMMIES);
        let dummies = if area > needed * (1.0 + FULL_SPARE_SHARE) { dummies } else { 0 };

        let mut leaves = vec![None; problem.count()];
        movable.iter().zip(0..).for_each(|(&facility, leaf)| leaves[facility] = Some(leaf));
        Self { instance, region, free_space, obstacles, requirements, dummies, area, leaves }
    }

    /// The share of the region's free area that no facility needs.
    pub fn spare_share(&self) -> f64 {
        1.0 - self.requirements.iter().map(|requirement| requirement.area).sum::<f64>() / self.area
    }

    /// The share of the attempts that the slicing engine should get at first.
    pub fn prior_share(&self) -> f64 {
        let rigid =
            self.requirements.iter().filter(|requirement| requirement.own_area == 0.0).count();
        let awkward = (rigid + self.instance.problem.obstacles().count()) as f64
            / self.requirements.len() as f64;
        slicing_share(self.spare_share(), awkward)
    }

    /// Whether flexible areas alone fill the whole hall, so that only a tree is likely to fit them.
    pub fn is_exact_partition(&self) -> bool {
        let (instance, problem) = (self.instance, &self.instance.problem);
        let is_free = self.obstacles.is_empty() && instance.homes.iter().all(Option::is_none);
        self.is_full()
            && is_free
            && problem.clearance == 0.0
            && self.requirements.iter().all(|requirement| requirement.own_area > 0.0)
    }

    pub fn is_full(&self) -> bool {
        self.dummies == 0
    }

    /// The region without the strips at its edges that obstacles cover wholly.
    #[inline(always)]
    pub(super) fn trimmed(&self, region: &Rect) -> Rect {
        match &self.free_space {
            Some(free_space) => free_space.trimmed(region),
            None => *region,
        }
    }

    /// Cuts a region of free area `whole` in two, so that the first part has the free area `first`.
    #[inline(always)]
    pub(super) fn cut(&self, region: &Rect, axis: usize, first: f64, whole: f64) -> [Rect; 2] {
        let share = match &self.free_space {
            None => first / (whole + 1e-300),
            Some(free_space) => {
                free_space.length_for(region, axis, first) / (region.size[axis] + 1e-300)
            }
        };
        // Arithmetic replaces a branch that could not be predicted.
        let (along, Rect { low: [x, y], size: [width, depth] }) = (axis as f64, *region);
        let (left, below) = ((1.0 - along) * share * width, along * share * depth);
        [
            Rect { low: [x, y], size: [left + along * width, below + (1.0 - along) * depth] },
            Rect { low: [x + left, y + below], size: [width - left, depth - below] },
        ]
    }
}

/// The centroid of the homes and of the fixed facilities that have flows, or else the origin.
fn centre_of_activity(instance: &ScaledInstance) -> Point {
    let problem = &instance.problem;
    let fixed = problem.shapes.iter().zip(&instance.total_flows).filter_map(|pair| match pair {
        (Shape::Fixed(rect), &flow) if flow > 0.0 => Some(rect.centre()),
        _ => None,
    });
    let places: Vec<Point> = fixed.chain(problem.homes.iter().map(|x| x.rect.centre())).collect();
    if places.is_empty() { [0.0; 2] } else { centroid(&places) }
}
