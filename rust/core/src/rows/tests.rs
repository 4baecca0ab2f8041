//! These searches run the debug assertions, which check every delta against the real cost.

use super::problem::{Problem, split};
use super::relayout;
use super::rules::Rules;
use super::search::{Aim, solve};
use crate::common::{control::Control, random::Stream};
use crate::search::settings::Settings;

#[test]
fn every_search_reports_the_cost_of_its_layout() {
    let control = &Control::new(None);
    // The small problems go to the proofs, and the others to the anneals and the beam.
    let cases = [(9, (1, 0.0)), (5, (2, 1.0)), (45, (1, 0.0)), (22, (2, 0.0)), (12, (3, 2.0))];
    for (seed, (count, rows)) in (0..).zip(cases.repeat(4)) {
        let stream = &mut Stream::new(seed, 0);
        // Flows are negative only with a gap between the rows, since they make the beam rare.
        let least = -0.01 * rows.1;
        let flows = Vec::from_iter((0..count * count).map(|_| (stream.unit() - 0.7).max(least)));
        let lengths = (0..count).map(|_| stream.between([1.0, 4.0])).collect();
        let problem = Problem::new(&flows, lengths, rows, Rules::default(), control).unwrap();
        let settings = Settings { seed, threads: 1, target: None };
        let aim = if count < 10 { Aim::Best } else { Aim::Brief };
        let outcome = solve(&problem, aim, None, settings, control).unwrap();
        let layout = split(&outcome.layout);
        assert!((outcome.cost - problem.cost(&layout)).abs() < 1e-9);

        if count > 12 {
            continue;
        }
        let homes: Vec<_> = (0..count).map(|x| (x % rows.0, 5.0 * x as f64)).collect();
        let problem = problem.with_homes(&homes, &vec![1.0; count]).unwrap();
        let moved = relayout::solve(&problem, &layout, true, settings, control).unwrap();
        assert!(moved.cost < problem.cost(&layout) + 1e-9);
    }
}
