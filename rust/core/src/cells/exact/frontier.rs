//! The open nodes of the search tree, which workers explore in rounds of depth-first dives.
//!
//! Workers learn of a better layout only between rounds, so their number changes no result.

use super::branching::{Brancher, Node};
use super::symmetry::Symmetry;
use crate::cells::bounds::{Bound, GilmoreLawler, RoundOff, Terms};
use crate::cells::layout::Layout;
use crate::cells::problem::Reduced;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::value::{Value, ascending};
use crate::common::workers::Workers;

pub struct BranchAndBound<'a, T> {
    reduced: &'a Reduced<T>,
    control: &'a Control,
    terms: Terms,
    symmetries: Option<[Symmetry; 2]>,
    rounding: RoundOff,
    root_bound: f64,
    /// The open nodes, in descending order of their bounds.
    open: Vec<Node>,
    /// Whether to use strong branching near the root, which only a long proof repays.
    pub strong_branching: bool,
    /// Estimated cycles spent so far.
    pub work: f64,
}

/// The result of one worker's dive.
struct Dive<T> {
    open: Vec<Node>,
    better: Option<(T, Layout)>,
    work: f64,
}

impl<'a, T: Value> BranchAndBound<'a, T> {
    pub fn new(
        reduced: &'a Reduced<T>,
        rounding: RoundOff,
        control: &'a Control,
    ) -> Result<Self, Stopped> {
        let terms = Terms::new(reduced.problem(), reduced.constant(), control)?;
        let mut bounder = GilmoreLawler::new(&terms, control)?;
        let (root_bound, work) = (bounder.bound(&[], f64::INFINITY)?, bounder.work);
        Ok(Self {
            reduced,
            control,
            terms,
            symmetries: None,
            rounding,
            root_bound,
            open: vec![Node { placed: Vec::new(), bound: root_bound, symmetric: [true; 2] }],
            strong_branching: false,
            work,
        })
    }

    /// What has been proven, given that a layout costs `best`.
    pub fn bound(&self, best: T) -> Bound<T> {
        match self.open.last().filter(|node| node.bound < self.rounding.cutoff(best)) {
            Some(node) => self.rounding.of_float(node.bound),
            None if T::EXACT => Bound { value: best, proof: best },
            None => {
                let value =
                    self.rounding.of_float(self.rounding.cutoff(best).min(best.to_f64())).value;
                Bound { value, proof: best }
            }
        }
    }

    /// The share of the gap between the root's bound and `best` that has been closed.
    pub fn gap_closed(&self, best: T) -> f64 {
        let lowest = self.open.last().map_or(f64::INFINITY, |node| node.bound);
        let gap = (self.rounding.cutoff(best) - self.root_bound).max(f64::MIN_POSITIVE);
        ((lowest - self.root_bound) / gap).clamp(0.0, 1.0)
    }

    /// Makes one round. Returns the best layout that it found below `best`, with its cost.
    pub(crate) fn advance(
        &mut self,
        best: T,
        workers: &Workers,
    ) -> Result<Option<(T, Layout)>, Stopped> {
        if self.symmetries.is_none() {
            self.symmetries = Some(Symmetry::of(self.reduced.problem(), self.control)?);
        }
        let count = self.open.len();
        let taken = count.div_ceil(4).min(NODES_PER_ROUND);
        let taken = if count > MAX_OPEN_NODES { 0..taken } else { count - taken..count };
        let work = DIVE_CYCLES_PER_NODE * count as f64;
        let dive = |index: usize| self.dive(&self.open[taken.start + index], best, work).ok();
        let dives = workers.map_until(taken.len(), dive, |_| false);
        if dives.len() < taken.len() {
            return Err(Stopped);
        }
        self.open.drain(taken);
        let mut found = Vec::new();
        for dive in dives {
            memory::reserve(&mut self.open, dive.open.len(), self.control)?;
            self.open.extend(dive.open);
            self.work += dive.work;
            found.extend(dive.better);
        }
        let better = found.into_iter().min_by(|a, b| ascending(&a.0, &b.0));
        let cutoff = self.rounding.cutoff(better.as_ref().map_or(best, |found| found.0));
        self.open.retain(|node| node.bound < cutoff);
        self.open.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        Ok(better)
    }

    /// Searches depth first from a node, for one split and then until the work is spent.
    fn dive(&self, node: &Node, mut best: T, work: f64) -> Result<Dive<T>, Stopped> {
        let mut brancher = Brancher {
            bounder: GilmoreLawler::new(&self.terms, self.control)?,
            symmetries: self.symmetries.as_ref().ok_or(Stopped)?,
            root_bound: self.root_bound,
            strong_branching: self.strong_branching,
            children: Vec::new(),
        };
        let (mut open, mut better) = (vec![node.clone()], None);
        let mut cutoff = self.rounding.cutoff(best);
        while brancher.bounder.work <= work {
            self.control.check()?;
            let Some(node) = open.pop() else { break };
            if node.bound >= cutoff {
                continue;
            }
            if node.placed.len() < self.reduced.problem().facilities() {
                brancher.split(&node, cutoff, &mut open)?;
                continue;
            }
            let mut layout = vec![0; node.placed.len()];
            node.placed.iter().for_each(|&[i, at]| layout[usize::from(i)] = u32::from(at));
            let cost = self.reduced.cost(&layout);
            if cost < best {
                (best, cutoff, better) = (cost, self.rounding.cutoff(cost), Some((cost, layout)));
            }
        }
        Ok(Dive { open, better, work: brancher.bounder.work })
    }
}
