//! The best valid layout so far, and what is left of the budget.

use super::found::Found;
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::workshop::Workshop;
use crate::common::settings::Settings;

/// Estimated cycles in a second, until the speed has been measured.
const USUAL_SPEED: f64 = 2e9;
/// Estimated cycles for each facility that may move, if there is no time limit. Fewer than so many
/// facilities need less for each.
const FACILITY_CYCLES: f64 = 1.8e8;
const FEW: f64 = 20.0;
/// A layout must gain this share to count as better. Less is rounding.
const GAIN: f64 = 2e-7;

pub struct Record<'a> {
    workshop: &'a Workshop<'a>,
    settings: Settings<f64>,
    /// In the given problem's units, with its cost.
    pub best: Option<(Layout, f64)>,
    /// Seconds and cost at each new best.
    pub trace: Vec<(f64, f64)>,
    /// The same layout in the workshop's units.
    pub champion: Option<Found>,
    pub searches: u64,
    /// Estimated cycles, and the seconds of all threads that they took.
    spent: (f64, f64),
}

impl<'a> Record<'a> {
    pub fn new(workshop: &'a Workshop<'a>, settings: Settings<f64>) -> Self {
        Self {
            workshop,
            settings,
            best: None,
            trace: vec![],
            champion: None,
            searches: 0,
            spent: (0.0, 0.0),
        }
    }

    /// For a layout that is known to be valid.
    pub fn accept(&mut self, layout: Layout, found: &Found, seconds: f64) {
        let cost = self.workshop.given.cost(&layout);
        if self.best.as_ref().is_none_or(|best| cost < best.1 - GAIN * best.1.abs()) {
            // Attempts are offered in their order, which threads need not finish in.
            self.trace.retain(|entry| entry.0 <= seconds);
            self.trace.push((seconds, cost));
            (self.best, self.champion) = (Some((layout, cost)), Some(found.clone()));
            self.workshop.control.report(0.0, cost);
        }
    }

    pub fn offer(&mut self, found: &Found, seconds: f64) {
        if found.is_valid() {
            self.accept(self.workshop.export(&found.layout), found, seconds);
        }
    }

    pub fn charge(&mut self, work: f64, seconds: f64) {
        self.searches += 1;
        self.spent = (self.spent.0 + work, self.spent.1 + seconds);
        if self.workshop.control.time_limit().is_none() {
            self.workshop.control.advance(self.spent.0 / self.usual_budget());
        }
    }

    /// No layout costs less than 0 if no flow is negative.
    pub fn is_optimal(&self, cost: f64) -> bool {
        let given = self.workshop.given;
        self.workshop.movable.is_empty()
            || cost == 0.0 && given.links.iter().all(|link| link.flow > 0.0)
    }

    /// Whether a valid layout, in the given problem's units, ends the search.
    pub fn is_goal(&self, layout: &[Rect]) -> bool {
        let cost = self.workshop.given.cost(layout);
        self.is_optimal(cost) || self.settings.target.is_some_and(|target| cost <= target)
    }

    pub fn is_done(&self) -> bool {
        self.best.as_ref().is_some_and(|best| self.is_goal(&best.0))
    }

    pub fn spent(&self) -> f64 {
        self.spent.0
    }

    /// Estimated cycles that one thread does in a second.
    pub fn speed(&self) -> f64 {
        (self.spent.0 + 0.002 * USUAL_SPEED) / (self.spent.1 + 0.002)
    }

    pub fn usual_budget(&self) -> f64 {
        let count = self.workshop.movable.len() as f64;
        FACILITY_CYCLES * count * (count / FEW).min(1.0)
    }

    /// Estimated cycles that are left to all threads together.
    pub fn left(&self) -> f64 {
        let control = self.workshop.control;
        match control.time_limit() {
            Some(limit) => {
                (limit - control.seconds()) * self.speed() * self.settings.threads as f64
            }
            None => self.usual_budget() - self.spent.0,
        }
    }
}
