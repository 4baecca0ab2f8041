//! Splits a node of the search tree by where one facility goes, or by which one takes a location.

use super::symmetry::Symmetry;
use crate::cells::bounds::{GilmoreLawler, Placing, Terms};
use crate::cells::tuning::*;
use crate::common::control::Stopped;

/// A node of the search tree: the layouts that agree with `placed`.
#[derive(Clone)]
pub struct Node {
    pub placed: Vec<Placing>,
    pub bound: f64,
    /// Whether the facilities, and the locations, may have a symmetry left.
    pub symmetric: [bool; 2],
}

pub struct Brancher<'a> {
    pub bounder: GilmoreLawler<'a>,
    pub symmetries: &'a [Symmetry; 2],
    pub root_bound: f64,
    pub strong_branching: bool,
    /// A bound for each free facility at each free location.
    pub children: Vec<f64>,
}

impl Brancher<'_> {
    /// Adds to `open` the children that may hold a layout below `cutoff`, the lowest bound last.
    pub fn split(&mut self, node: &Node, cutoff: f64, open: &mut Vec<Node>) -> Result<(), Stopped> {
        let bound = self.bounder.bound(&node.placed, cutoff)?;
        if bound >= cutoff {
            return Ok(());
        }
        let free = [self.bounder.facilities.clone(), self.bounder.locations.clone()];
        let (rows, width) = (free[0].len(), free[1].len());
        self.children.clear();
        for row in 0..rows {
            let bounds = (0..width).map(|column| bound + self.bounder.reduced_cost(row, column));
            self.children.extend(bounds.map(|bound| bound.max(node.bound)));
        }
        let redundant = [0, 1].map(|side| match node.symmetric[side] {
            true => {
                let (redundant, work) = self.symmetries[side].redundant(&free[side]);
                self.bounder.work += work;
                redundant
            }
            false => Vec::new(),
        });
        let is_new = |side: usize, index: usize| redundant[side].get(index) != Some(&true);
        let placed_with = |[row, column]: [usize; 2]| {
            [&node.placed[..], &[[free[0][row], free[1][column]]]].concat()
        };
        let is_wide = cutoff - bound > STRONG_BRANCHING_GAP * (cutoff - self.root_bound);
        let is_affordable =
            (rows * width) as f64 * Terms::cycles(rows, width) < STRONG_BRANCHING_WORK;
        if self.strong_branching && is_wide && is_affordable && rows > STRONG_BRANCHING_FACILITIES {
            for (row, column) in (0..rows * width).map(|cell| (cell / width, cell % width)) {
                let known = &mut self.children[row * width + column];
                if *known < cutoff && is_new(0, row) && is_new(1, column) {
                    *known = known.max(self.bounder.bound(&placed_with([row, column]), cutoff)?);
                }
            }
        }
        // It splits along the *line* of `children`, a row or a column, with the smallest estimated
        // subtrees. With spare locations a column may stay empty, so only rows qualify. Lines that
        // are symmetric to an earlier one are skipped.
        let cells = |(side, line): (usize, usize)| {
            let along = (0..free[1 - side].len()).filter(move |&k| is_new(1 - side, k));
            along.map(move |k| if side == 0 { [line, k] } else { [k, line] })
        };
        let bound_at = |[row, column]: [usize; 2]| self.children[row * width + column];
        let scale = 1.0 / (cutoff - bound);
        let size = |line: (usize, usize)| -> f64 {
            let gaps = cells(line).map(|cell| ((cutoff - bound_at(cell)) * scale).max(0.0));
            gaps.map(|gap| gap.powi(SUBTREE_POWER) + MIN_SUBTREE * f64::from(gap > 0.0)).sum()
        };
        let sides = 0..if rows == width { 2 } else { 1 };
        let lines = sides.flat_map(|side| (0..rows).map(move |line| (side, line)));
        let sized = lines.filter(|line| is_new(line.0, line.1)).map(|line| (size(line), line));
        let chosen = sized.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((0, 0), |best| best.1);
        let (first, symmetric) = (open.len(), [0, 1].map(|side| redundant[side].contains(&true)));
        for cell in cells(chosen).filter(|&cell| bound_at(cell) < cutoff) {
            open.push(Node { placed: placed_with(cell), bound: bound_at(cell), symmetric });
        }
        open[first..].sort_by(|a, b| b.bound.total_cmp(&a.bound));
        Ok(())
    }
}
