//! The undirected graphs that scatter plots are drawn from.

use crate::common::control::{Control, Stopped};
use crate::common::sparse::Sparse;
use crate::common::value::Value;

pub type Graph = Sparse<f64>;

/// The flow between each pair, both directions together, scaled so that the heaviest link is 1.
/// `received` is the transpose of `sent`.
pub fn of_flows<T: Value>(
    sent: &Sparse<T>,
    received: &Sparse<T>,
    control: &Control,
) -> Result<Graph, Stopped> {
    let links = sent.plus(received, control)?;
    let heaviest = links.values().iter().fold(0.0, |most, link| link.to_f64().abs().max(most));
    links.filter_map(|link| Some(link.to_f64() / heaviest), control)
}

/// The attracting links, all of weight 1.
pub fn unweighted(graph: &Graph, control: &Control) -> Result<Graph, Stopped> {
    graph.filter_map(|link| (link > 0.0).then_some(1.0), control)
}

/// Breadth-first search: the number of links from `source` to each node that it can reach.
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
