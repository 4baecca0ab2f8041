//! Starts from scatter plots of the flows.

use super::problem::{Layout, Problem};
use crate::common::control::{Control, Stopped};
use crate::common::points::{left_to_right, rotated};
use crate::common::random::Stream;
use crate::scatter::graph::{self, Graph};
use crate::scatter::links::Links;

/// The links, scaled so that the heaviest is 1.
pub fn graph(problem: &Problem, control: &Control) -> Result<Graph, Stopped> {
    graph::of_flows(&problem.links, &problem.links, control)
}

/// Fills the rows from left to right by a Links plot, at the best of so many angles.
pub fn scattered(
    problem: &Problem,
    links: Links,
    angles: usize,
    stream: Stream,
    control: &Control,
) -> Result<Layout, Stopped> {
    let plots = links.plots(&graph(problem, control)?, &mut [stream], links.steps, control)?;
    let mut best = (f64::INFINITY, vec![]);
    for angle in 0..angles.max(1) {
        control.check()?;
        let order = left_to_right(&rotated(&plots[0], 360.0 * angle as f64 / angles.max(1) as f64));
        let layout =
            problem.filled(&Vec::from_iter(order.into_iter().map(|x| x as u32)), problem.rows);
        let cost = problem.cost(&layout);
        best = if cost < best.0 { (cost, layout) } else { best };
    }
    Ok(best.1)
}
