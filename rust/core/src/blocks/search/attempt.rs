//! One anneal, and the steps that make a valid layout of it.

use super::found::{Found, ROUNDING};
use super::patching::patched;
use crate::blocks::convex::settle_all;
use crate::blocks::floating;
use crate::blocks::geometry::{AXES, Layout, Rect};
use crate::blocks::packing::packed_like;
use crate::blocks::schedule::Schedule;
use crate::blocks::slicing::{self, Stage, Tree};
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::points::extent;
use crate::common::random::Stream;

/// A layout within this share of the best one's cost is settled until that gains nothing.
const PROMISING: f64 = 0.01;
/// An invalid layout is settled a second time if its flaw is less.
const NEARLY: f64 = 0.3;
/// Closing the gaps of a full hall gains up to so many times their share of it.
const GAP_GAIN: f64 = 4.0;
/// A share of the hall that is too small to gain from.
const UNSEEN: f64 = 2e-5;
/// Further settlings may take as much as the anneal, or these estimated cycles.
const FEW_CYCLES: f64 = 5e7;
const MOST_SETTLINGS: f64 = 6.0;
/// The anneal that parts what settling could not: its heat, share of the effort, and strictness.
const MENDING_HEAT: f64 = 0.3;
const MENDING_SHARE: f64 = 0.14;
const MENDING_STRICTNESS: f64 = 7.0;
/// With so many facilities, patches may take this share of the effort too.
pub const FEWEST_TO_PATCH: usize = 25;
const PATCHING_SHARE: f64 = 0.6;
/// If that fails too, a layout is packed, unless that would lose more than it is ahead.
const PACKING_LOSS: f64 = 0.15;
/// The chance that a layout is mirrored before it is heated again.
const MIRRORING: f64 = 0.18;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Slicing,
    Floating,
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
    /// A settling that begins after this would not be over in time.
    pub last_call: f64,
    /// A valid layout that was made on the way to one that is not.
    pub by_product: Option<Found>,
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
        let (rough, work) = floating::anneal(
            self.workshop,
            start,
            &self.workshop.movable,
            schedule,
            &mut self.stream,
        )?;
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
        let mut best = if mended.is_better_than(&found) { mended } else { found };
        if !best.is_valid() && self.workshop.movable.len() >= FEWEST_TO_PATCH {
            best = self.patch(best, PATCHING_SHARE, true)?;
        }
        if !best.is_valid() && best.cost + PACKING_LOSS * best.cost.abs() < self.best_cost {
            let packed = packed_like(&self.workshop.problem, &best.layout).map(|x| self.settled(x));
            self.by_product = packed.filter(Found::is_valid);
        }
        Ok(best)
    }

    /// Spends so much of the effort on patches, or only what it takes to make the layout valid.
    pub fn patch(
        &mut self,
        mut best: Found,
        share: f64,
        until_valid: bool,
    ) -> Result<Found, Stopped> {
        let (control, end) = (self.workshop.control, self.work + share * self.schedule.effort);
        while self.work < end && !control.stopped() && !(until_valid && best.is_valid()) {
            let (found, work) =
                patched(self.workshop, &best, self.schedule.heat, &mut self.stream)?;
            self.work += work;
            best = found.filter(|found| found.is_better_than(&best)).unwrap_or(best);
        }
        Ok(self.settled(best.layout))
    }

    /// Each settling may free pairs that the one before had to keep in order.
    fn settled(&mut self, mut rough: Layout) -> Found {
        let workshop = self.workshop;
        let mut best = Found::of(workshop, &rough);
        // In a full hall, all that settling can do is to close the last gaps.
        let reach = if self.stage.is_full() {
            GAP_GAIN * self.stage.spare_share() - UNSEEN
        } else {
            PROMISING
        };
        let promising = self.best_cost + reach * self.best_cost.abs();
        let end = self.work + self.schedule.effort.max(FEW_CYCLES);
        for round in 0..MOST_SETTLINGS as usize {
            let is_due = match best.is_valid() {
                true => {
                    best.cost < promising && reach > 0.0 && self.work < end
                        || round == 0 && !self.stage.is_full()
                }
                false if self.stage.is_tiled() => false,
                false => round == 0 || round == 1 && best.flaw < NEARLY && self.work < end,
            };
            if !is_due || workshop.control.stopped() || workshop.control.seconds() > self.last_call
            {
                break;
            }
            let work;
            (rough, work) = settle_all(workshop, &rough, round % 2);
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
