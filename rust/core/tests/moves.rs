//! Checks insertions on a row, and the quick linear assignment, against plain arithmetic.

use rotlinks_core::cells::problem::{Extras, Problem};
use rotlinks_core::cells::searches::insertions::Insertions;
use rotlinks_core::common::control::Control;
use rotlinks_core::common::linear_assignment::LinearAssignment;
use rotlinks_core::common::order::distinct_below;
use rotlinks_core::common::quick_assignment::QuickAssignment;
use rotlinks_core::common::random::Stream;
use rotlinks_core::common::simd::Level;
use rotlinks_core::common::strips::WIDTH;

/// Sparse flows of either sign, on locations at these positions along a line.
fn on_a_line(n: usize, positions: &[i64], allowed: Option<Vec<bool>>) -> Problem<i64> {
    let (control, mut stream) = (&Control::new(None), Stream::new(n as u64, 0));
    let mut flow = |_| if stream.below(4) == 0 { stream.below(9) as i64 - 1 } else { 0 };
    let flows: Vec<i64> = (0..n * n).map(&mut flow).collect();
    let from = |&a: &i64| positions.iter().map(move |b| (a - b).abs());
    let distances: Vec<i64> = positions.iter().flat_map(from).collect();
    Problem::new(&flows, &distances, Extras { allowed, ..Extras::default() }, control).unwrap()
}

/// A debug assertion also compares each move's delta with the real change.
#[test]
fn insertions_at_zero_temperature_only_gain_and_keep_to_allowed_places() {
    let even: Vec<i64> = (0..40).map(|x| 3 * (x * 7 % 40)).collect();
    let uneven: Vec<i64> = (0..40).map(|x| x * x).collect();
    let allowed = || Some((0..33 * 40).map(|cell| cell % 11 > 0).collect());
    let problems = [
        on_a_line(40, &even, None),
        on_a_line(33, &even, None),
        on_a_line(40, &uneven, None),
        on_a_line(33, &even, allowed()),
    ];
    for problem in &problems {
        let (control, stream) = (&Control::new(None), &mut Stream::new(3, 3));
        let row = Insertions::of(problem, control).unwrap().unwrap();
        let hot = row.anneal(&problem.random_layout(stream), (1e4, 1e3), 1e6, stream, control).0;
        let (mut layout, first) = (hot.clone(), problem.cost(&hot));
        for _ in 0..20 {
            let next = row.anneal(&layout, (1e-9, 1e-9), 1.0, stream, control).0;
            problem.check_layout(&next).unwrap();
            assert!(next.iter().enumerate().all(|(i, &at)| problem.allows(i, at as usize)));
            assert!(problem.cost(&next) <= problem.cost(&layout));
            layout = next;
        }
        assert!(problem.cost(&layout) < first);
    }
}

#[test]
fn the_quick_assignment_is_optimal_up_to_its_slack_from_any_prices() {
    let (control, mut stream) = (&Control::new(None), Stream::new(4, 4));
    for (rows, columns) in [(1, 1), (5, 5), (7, 20), (33, 33), (50, 64_usize)] {
        let (mut quick, stride) = (QuickAssignment::new(columns), columns.next_multiple_of(WIDTH));
        for (slack, level) in
            [0.0, 2.0, 0.0].into_iter().zip(Level::available().into_iter().cycle())
        {
            let entry = |cell: usize| match cell / stride != cell % stride && stream.below(5) == 0 {
                true => f32::INFINITY,
                false => stream.below(200) as f32 - 50.0,
            };
            let costs: Vec<f32> = (0..rows * stride).map(entry).collect();
            let cost = |row: usize, column: usize| f64::from(costs[row * stride + column].min(1e9));
            let total = |chosen: &[usize]| (0..rows).map(|row| cost(row, chosen[row])).sum::<f64>();
            let least =
                total(&LinearAssignment::solved(rows, columns, cost, control).unwrap().column_of);
            let chosen = quick.solve(&costs, slack, &Control::at_level(level, None)).unwrap();
            let chosen = Vec::from_iter(chosen.into_iter().map(|column| column as usize));
            assert!(total(&chosen) <= least + f64::from(slack) * rows as f64);
            assert!(chosen.len() == rows && distinct_below(chosen.into_iter(), columns));
        }
    }
}
