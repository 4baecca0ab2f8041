//! The part of the hall that a tree divides, and what each leaf needs of it.

use super::ground::Ground;
use crate::blocks::bodies::{Body, Group};
use crate::blocks::geometry::{AXES, Rect};
use crate::blocks::shape::Shape;
use crate::blocks::workshop::Workshop;
use crate::common::points::{Point, centroid};

/// In a hall with more room than this, as a multiple of what is needed, only a part is used.
const MOST_ROOM: f64 = 1.35;
/// With less to spare than this share, a hall is full.
const FULL: f64 = 2e-3;
/// Leaves that hold spare area: one for so many facilities, and at least so many.
const FACILITIES_A_FILLER: f64 = 12.0;
const FEWEST_FILLERS: f64 = 3.0;

/// What one facility asks of its cell. Cells hold half the clearance on every side.
#[derive(Clone, Copy)]
pub struct Need {
    pub area: f64,
    /// The least width and depth.
    sides: Point,
    turns: bool,
    /// Its longest side, when it is as narrow as it may be.
    length: f64,
    /// The area inside the clearance, if the shape is free; otherwise 0.
    own_area: f64,
}

impl Need {
    fn of(shape: Shape, clearance: f64) -> Self {
        let (size, sides, turns, length, own_area) = match shape {
            Shape::Area { area, least_side } => {
                ([area.sqrt(); 2], [least_side; 2], false, area / least_side, area)
            }
            Shape::Footprint { size, turns } => (size, size, turns, size[0].max(size[1]), 0.0),
            Shape::Fixed(rect) => (rect.size, rect.size, false, 0.0, 0.0),
        };
        let area = (size[0] + clearance) * (size[1] + clearance);
        Self { area, sides: sides.map(|side| side + clearance), turns, length, own_area }
    }

    /// About how far the facility would stick out of a cell of this size.
    #[inline(always)]
    pub fn misfit(&self, [width, depth]: Point, clearance: f64) -> f64 {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let [across, along] = self.sides;
        let (straight, turned) =
            (larger(across * depth, along * width), larger(along * depth, across * width));
        let needed = if self.turns && turned < straight { turned } else { straight };
        let excess = self.length * larger(needed - width * depth, 0.0) / (width * depth + 1e-300);
        excess + larger(self.own_area - (width - clearance) * (depth - clearance), 0.0)
    }

    /// What the facility must cover wherever it stands in a cell, if it dodges along one axis only.
    /// A half is negative if it can clear the middle.
    #[inline(always)]
    pub fn core(&self, cell: &Rect, clearance: f64) -> Body {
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
        Body { centre: [x as f32, y as f32], half: [half[0] as f32, half[1] as f32] }
    }
}

/// The leaves of a tree are the facilities that may move, in order, and then the fillers.
pub struct Stage<'a> {
    pub(super) workshop: &'a Workshop<'a>,
    pub(super) region: Rect,
    pub(super) ground: Option<Ground>,
    pub(super) obstacles: Vec<Group>,
    pub(super) needs: Vec<Need>,
    pub(super) fillers: usize,
    /// The free area of the region.
    pub(super) area: f64,
    /// Each facility's leaf, if it may move.
    pub(super) leaves: Vec<Option<u16>>,
    /// The facilities' leaves, smallest first, and each one's place in that order.
    pub(super) by_area: (Vec<u16>, Vec<u16>),
}

impl<'a> Stage<'a> {
    pub fn new(workshop: &'a Workshop<'a>) -> Self {
        let (problem, movable) = (&workshop.problem, &workshop.movable);
        let margin = problem.clearance / 2.0;
        let needs: Vec<Need> =
            movable.iter().map(|&x| Need::of(problem.shapes[x], problem.clearance)).collect();
        let needed: f64 = needs.iter().map(|need| need.area).sum();
        let hall = problem.hall.grown(margin);
        let obstacles: Vec<Rect> = problem.obstacles().map(|rect| rect.grown(-margin)).collect();
        let ground = Ground::new(&hall, &obstacles, needed);
        let obstacles = Group::all_of(&obstacles.iter().map(Body::of).collect::<Vec<_>>());
        let free = |region: &Rect| ground.as_ref().map_or(region.area(), |x| x.free_area(region));

        let (centre, heap) = (busiest_place(workshop), problem.heap());
        let least = AXES.map(|axis| {
            movable.iter().map(|&x| heap[x].size[axis] + 2.0 * margin).fold(0.0, f64::max)
        });
        let square = |side: f64| {
            Rect::around(centre, AXES.map(|x| side.max(least[x]).min(hall.size[x]))).within(&hall)
        };
        let (mut side, longest) = ((MOST_ROOM * needed).sqrt(), hall.size[0].max(hall.size[1]));
        while free(&square(side)) < MOST_ROOM * needed && side < longest {
            side *= 1.02;
        }
        let (region, area) = (square(side), free(&square(side)));
        let fillers = (movable.len() as f64 / FACILITIES_A_FILLER).max(FEWEST_FILLERS) as usize;
        let fillers = if area > needed * (1.0 + FULL) { fillers } else { 0 };

        let mut leaves = vec![None; problem.count()];
        movable.iter().zip(0..).for_each(|(&facility, leaf)| leaves[facility] = Some(leaf));
        let mut order: Vec<u16> = (0..needs.len() as u16).collect();
        order.sort_by(|&a, &b| needs[a as usize].area.total_cmp(&needs[b as usize].area));
        let mut ranks = order.clone();
        order.iter().zip(0..).for_each(|(&leaf, rank)| ranks[leaf as usize] = rank);
        Self {
            workshop,
            region,
            ground,
            obstacles,
            needs,
            fillers,
            area,
            leaves,
            by_area: (order, ranks),
        }
    }

    /// The share of the region's free area that no facility needs.
    pub fn spare_share(&self) -> f64 {
        1.0 - self.needs.iter().map(|need| need.area).sum::<f64>() / self.area
    }

    /// From 0 to 1, how well trees are likely to do against floating rectangles. They gain from a
    /// tight hall, and lose from footprints and obstacles.
    pub fn promise(&self) -> f64 {
        let rigid = self.needs.iter().filter(|need| need.own_area == 0.0).count();
        let awkward =
            (rigid + self.workshop.problem.obstacles().count()) as f64 / self.needs.len() as f64;
        (0.9 - 2.5 * self.spare_share()
            - 1.5 * awkward.min(0.3) * (20.0 * self.spare_share()).min(1.0))
        .clamp(0.1, 0.9)
    }

    /// Whether areas and nothing else fill the hall, so that only a tree is likely to fit them.
    pub fn is_tiled(&self) -> bool {
        let (workshop, problem) = (self.workshop, &self.workshop.problem);
        let is_free = self.obstacles.is_empty() && workshop.homes.iter().all(Option::is_none);
        self.is_full()
            && is_free
            && problem.clearance == 0.0
            && self.needs.iter().all(|need| need.own_area > 0.0)
    }

    pub fn is_full(&self) -> bool {
        self.fillers == 0
    }

    /// The two parts of a region, of which the first has so much of its free area.
    #[inline(always)]
    pub(super) fn cut(&self, region: &Rect, axis: usize, first: f64, whole: f64) -> [Rect; 2] {
        let share = match &self.ground {
            None => first / (whole + 1e-300),
            Some(ground) => ground.length_for(region, axis, first) / (region.size[axis] + 1e-300),
        };
        // Arithmetic instead of a branch that could not be predicted.
        let (along, Rect { low: [x, y], size: [width, depth] }) = (axis as f64, *region);
        let (left, below) = ((1.0 - along) * share * width, along * share * depth);
        [
            Rect { low: [x, y], size: [left + along * width, below + (1.0 - along) * depth] },
            Rect { low: [x + left, y + below], size: [width - left, depth - below] },
        ]
    }
}

/// The middle of today's layout or of the fixed facilities that have flows; else the origin.
fn busiest_place(workshop: &Workshop) -> Point {
    let problem = &workshop.problem;
    let fixed = problem.shapes.iter().zip(&workshop.pulls).filter_map(|pair| match pair {
        (Shape::Fixed(rect), &pull) if pull > 0.0 => Some(rect.centre()),
        _ => None,
    });
    let places: Vec<Point> = fixed.chain(problem.homes.iter().map(|x| x.rect.centre())).collect();
    if places.is_empty() { [0.0; 2] } else { centroid(&places) }
}
