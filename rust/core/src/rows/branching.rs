//! The optimum of a few facilities in several rows, by branch and bound.
//!
//! Layouts grow from left to right: the shortest open row takes one more facility, or is closed.
//! Whatever is still to be placed then starts no further left than that row's end, which bounds
//! its distance to each facility that is placed.

use super::problem::{Layout, Problem};
use super::rules::Pin;
use super::tuning::*;
use crate::common::control::Control;
use crate::common::value::{is_close, members};

/// Returns the best layout found below `upper_bound`, and whether the search was complete.
pub(super) fn optimum(
    problem: &Problem,
    upper_bound: f64,
    budget: f64,
    control: &Control,
) -> (Option<Layout>, bool) {
    let (count, rows) = (problem.count(), problem.rows);
    let mut tree = Tree {
        problem,
        control,
        layout: vec![vec![]; rows],
        ends: vec![Some(0.0); rows],
        places: vec![(0, 0.0); count],
        max_distance: problem.lengths.iter().sum::<f64>() + problem.row_gap * rows as f64,
        best: None,
        upper_bound,
        nodes: 0,
        budget: budget.min(BRANCHING_CYCLES),
        has_given_up: false,
    };
    tree.branch((1 << count) - 1, 0.0);
    (tree.best, !tree.has_given_up)
}

struct Tree<'a> {
    problem: &'a Problem,
    control: &'a Control,
    layout: Layout,
    /// Where each row ends so far, or `None` once it is closed.
    ends: Vec<Option<f64>>,
    /// The row and the centre of each facility that is placed.
    places: Vec<(usize, f64)>,
    max_distance: f64,
    best: Option<Layout>,
    upper_bound: f64,
    nodes: u64,
    budget: f64,
    has_given_up: bool,
}

impl Tree<'_> {
    /// `unplaced` is a bit set of facilities, and `cost` is the cost of the placed ones.
    fn branch(&mut self, unplaced: usize, cost: f64) {
        self.nodes += 1;
        self.has_given_up |= self.nodes.is_multiple_of(1024)
            && (NODE_CYCLES * self.nodes as f64 > self.budget || self.control.stopped());
        if unplaced == 0 && cost < self.upper_bound && self.problem.rules.hold_in(&self.layout) {
            debug_assert!(is_close(cost, self.problem.cost(&self.layout), 1e-9));
            (self.best, self.upper_bound) = (Some(self.layout.clone()), cost);
        }
        let open = self.ends.iter().enumerate().filter_map(|(row, end)| Some((row, (*end)?)));
        let Some((row, end)) = open.min_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        let is_over = unplaced == 0 || self.has_given_up;
        if is_over || cost + self.bound(unplaced, end) >= self.upper_bound {
            return;
        }
        for facility in members(unplaced) {
            if self.may_follow(facility as u32, row) {
                let length = self.problem.lengths[facility];
                self.places[facility] = (row, end + length / 2.0);
                let is_last = self.problem.rules.last.contains(&(facility as u32));
                self.ends[row] = (!is_last).then_some(end + length);
                self.layout[row].push(facility as u32);
                self.branch(unplaced ^ 1 << facility, cost + self.cost_of(facility, unplaced));
                self.layout[row].pop();
            }
        }
        self.ends[row] = None;
        self.branch(unplaced, cost);
        self.ends[row] = Some(end);
    }

    fn placed(&self, unplaced: usize) -> impl Iterator<Item = usize> {
        members(unplaced ^ ((1 << self.problem.count()) - 1))
    }

    /// The cost of a facility's move, and of its links to those placed before it.
    fn cost_of(&self, facility: usize, unplaced: usize) -> f64 {
        let (problem, place) = (self.problem, self.places[facility]);
        let links = problem.links_of(facility as u32);
        let travel =
            self.placed(unplaced).map(|x| links[x] * problem.distance(place, self.places[x]));
        travel.sum::<f64>() + problem.move_cost(facility as u32, place.0, place.1)
    }

    /// The least that the unplaced facilities add, if none starts left of `end`.
    fn bound(&self, unplaced: usize, end: f64) -> f64 {
        let mut bound = 0.0;
        for facility in members(unplaced) {
            let links = self.problem.links_of(facility as u32);
            let centre = end + self.problem.lengths[facility] / 2.0;
            for other in self.placed(unplaced) {
                bound += links[other].max(0.0) * (centre - self.places[other].1).max(0.0);
            }
            if self.problem.has_negative {
                bound += self.max_distance * links.iter().map(|link| link.min(0.0)).sum::<f64>();
            }
        }
        bound
    }

    /// Whether the rules allow a facility next in this row, and no symmetric branch covers that.
    fn may_follow(&self, facility: u32, row: usize) -> bool {
        let (problem, position) = (self.problem, self.layout[row].len());
        let rules = &problem.rules;
        let is_repeat = position == 0
            && row > 0
            && match self.layout[row - 1].first() {
                Some(&above) => problem.has_interchangeable_rows() && facility < above,
                // An empty row above it would only lengthen the way across.
                None => problem.homes.is_empty() && rules.fixed.is_empty() && !problem.has_negative,
            };
        let suits =
            |pin: &Pin| (pin.facility == facility) == ((pin.row, pin.position) == (row, position));
        !is_repeat
            && (position == 0 || !rules.first.contains(&facility))
            && rules.fixed.iter().all(suits)
    }
}
