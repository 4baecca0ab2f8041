//! A floor as a graph, so that it can be plotted as the flows are.

use crate::cells::problem::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::value::Value;
use crate::scatter::graph::{Graph, unweighted};

/// Links each location to those at the shortest distance from it.
pub fn nearest_locations<T: Value>(
    problem: &Problem<T>,
    control: &Control,
) -> Result<Graph, Stopped> {
    let mut graph = Graph::default();
    for from in 0..problem.locations() {
        control.check_at(from)?;
        let others = problem.distances_from(from).iter().enumerate().filter(|at| at.0 != from);
        let shortest = others.clone().fold(f64::INFINITY, |least, at| at.1.to_f64().min(least));
        let nearest = others.filter(|at| at.1.to_f64() <= shortest + 1e-9 * shortest.abs());
        graph.push_row(nearest.map(|at| (at.0, 1.0)).take(16));
    }
    unweighted(&graph.plus(&graph.transposed(control)?, control)?, control)
}
