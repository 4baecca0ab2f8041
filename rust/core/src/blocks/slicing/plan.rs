//! The cells that a tree cuts out, and what they cost.

use super::stage::Stage;
use super::travel::Travel;
use super::tree::Tree;
use crate::blocks::geometry::Rect;
use crate::common::lanes::Lanes;

/// A misfit's price follows the facility's pull plus this.
const EVEN_PULL: f64 = 1.3;
/// The most that a price may grow to, as a multiple of the least.
const MOST_PRICE: f64 = 1000.0;
/// The misfit for each unit of depth to which a facility must stand in an obstacle.
const OBSTRUCTION: f64 = 1.0;
const ROUNDING: f64 = 2e-6;
/// Estimated cycles for each leaf that is cut out, and more for each line of the ground.
const LEAF_CYCLES: (usize, usize) = (55, 6);

/// What one leaf or several cost, besides their flows.
#[derive(Clone, Copy, Default)]
pub struct Dues {
    /// The misfits as lengths, and at their prices.
    pub excess: f64,
    pub misfit: f64,
    pub moves: f64,
    /// How many misfit.
    pub misfits: i32,
}

/// A tree, with what it costs. After an edit, [`Self::try_below`] is followed by [`Self::keep`] or
/// [`Self::undo`].
pub struct Plan<'a> {
    stage: &'a Stage<'a>,
    pub tree: Tree,
    pub travel: Travel<'a>,
    pub dues: Dues,
    /// The leaves that misfitted when prices were last set.
    pub misfits: Vec<u16>,
    /// By node, and by leaf: as they are, and as they would be.
    pub regions: [Vec<Rect>; 2],
    leaf_dues: [Vec<Dues>; 2],
    /// The cuts and the facilities' leaves that are being tried, and how many.
    cuts: (Vec<u16>, usize),
    leaves: (Vec<u16>, usize),
    /// What a unit of each facility's misfit costs.
    prices: Vec<f64>,
    leaf_cycles: usize,
}

impl<'a> Plan<'a> {
    pub fn new<const EUCLIDEAN: bool>(stage: &'a Stage<'a>, tree: Tree) -> Self {
        let (workshop, count) = (stage.workshop, tree.nodes.len());
        let lines = stage.ground.as_ref().map_or(0, |ground| 6 + ground.line_count());
        let mut plan = Self {
            stage,
            tree,
            travel: Travel::new(workshop),
            dues: Dues::default(),
            misfits: Vec::new(),
            regions: [(); 2].map(|()| vec![stage.region; count]),
            leaf_dues: [(); 2].map(|()| vec![Dues::default(); count]),
            cuts: (vec![0; count + 1], 0),
            leaves: (vec![0; count + 1], 0),
            prices: vec![1e-3; stage.needs.len()],
            leaf_cycles: 25 * stage.obstacles.len() + LEAF_CYCLES.0 + LEAF_CYCLES.1 * lines,
        };
        for (facility, rect) in workshop.problem.heap().iter().enumerate() {
            if stage.leaves[facility].is_none() {
                plan.travel.try_centre(facility, rect.centre());
            }
        }
        let dues = plan.try_below(plan.tree.root, plan.tree.root);
        let travel = plan.travel.tried_total::<EUCLIDEAN>();
        plan.keep(travel, dues);
        plan
    }

    /// Cuts the region that `old_top` had as the nodes below `top` now say. Returns the new dues.
    #[inline(always)]
    pub fn try_below(&mut self, top: usize, old_top: usize) -> Dues {
        let (stage, leaf_count) = (self.stage, self.tree.leaf_count());
        let ([kept, tried], nodes) = (&mut self.regions, &self.tree.nodes[..]);
        let (cuts, leaves) = (&mut self.cuts.0[..], &mut self.leaves.0[..]);
        tried[top] = kept[old_top];
        (cuts[0], leaves[0]) = (top as u16, top as u16);
        let (mut done, mut cut_count) = (0, usize::from(top >= leaf_count));
        let mut count = 1 - cut_count;
        while done < cut_count {
            let node = usize::from(cuts[done]);
            let (cut, first) = (&nodes[node], usize::from(nodes[node].kids[0]));
            let parts = stage.cut(&tried[node], cut.axis.into(), nodes[first].area, cut.area);
            for (kid, part) in cut.kids.into_iter().zip(parts) {
                tried[usize::from(kid)] = part;
                // Written to both lists and counted in one, which needs no branch.
                (cuts[cut_count], leaves[count]) = (kid, kid);
                cut_count += usize::from(usize::from(kid) >= leaf_count);
                count += usize::from(usize::from(kid) < stage.needs.len());
            }
            done += 1;
        }
        (self.cuts.1, self.leaves.1) = (cut_count, count);
        self.travel.work += cut_count * self.leaf_cycles;

        let (workshop, mut dues) = (stage.workshop, self.dues);
        let (problem, [kept_dues, tried_dues]) = (&workshop.problem, &mut self.leaf_dues);
        for leaf in leaves[..count].iter().map(|&leaf| usize::from(leaf)) {
            let (facility, need, mut cell) =
                (workshop.movable[leaf], &stage.needs[leaf], tried[leaf]);
            if let Some(ground) =
                stage.ground.as_ref().filter(|_| cell.area() > nodes[leaf].area + 1e-9)
            {
                cell = ground.trimmed(&cell);
            }
            let mut misfit = need.misfit(cell.size, problem.clearance);
            if !stage.obstacles.is_empty() {
                let (core, mut depths) = (need.core(&cell, problem.clearance), Lanes::ZERO);
                stage.obstacles.iter().for_each(|group| depths = depths + group.meet(&core).depth);
                misfit += OBSTRUCTION * f64::from(depths.sum());
            }
            let excess = if misfit > ROUNDING { misfit } else { 0.0 };
            let own = Dues {
                excess,
                misfit: excess * self.prices[leaf],
                misfits: i32::from(misfit > ROUNDING),
                moves: problem.move_cost(facility, &cell.grown(-problem.clearance / 2.0)),
            };
            dues.excess += own.excess - kept_dues[leaf].excess;
            dues.misfit += own.misfit - kept_dues[leaf].misfit;
            dues.moves += own.moves - kept_dues[leaf].moves;
            dues.misfits += own.misfits - kept_dues[leaf].misfits;
            tried_dues[leaf] = own;
            self.travel.try_centre(facility, cell.centre());
        }
        dues
    }

    #[inline(always)]
    pub fn keep(&mut self, travel: f32, dues: Dues) {
        let ([kept, tried], [kept_dues, tried_dues]) = (&mut self.regions, &mut self.leaf_dues);
        for node in self.cuts.0[..self.cuts.1].iter().map(|&node| usize::from(node)) {
            kept[node] = tried[node];
            self.tree.nodes[node]
                .kids
                .map(usize::from)
                .into_iter()
                .for_each(|kid| kept[kid] = tried[kid]);
        }
        for leaf in self.leaves.0[..self.leaves.1].iter().map(|&leaf| usize::from(leaf)) {
            kept_dues[leaf] = tried_dues[leaf];
        }
        self.dues = dues;
        self.travel.keep(travel);
        self.tree.keep();
    }

    #[inline(always)]
    pub fn undo(&mut self) {
        self.travel.undo();
        self.tree.undo();
    }

    /// Raises the price of each misfit there is, and lets the others sink towards `floor` times
    /// their usual one.
    pub fn reprice(&mut self, rise: f64, fall: f64, floor: f64) {
        let workshop = self.stage.workshop;
        self.dues = Dues { excess: 0.0, misfit: 0.0, moves: 0.0, ..self.dues };
        self.misfits.clear();
        self.misfits.extend((0..).zip(&self.leaf_dues[0]).filter(|x| x.1.misfits > 0).map(|x| x.0));
        for ((price, dues), &facility) in
            self.prices.iter_mut().zip(&mut self.leaf_dues[0]).zip(&workshop.movable)
        {
            let least = floor * (f64::from(workshop.pulls[facility]) + EVEN_PULL);
            let factor = if dues.misfit > 0.0 { rise } else { fall };
            let next = (*price * factor).min(MOST_PRICE * least).max(least);
            (dues.misfit, *price) = (dues.misfit * next / *price, next);
            self.dues.excess += dues.excess;
            self.dues.misfit += dues.misfit;
            self.dues.moves += dues.moves;
        }
    }
}
