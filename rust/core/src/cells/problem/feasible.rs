//! Layouts that keep every facility on a location allowed for it.

use std::collections::VecDeque;

use super::definition::Problem;
use crate::cells::layout::Layout;
use crate::common::random::Stream;
use crate::common::value::Value;

const NONE: u32 = u32::MAX;

impl<T: Value> Problem<T> {
    /// A random layout that keeps to the allowed locations.
    pub fn random_layout(&self, stream: &mut Stream) -> Layout {
        let mut layout = stream.permutation(self.locations);
        layout.truncate(self.facilities());
        self.repair(&mut layout, stream);
        layout
    }

    /// Moves misplaced facilities to allowed locations, disturbing few others.
    pub fn repair(&self, layout: &mut [u32], stream: &mut Stream) {
        if self.allowed.is_some() {
            let permits = |facility, at| self.allows(facility, at);
            let repaired = rematch(layout, &stream.permutation(self.locations), permits);
            debug_assert!(repaired, "feasibility is checked when the pins are folded in");
        }
    }

    /// Whether any layout keeps to `permits`, which matters only if some locations are forbidden.
    pub fn is_feasible(&self, permits: impl Fn(usize, usize) -> bool) -> bool {
        if self.allowed.is_none() {
            return true;
        }
        let order: Layout = (0..self.locations as u32).collect();
        rematch(&mut order[..self.facilities()].to_vec(), &order, permits)
    }
}

/// Bipartite matching: completes the permitted part of `layout` along shortest augmenting paths,
/// trying locations in the given order. Returns false if no complete matching exists.
fn rematch(layout: &mut [u32], order: &[u32], permits: impl Fn(usize, usize) -> bool) -> bool {
    let mut occupant = vec![NONE; order.len()];
    for (facility, at) in layout.iter_mut().enumerate() {
        if permits(facility, *at as usize) {
            occupant[*at as usize] = facility as u32;
        } else {
            *at = NONE;
        }
    }
    for unplaced in 0..layout.len() {
        if layout[unplaced] != NONE {
            continue;
        }
        let mut claimed_by = vec![NONE; order.len()];
        let mut queue = VecDeque::from([unplaced as u32]);
        let mut vacancy = NONE;
        while vacancy == NONE {
            let Some(facility) = queue.pop_front() else { return false };
            for &at in order {
                if claimed_by[at as usize] == NONE && permits(facility as usize, at as usize) {
                    claimed_by[at as usize] = facility;
                    if occupant[at as usize] == NONE {
                        vacancy = at;
                        break;
                    }
                    queue.push_back(occupant[at as usize]);
                }
            }
        }
        while vacancy != NONE {
            let facility = claimed_by[vacancy as usize];
            occupant[vacancy as usize] = facility;
            vacancy = std::mem::replace(&mut layout[facility as usize], vacancy);
        }
    }
    true
}
