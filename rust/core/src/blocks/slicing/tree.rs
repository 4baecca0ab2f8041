//! A slicing tree, with edits that can be undone.

pub const NONE: u16 = u16::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The area of all the leaves below.
    pub area: f64,
    pub parent: u16,
    /// The first child lies nearer the origin.
    pub children: [u16; 2],
    /// The axis along which the children follow one another.
    pub axis: u8,
}

/// The leaves come first among the nodes. Each edit returns the root of the subtree that changed,
/// whose region stays the same.
#[derive(Clone, Debug)]
pub struct Tree {
    pub(super) nodes: Vec<Node>,
    pub(super) root: usize,
    /// The nodes and the root as they were at [`Self::keep`], and the nodes edited since.
    kept: (Vec<Node>, usize),
    edited: Vec<u16>,
    /// A mark for each node, and the latest mark. They serve [`Self::common_ancestor`].
    marks: (Vec<u64>, u64),
    stack: Vec<u16>,
}

impl Tree {
    pub(super) fn new(nodes: Vec<Node>, root: usize) -> Self {
        let (kept, marks) = ((nodes.clone(), root), (vec![0; nodes.len()], 0));
        Self { nodes, root, kept, edited: Vec::new(), marks, stack: Vec::new() }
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
    fn common_ancestor(&mut self, mut first: usize, mut second: usize) -> usize {
        let (marks, mark) = &mut self.marks;
        *mark += 1;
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
            let [first, second] = self.nodes[node].children.map(usize::from);
            self.edit(node).area = self.nodes[first].area + self.nodes[second].area;
        }
    }

    /// Whether a node is its parent's first child (0) or its second (1).
    #[inline(always)]
    fn side(&self, node: usize) -> usize {
        usize::from(usize::from(self.nodes[self.parent(node)].children[1]) == node)
    }

    #[inline(always)]
    fn attach(&mut self, node: usize, parent: usize, side: usize) {
        self.edit(node).parent = parent as u16;
        self.edit(parent).children[side] = node as u16;
    }

    /// Puts `new` in the place of `old`.
    #[inline(always)]
    fn replace(&mut self, old: usize, new: usize) {
        if old == self.root {
            self.root = new;
            self.edit(new).parent = NONE;
        } else {
            self.attach(new, self.parent(old), self.side(old));
        }
    }

    /// Exchanges two subtrees. Returns `None` if one contains the other.
    #[inline(always)]
    pub(super) fn exchange(&mut self, first: usize, second: usize) -> Option<usize> {
        let top = Some(self.common_ancestor(first, second))
            .filter(|&top| top != first && top != second)?;
        let places = [first, second].map(|node| (self.parent(node), self.side(node)));
        self.attach(first, places[1].0, places[1].1);
        self.attach(second, places[0].0, places[0].1);
        self.sum_above(first, top);
        self.sum_above(second, top);
        Some(top)
    }

    /// Prunes a subtree and regrafts it on one side of `host`, or returns `None` if it cannot. The
    /// changed region may have a new root, so its old root is returned second.
    #[inline(always)]
    pub(super) fn regraft(
        &mut self,
        node: usize,
        host: usize,
        axis: u8,
        side: usize,
    ) -> Option<(usize, usize)> {
        let ancestor =
            Some(self.common_ancestor(node, host)).filter(|&ancestor| ancestor != node)?;
        let parent = Some(self.parent(node)).filter(|&parent| parent != host)?;
        let sibling = usize::from(self.nodes[parent].children[1 - self.side(node)]);
        self.replace(parent, sibling);
        self.replace(host, parent);
        self.attach(node, parent, side);
        self.attach(host, parent, 1 - side);
        self.nodes[parent].axis = axis;
        let top = match ancestor {
            _ if ancestor == host || host == sibling => parent,
            _ if ancestor == parent => sibling,
            _ => ancestor,
        };
        self.sum_above(sibling, top);
        self.sum_above(node, top);
        Some((top, ancestor))
    }

    /// Turns one cut by a right angle.
    #[inline(always)]
    pub(super) fn turn_cut(&mut self, node: usize, reverses: bool) -> usize {
        let cut = self.edit(node);
        cut.axis ^= 1;
        if reverses {
            cut.children.reverse();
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
            let (children, first) = (cut.children, usize::from(mirrors >> cut.axis & 1));
            cut.children = [children[first], children[1 - first]];
            cut.axis ^= u8::from(transposes);
            self.stack.extend(children.into_iter().filter(|&child| usize::from(child) >= leaves));
        }
        node
    }

    /// Moves area from one leaf to another.
    #[inline(always)]
    pub(super) fn transfer(&mut self, from: usize, to: usize, area: f64) -> usize {
        let top = self.common_ancestor(from, to);
        self.edit(from).area -= area;
        self.edit(to).area += area;
        self.sum_above(from, top);
        self.sum_above(to, top);
        top
    }
}
