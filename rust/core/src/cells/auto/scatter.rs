//! Constructive starts: by centrality, and by matching spectral plots of the flows and the floor.

use super::relaxed_start;
use super::runner::{Member, Runner};
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::cells::starts::bisection::Bisection;
use crate::cells::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::order::{inverse, sorted_by};
use crate::common::points::{Point, rotated};
use crate::common::value::Value;
use crate::scatter::graph::{self, Graph};
use crate::scatter::spectral;

/// Estimated cycles for each link, to plot the flows and price every rotation of the plots.
const PLOTTING: f64 = 2000.0;

/// Slow plots are skipped if the solver `may_relax`, and the relaxation has a use for the time.
pub fn starts<T: Value>(runner: &mut Runner<T>, may_relax: bool) -> Result<Vec<Layout>, Stopped> {
    let (problem, control) = (runner.problem, runner.control);
    let n = problem.facilities();
    let mut starts = runner.run(1, |_, stream| {
        let mut layout = by_centrality(problem, control)?;
        problem.repair(&mut layout, stream);
        Ok((layout, 0.0))
    })?;
    let most = MAX_PLOTTED_DENSITY * (n * n) as f64;
    // Counting the flows first avoids copying dense ones.
    let attracting = problem.flows.values().iter().filter(|&&flow| flow > T::ZERO).count();
    let is_dense = attracting as f64 > 2.0 * most + n as f64;
    let is_slow = PLOTTING * attracting as f64 > PLOT_SHARE * runner.allowance();
    let links = match is_dense || (is_slow && may_relax && relaxed_start::budget(runner).is_some())
    {
        true => None,
        false => Some(graph::unweighted(&problem.graph(control)?, control)?),
    };
    if let Some(links) = links.filter(|links| links.values().len() as f64 <= most) {
        let nearest = nearest_locations(problem, control)?;
        let is_connected = graph::hops(&nearest, 0).iter().all(Option::is_some);
        let mut floor_plot = if is_connected {
            spectral::of_graph(&nearest, control)?
        } else {
            let row = |from| problem.distances_from(from).iter().map(|d| d.to_f64()).collect();
            spectral::of_distances(problem.locations, row, control)?
        };
        let flow_plot = spectral::of_graph(&links, control)?;
        starts.extend(matched(runner, &flow_plot, &aligned(&floor_plot, &nearest))?);
        if n > spectral::ALL_PIVOTS {
            if is_connected {
                floor_plot = spectral::smoothed(&nearest, &floor_plot, control)?;
            }
            let flow_plot = spectral::smoothed(&links, &flow_plot, control)?;
            starts.extend(matched(runner, &flow_plot, &aligned(&floor_plot, &nearest))?);
        }
    }
    Ok(starts.into_iter().map(|start| start.layout).collect())
}

/// The floor as a graph, in which each location is linked to those at the shortest distance.
fn nearest_locations<T: Value>(problem: &Problem<T>, control: &Control) -> Result<Graph, Stopped> {
    let nearest = |from: usize| {
        let others = problem.distances_from(from).iter().enumerate().filter(move |at| at.0 != from);
        let shortest = others.clone().fold(f64::INFINITY, |least, at| at.1.to_f64().min(least));
        let nearest = others.filter(move |at| at.1.to_f64() <= shortest + 1e-9 * shortest.abs());
        nearest.map(|at| (at.0, 1.0)).take(16)
    };
    let graph =
        Graph::from_rows((0..problem.locations).map(nearest), 16 * problem.locations, control)?;
    graph::unweighted(&graph.plus(&graph.transposed(control)?, control)?, control)
}

/// The busiest facility takes the most central location, and so on.
fn by_centrality<T: Value>(problem: &Problem<T>, control: &Control) -> Result<Layout, Stopped> {
    let mut remoteness = vec![0.0; problem.locations];
    for from in 0..problem.locations {
        control.check_at(from)?;
        let distances = problem.distances_from(from).iter().map(|distance| distance.to_f64());
        remoteness.iter_mut().zip(distances.clone()).for_each(|(sum, distance)| *sum += distance);
        remoteness[from] += distances.sum::<f64>();
    }
    let idleness = |facility: usize| {
        let flows = problem.flows.row(facility).chain(problem.inflows.row(facility));
        flows.fold(0.0, |sum, flow| sum - flow.1.to_f64())
    };
    let idleness = Vec::from_iter((0..problem.facilities()).map(idleness));
    let ranks = inverse(&sorted_by(0..idleness.len() as u32, |i| idleness[i as usize]));
    let locations = sorted_by(0..problem.locations, |at| remoteness[at]);
    Ok(ranks.iter().map(|&rank| locations[rank as usize] as u32).collect())
}

/// The best match of the flows' plot to the floor's, and that of its mirror image.
fn matched<T: Value>(
    runner: &mut Runner<T>,
    flow_plot: &[Point],
    floor_plot: &[Point],
) -> Result<Vec<Member<T>>, Stopped> {
    let (problem, control) = (runner.problem, runner.control);
    let bisection = Bisection::new(floor_plot, flow_plot.len());
    runner.run(2, |mirrored, stream| {
        let flip = if mirrored == 1 { -1.0 } else { 1.0 };
        let plot: Vec<Point> = flow_plot.iter().map(|&[x, y]| [x, flip * y]).collect();
        let mut layout = best_rotation(problem, &plot, &bisection, control)?;
        problem.repair(&mut layout, stream);
        Ok((layout, 0.0))
    })
}

/// Rotates a floor's plot so that its rows and columns follow the axes, which bisection needs.
/// Their direction is the mean of the links' directions, taken modulo a right angle.
fn aligned(plot: &[Point], nearest: &Graph) -> Vec<Point> {
    let (mut sin, mut cos) = (0.0, 0.0);
    for from in 0..plot.len() {
        for (to, _) in nearest.row(from) {
            let angle = 4.0 * (plot[to][1] - plot[from][1]).atan2(plot[to][0] - plot[from][0]);
            (sin, cos) = (sin + angle.sin(), cos + angle.cos());
        }
    }
    rotated(plot, -sin.atan2(cos).to_degrees() / 4.0)
}

/// Tries evenly spaced angles, then ever finer ones around the best.
fn best_rotation<T: Value>(
    problem: &Problem<T>,
    plot: &[Point],
    bisection: &Bisection,
    control: &Control,
) -> Result<Layout, Stopped> {
    let attempt = |degrees: f64| {
        let layout = bisection.layout(&rotated(plot, degrees));
        (problem.cost(&layout), degrees, layout)
    };
    let mut best = attempt(0.0);
    let mut step = 360.0 / PLOT_ANGLES as f64;
    let mut angles: Vec<f64> = (1..PLOT_ANGLES).map(|k| step * k as f64).collect();
    // It refines the angle until a step moves the rim of the plot by only a small part of a cell.
    while step.to_radians() * (plot.len() as f64).sqrt() > 0.1 {
        for degrees in angles {
            control.check()?;
            let next = attempt(degrees);
            if next.0 < best.0 {
                best = next;
            }
        }
        step /= 2.0;
        angles = vec![best.1 - step, best.1 + step];
    }
    Ok(best.2)
}
