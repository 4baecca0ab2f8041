//! One anneal, and the steps that make a valid layout of it.

use crate::blocks::convex::settle;
use crate::blocks::floating;
use crate::blocks::geometry::{AXES, Layout, Rect};
use crate::blocks::schedule::Schedule;
use crate::blocks::slicing::{self, Stage, Tree};
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::points::extent;
use crate::common::random::Stream;

/// A layout within this share of the best one's cost is settled until that gains nothing.
const PROMISING: f64 = 0.01;
/// An invalid layout is settled a second time if its flaw is less.
const NEARLY: f64 = 0.05;
/// A share of the hall that is too small to gain from.
const UNSEEN: f64 = 2e-5;
/// Of a cost.
const ROUNDING: f64 = 5e-7;
const MOST_SETTLINGS: f64 = 6.0;
/// The anneal that parts what settling could not: its heat, share of the effort, and strictness.
const MENDING_HEAT: f64 = 0.3;
const MENDING_SHARE: f64 = 0.25;
const MENDING_STRICTNESS: f64 = 3.0;
const MIRRORING: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Slicing,
    Floating,
}

#[derive(Clone)]
pub struct Found {
    pub layout: Layout,
    /// In the workshop's units.
    pub cost: f64,
    /// How deep the worst overlap is. It is 0 if, and only if, the layout is valid.
    pub flaw: f64,
    /// The tree that it came from, if any.
    pub tree: Option<Tree>,
}

impl Found {
    /// Gives each facility a shape that it may have.
    pub fn of(workshop: &Workshop, rough: &[Rect]) -> Self {
        let layout = workshop.conformed(rough);
        let flaw = if workshop.is_valid(&layout) {
            0.0
        } else {
            workshop.deepest_overlap(&layout).max(1e-9)
        };
        Self { cost: workshop.problem.cost(&layout), layout, flaw, tree: None }
    }

    pub fn is_valid(&self) -> bool {
        self.flaw == 0.0
    }

    /// Or as good but for rounding: a settled layout is the tidier one.
    fn is_better_than(&self, other: &Self) -> bool {
        (self.flaw, self.cost) < (other.flaw, other.cost + ROUNDING * other.cost.abs())
    }
}

pub enum Origin<'a> {
    Tree(Tree),
    Earlier(&'a Found),
}

pub struct Attempt<'a> {
    pub workshop: &'a Workshop<'a>,
    pub stage: &'a Stage<'a>,
    pub schedule: Schedule,
    /// The lowest cost that was known when it began.
    pub best_cost: f64,
    pub stream: Stream,
    /// Estimated cycles spent.
    pub work: f64,
}

impl Attempt<'_> {
    pub fn run(&mut self, engine: Engine, origin: Origin) -> Result<Found, Stopped> {
        let (stage, schedule) = (self.stage, self.schedule);
        let (found, tree) = match (engine, origin) {
            (Engine::Floating, Origin::Tree(tree)) => {
                (self.float(&stage.cells(&tree), schedule)?, None)
            }
            (Engine::Floating, Origin::Earlier(found)) => {
                let start = self.perhaps_mirrored(&found.layout);
                (self.float(&start, schedule)?, None)
            }
            (Engine::Slicing, Origin::Tree(tree)) => self.slice(tree),
            (Engine::Slicing, Origin::Earlier(found)) => self
                .slice(found.tree.clone().unwrap_or_else(|| stage.tree_of_layout(&found.layout))),
        };
        Ok(Found { tree, ..self.mended(found)? })
    }

    fn slice(&mut self, start: Tree) -> (Found, Option<Tree>) {
        let (tree, work) = slicing::anneal(self.stage, start, self.schedule, &mut self.stream);
        self.work += work;
        (self.settled(self.stage.cells(&tree)), Some(tree))
    }

    fn float(&mut self, start: &[Rect], schedule: Schedule) -> Result<Found, Stopped> {
        let (rough, work) = floating::anneal(self.workshop, start, schedule, &mut self.stream)?;
        self.work += work;
        Ok(self.settled(rough))
    }

    /// Flows hardly tell a layout from its mirror image, but obstacles do.
    fn perhaps_mirrored(&mut self, layout: &[Rect]) -> Layout {
        let (problem, mut layout) = (&self.workshop.problem, layout.to_vec());
        if problem.obstacles().next().is_some() && self.stream.unit() < MIRRORING {
            let flips = 1 + self.stream.below(3);
            for axis in AXES.into_iter().filter(|axis| flips >> axis & 1 == 1) {
                let edges = self
                    .workshop
                    .movable
                    .iter()
                    .flat_map(|&x| [layout[x].low, AXES.map(|k| layout[x].high(k))]);
                let (low, high) = extent(edges, axis);
                self.workshop
                    .movable
                    .iter()
                    .for_each(|&x| layout[x].low[axis] = low + high - layout[x].high(axis));
            }
        }
        layout
    }

    /// An invalid layout that would be the best gets a short, strict anneal.
    fn mended(&mut self, found: Found) -> Result<Found, Stopped> {
        if found.is_valid() || found.cost >= self.best_cost || self.stage.is_tiled() {
            return Ok(found);
        }
        let Schedule { effort, strictness, deadline, .. } = self.schedule;
        let (effort, strictness) = (MENDING_SHARE * effort, MENDING_STRICTNESS * strictness);
        let mended = self
            .float(&found.layout, Schedule { heat: MENDING_HEAT, effort, strictness, deadline })?;
        Ok(if mended.is_valid() { mended } else { found })
    }

    /// Each settling may free pairs that the one before had to keep in order.
    fn settled(&mut self, mut rough: Layout) -> Found {
        let workshop = self.workshop;
        let mut best = Found::of(workshop, &rough);
        // In a full hall, all that settling can do is to close the last gaps.
        let reach =
            if self.stage.is_full() { self.stage.spare_share() - UNSEEN } else { PROMISING };
        let promising = self.best_cost + reach * self.best_cost.abs();
        for round in 0..MOST_SETTLINGS as usize {
            let is_due = match best.is_valid() {
                true => best.cost < promising && reach > 0.0 || round == 0 && !self.stage.is_full(),
                false if self.stage.is_tiled() => false,
                false => round == 0 || round == 1 && best.flaw < NEARLY,
            };
            if !is_due || workshop.control.stopped() {
                break;
            }
            let work;
            (rough, work) = settle(workshop, &rough, round % 2);
            self.work += work;
            let next = Found::of(workshop, &rough);
            let has_gained = !best.is_valid() || next.cost < best.cost - ROUNDING * best.cost.abs();
            best = if next.is_better_than(&best) { next } else { best };
            if !has_gained && round > 0 {
                break;
            }
        }
        best
    }
}
