//! Random edits of a tree.

use super::stage::Stage;
use super::tree::Tree;
use crate::blocks::geometry::Rect;
use crate::common::random::Stream;

/// How often each kind of edit is tried.
const NEAR_EXCHANGES: f64 = 0.3;
const PARTNER_EXCHANGES: f64 = 0.6;
const LIKE_EXCHANGES: f64 = 0.7;
const NEAR_REGRAFTS: f64 = 6.0;
const PARTNER_REGRAFTS: f64 = 4.0;
const BESIDE_EXCHANGES: f64 = 0.7;
const BESIDE_REGRAFTS: f64 = 6.5;
const CUT_TURNS: f64 = 0.4;
const TRANSFORMS: f64 = 0.6;
const POURS: f64 = 8.0;
/// The chance that an edit takes one leaf, and not any node.
const LEAFY: f64 = 0.5;
/// The chance of each further step up the tree.
const CLIMB: f64 = 0.42;
const FOCUS: f64 = 0.2;
/// The chance that spare area goes to or from a filler, and not a neighbour.
const FILLING: f64 = 0.6;
const TWIST: f64 = 0.5;
/// How far apart in the order of areas two leaves may be that are alike.
const ALIKE: f64 = 4.0;

/// Where an edit finds its second node.
#[derive(Clone, Copy)]
enum Reach {
    /// Near the first in the tree.
    Kin,
    /// At or near a facility that the first has flows with.
    Partner,
    /// Next to the first in the hall.
    Neighbour,
}

#[derive(Clone, Copy)]
enum Edit {
    Exchange(Reach),
    /// Two leaves of about the same area trade places.
    LikeExchange,
    Regraft(Reach),
    Turn,
    Transform,
    Pour,
}

pub struct Editor<'a> {
    stage: &'a Stage<'a>,
    /// Each kind as often as it is to be tried.
    edits: Vec<Edit>,
    /// The chance that an edit takes a leaf that misfits, or one near it.
    pub focus: f64,
    pub stream: Stream,
}

impl<'a> Editor<'a> {
    pub fn new(stage: &'a Stage<'a>, stream: Stream) -> Self {
        let shares = [
            (Edit::Exchange(Reach::Kin), NEAR_EXCHANGES),
            (Edit::Exchange(Reach::Partner), PARTNER_EXCHANGES),
            (Edit::Exchange(Reach::Neighbour), BESIDE_EXCHANGES),
            (Edit::LikeExchange, LIKE_EXCHANGES),
            (Edit::Regraft(Reach::Kin), NEAR_REGRAFTS),
            (Edit::Regraft(Reach::Partner), PARTNER_REGRAFTS),
            (Edit::Regraft(Reach::Neighbour), BESIDE_REGRAFTS),
            (Edit::Turn, CUT_TURNS),
            (Edit::Transform, TRANSFORMS),
            (Edit::Pour, if stage.is_full() { 0.0 } else { POURS }),
        ];
        let repeated =
            |(edit, share): (Edit, f64)| std::iter::repeat_n(edit, (10.0 * share) as usize);
        Self { stage, edits: shares.into_iter().flat_map(repeated).collect(), focus: FOCUS, stream }
    }

    /// Edits a tree of two leaves or more. Returns the node that holds all that changed, and the
    /// one that had its region before; `None` if nothing changed.
    #[inline(always)]
    pub fn edit(
        &mut self,
        tree: &mut Tree,
        regions: &[Rect],
        misfits: &[u16],
    ) -> Option<(usize, usize)> {
        let (leaves, count) = (tree.leaf_count(), tree.nodes.len());
        let edit = self.edits[self.stream.below(self.edits.len())];
        let chance = self.stream.unit();
        let (mut node, manner) =
            self.stream.two_below(if chance < LEAFY { leaves } else { count }, 16);
        if chance < self.focus && !misfits.is_empty() {
            let misfit = misfits[self.stream.below(misfits.len())].into();
            node = if manner & 8 == 0 { misfit } else { self.near(tree, misfit, true) };
        }
        let same = |top: usize| (top, top);
        match edit {
            Edit::Exchange(reach) => {
                let other = match reach {
                    Reach::Kin => self.near(tree, node, node < leaves),
                    Reach::Partner => {
                        let partner = self.partner(tree, node);
                        self.near(tree, partner, node < leaves)
                    }
                    Reach::Neighbour => self.neighbour(tree, regions, node),
                };
                tree.exchange(node, other).map(same)
            }
            Edit::LikeExchange => {
                let ((order, ranks), reach) = (&self.stage.by_area, ALIKE as usize);
                let (leaf, step) = self.stream.two_below(order.len(), reach.max(order.len() / 8));
                let other = *order.get(usize::from(ranks[leaf]) + 1 + step)?;
                tree.exchange(leaf, other.into()).map(same)
            }
            Edit::Regraft(reach) => {
                let found = match reach {
                    Reach::Kin => self.near(tree, node, false),
                    Reach::Partner => self.partner(tree, node),
                    Reach::Neighbour => self.neighbour(tree, regions, node),
                };
                let host = if let Reach::Kin = reach { found } else { self.climbed(tree, found) };
                let tops = tree.regraft(node, host, manner as u8 & 1, manner >> 1 & 1)?;
                if node >= leaves && self.stream.unit() < TWIST {
                    tree.transform(node, manner as u8 >> 2, self.stream.below(2) == 1);
                }
                Some(tops)
            }
            Edit::Turn => {
                let cut = self.cut_above(tree, node);
                Some(same(tree.turn_cut(cut, manner & 1 == 1)))
            }
            Edit::Transform => {
                let (cut, kind) = (self.cut_above(tree, node), self.stream.below(7));
                Some(same(tree.transform(cut, (kind as u8 + 1) & 3, kind >= 3)))
            }
            Edit::Pour => self.pour(tree, node, manner).map(same),
        }
    }

    /// Moves some or all of a leaf's spare area to another.
    #[inline(always)]
    fn pour(&mut self, tree: &mut Tree, node: usize, manner: usize) -> Option<usize> {
        let (needs, own) = (&self.stage.needs, self.below(tree, node, true));
        let is_filler = self.stream.unit() < FILLING;
        let other = if is_filler {
            needs.len() + self.stream.below(self.stage.fillers)
        } else {
            self.near(tree, own, true)
        };
        let (from, to) = if manner & 1 == 0 { (own, other) } else { (other, own) };
        let spare = tree.nodes[from].area - needs.get(from).map_or(0.0, |need| need.area);
        let share = if manner & 6 == 0 { 1.0 } else { self.stream.unit().powi(2) };
        (from != to && spare > 1e-9).then(|| tree.pour(from, to, share * spare))
    }

    #[inline(always)]
    fn cut_above(&mut self, tree: &Tree, node: usize) -> usize {
        self.climbed(tree, if node < tree.leaf_count() { tree.parent(node) } else { node })
    }

    #[inline(always)]
    fn climbed(&mut self, tree: &Tree, mut node: usize) -> usize {
        let mut chance = self.stream.unit();
        while chance < CLIMB && node != tree.root {
            (node, chance) = (tree.parent(node), chance * (1.0 / CLIMB));
        }
        node
    }

    /// A few steps up, and then down another way: to a leaf, or some of the way.
    #[inline(always)]
    fn near(&mut self, tree: &Tree, from: usize, to_leaf: bool) -> usize {
        let branch = self.climbed(tree, from);
        if branch == tree.root {
            return self.below(tree, branch, to_leaf);
        }
        let [first, second] = tree.nodes[tree.parent(branch)].kids.map(usize::from);
        self.below(tree, first + second - branch, to_leaf)
    }

    #[inline(always)]
    fn below(&mut self, tree: &Tree, mut node: usize, to_leaf: bool) -> usize {
        let mut ways = self.stream.below(1 << 30);
        while node >= tree.leaf_count() && (to_leaf || ways & 6 != 0) {
            (node, ways) = (tree.nodes[node].kids[ways & 1].into(), ways >> 3);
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
            let (kids, axis) = (tree.nodes[found].kids, usize::from(tree.nodes[found].axis & 1));
            found =
                kids[usize::from(point[axis] >= regions[usize::from(kids[1])].low[axis])].into();
        }
        found
    }

    /// A leaf that one of those below a node has flows with; any leaf if there is none.
    #[inline(always)]
    fn partner(&mut self, tree: &Tree, node: usize) -> usize {
        let (stage, leaf) = (self.stage, self.below(tree, node, true));
        let partner =
            stage.workshop.movable.get(leaf).map(|&x| stage.workshop.partner(x, &mut self.stream));
        let leaf = partner.and_then(|facility| stage.leaves[facility]);
        leaf.map_or_else(|| self.stream.below(tree.leaf_count()), usize::from)
    }
}
