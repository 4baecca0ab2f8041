//! A binary tree of cuts, with edits that can be taken back.

pub const NONE: u16 = u16::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Of all the leaves below.
    pub area: f64,
    pub parent: u16,
    /// The first lies nearer the origin.
    pub kids: [u16; 2],
    /// Along which the kids follow one another.
    pub axis: u8,
}

/// The leaves come first. Each edit returns the node whose region is the same as before, and holds
/// all that changed.
#[derive(Clone, Debug)]
pub struct Tree {
    pub(super) nodes: Vec<Node>,
    pub(super) root: usize,
    /// The nodes and the root as they were at [`Self::keep`], and the nodes edited since.
    kept: (Vec<Node>, usize),
    edited: Vec<u16>,
    /// The nodes that have this number lie above the one last marked.
    marks: (Vec<u32>, u32),
    stack: Vec<u16>,
}

impl Tree {
    pub(super) fn new(nodes: Vec<Node>, root: usize) -> Self {
        let marks = (vec![0; nodes.len()], 0);
        Self {
            kept: (nodes.clone(), root),
            nodes,
            root,
            edited: Vec::new(),
            marks,
            stack: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn leaf_count(&self) -> usize {
        self.nodes.len().div_ceil(2)
    }

    #[inline(always)]
    pub(super) fn parent(&self, node: usize) -> usize {
        self.nodes[node].parent.into()
    }

    #[inline(always)]
    pub(super) fn keep(&mut self) {
        for node in self.edited.drain(..).map(usize::from) {
            self.kept.0[node] = self.nodes[node];
        }
        self.kept.1 = self.root;
    }

    #[inline(always)]
    pub(super) fn undo(&mut self) {
        for node in self.edited.drain(..).map(usize::from) {
            self.nodes[node] = self.kept.0[node];
        }
        self.root = self.kept.1;
    }

    #[inline(always)]
    fn edit(&mut self, node: usize) -> &mut Node {
        self.edited.push(node as u16);
        &mut self.nodes[node]
    }

    /// The lowest node that has both at or below it.
    #[inline(always)]
    fn joint(&mut self, mut first: usize, mut second: usize) -> usize {
        let (marks, mark) = &mut self.marks;
        *mark = mark.wrapping_add(1);
        if *mark == 0 {
            marks.fill(0);
            *mark = 1;
        }
        while first != usize::from(NONE) {
            marks[first] = *mark;
            first = self.nodes[first].parent.into();
        }
        while marks[second] != *mark {
            second = self.nodes[second].parent.into();
        }
        second
    }

    /// Sums the areas again between a node and `top`.
    #[inline(always)]
    fn sum_above(&mut self, mut node: usize, top: usize) {
        while node != top {
            node = self.parent(node);
            let [first, second] = self.nodes[node].kids.map(usize::from);
            self.edit(node).area = self.nodes[first].area + self.nodes[second].area;
        }
    }

    /// Which of its parent's kids a node is.
    #[inline(always)]
    fn side(&self, node: usize) -> usize {
        usize::from(usize::from(self.nodes[self.parent(node)].kids[1]) == node)
    }

    #[inline(always)]
    fn attach(&mut self, node: usize, parent: usize, side: usize) {
        self.edit(node).parent = parent as u16;
        self.edit(parent).kids[side] = node as u16;
    }

    /// Hangs `new` where `old` hangs.
    #[inline(always)]
    fn replace(&mut self, old: usize, new: usize) {
        if old == self.root {
            self.root = new;
            self.edit(new).parent = NONE;
        } else {
            self.attach(new, self.parent(old), self.side(old));
        }
    }

    /// `None` if one holds the other.
    #[inline(always)]
    pub(super) fn exchange(&mut self, first: usize, second: usize) -> Option<usize> {
        let top = Some(self.joint(first, second)).filter(|&top| top != first && top != second)?;
        let places = [first, second].map(|node| (self.parent(node), self.side(node)));
        self.attach(first, places[1].0, places[1].1);
        self.attach(second, places[0].0, places[0].1);
        self.sum_above(first, top);
        self.sum_above(second, top);
        Some(top)
    }

    /// Takes a node out, and puts it on one side of `host`. `None` if that cannot be.
    /// The region that changed may have a new node at its top, so the old one comes second.
    #[inline(always)]
    pub(super) fn regraft(
        &mut self,
        node: usize,
        host: usize,
        axis: u8,
        side: usize,
    ) -> Option<(usize, usize)> {
        let joint = Some(self.joint(node, host)).filter(|&joint| joint != node)?;
        let fork = Some(self.parent(node)).filter(|&fork| fork != host)?;
        let sibling = usize::from(self.nodes[fork].kids[1 - self.side(node)]);
        self.replace(fork, sibling);
        self.replace(host, fork);
        self.attach(node, fork, side);
        self.attach(host, fork, 1 - side);
        self.nodes[fork].axis = axis;
        let top = match joint {
            _ if joint == host || host == sibling => fork,
            _ if joint == fork => sibling,
            _ => joint,
        };
        self.sum_above(sibling, top);
        self.sum_above(node, top);
        Some((top, joint))
    }

    /// Turns one cut by a right angle.
    #[inline(always)]
    pub(super) fn turn_cut(&mut self, node: usize, reverses: bool) -> usize {
        let cut = self.edit(node);
        cut.axis ^= 1;
        if reverses {
            cut.kids.reverse();
        }
        node
    }

    /// Mirrors all below a node along the axes whose bits are set in `mirrors`, and then exchanges
    /// the axes if `transposes`.
    #[inline(always)]
    pub(super) fn transform(&mut self, node: usize, mirrors: u8, transposes: bool) -> usize {
        let leaves = self.leaf_count();
        self.stack.extend((node >= leaves).then_some(node as u16));
        while let Some(next) = self.stack.pop() {
            let cut = self.edit(next.into());
            let (kids, first) = (cut.kids, usize::from(mirrors >> cut.axis & 1));
            cut.kids = [kids[first], kids[1 - first]];
            cut.axis ^= u8::from(transposes);
            self.stack.extend(kids.into_iter().filter(|&kid| usize::from(kid) >= leaves));
        }
        node
    }

    /// Moves area from one leaf to another.
    #[inline(always)]
    pub(super) fn pour(&mut self, from: usize, to: usize, area: f64) -> usize {
        let top = self.joint(from, to);
        self.edit(from).area -= area;
        self.edit(to).area += area;
        self.sum_above(from, top);
        self.sum_above(to, top);
        top
    }
}
