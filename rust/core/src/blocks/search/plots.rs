//! Scatter plots of the flows, which tell a search roughly where each facility belongs.

use crate::blocks::geometry::Layout;
use crate::blocks::problem::Problem;
use crate::blocks::slicing::{Stage, Tree};
use crate::blocks::workshop::Workshop;
use crate::common::control::{Control, Stopped};
use crate::common::points::{Point, rotated};
use crate::common::random::Stream;
use crate::common::simd::Level;
use crate::common::sparse::Sparse;
use crate::scatter::graph::{self, Graph};
use crate::scatter::links::{Forces, Links, balanced_alpha};
use crate::scatter::spectral;

/// The defaults of `rotlinks.Links`.
const LINKS: Links =
    Links { forces: Forces::Target, alpha: 0.5, neutral_zone: 0.05, steps: 200, step_size: 0.1 };
/// Links plots made together.
const BATCH: usize = 8;
/// Estimated cycles for each link and facility, in one step of a batch.
const STEP_CYCLES: f64 = 25.0;
/// The most of a contest's budget that its plots may take.
const PLOTTING_SHARE: f64 = 0.1;
/// The most angles at which a plot is tried, and the estimated cycles of each for a facility.
const ANGLES: f64 = 24.0;
const ANGLE_CYCLES: f64 = 1500.0;
/// The powers by which a light link counts as longer: a plot is drawn for each.
const LIGHTNESSES: [f64; 3] = [1.0, 2.0, 2.7];
/// Only each facility's heaviest links are ways.
const MOST_WAYS: usize = 10;
/// The shares of starts that are random, and that are from plots of paths.
const RANDOM_SHARE: f64 = 0.05;
const PATHS_SHARE: f64 = 0.45;
/// A start is the best of one more plot for every so many facilities.
const FACILITIES_A_RIVAL: f64 = 30.0;
const MOST_RIVALS: usize = 6;

pub(super) struct Plots<'a> {
    workshop: &'a Workshop<'a>,
    /// Whether each kind is used, and those that are at hand.
    links: (bool, Vec<Vec<Point>>),
    paths: (bool, Vec<Vec<Point>>),
}

impl<'a> Plots<'a> {
    pub fn new(workshop: &'a Workshop<'a>, links: bool, paths: bool) -> Self {
        let attracts = workshop.problem.links.iter().any(|link| link.flow > 0.0);
        Self { workshop, links: (links && attracts, vec![]), paths: (paths && attracts, vec![]) }
    }

    /// Draws the plots that a contest of so many estimated cycles can afford.
    pub fn renew(&mut self, budget: f64, stream: &mut Stream) -> Result<(), Stopped> {
        let (workshop, control) = (self.workshop, self.workshop.control);
        let graph = graph(&workshop.problem, control)?;
        if self.paths.0 && self.paths.1.is_empty() {
            let plots = LIGHTNESSES.map(|lightness| plot_of_paths(workshop, &graph, lightness));
            self.paths.1 = plots.into_iter().collect::<Result<_, _>>()?;
        }
        let cycles = STEP_CYCLES * (LINKS.steps * (graph.values().len() + 4 * graph.size())) as f64;
        if self.links.0 && cycles <= PLOTTING_SHARE * budget {
            let links = Links { alpha: balanced_alpha(&graph, control)?, ..LINKS };
            let mut streams: Vec<Stream> = (0..BATCH).map(|_| stream.fork()).collect();
            self.links.1 =
                links.plots(&graph, &mut streams, links.steps, workshop.level, control)?;
        }
        Ok(())
    }

    /// A start for an anneal of so many estimated cycles: the best of a few plots and angles.
    pub fn tree(&self, stage: &Stage, effort: f64, stream: &mut Stream) -> Tree {
        let problem = &self.workshop.problem;
        let rivals = MOST_RIVALS.min(1 + (problem.count() as f64 / FACILITIES_A_RIVAL) as usize);
        let cycles = ANGLE_CYCLES * problem.count() as f64 + 10.0 * problem.links.len() as f64;
        let angles =
            (PLOTTING_SHARE * effort / (cycles * rivals as f64)).clamp(1.0, ANGLES) as usize;
        cheapest(self.workshop, rivals, |_| {
            best_turn(self.workshop, stage, &self.any(stream), angles, stream)
        })
        .1
    }

    /// Turned by any angle, and perhaps mirrored.
    fn any(&self, stream: &mut Stream) -> Vec<Point> {
        let (chance, links, paths) = (stream.unit(), &self.links.1, &self.paths.1);
        let is_path =
            !paths.is_empty() && (chance < RANDOM_SHARE + PATHS_SHARE || links.is_empty());
        let kind = if is_path { paths } else { links };
        let Some(plot) = kind.get(stream.below(kind.len())).filter(|_| chance >= RANDOM_SHARE)
        else {
            return (0..self.workshop.problem.count())
                .map(|_| [stream.unit(), stream.unit()])
                .collect();
        };
        let flip = [1.0, -1.0][stream.below(2)];
        rotated(plot, 360.0 * stream.unit()).into_iter().map(|[x, y]| [x, flip * y]).collect()
    }
}

/// Of at least one tree, and of no more once the time is up.
fn cheapest(
    workshop: &Workshop,
    count: usize,
    mut costed: impl FnMut(usize) -> (f64, Tree),
) -> (f64, Tree) {
    let first = costed(0);
    let others = (1..count).take_while(|_| !workshop.control.stopped()).map(costed);
    others.fold(first, |best, next| if next.0 < best.0 { next } else { best })
}

/// Points as far apart as the shortest ways along the links, if the facilities at the ends of a
/// heavy link touch and a light link is longer.
fn plot_of_paths(workshop: &Workshop, graph: &Graph, power: f64) -> Result<Vec<Point>, Stopped> {
    let (problem, count) = (&workshop.problem, graph.size());
    let radii: Vec<f64> =
        problem.shapes.iter().map(|x| (x.area().sqrt() + problem.clearance + 0.01) / 2.0).collect();
    let heaviest: Vec<f64> =
        graph.rows().map(|row| row.fold(0.0, |most, link| link.1.max(most))).collect();
    let ways_from = |here: usize| {
        let way = |(there, flow): (usize, f64)| {
            let lightness = heaviest[here].min(heaviest[there]) / flow;
            (there, (radii[here] + radii[there]) * lightness.powf(power))
        };
        let mut links: Vec<(usize, f64)> = graph.row(here).filter(|link| link.1 > 0.0).collect();
        links.sort_by(|a, b| b.1.total_cmp(&a.1));
        links.into_iter().take(MOST_WAYS).map(way).collect::<Vec<_>>()
    };
    let mut ways = vec![Vec::new(); count];
    for here in 0..count {
        for (there, length) in ways_from(here) {
            ways[here].push((there, length));
            ways[there].push((here, length));
        }
    }
    let from = |source: usize| {
        let (mut lengths, mut is_done) = (vec![f64::INFINITY; count], vec![false; count]);
        lengths[source] = 0.0;
        let nearest = |lengths: &[f64], is_done: &[bool]| {
            (0..count)
                .filter(|&x| !is_done[x] && lengths[x].is_finite())
                .min_by(|&a, &b| lengths[a].total_cmp(&lengths[b]))
        };
        while let Some(here) = nearest(&lengths, &is_done) {
            is_done[here] = true;
            for &(there, length) in &ways[here] {
                lengths[there] = lengths[there].min(lengths[here] + length);
            }
        }
        let beyond =
            lengths.iter().filter(|x| x.is_finite()).fold(0.0, |most, x| x.max(most)) + 1.0;
        lengths.into_iter().map(|length| length.min(beyond)).collect()
    };
    spectral::of_distances(count, from, workshop.control)
}

/// As RotLinks does: the cheapest division of the hall, among so many evenly spaced angles.
fn best_turn(
    workshop: &Workshop,
    stage: &Stage,
    plot: &[Point],
    angles: usize,
    stream: &mut Stream,
) -> (f64, Tree) {
    cheapest(workshop, angles, |angle| {
        let tree = stage.tree_of_plot(&rotated(plot, 360.0 * angle as f64 / angles as f64), stream);
        (workshop.problem.cost(&stage.cells(&tree)), tree)
    })
}

/// The links, scaled so that the heaviest is 1.
pub fn graph(problem: &Problem, control: &Control) -> Result<Graph, Stopped> {
    let mut rows = vec![Vec::new(); problem.count()];
    problem.links.iter().for_each(|link| rows[link.ends[1]].push((link.ends[0], link.flow)));
    let mut sent = Sparse::with_capacity(problem.links.len(), control)?;
    for mut row in rows {
        row.sort_by_key(|link| link.0);
        sent.push_row(row);
    }
    graph::of_flows(&sent, &sent.transposed(control)?, control)
}

/// The hall divided as a Links plot says, at the best of so many angles. Shapes may be wrong.
pub fn scattered(
    problem: &Problem,
    links: Links,
    angles: usize,
    mut stream: Stream,
    level: Level,
    control: &Control,
) -> Result<Layout, Stopped> {
    let workshop = &Workshop::new(problem, level, control)?;
    if workshop.movable.is_empty() {
        return Ok(problem.heap());
    }
    let plots = links.plots(
        &graph(problem, control)?,
        &mut [stream.clone()],
        links.steps,
        level,
        control,
    )?;
    let stage = &Stage::new(workshop);
    let (_, tree) = best_turn(workshop, stage, &plots[0], angles, &mut stream);
    Ok(workshop.export(&workshop.conformed(&stage.cells(&tree))))
}
