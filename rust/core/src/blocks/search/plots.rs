//! Scatter plots of the flows, which tell a search roughly where each facility belongs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::blocks::geometry::Layout;
use crate::blocks::problem::Problem;
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::slicing::{SlicingModel, Tree};
use crate::blocks::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::order::sorted_by;
use crate::common::points::{Point, rotated};
use crate::common::random::Stream;
use crate::common::sparse::Sparse;
use crate::scatter::graph::{self, Graph};
use crate::scatter::links::{Forces, Links, balanced_alpha};
use crate::scatter::spectral;

/// The defaults of `rotlinks.Links`.
const LINKS: Links =
    Links { forces: Forces::Target, alpha: 0.5, neutral_zone: 0.05, steps: 200, step_size: 0.1 };

/// A slicing tree and its cost.
type Costed = (f64, Tree);

pub(super) struct Plots<'a> {
    instance: &'a ScaledInstance<'a>,
    /// The graph of the flows, if Links plots are wanted.
    graph: Option<Graph>,
    links: Vec<Vec<Point>>,
    paths: Vec<Vec<Point>>,
}

impl<'a> Plots<'a> {
    /// `links` and `paths` say which kinds of plot to use.
    pub fn new(instance: &'a ScaledInstance, links: bool, paths: bool) -> Result<Self, Stopped> {
        let graph = graph(&instance.problem, instance.control)?;
        let attracts = graph.values().iter().any(|&flow| flow > 0.0);
        let powers = PATH_LENGTH_POWERS.into_iter().filter(|_| paths && attracts);
        let paths = powers.map(|x| plot_of_paths(instance, &graph, x)).collect::<Result<_, _>>()?;
        Ok(Self { instance, graph: (links && attracts).then_some(graph), links: vec![], paths })
    }

    /// Draws new Links plots, if a budget of so many estimated cycles can afford them.
    pub fn renew(&mut self, budget: f64, stream: &mut Stream) -> Result<(), Stopped> {
        let Some(graph) = &self.graph else { return Ok(()) };
        let control = self.instance.control;
        let size = graph.values().len() + 4 * graph.size();
        if LINKS_STEP_CYCLES * (LINKS.steps * size) as f64 <= PLOTTING_SHARE * budget {
            let links = Links { alpha: balanced_alpha(graph, control)?, ..LINKS };
            let mut streams = [(); LINKS_PLOTS].map(|()| stream.fork());
            self.links = links.plots(graph, &mut streams, links.steps, control)?;
        }
        Ok(())
    }

    /// The start for an anneal of `effort` estimated cycles: the best of a few plots and angles.
    pub fn tree(&self, model: &SlicingModel, effort: f64, stream: &mut Stream) -> Tree {
        let problem = &self.instance.problem;
        let plots = MAX_PLOTS.min(1 + problem.count() / FACILITIES_PER_PLOT);
        let cycles = ANGLE_CYCLES * problem.count() as f64 + 10.0 * problem.links.len() as f64;
        let angles = (PLOTTING_SHARE * effort / (cycles * plots as f64)).clamp(1.0, MAX_ANGLES);
        let tree = |_| best_rotation(model, &self.any(stream), angles as usize, stream);
        cheapest(model, plots, tree).1
    }

    /// Draws a plot, turned by a random angle and perhaps mirrored.
    fn any(&self, stream: &mut Stream) -> Vec<Point> {
        let (chance, links, paths) = (stream.unit(), &self.links, &self.paths);
        let is_path = !paths.is_empty()
            && (chance < RANDOM_START_SHARE + PATH_START_SHARE || links.is_empty());
        let count = self.instance.problem.count();
        let kind = if is_path { paths } else { links };
        let plot = kind.get(stream.below(kind.len()));
        let Some(plot) = plot.filter(|_| chance >= RANDOM_START_SHARE) else {
            return (0..count).map(|_| [stream.unit(), stream.unit()]).collect();
        };
        let flip = [1.0, -1.0][stream.below(2)];
        rotated(plot, 360.0 * stream.unit()).into_iter().map(|[x, y]| [x, flip * y]).collect()
    }
}

/// The cheapest of `count` trees. It makes at least one, and stops early when the time is up.
fn cheapest(model: &SlicingModel, count: usize, mut costed: impl FnMut(usize) -> Costed) -> Costed {
    let first = costed(0);
    let others = (1..count).take_while(|_| !model.instance.control.stopped()).map(costed);
    others.fold(first, |best, next| if next.0 < best.0 { next } else { best })
}

/// A plot whose distances approximate the shortest paths along the links. A heavy link is as long
/// as two facilities that touch, and a lighter one is longer.
fn plot_of_paths(
    instance: &ScaledInstance,
    graph: &Graph,
    power: f64,
) -> Result<Vec<Point>, Stopped> {
    let (problem, count) = (&instance.problem, graph.size());
    let radii: Vec<f64> =
        problem.shapes.iter().map(|x| (x.area().sqrt() + problem.clearance + 0.01) / 2.0).collect();
    let heaviest: Vec<f64> =
        graph.rows().map(|row| row.fold(0.0, |most, link| link.1.max(most))).collect();
    let mut edges = vec![Vec::new(); count];
    for here in 0..count {
        let links = sorted_by(graph.row(here).filter(|link| link.1 > 0.0), |link| -link.1);
        for (there, flow) in links.into_iter().take(MAX_PATH_LINKS) {
            let lightness = heaviest[here].min(heaviest[there]) / flow;
            let length = (radii[here] + radii[there]) * lightness.powf(power);
            edges[here].push((there, length));
            edges[there].push((here, length));
        }
    }
    let from = |source: usize| {
        // This is Dijkstra's algorithm. The bits of floats that are not negative sort as they do.
        let mut lengths = vec![f64::INFINITY; count];
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((bits, here))) = queue.pop() {
            if f64::from_bits(bits) < lengths[here] {
                lengths[here] = f64::from_bits(bits);
                let reached = |x: &(usize, f64)| Reverse(((lengths[here] + x.1).to_bits(), x.0));
                queue
                    .extend(edges[here].iter().filter(|x| lengths[x.0].is_infinite()).map(reached));
            }
        }
        let beyond =
            lengths.iter().filter(|x| x.is_finite()).fold(0.0, |most, x| x.max(most)) + 1.0;
        lengths.into_iter().map(|length| length.min(beyond)).collect()
    };
    spectral::of_distances(count, from, instance.control)
}

/// The cheapest slicing tree among evenly spaced rotations of a plot, as in RotLinks.
fn best_rotation(
    model: &SlicingModel,
    plot: &[Point],
    angles: usize,
    stream: &mut Stream,
) -> Costed {
    cheapest(model, angles, |angle| {
        let tree = model.tree_of_plot(&rotated(plot, 360.0 * angle as f64 / angles as f64), stream);
        (model.instance.problem.cost(&model.cells(&tree)), tree)
    })
}

/// The links, scaled so that the heaviest is 1.
pub fn graph(problem: &Problem, control: &Control) -> Result<Graph, Stopped> {
    let links = Sparse::from_rows(problem.adjacency_lists(), 2 * problem.links.len(), control)?;
    graph::of_flows(&links, &links, control)
}

/// Divides the hall by a Links plot at the best of so many angles. The layout may be invalid.
pub fn scattered(
    problem: &Problem,
    links: Links,
    angles: usize,
    mut stream: Stream,
    control: &Control,
) -> Result<Layout, Stopped> {
    let instance = &ScaledInstance::new(problem, control)?;
    if instance.movable.is_empty() {
        return Ok(problem.unplaced_layout());
    }
    let graph = graph(problem, control)?;
    let plots = links.plots(&graph, &mut [stream.clone()], links.steps, control)?;
    let model = &SlicingModel::new(instance);
    let (_, tree) = best_rotation(model, &plots[0], angles, &mut stream);
    Ok(instance.to_original(&instance.with_valid_shapes(&model.cells(&tree))))
}
