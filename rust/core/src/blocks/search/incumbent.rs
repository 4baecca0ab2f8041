//! The best valid layout so far, in the units of both the user and the search.

use super::found::Found;
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::workshop::Workshop;
use crate::search::state::SearchState;

/// A layout must gain this share to count as better. Less is rounding.
const GAIN: f64 = 2e-7;

pub struct Incumbent<'a> {
    pub state: SearchState<'a, f64, Rect>,
    /// The incumbent of `state` in the units of the scaled instance.
    pub scaled: Option<Found>,
}

impl Incumbent<'_> {
    pub fn offer(&mut self, workshop: &Workshop, found: &Found, seconds: f64) {
        if found.is_valid() {
            self.offer_valid(workshop, workshop.export(&found.layout), found, seconds);
        }
    }

    /// Offers a valid layout in the user's units. `found` is the same layout, scaled.
    pub fn offer_valid(
        &mut self,
        workshop: &Workshop,
        layout: Layout,
        found: &Found,
        seconds: f64,
    ) {
        let (cost, best) = (workshop.given.cost(&layout), self.state.incumbent.cost);
        let gains = self.scaled.is_none() || cost < best - GAIN * best.abs();
        if gains || cost < best && self.state.goal_met(cost).is_some() {
            self.state.offer(cost, &layout, seconds);
            self.scaled = Some(found.clone());
        }
    }
}
