//! Trees from scatter plots and from layouts, and layouts from trees.

use super::stage::Stage;
use super::tree::{NONE, Node, Tree};
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::shape::Shape;
use crate::common::points::{Point, extent};
use crate::common::random::Stream;

/// The share of the spare area that begins in the cells of facilities that may need it.
const PADDING: f64 = 0.7;

/// Given a region and its leaves, orders them and returns an axis and how many go first along it.
trait Parting: FnMut(&Rect, &mut [usize], &[Node]) -> (usize, usize) {}
impl<F: FnMut(&Rect, &mut [usize], &[Node]) -> (usize, usize)> Parting for F {}

impl Stage<'_> {
    /// Halves the region, and with it the plot, until each facility is alone. The plot has a point
    /// for every facility.
    pub fn tree_of_plot(&self, plot: &[Point], stream: &mut Stream) -> Tree {
        let mut points: Vec<Point> = self.workshop.movable.iter().map(|&x| plot[x]).collect();
        let spans = [0, 1].map(|axis| extent(points.iter().copied(), axis));
        for _ in 0..self.fillers {
            // Spare area belongs at the rim.
            let mut shares = [stream.unit(), stream.below(2) as f64 * 1.02 - 0.01];
            shares.rotate_left(stream.below(2));
            points.push([0, 1].map(|x| spans[x].0 + shares[x] * (spans[x].1 - spans[x].0)));
        }
        let is_rigid = |&facility: &usize| {
            !matches!(self.workshop.problem.shapes[facility], Shape::Area { .. })
        };
        let pads =
            self.workshop.problem.clearance > 0.0 || self.workshop.movable.iter().any(is_rigid);
        self.grow(
            if pads { PADDING } else { 0.0 },
            &mut |region: &Rect, leaves: &mut [usize], nodes: &[Node]| {
                let region = self.ground.as_ref().map_or(*region, |ground| ground.trimmed(region));
                let axis =
                    usize::from(region.size[1] > region.size[0] * (0.8 + 0.45 * stream.unit()));
                leaves.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
                let whole: f64 = leaves.iter().map(|&leaf| nodes[leaf].area).sum();
                let mut wanted = whole * (0.35 + 0.3 * stream.unit());
                let before = leaves.iter().take_while(|&&leaf| {
                    wanted -= nodes[leaf].area;
                    wanted + nodes[leaf].area / 2.0 > 0.0
                });
                (axis, before.count().clamp(1, leaves.len() - 1))
            },
        )
    }

    /// Cuts where the fewest rectangles are crossed. A layout of a full hall that a tree gave comes
    /// back as it was.
    pub fn tree_of_layout(&self, layout: &[Rect]) -> Tree {
        let mut rects: Vec<Rect> = self.workshop.movable.iter().map(|&x| layout[x]).collect();
        rects.extend(
            (0..self.fillers)
                .map(|x| Rect { size: [0.0; 2], ..rects[x % rects.len()] })
                .collect::<Vec<_>>(),
        );
        self.grow(1.0, &mut |_: &Rect, leaves: &mut [usize], _: &[Node]| {
            let sort = |leaves: &mut [usize], axis: usize| {
                leaves
                    .sort_by(|&a, &b| rects[a].centre()[axis].total_cmp(&rects[b].centre()[axis]));
            };
            let mut best = (f64::INFINITY, 0, 1);
            for axis in [0, 1] {
                sort(leaves, axis);
                let mut begins = vec![f64::INFINITY; leaves.len() + 1];
                for (at, &leaf) in leaves.iter().enumerate().rev() {
                    begins[at] = begins[at + 1].min(rects[leaf].low[axis]);
                }
                let mut end = f64::NEG_INFINITY;
                for count in 1..leaves.len() {
                    end = end.max(rects[leaves[count - 1]].high(axis));
                    let smaller = count.min(leaves.len() - count) as f64;
                    let harm = ((end - begins[count]).max(0.0) + 1e-4) / smaller.sqrt();
                    if harm < best.0 {
                        best = (harm, axis, count);
                    }
                }
            }
            sort(leaves, best.1);
            (best.1, best.2)
        })
    }

    /// Each facility's cell, less the clearance. A cell may be too large or badly shaped.
    pub fn cells(&self, tree: &Tree) -> Layout {
        let (problem, mut layout) = (&self.workshop.problem, self.workshop.problem.heap());
        let mut waiting = vec![(tree.root, self.region)];
        while let Some((node, region)) = waiting.pop() {
            let Node { kids, axis, area, .. } = tree.nodes[node];
            if node >= tree.leaf_count() {
                let kids = kids.map(usize::from);
                waiting.extend(kids.into_iter().zip(self.cut(
                    &region,
                    axis.into(),
                    tree.nodes[kids[0]].area,
                    area,
                )));
            } else if let Some(&facility) = self.workshop.movable.get(node) {
                let cell = self.ground.as_ref().map_or(region, |ground| ground.trimmed(&region));
                let inner = cell.grown(-problem.clearance / 2.0);
                layout[facility] =
                    Rect::around(inner.centre(), inner.size.map(|side| side.max(1e-9)));
            }
        }
        layout
    }

    /// The facilities get this share of the spare area, and the fillers the rest.
    fn grow(&self, padding: f64, part: &mut impl Parting) -> Tree {
        let spare = self.area * self.spare_share();
        let left = if self.is_full() { 0.0 } else { (1.0 - padding) * spare };
        let growth = (self.area - left) / (self.area - spare);
        let areas = self.needs.iter().map(|need| need.area * growth);
        let areas = areas.chain((0..self.fillers).map(|_| left / self.fillers as f64));
        let mut nodes: Vec<Node> =
            areas.map(|area| Node { area, parent: NONE, kids: [NONE; 2], axis: 0 }).collect();
        let mut leaves: Vec<usize> = (0..nodes.len()).collect();
        let root = self.branch(&self.region, &mut leaves, &mut nodes, part);
        Tree::new(nodes, root)
    }

    fn branch(
        &self,
        region: &Rect,
        leaves: &mut [usize],
        nodes: &mut Vec<Node>,
        part: &mut impl Parting,
    ) -> usize {
        if let [leaf] = *leaves {
            return leaf;
        }
        let (axis, count) = part(region, leaves, nodes);
        let sum = |leaves: &[usize]| leaves.iter().map(|&leaf| nodes[leaf].area).sum::<f64>();
        let area = sum(leaves);
        let (regions, (first, second)) =
            (self.cut(region, axis, sum(&leaves[..count]), area), leaves.split_at_mut(count));
        let kids = [
            self.branch(&regions[0], first, nodes, part),
            self.branch(&regions[1], second, nodes, part),
        ];
        let node = nodes.len();
        kids.iter().for_each(|&kid| nodes[kid].parent = node as u16);
        nodes.push(Node { area, parent: NONE, kids: kids.map(|kid| kid as u16), axis: axis as u8 });
        node
    }
}
