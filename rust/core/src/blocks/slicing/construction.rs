//! Trees from scatter plots and from layouts, and layouts from trees.

use super::model::SlicingModel;
use super::tree::{NONE, Node, Tree};
use crate::blocks::geometry::{Layout, Rect, sort_by_centre};
use crate::blocks::shape::Shape;
use crate::blocks::tuning::*;
use crate::common::points::{Point, extent};
use crate::common::random::Stream;

/// Sorts the leaves of a region, and returns the axis of its cut and how many leaves lie before it.
trait Split: FnMut(&Rect, &mut [usize], &[Node]) -> (usize, usize) {}
impl<F: FnMut(&Rect, &mut [usize], &[Node]) -> (usize, usize)> Split for F {}

impl SlicingModel<'_> {
    /// Bisects the region and the plot together, until each facility is alone. The plot has a point
    /// for every facility.
    pub fn tree_of_plot(&self, plot: &[Point], stream: &mut Stream) -> Tree {
        let mut points: Vec<Point> = self.instance.movable.iter().map(|&x| plot[x]).collect();
        let spans = [0, 1].map(|axis| extent(points.iter().copied(), axis));
        for _ in 0..self.dummies {
            // A dummy begins at the edge of the plot.
            let mut shares = [stream.unit(), stream.below(2) as f64 * 1.02 - 0.01];
            shares.rotate_left(stream.below(2));
            points.push([0, 1].map(|x| spans[x].0 + shares[x] * (spans[x].1 - spans[x].0)));
        }
        let problem = &self.instance.problem;
        let is_rigid = |x: usize| !matches!(problem.shapes[x], Shape::Area { .. });
        let needs_padding = problem.clearance > 0.0 || problem.movable().any(is_rigid);
        let mut split = |region: &Rect, leaves: &mut [usize], nodes: &[Node]| {
            let [width, depth] = self.trimmed(region).size;
            let axis = usize::from(depth > width * stream.between(CUT_ASPECT));
            leaves.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
            let whole: f64 = leaves.iter().map(|&leaf| nodes[leaf].area).sum();
            let mut wanted = whole * stream.between(CUT_SHARE);
            let before = leaves.iter().take_while(|&&leaf| {
                wanted -= nodes[leaf].area;
                wanted + nodes[leaf].area / 2.0 > 0.0
            });
            (axis, before.count().clamp(1, leaves.len() - 1))
        };
        self.build(if needs_padding { PADDING } else { 0.0 }, &mut split)
    }

    /// Builds a tree by cutting where the rectangles overlap the cut least. The cells of a tree in
    /// a full hall come back as they were.
    pub fn tree_of_layout(&self, layout: &[Rect]) -> Tree {
        let mut rects: Vec<Rect> = self.instance.movable.iter().map(|&x| layout[x]).collect();
        let count = rects.len();
        (0..self.dummies).for_each(|x| rects.push(Rect { size: [0.0; 2], ..rects[x % count] }));
        self.build(1.0, &mut |_: &Rect, leaves: &mut [usize], _: &[Node]| {
            let mut best = (f64::INFINITY, 0, 1);
            for axis in [0, 1] {
                sort_by_centre(leaves, &rects, axis);
                let mut begins = vec![f64::INFINITY; leaves.len() + 1];
                for (at, &leaf) in leaves.iter().enumerate().rev() {
                    begins[at] = begins[at + 1].min(rects[leaf].low[axis]);
                }
                let mut end = f64::NEG_INFINITY;
                for count in 1..leaves.len() {
                    end = end.max(rects[leaves[count - 1]].high(axis));
                    let smaller = count.min(leaves.len() - count) as f64;
                    let score = ((end - begins[count]).max(0.0) + 1e-4) / smaller.sqrt();
                    if score < best.0 {
                        best = (score, axis, count);
                    }
                }
            }
            sort_by_centre(leaves, &rects, best.1);
            (best.1, best.2)
        })
    }

    /// Each facility's cell, less the clearance. A cell may be too large or badly shaped.
    pub fn cells(&self, tree: &Tree) -> Layout {
        let (problem, mut layout) =
            (&self.instance.problem, self.instance.problem.unplaced_layout());
        let mut waiting = vec![(tree.root, self.region)];
        while let Some((node, region)) = waiting.pop() {
            let Node { children, axis, area, .. } = tree.nodes[node];
            if node >= tree.leaf_count() {
                let children = children.map(usize::from);
                let parts = self.cut(&region, axis.into(), tree.nodes[children[0]].area, area);
                waiting.extend(children.into_iter().zip(parts));
            } else if let Some(&facility) = self.instance.movable.get(node) {
                let inner = self.trimmed(&region).grown(-problem.clearance / 2.0);
                layout[facility] =
                    Rect::around(inner.centre(), inner.size.map(|side| side.max(1e-9)));
            }
        }
        layout
    }

    /// Builds a tree. Facilities get the share `padding` of the spare area, and dummies the rest.
    fn build(&self, padding: f64, split: &mut impl Split) -> Tree {
        let spare = self.area * self.spare_share();
        let left = if self.is_full() { 0.0 } else { (1.0 - padding) * spare };
        let growth = (self.area - left) / (self.area - spare);
        let areas = self.requirements.iter().map(|requirement| requirement.area * growth);
        let areas = areas.chain((0..self.dummies).map(|_| left / self.dummies as f64));
        let mut nodes: Vec<Node> =
            areas.map(|area| Node { area, parent: NONE, children: [NONE; 2], axis: 0 }).collect();
        let mut leaves: Vec<usize> = (0..nodes.len()).collect();
        let root = self.subtree(&self.region, &mut leaves, &mut nodes, split);
        Tree::new(nodes, root)
    }

    fn subtree(
        &self,
        region: &Rect,
        leaves: &mut [usize],
        nodes: &mut Vec<Node>,
        split: &mut impl Split,
    ) -> usize {
        if let [leaf] = *leaves {
            return leaf;
        }
        let (axis, count) = split(region, leaves, nodes);
        let sum = |leaves: &[usize]| leaves.iter().map(|&leaf| nodes[leaf].area).sum::<f64>();
        let area = sum(leaves);
        let (regions, (first, second)) =
            (self.cut(region, axis, sum(&leaves[..count]), area), leaves.split_at_mut(count));
        let children = [
            self.subtree(&regions[0], first, nodes, split),
            self.subtree(&regions[1], second, nodes, split),
        ];
        let node = nodes.len();
        children.iter().for_each(|&child| nodes[child].parent = node as u16);
        let children = children.map(|child| child as u16);
        nodes.push(Node { area, parent: NONE, children, axis: axis as u8 });
        node
    }
}
