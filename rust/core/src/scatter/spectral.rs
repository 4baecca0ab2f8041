//! Plots from the two leading eigenvectors of a distance matrix (pivot multidimensional scaling,
//! after Brandes and Pich). Isomorphic inputs give equal plots, up to rotation and reflection.

use super::graph::{Graph, hops};
use crate::common::control::{Control, Stopped};
use crate::common::points::{Point, centroid};
use crate::common::random::Stream;

/// Up to this many nodes every one is a pivot, which makes the plot independent of the numbering.
pub const ALL_PIVOTS: usize = 160;
const PIVOTS: usize = 64;
const ITERATIONS: usize = 60;
/// The most links that smoothing visits in all.
const SMOOTHING_WORK: usize = 200_000_000;

/// Plots a graph by the number of links between its nodes.
pub fn of_graph(graph: &Graph, control: &Control) -> Result<Vec<Point>, Stopped> {
    let row = |pivot: usize| {
        let hops = hops(graph, pivot);
        let beyond = hops.iter().flatten().max().map_or(1, |most| most + 1);
        hops.iter().map(|count| f64::from(count.unwrap_or(beyond))).collect()
    };
    of_distances(graph.size(), row, control)
}

/// Points whose straight-line distances resemble the given ones, up to scale.
pub fn of_distances(
    count: usize,
    distances_from: impl Fn(usize) -> Vec<f64>,
    control: &Control,
) -> Result<Vec<Point>, Stopped> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut rows = pivot_rows(count, distances_from, control)?;
    centre_squares(&mut rows);
    let mut stream = Stream::new(0, 0);
    let mut axes = [0, 1].map(|_| (0..count).map(|_| stream.unit() - 0.5).collect::<Vec<_>>());
    let mut lengths = [0.0; 2];
    for _ in 0..ITERATIONS {
        control.check()?;
        let previous = axes.clone();
        for axis in &mut axes {
            let weights: Vec<f64> = rows.iter().map(|row| dot(row, axis)).collect();
            axis.fill(0.0);
            rows.iter().zip(weights).for_each(|(row, weight)| add_multiple(axis, weight, row));
        }
        lengths = orthonormalise(&mut axes);
        if (0..2).all(|axis| (dot(&axes[axis], &previous[axis]).abs() - 1.0).abs() < 1e-9) {
            break;
        }
    }
    // The lengths are squared eigenvalues, and coordinates scale with an eigenvalue's root.
    let scales = lengths.map(|length| length.sqrt().sqrt());
    Ok((0..count).map(|node| [0, 1].map(|axis| axes[axis][node] * scales[axis])).collect())
}

/// Draws a plot towards the two lowest non-trivial eigenvectors of the graph's Laplacian (Drezner's
/// scatter plot). That removes the bias of a choice of pivots, and the warp of a few long links.
pub fn smoothed(graph: &Graph, plot: &[Point], control: &Control) -> Result<Vec<Point>, Stopped> {
    let count = graph.size();
    let degree = |node: usize| graph.row_slices(node).0.len() as f64;
    let busiest = (0..count).map(degree).fold(1.0, f64::max);
    let mean = graph.values().len() as f64 / count as f64;
    let rate = |node: usize| 0.9 / degree(node).max(busiest.min(2.0 * mean)).max(1.0);
    let rates: Vec<f64> = (0..count).map(rate).collect();
    let mut points = plot.to_vec();
    // A disturbance needs about as many steps as there are nodes to diffuse across a flat graph.
    for step in 0..count.min(SMOOTHING_WORK / graph.values().len().max(1)) {
        control.check_at(step)?;
        let moved = |(node, here): (usize, &Point)| {
            let pull = graph.row(node).fold([0.0; 2], |sum, (other, _)| {
                [sum[0] + points[other][0] - here[0], sum[1] + points[other][1] - here[1]]
            });
            [0, 1].map(|axis| here[axis] + rates[node] * pull[axis])
        };
        points = points.iter().enumerate().map(moved).collect();
        if step % 16 == 0 {
            points = whitened(&points);
        }
    }
    // The plot keeps its proportions, because the bisection of a floor depends on them.
    let spread =
        [0, 1].map(|axis| plot.iter().map(|point| point[axis].powi(2)).sum::<f64>().sqrt());
    Ok(whitened(&points).iter().map(|point| [point[0] * spread[0], point[1] * spread[1]]).collect())
}

/// Centres the points, and makes their x and y vectors orthonormal.
fn whitened(points: &[Point]) -> Vec<Point> {
    let centre = centroid(points);
    let mut axes =
        [0, 1].map(|axis| points.iter().map(|p| p[axis] - centre[axis]).collect::<Vec<_>>());
    orthonormalise(&mut axes);
    axes[0].iter().zip(&axes[1]).map(|(&x, &y)| [x, y]).collect()
}

/// Applies Gram-Schmidt to two vectors, and returns the lengths that it divided out.
fn orthonormalise([first, second]: &mut [Vec<f64>; 2]) -> [f64; 2] {
    let length = normalise(first);
    let overlap = dot(first, second);
    add_multiple(second, -overlap, first);
    [length, normalise(second)]
}

/// Returns the distances from each pivot. Each pivot is the node farthest from those before it.
fn pivot_rows(
    count: usize,
    distances_from: impl Fn(usize) -> Vec<f64>,
    control: &Control,
) -> Result<Vec<Vec<f64>>, Stopped> {
    let mut to_nearest_pivot = vec![f64::INFINITY; count];
    let mut rows = Vec::new();
    let mut pivot = 0;
    for _ in 0..if count <= ALL_PIVOTS { count } else { PIVOTS } {
        control.check()?;
        let mut row = distances_from(pivot);
        row[pivot] = 0.0;
        to_nearest_pivot.iter_mut().zip(&row).for_each(|(least, &next)| *least = least.min(next));
        to_nearest_pivot[pivot] = f64::NEG_INFINITY;
        let farther = |&a: &usize, &b: &usize| to_nearest_pivot[a].total_cmp(&to_nearest_pivot[b]);
        pivot = (0..count).max_by(farther).unwrap_or(0);
        rows.push(row);
    }
    Ok(rows)
}

/// Squares the distances, then gives every row and column a mean of zero.
fn centre_squares(rows: &mut [Vec<f64>]) {
    let longest = rows.iter().flatten().fold(f64::MIN_POSITIVE, |most, d| d.abs().max(most));
    let mut column_means = vec![0.0; rows[0].len()];
    let share = 1.0 / rows.len() as f64;
    for row in rows.iter_mut() {
        row.iter_mut().for_each(|distance| *distance = (*distance / longest).powi(2));
        let mean = row.iter().sum::<f64>() / row.len() as f64;
        row.iter_mut().for_each(|square| *square -= mean);
        add_multiple(&mut column_means, share, row);
    }
    rows.iter_mut().for_each(|row| add_multiple(row, -1.0, &column_means));
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    // Separate sums let the compiler use vectors without reordering any addition.
    let mut sums = [0.0; 4];
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    left.iter().zip(right).for_each(|(a, b)| (0..4).for_each(|k| sums[k] += a[k] * b[k]));
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

/// Scales a vector to length 1, and returns the length that it had.
fn normalise(vector: &mut [f64]) -> f64 {
    let length = dot(vector, vector).sqrt();
    if length > 0.0 {
        vector.iter_mut().for_each(|value| *value /= length);
    }
    length
}
