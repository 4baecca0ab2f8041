//! The undirected graphs that scatter plots are drawn from.

use crate::control::{Control, Stopped};
use crate::problem::{Problem, Sparse, Value};

pub type Graph = Sparse<f64>;

/// The flow between each pair, both directions together, scaled so that the heaviest link is 1.
pub fn of_flows<T: Value>(problem: &Problem<T>, control: &Control) -> Result<Graph, Stopped> {
    let links = problem.flows().plus(problem.inflows(), control)?;
    let heaviest = links.values().iter().fold(0.0, |most, link| link.to_f64().abs().max(most));
    let mut graph = Graph::default();
    for facility in 0..links.size() {
        control.check_at(facility)?;
        graph.push_row(links.row(facility).map(|(other, link)| (other, link.to_f64() / heaviest)));
    }
    Ok(graph)
}

/// Links each location to those at the shortest distance from it.
pub fn of_nearest_locations<T: Value>(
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
    Ok(unweighted(&graph.plus(&graph.transposed(), control)?))
}

/// The attracting links, all of weight 1.
pub fn unweighted(graph: &Graph) -> Graph {
    let mut plain = Graph::default();
    for node in 0..graph.size() {
        plain.push_row(graph.row(node).filter(|link| link.1 > 0.0).map(|link| (link.0, 1.0)));
    }
    plain
}

/// The number of links on the way to each node, or `None` where there is no way.
pub fn hops(graph: &Graph, source: usize) -> Vec<Option<u32>> {
    let mut hops = vec![None; graph.size()];
    hops[source] = Some(0);
    let mut queue = std::collections::VecDeque::from([(source, 0)]);
    let mut unreached = graph.size() - 1;
    while let Some((node, count)) = queue.pop_front().filter(|_| unreached > 0) {
        for (next, _) in graph.row(node) {
            if hops[next].is_none() {
                hops[next] = Some(count + 1);
                unreached -= 1;
                queue.push_back((next, count + 1));
            }
        }
    }
    hops
}
