//! The random moves on a slicing tree.

use super::model::SlicingModel;
use super::tree::Tree;
use crate::blocks::geometry::Rect;
use crate::blocks::tuning::*;
use crate::common::random::Stream;

/// Where a move finds its second node.
#[derive(Clone, Copy)]
enum Target {
    /// A node near the first in the tree.
    Relative,
    /// A node at or near a facility that has flows with the first.
    Partner,
    /// A leaf whose cell touches the first node's region.
    Neighbour,
}

#[derive(Clone, Copy)]
enum Move {
    /// Two subtrees trade places.
    Exchange(Target),
    /// A subtree is pruned, and regrafted beside another node.
    Regraft(Target),
    /// One cut turns by a right angle.
    Turn,
    /// A subtree is mirrored or transposed.
    Transform,
    /// Spare area moves from one leaf to another.
    Transfer,
}

pub struct MoveGenerator<'a> {
    model: &'a SlicingModel<'a>,
    /// A table to draw from, with each kind of move as often as it should be tried.
    kinds: Vec<Move>,
    /// The chance that a move takes a leaf that does not fit, or a node near one.
    pub focus: f64,
    pub stream: Stream,
}

impl<'a> MoveGenerator<'a> {
    pub fn new(model: &'a SlicingModel<'a>, stream: Stream) -> Self {
        let targets = [Target::Relative, Target::Partner, Target::Neighbour];
        let counts = (targets.map(Move::Exchange).into_iter().zip(EXCHANGES))
            .chain(targets.map(Move::Regraft).into_iter().zip(REGRAFTS))
            .chain([(Move::Turn, TURNS), (Move::Transform, TRANSFORMS)])
            .chain([(Move::Transfer, if model.is_full() { 0 } else { TRANSFERS })]);
        let kinds = counts.flat_map(|(kind, count)| std::iter::repeat_n(kind, count)).collect();
        Self { model, kinds, focus: FOCUS[0], stream }
    }

    /// Makes a random move on a tree of two leaves or more. Returns the root of the subtree that
    /// changed, and the node that had its region before, or `None` if nothing changed.
    #[inline(always)]
    pub fn apply(
        &mut self,
        tree: &mut Tree,
        regions: &[Rect],
        violators: &[u16],
    ) -> Option<(usize, usize)> {
        let (leaves, count) = (tree.leaf_count(), tree.nodes.len());
        let kind = self.kinds[self.stream.below(self.kinds.len())];
        let chance = self.stream.unit();
        // The four random bits settle the details of a move, such as an axis or a side.
        let (mut node, bits) =
            self.stream.two_below(if chance < LEAF_CHANCE { leaves } else { count }, 16);
        if chance < self.focus && !violators.is_empty() {
            let violator = violators[self.stream.below(violators.len())].into();
            node = if bits & 8 == 0 { violator } else { self.near(tree, violator, true) };
        }
        let same = |top: usize| (top, top);
        match kind {
            Move::Exchange(target) => {
                let other = match target {
                    Target::Relative => self.near(tree, node, node < leaves),
                    Target::Partner => {
                        let partner = self.partner(tree, node);
                        self.near(tree, partner, node < leaves)
                    }
                    Target::Neighbour => self.neighbour(tree, regions, node),
                };
                tree.exchange(node, other).map(same)
            }
            Move::Regraft(target) => {
                let found = match target {
                    Target::Relative => self.near(tree, node, false),
                    Target::Partner => self.partner(tree, node),
                    Target::Neighbour => self.neighbour(tree, regions, node),
                };
                let host =
                    if let Target::Relative = target { found } else { self.climb(tree, found) };
                let tops = tree.regraft(node, host, bits as u8 & 1, bits >> 1 & 1)?;
                if node >= leaves && self.stream.unit() < TRANSFORM_CHANCE {
                    tree.transform(node, bits as u8 >> 2, self.stream.below(2) == 1);
                }
                Some(tops)
            }
            Move::Turn => {
                let cut = self.cut_above(tree, node);
                Some(same(tree.turn_cut(cut, bits & 1 == 1)))
            }
            Move::Transform => {
                let (cut, kind) = (self.cut_above(tree, node), self.stream.below(7));
                Some(same(tree.transform(cut, (kind as u8 + 1) & 3, kind >= 3)))
            }
            Move::Transfer => self.transfer(tree, node, bits).map(same),
        }
    }

    /// Moves some or all of a leaf's spare area to another.
    #[inline(always)]
    fn transfer(&mut self, tree: &mut Tree, node: usize, bits: usize) -> Option<usize> {
        let (requirements, own) = (&self.model.requirements, self.descend(tree, node, true));
        let is_dummy = self.stream.unit() < DUMMY_CHANCE;
        let other = if is_dummy {
            requirements.len() + self.stream.below(self.model.dummies)
        } else {
            self.near(tree, own, true)
        };
        let (from, to) = if bits & 1 == 0 { (own, other) } else { (other, own) };
        let spare = tree.nodes[from].area - requirements.get(from).map_or(0.0, |x| x.area);
        let share = if bits & 6 == 0 { 1.0 } else { self.stream.unit().powi(2) };
        (from != to && spare > 1e-9).then(|| tree.transfer(from, to, share * spare))
    }

    #[inline(always)]
    fn cut_above(&mut self, tree: &Tree, node: usize) -> usize {
        self.climb(tree, if node < tree.leaf_count() { tree.parent(node) } else { node })
    }

    #[inline(always)]
    fn climb(&mut self, tree: &Tree, mut node: usize) -> usize {
        let mut chance = self.stream.unit();
        while chance < CLIMB_CHANCE && node != tree.root {
            (node, chance) = (tree.parent(node), chance * (1.0 / CLIMB_CHANCE));
        }
        node
    }

    /// Goes a few steps up and then down the other branch, to a leaf or part of the way.
    #[inline(always)]
    fn near(&mut self, tree: &Tree, from: usize, to_leaf: bool) -> usize {
        let branch = self.climb(tree, from);
        if branch == tree.root {
            return self.descend(tree, branch, to_leaf);
        }
        let [first, second] = tree.nodes[tree.parent(branch)].children.map(usize::from);
        self.descend(tree, first + second - branch, to_leaf)
    }

    #[inline(always)]
    fn descend(&mut self, tree: &Tree, mut node: usize, to_leaf: bool) -> usize {
        let mut bits = self.stream.below(1 << 30);
        while node >= tree.leaf_count() && (to_leaf || bits & 6 != 0) {
            (node, bits) = (tree.nodes[node].children[bits & 1].into(), bits >> 3);
        }
        node
    }

    /// The leaf at a point just outside a node's region.
    #[inline(always)]
    fn neighbour(&mut self, tree: &Tree, regions: &[Rect], node: usize) -> usize {
        let (region, side, along) = (regions[node], self.stream.below(4), self.stream.unit());
        let (axis, mut point) = (side % 2, [0, 1].map(|x| region.low[x] + along * region.size[x]));
        point[axis] = [region.low[axis] - 0.05, region.high(axis) + 0.05][side / 2];
        let mut found = tree.root;
        while found >= tree.leaf_count() {
            let children = tree.nodes[found].children.map(usize::from);
            let axis = usize::from(tree.nodes[found].axis & 1);
            found = children[usize::from(point[axis] >= regions[children[1]].low[axis])];
        }
        found
    }

    /// Draws a leaf that has flows with a leaf below `node`, or any leaf if there is none.
    #[inline(always)]
    fn partner(&mut self, tree: &Tree, node: usize) -> usize {
        let (model, leaf) = (self.model, self.descend(tree, node, true));
        let partner =
            model.instance.movable.get(leaf).map(|&x| model.instance.partner(x, &mut self.stream));
        let leaf = partner.and_then(|facility| model.leaves[facility]);
        leaf.map_or_else(|| self.stream.below(tree.leaf_count()), usize::from)
    }
}
