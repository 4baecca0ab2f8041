//! Facilities of their own size in a hall, and what a layout of them costs.

use super::geometry::{AXES, Layout, Rect};
use super::shape::Shape;
use crate::common::error::{Error, require};
use crate::common::points::Point;

/// The error that a valid layout may have, as a share of an area or of [`Problem::span`].
pub const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    Rectilinear,
    Euclidean,
}

impl Metric {
    #[inline(always)]
    pub fn between(self, from: Point, to: Point) -> f64 {
        let (x, y) = (from[0] - to[0], from[1] - to[1]);
        match self {
            Self::Rectilinear => x.abs() + y.abs(),
            Self::Euclidean => (x * x + y * y).sqrt(),
        }
    }
}

/// A facility's home is its rectangle in the current layout. Leaving it costs `move_cost`.
#[derive(Clone, Copy, Debug)]
pub struct Home {
    pub rect: Rect,
    pub move_cost: f64,
    /// The shape that it needs in order to stay, which limits neither aspect ratio nor sides.
    pub shape: Shape,
}

/// The flow between two facilities, both directions together.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub ends: [usize; 2],
    pub flow: f64,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub shapes: Vec<Shape>,
    pub links: Vec<Link>,
    /// The hall, whose low corner is the origin.
    pub hall: Rect,
    pub blocked: Vec<Rect>,
    pub metric: Metric,
    pub clearance: f64,
    /// One home for each facility, or none if there is no current layout.
    pub homes: Vec<Home>,
    /// The length that tolerances are shares of.
    pub span: f64,
}

impl Problem {
    /// The links of a square matrix of flows, which is given row by row.
    pub fn links_of(flows: &[f64], count: usize) -> Vec<Link> {
        let pairs = (0..count).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
        let flow = |[a, b]: [usize; 2]| flows[a * count + b] + flows[b * count + a];
        pairs.map(|ends| Link { ends, flow: flow(ends) }).filter(|link| link.flow != 0.0).collect()
    }

    pub fn checked(self) -> Result<Self, Error> {
        require(self.homes.is_empty() || self.homes.len() == self.count(), "a home is missing")?;
        let flows: f64 = self.links.iter().map(|link| link.flow.abs()).sum();
        let moves: f64 = self.homes.iter().map(|home| home.move_cost).sum();
        let most = flows * (self.hall.size[0] + self.hall.size[1]) + moves;
        if most < 1e300 { Ok(self) } else { Err(Error::FloatOverflow) }
    }

    pub fn count(&self) -> usize {
        self.shapes.len()
    }

    pub fn movable(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.count()).filter(|&facility| !self.shapes[facility].is_fixed())
    }

    /// Each facility's partners, with the flow to each.
    pub fn adjacency_lists(&self) -> Vec<Vec<(usize, f64)>> {
        let mut lists = vec![Vec::new(); self.count()];
        for &Link { ends: [a, b], flow } in &self.links {
            lists[a].push((b, flow));
            lists[b].push((a, flow));
        }
        lists
    }

    /// The distance between the centres of two rectangles.
    pub fn distance(&self, from: &Rect, to: &Rect) -> f64 {
        self.metric.between(from.centre(), to.centre())
    }

    #[inline(always)]
    pub fn is_at_home(&self, facility: usize, rect: &Rect) -> bool {
        self.homes.get(facility).is_some_and(|x| x.rect.difference(rect) <= TOLERANCE * self.span)
    }

    #[inline(always)]
    pub fn move_cost(&self, facility: usize, rect: &Rect) -> f64 {
        match self.homes.get(facility) {
            Some(home) if !self.is_at_home(facility, rect) => home.move_cost,
            _ => 0.0,
        }
    }

    pub fn cost(&self, layout: &[Rect]) -> f64 {
        let length = |[a, b]: [usize; 2]| self.distance(&layout[a], &layout[b]);
        let travel = self.links.iter().map(|link| link.flow * length(link.ends));
        let moves = layout.iter().enumerate().map(|(facility, at)| self.move_cost(facility, at));
        // An empty sum is minus zero.
        travel.chain(moves).sum::<f64>() + 0.0
    }

    /// The blocked areas, extended beyond any wall that they touch, so that no search pushes a
    /// facility out that way.
    pub fn extended_blocked(&self) -> impl Iterator<Item = Rect> {
        let hall = self.hall;
        let reach = move |axis: usize, gap: f64| {
            if gap <= 1e-9 * self.span { hall.size[axis] } else { 0.0 }
        };
        self.blocked.iter().map(move |rect| {
            Rect::between(
                AXES.map(|axis| rect.low[axis] - reach(axis, rect.low[axis])),
                AXES.map(|axis| rect.high(axis) + reach(axis, hall.high(axis) - rect.high(axis))),
            )
        })
    }

    /// The obstacles to a movable facility: the blocked areas, and the fixed facilities with the
    /// clearance around them.
    pub fn obstacles(&self) -> impl Iterator<Item = Rect> {
        let fixed = self.shapes.iter().filter_map(|shape| match shape {
            Shape::Fixed(rect) => Some(rect.grown(self.clearance)),
            _ => None,
        });
        fixed.chain(self.extended_blocked())
    }

    /// A layout with fixed facilities in place, and the others at the origin, as square as allowed.
    pub fn unplaced_layout(&self) -> Layout {
        let rect = |shape: &Shape| match *shape {
            Shape::Fixed(rect) => rect,
            _ => Rect { low: [0.0; 2], size: shape.nearest([1.0; 2], self.hall.size) },
        };
        self.shapes.iter().map(rect).collect()
    }

    /// The same sizes and hall, with no flows and no current layout.
    pub fn without_flows(&self) -> Self {
        let (shapes, blocked) = (self.shapes.clone(), self.blocked.clone());
        Self { shapes, blocked, links: vec![], homes: vec![], ..*self }
    }

    /// The same problem with every length and every flow times these factors.
    pub fn scaled(&self, lengths: f64, flows: f64) -> Self {
        let home = |home: &Home| Home {
            rect: home.rect.scaled(lengths),
            move_cost: home.move_cost * lengths * flows,
            shape: home.shape.scaled(lengths),
        };
        Self {
            shapes: self.shapes.iter().map(|shape| shape.scaled(lengths)).collect(),
            links: self.links.iter().map(|x| Link { flow: x.flow * flows, ..*x }).collect(),
            hall: self.hall.scaled(lengths),
            blocked: self.blocked.iter().map(|rect| rect.scaled(lengths)).collect(),
            metric: self.metric,
            clearance: self.clearance * lengths,
            homes: self.homes.iter().map(home).collect(),
            span: self.span * lengths,
        }
    }
}
