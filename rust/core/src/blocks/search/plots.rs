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
/// The shares of starts that are random, and that are from the spectral plot.
const RANDOM_SHARE: f64 = 0.15;
const SPECTRAL_SHARE: f64 = 0.3;

pub(super) struct Plots<'a> {
    workshop: &'a Workshop<'a>,
    /// Whether each kind is used, and those that are at hand.
    links: (bool, Vec<Vec<Point>>),
    spectral: (bool, Option<Vec<Point>>),
}

impl<'a> Plots<'a> {
    pub fn new(workshop: &'a Workshop<'a>, links: bool, spectral: bool) -> Self {
        let attracts = workshop.problem.links.iter().any(|link| link.flow > 0.0);
        Self {
            workshop,
            links: (links && attracts, vec![]),
            spectral: (spectral && attracts, None),
        }
    }

    /// Draws the plots that a contest of so many estimated cycles can afford.
    pub fn renew(&mut self, budget: f64, stream: &mut Stream) -> Result<(), Stopped> {
        let (workshop, control) = (self.workshop, self.workshop.control);
        let graph = graph(&workshop.problem, control)?;
        if self.spectral.0 && self.spectral.1.is_none() {
            self.spectral.1 =
                Some(spectral::of_graph(&graph::unweighted(&graph, control)?, control)?);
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

    /// A start for an anneal of so many estimated cycles: one plot, at the best of several angles.
    pub fn tree(&self, stage: &Stage, effort: f64, stream: &mut Stream) -> Tree {
        let (chance, links, count) = (stream.unit(), &self.links.1, self.workshop.problem.count());
        let plot = match &self.spectral.1 {
            _ if chance < RANDOM_SHARE => None,
            Some(plot) if chance < RANDOM_SHARE + SPECTRAL_SHARE || links.is_empty() => Some(plot),
            _ => links.get(stream.below(links.len())),
        };
        let Some(plot) = plot else {
            let plot: Vec<Point> = (0..count).map(|_| [stream.unit(), stream.unit()]).collect();
            return stage.tree_of_plot(&plot, stream);
        };
        let cycles = ANGLE_CYCLES * count as f64 + 10.0 * self.workshop.problem.links.len() as f64;
        let angles = (PLOTTING_SHARE * effort / cycles).clamp(1.0, ANGLES) as usize;
        let (flip, first) = ([1.0, -1.0][stream.below(2)], 360.0 * stream.unit());
        let plot: Vec<Point> =
            rotated(plot, first).into_iter().map(|[x, y]| [x, flip * y]).collect();
        best_turn(self.workshop, stage, &plot, angles, stream)
    }
}

/// As RotLinks does: the cheapest division of the hall, among so many evenly spaced angles.
fn best_turn(
    workshop: &Workshop,
    stage: &Stage,
    plot: &[Point],
    angles: usize,
    stream: &mut Stream,
) -> Tree {
    let mut turned = |angle: usize| {
        let tree = stage.tree_of_plot(&rotated(plot, 360.0 * angle as f64 / angles as f64), stream);
        (workshop.problem.cost(&stage.cells(&tree)), tree)
    };
    let first = turned(0);
    let others = (1..angles).take_while(|_| !workshop.control.stopped()).map(turned);
    others.fold(first, |best, next| if next.0 < best.0 { next } else { best }).1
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
    let tree = best_turn(workshop, stage, &plots[0], angles, &mut stream);
    Ok(workshop.export(&workshop.conformed(&stage.cells(&tree))))
}
