//! These anneals run the debug assertions, which check every delta against the real cost.

use super::geometry::Rect;
use super::packing::packed;
use super::problem::{Home, Metric, Problem};
use super::scaled::ScaledInstance;
use super::shape::Shape;
use super::slicing::SlicingModel;
use super::{penalty, slicing};
use crate::common::{control::Control, random::Stream};
use crate::search::cooling::Cooling;

/// Areas of 1 to 3 that take `filled` of the free area, and a door.
fn problem(count: usize, density: f64, filled: f64, has_notch: bool) -> Problem {
    let stream = &mut Stream::new(count as u64, 0);
    let areas: Vec<f64> = (1..count).map(|_| 1.0 + 2.0 * stream.unit()).collect();
    let side = (areas.iter().sum::<f64>() / filled / if has_notch { 0.84 } else { 1.0 }).sqrt();
    let shapes = areas.iter().map(|&area| Shape::Area { area, min_side: 0.7 });
    let door = Shape::Fixed(Rect { low: [0.0, 1.0], size: [0.0; 2] });
    let flow = |_| if stream.unit() < density { stream.unit() - 0.1 } else { 0.0 };
    let notch = Rect { low: [0.6 * side; 2], size: [0.4 * side; 2] };
    Problem {
        shapes: shapes.chain([door]).collect(),
        links: Problem::links_of(&(0..count * count).map(flow).collect::<Vec<_>>(), count),
        hall: Rect { low: [0.0; 2], size: [side; 2] },
        blocked: if has_notch { vec![notch] } else { vec![] },
        metric: Metric::Rectilinear,
        clearance: 0.0,
        homes: vec![],
        span: side,
    }
}

#[test]
fn both_engines_lower_the_cost_and_cells_never_overlap() {
    // The homes are nearer to each other than the clearance, which is allowed while they stay.
    let mut relayout = problem(12, 1.0, 0.7, true);
    let home = |(rect, &shape)| Home { rect, move_cost: 0.2, shape };
    relayout.homes =
        packed(&relayout).unwrap().into_iter().zip(&relayout.shapes).map(home).collect();
    (relayout.metric, relayout.clearance) = (Metric::Euclidean, 0.1);
    for original in [problem(30, 0.5, 0.9, false), problem(60, 0.02, 1.0, true), relayout] {
        let (control, stream) = (&Control::new(None), &mut Stream::new(1, 0));
        let instance = &ScaledInstance::new(&original, control).unwrap();
        let (model, free) = (SlicingModel::new(instance), &instance.movable);
        let plot: Vec<_> = (0..original.count()).map(|_| [stream.unit(), stream.unit()]).collect();
        let (tree, cooling) = (model.tree_of_plot(&plot, stream), Cooling::new(0.5, 4e6, control));
        let start = model.cells(&tree);
        let cells = model.cells(&slicing::anneal(&model, tree, cooling, 1.0, stream).0);
        let boxes = penalty::anneal(instance, &start, free, cooling, 1.0, stream).unwrap().0;
        let cost = |layout: &[Rect]| instance.problem.cost(layout);
        assert!(cost(&cells) < cost(&start) && cost(&boxes) < cost(&start));
        assert!(free.iter().all(|&a| cells[..a].iter().all(|b| cells[a].gap(b) > -1e-8)));
    }
}

#[test]
fn the_layout_of_a_full_hall_gives_its_tree_back() {
    let (original, control) = (problem(40, 0.1, 1.0, false), Control::new(None));
    let instance = ScaledInstance::new(&original, &control).unwrap();
    let (model, mut stream) = (SlicingModel::new(&instance), Stream::new(1, 0));
    let plot: Vec<_> = (0..40).map(|_| [stream.unit(), stream.unit()]).collect();
    let cells = model.cells(&model.tree_of_plot(&plot, &mut stream));
    let again = model.cells(&model.tree_of_layout(&cells));
    assert!(cells.iter().zip(&again).all(|(a, b)| a.difference(b) < 1e-9));
}
