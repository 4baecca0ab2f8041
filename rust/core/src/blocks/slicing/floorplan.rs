//! The cells that a tree cuts out, and what they cost.

use super::flow_cost::FlowCost;
use super::model::SlicingModel;
use super::tree::Tree;
use crate::blocks::geometry::Rect;
use crate::blocks::tuning::*;
use crate::common::lanes::Lanes;
use crate::common::value::is_close;

/// A smaller violation than this is only rounding.
const ROUNDING: f64 = 2e-6;

/// The costs of one leaf or several, other than their flows.
#[derive(Clone, Copy, Default)]
pub struct Penalties {
    /// How far the facilities stick out of their cells, as a length and times their weights.
    pub violation: f64,
    pub weighted: f64,
    /// The cost of moving away from home.
    pub moves: f64,
    /// The number of facilities that do not fit their cells.
    pub violators: i32,
}

/// A tree with its cells and costs. After a move, call [`Self::try_below`], and then [`Self::keep`]
/// or [`Self::undo`].
pub struct Floorplan<'a> {
    model: &'a SlicingModel<'a>,
    pub tree: Tree,
    pub flows: FlowCost<'a>,
    pub penalties: Penalties,
    /// The leaves that did not fit when the weights were last updated.
    pub violators: Vec<u16>,
    /// Each node's region and each leaf's penalties, before the move and after it.
    pub regions: [Vec<Rect>; 2],
    of_leaves: [Vec<Penalties>; 2],
    /// The inner nodes and the facilities' leaves that the move changes, and how many there are.
    cuts: (Vec<u16>, usize),
    leaves: (Vec<u16>, usize),
    /// The weight of each facility's violation.
    weights: Vec<f64>,
    cut_cycles: usize,
}

impl<'a> Floorplan<'a> {
    pub fn new<const EUCLIDEAN: bool>(model: &'a SlicingModel<'a>, tree: Tree) -> Self {
        let (instance, count) = (model.instance, tree.nodes.len());
        let lines = model.free_space.as_ref().map_or(0, |free_space| 6 + free_space.line_count());
        let [base, per_line, per_group] = CUT_CYCLES;
        let mut plan = Self {
            model,
            tree,
            flows: FlowCost::new(instance),
            penalties: Penalties::default(),
            violators: Vec::new(),
            regions: [(); 2].map(|()| vec![model.region; count]),
            of_leaves: [(); 2].map(|()| vec![Penalties::default(); count]),
            cuts: (vec![0; count + 1], 0),
            leaves: (vec![0; count + 1], 0),
            weights: vec![1e-3; model.requirements.len()],
            cut_cycles: base + per_line * lines + per_group * model.obstacles.len(),
        };
        for (facility, rect) in instance.problem.unplaced_layout().iter().enumerate() {
            if model.leaves[facility].is_none() {
                plan.flows.try_centre(facility, rect.centre());
            }
        }
        let penalties = plan.try_below(plan.tree.root, plan.tree.root);
        let cost = plan.flows.tried_total::<EUCLIDEAN>();
        plan.keep(cost, penalties);
        plan
    }

    /// Cuts the former region of `old_top` by the subtree at `top`, and returns the new penalties.
    #[inline(always)]
    pub fn try_below(&mut self, top: usize, old_top: usize) -> Penalties {
        let (model, leaf_count) = (self.model, self.tree.leaf_count());
        let ([kept, tried], nodes) = (&mut self.regions, &self.tree.nodes[..]);
        let (cuts, leaves) = (&mut self.cuts.0[..], &mut self.leaves.0[..]);
        tried[top] = kept[old_top];
        (cuts[0], leaves[0]) = (top as u16, top as u16);
        let (mut done, mut cut_count) = (0, usize::from(top >= leaf_count));
        let mut count = 1 - cut_count;
        while done < cut_count {
            let node = usize::from(cuts[done]);
            let (cut, first) = (&nodes[node], usize::from(nodes[node].children[0]));
            let parts = model.cut(&tried[node], cut.axis.into(), nodes[first].area, cut.area);
            for (child, part) in cut.children.into_iter().zip(parts) {
                tried[usize::from(child)] = part;
                // The child is written to both lists and counted in one, which avoids a branch.
                (cuts[cut_count], leaves[count]) = (child, child);
                cut_count += usize::from(usize::from(child) >= leaf_count);
                count += usize::from(usize::from(child) < model.requirements.len());
            }
            done += 1;
        }
        (self.cuts.1, self.leaves.1) = (cut_count, count);
        self.flows.work += cut_count * self.cut_cycles;

        let (instance, mut penalties) = (model.instance, self.penalties);
        let (problem, [kept_leaves, tried_leaves]) = (&instance.problem, &mut self.of_leaves);
        for leaf in leaves[..count].iter().map(|&leaf| usize::from(leaf)) {
            let (facility, requirement) = (instance.movable[leaf], &model.requirements[leaf]);
            let covers_obstacle = tried[leaf].area() > nodes[leaf].area + 1e-9;
            let cell = if covers_obstacle { model.trimmed(&tried[leaf]) } else { tried[leaf] };
            let mut amount = requirement.violation(cell.size, problem.clearance);
            if !model.obstacles.is_empty() {
                let (core, mut depths) = (requirement.core(&cell, problem.clearance), Lanes::ZERO);
                model.obstacles.iter().for_each(|x| depths = depths + x.penetration(&core).depth);
                amount += f64::from(depths.sum());
            }
            let violation = if amount > ROUNDING { amount } else { 0.0 };
            let own = Penalties {
                violation,
                weighted: violation * self.weights[leaf],
                violators: i32::from(amount > ROUNDING),
                moves: problem.move_cost(facility, &cell.grown(-problem.clearance / 2.0)),
            };
            penalties.violation += own.violation - kept_leaves[leaf].violation;
            penalties.weighted += own.weighted - kept_leaves[leaf].weighted;
            penalties.moves += own.moves - kept_leaves[leaf].moves;
            penalties.violators += own.violators - kept_leaves[leaf].violators;
            tried_leaves[leaf] = own;
            self.flows.try_centre(facility, cell.centre());
        }
        penalties
    }

    #[inline(always)]
    pub fn keep(&mut self, cost: f32, penalties: Penalties) {
        let ([kept, tried], [kept_leaves, tried_leaves]) = (&mut self.regions, &mut self.of_leaves);
        for node in self.cuts.0[..self.cuts.1].iter().map(|&node| usize::from(node)) {
            kept[node] = tried[node];
            for child in self.tree.nodes[node].children.map(usize::from) {
                kept[child] = tried[child];
            }
        }
        for leaf in self.leaves.0[..self.leaves.1].iter().map(|&leaf| usize::from(leaf)) {
            kept_leaves[leaf] = tried_leaves[leaf];
        }
        self.penalties = penalties;
        self.flows.keep(cost);
        self.tree.keep();
    }

    #[inline(always)]
    pub fn undo(&mut self) {
        self.flows.undo();
        self.tree.undo();
    }

    /// Whether the costs that the moves have updated equal those worked out afresh from the tree.
    pub fn matches_tree<const EUCLIDEAN: bool>(&self) -> bool {
        let (instance, cells) = (self.model.instance, self.model.cells(&self.tree));
        let distance = |a: usize, b: usize| instance.problem.distance(&cells[a], &cells[b]);
        let of = |a: usize| {
            instance.links[a].iter().map(move |x| f64::from(x.1) * distance(a, x.0.into()))
        };
        let cost = (0..cells.len()).flat_map(of).sum::<f64>() / 2.0;
        let fresh = Self::new::<EUCLIDEAN>(self.model, self.tree.clone()).penalties;
        is_close(self.flows.total.into(), cost, 1e-4)
            && is_close(self.penalties.violation, fresh.violation, 1e-4)
            && is_close(self.penalties.moves, fresh.moves, 1e-6)
    }

    /// Multiplies the weights of the violators by `rise`, and the others by `fall`, down to `floor`
    /// times their base.
    pub fn update_weights(&mut self, rise: f64, fall: f64, floor: f64) {
        let instance = self.model.instance;
        self.penalties = Penalties { violation: 0.0, weighted: 0.0, moves: 0.0, ..self.penalties };
        self.violators.clear();
        self.violators
            .extend((0..).zip(&self.of_leaves[0]).filter(|x| x.1.violators > 0).map(|x| x.0));
        let leaves = self.weights.iter_mut().zip(&mut self.of_leaves[0]);
        for ((weight, own), &facility) in leaves.zip(&instance.movable) {
            let least = floor * (f64::from(instance.total_flows[facility]) + SHAPE_WEIGHT_BASE);
            let factor = if own.weighted > 0.0 { rise } else { fall };
            let next = (*weight * factor).min(MAX_SHAPE_WEIGHT * least).max(least);
            (own.weighted, *weight) = (own.weighted * next / *weight, next);
            self.penalties.violation += own.violation;
            self.penalties.weighted += own.weighted;
            self.penalties.moves += own.moves;
        }
    }
}
