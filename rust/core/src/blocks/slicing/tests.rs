use super::moves::Editor;
use super::plan::Plan;
use super::stage::Stage;
use crate::blocks::geometry::Rect;
use crate::blocks::problem::{Metric, Problem};
use crate::blocks::shape::Shape;
use crate::blocks::workshop::Workshop;
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::simd::Level;

/// Areas of 1 to 3 that take `filled` of the free area, and a door.
fn problem(count: usize, density: f64, filled: f64, has_notch: bool) -> Problem {
    let stream = &mut Stream::new(count as u64, 0);
    let areas: Vec<f64> = (1..count).map(|_| 1.0 + 2.0 * stream.unit()).collect();
    let side = (areas.iter().sum::<f64>() / filled / if has_notch { 0.84 } else { 1.0 }).sqrt();
    let shapes = areas.iter().map(|&area| Shape::Area { area, least_side: 0.7 });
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
fn edits_that_are_kept_or_undone_leave_the_cost_that_the_cells_have() {
    for (count, density, filled, has_notch) in
        [(3, 1.0, 1.0, false), (30, 0.5, 0.9, false), (60, 0.01, 1.0, true)]
    {
        let (given, control) = (problem(count, density, filled, has_notch), Control::new(None));
        let workshop = Workshop::new(&given, Level::choose(None).unwrap(), &control).unwrap();
        let (stage, mut stream) = (Stage::new(&workshop), Stream::new(1, 0));
        let plot: Vec<_> = (0..count).map(|_| [stream.unit(), stream.unit()]).collect();
        let mut plan = Plan::new::<false>(&stage, stage.tree_of_plot(&plot, &mut stream));
        let mut editor = Editor::new(&stage, stream.fork());
        for _ in 0..3000 {
            let Some((top, old_top)) = editor.edit(&mut plan.tree, &plan.regions[0], &[0]) else {
                continue;
            };
            let (dues, travel) = (plan.try_below(top, old_top), plan.travel.tried_total::<false>());
            if stream.unit() < 0.5 {
                plan.keep(travel, dues)
            } else {
                plan.undo()
            }
            let (cells, fresh) =
                (stage.cells(&plan.tree), Plan::new::<false>(&stage, plan.tree.clone()));
            let cost = workshop.problem.cost(&cells);
            assert!((f64::from(plan.travel.total) - cost).abs() < 1e-3 * (1.0 + cost.abs()));
            assert_eq!(plan.dues.misfits, fresh.dues.misfits);
            let cells = &cells[..count - 1];
            assert!((1..cells.len()).all(|a| cells[..a].iter().all(|b| cells[a].gap(b) > -1e-8)));
        }
    }
}

#[test]
fn the_layout_of_a_full_hall_gives_its_tree_back() {
    let (given, control) = (problem(40, 0.1, 1.0, false), Control::new(None));
    let workshop = Workshop::new(&given, Level::choose(None).unwrap(), &control).unwrap();
    let (stage, mut stream) = (Stage::new(&workshop), Stream::new(1, 0));
    let plot: Vec<_> = (0..40).map(|_| [stream.unit(), stream.unit()]).collect();
    let cells = stage.cells(&stage.tree_of_plot(&plot, &mut stream));
    let again = stage.cells(&stage.tree_of_layout(&cells));
    assert!(cells.iter().zip(&again).all(|(a, b)| a.difference(b) < 1e-9));
}
