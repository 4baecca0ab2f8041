//! Checks every kernel, lane type and instruction set against the problem's own cost.

use pulp::Simd;
use rotlinks_core::cells::auto::Auto;
use rotlinks_core::cells::batch::{Batch, Method, Start};
use rotlinks_core::cells::kernels::{
    DeltaMatrix, Exchange, Kernel, Lane, Model, Purpose, SwapKernel, Tables, WithKernel, WithModel,
};
use rotlinks_core::cells::problem::{Extras, Problem, Reduced};
use rotlinks_core::cells::searches::annealing::Annealing;
use rotlinks_core::common::control::Control;
use rotlinks_core::common::random::Stream;
use rotlinks_core::common::simd::Level;
use rotlinks_core::common::value::Value;
use rotlinks_core::search::settings::Settings;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Grid,
    SymmetricFlows,
    Asymmetric,
}

fn problem<T: Value>(shape: Shape, n: usize, m: usize, top: usize, linear: bool) -> Problem<T> {
    let mut stream = Stream::new(top as u64, n as u64);
    let mut matrix = |count: usize| -> Vec<i64> {
        (0..count).map(|_| stream.below(top) as i64 - top as i64 / 4).collect()
    };
    let (mut flows, mut distances, placement) = (matrix(n * n), matrix(m * m), matrix(n * m));
    if shape == Shape::SymmetricFlows {
        flows = (0..n * n).map(|k| flows[k].max(flows[k % n * n + k / n])).collect();
    }
    if shape == Shape::Grid {
        let apart = |a: usize, b: usize| 2 * (a % 5).abs_diff(b % 5) + 3 * (a / 5).abs_diff(b / 5);
        distances = (0..m * m).map(|k| apart(k / m, k % m) as i64).collect();
    }
    let typed = |values: Vec<i64>| values.into_iter().map(T::from_i64).collect::<Vec<T>>();
    built(&typed(flows), &typed(distances), linear.then(|| typed(placement)))
}

fn built<T: Value>(flows: &[T], distances: &[T], placement: Option<Vec<T>>) -> Problem<T> {
    let extras = Extras { placement, ..Extras::default() };
    Problem::new(flows, distances, extras, &Control::new(None)).unwrap()
}

fn for_all_cases<T: Value>(check: impl Fn(&Problem<T>, &[u32], &Control)) {
    for shape in [Shape::Grid, Shape::SymmetricFlows, Shape::Asymmetric] {
        for (n, m) in [(2, 5), (15, 15), (32, 35), (70, 70)] {
            for (top, linear) in
                [(4, false), (5, true), (100, false), (2000, true), (1_000_000, false)]
            {
                let problem = problem::<T>(shape, n, m, top, linear);
                assert_eq!(problem.axes.is_some(), shape == Shape::Grid);
                let layout = problem.random_layout(&mut Stream::new(1, 1));
                for level in Level::available() {
                    check(&problem, &layout, &Control::at_level(level, None));
                }
            }
        }
    }
}

struct RandomSwaps<'a, T>(&'a Problem<T>, f64);

impl<T: Value> WithKernel for RandomSwaps<'_, T> {
    type Output = ();

    fn run<M: SwapKernel>(self, mut kernel: M, _: f64) {
        let (Self(problem, unit), mut stream) = (self, Stream::new(2, 2));
        for _ in 0..40 {
            let first = stream.below(problem.locations);
            let second = stream.other_than(first, problem.locations);
            let (before, delta) =
                (kernel.occupancy().layout().to_vec(), kernel.delta(first, second));
            kernel.swap(first, second);
            let change = problem.cost(kernel.occupancy().layout()) - problem.cost(&before);
            assert_eq!(change, problem.swap_delta(&before, first, second));
            assert_eq!(change.to_f64(), delta.to_f64() * unit);
        }
    }
}

fn check_swaps<T: Value>(problem: &Problem<T>, layout: &[u32], control: &Control) {
    for kind in [Kernel::Field, Kernel::Adjacency, Kernel::Separable, Kernel::Direct] {
        let tables = Tables::new(problem, Purpose::Swaps(kind), control).unwrap();
        tables.with_kernel(RandomSwaps(problem, tables.unit), layout, control).unwrap();
    }
}

#[test]
fn a_delta_is_the_real_change_in_cost() {
    for_all_cases::<i64>(check_swaps);
    for_all_cases::<f64>(check_swaps);
}

struct RandomExchanges<'a, T>(&'a Problem<T>, f64, &'a [u32]);

impl<T: Value> WithModel for RandomExchanges<'_, T> {
    type Output = ();

    fn run<S: Simd, L: Lane>(self, simd: S, model: &Model<L>) {
        let (Self(problem, unit, layout), mut stream) = (self, Stream::new(3, 3));
        let mut deltas = DeltaMatrix::new(simd, model, layout, &Control::new(None)).unwrap();
        let n = layout.len();
        let pairs: Vec<_> =
            (1..deltas.objects()).flat_map(|s| (0..s.min(n)).map(move |r| (r, s))).collect();
        for _ in 0..60 {
            let best = deltas.best().unwrap();
            let first_least = pairs.iter().find(|&&pair| deltas.delta(pair) <= best.delta);
            assert_eq!(first_least, Some(&best.pair));
            assert!(pairs.iter().all(|&pair| deltas.delta(pair) >= best.delta));
            let pair = pairs[stream.below(pairs.len())];
            let (before, delta) = (problem.cost(deltas.layout()), deltas.delta(pair));
            deltas.exchange(Exchange { pair, delta });
            let change = problem.cost(deltas.layout()) - before;
            assert_eq!(change.to_f64(), delta.wide().to_f64() * unit);
        }
    }
}

fn check_exchanges<T: Value>(problem: &Problem<T>, layout: &[u32], control: &Control) {
    for purpose in [Purpose::Descent, Purpose::Tabu] {
        let tables = Tables::new(problem, purpose, control).unwrap();
        tables.with_model(RandomExchanges(problem, tables.unit, layout));
    }
}

#[test]
fn the_table_of_all_deltas_stays_true_and_knows_its_least() {
    for_all_cases::<i64>(check_exchanges);
    for_all_cases::<f64>(check_exchanges);
}

#[test]
fn deltas_at_the_edge_of_a_lane_do_not_wrap() {
    for edge in [i64::from(i16::MAX), i64::from(i32::MAX), (1 << 62) - (1 << 40)] {
        for flow in [edge / 4 - 1, edge / 2, edge / 2 + 1, edge - 1] {
            let flows = [0, flow, 0, 0, 0, 1, 0, 0, 0];
            let distances = vec![0, 1, -1, 1, 0, 1, -1, 1, 0];
            let problem = built(&flows, &distances, None);
            check_swaps(&problem, &[0, 1, 2], &Control::new(None));
            check_exchanges(&problem, &[0, 1, 2], &Control::new(None));
        }
    }
}

#[test]
fn a_shuffled_grid_is_recognised_with_its_symmetries() {
    for (columns, rows, symmetries) in [(4, 4, 7), (5, 3, 3), (60, 1, 3)] {
        let m = columns * rows;
        let cell = Stream::new(4, 4).permutation(m);
        let apart = |a: u32, b: u32| {
            let columns = columns as u32;
            i64::from((a % columns).abs_diff(b % columns) + (a / columns).abs_diff(b / columns))
        };
        let distances: Vec<_> = (0..m * m).map(|k| apart(cell[k / m], cell[k % m])).collect();
        let problem = built(&[0], &distances, None);
        assert_eq!(problem.axes.as_ref().unwrap().symmetries().len(), symmetries);
        assert_eq!(problem.axes.as_ref().unwrap().line_count(), columns + rows);
    }
}

/// Whole solves also run the debug assertions on deltas and tables, in each kind of search.
#[test]
fn the_default_solver_is_not_beaten_by_short_batches_of_the_papers_methods() {
    let control = &Control::new(None);
    let settings = Settings { seed: 1, threads: 1, target: None };
    let annealing = Annealing {
        epoch_factor: 5,
        temperatures: 40,
        cooling: 0.8,
        acceptance: 0.8,
        first_temperature: None,
    };
    for (shape, linear) in [(Shape::Grid, false), (Shape::Grid, true), (Shape::Asymmetric, false)] {
        let problem =
            Reduced::new(problem::<i64>(shape, 9, 10, 20, linear), vec![], control).unwrap();
        let best = Auto::new(false, &[]).unwrap().solve(&problem, None, settings, control).unwrap();
        assert_eq!(best.cost, problem.whole.cost(&best.layout));
        for method in [Method::Annealing(annealing), Method::Craft { max_swaps: None }] {
            let batch =
                Batch { method, start: Start::Random, first_run: 0, runs: 8, keep_layouts: false };
            assert!(best.cost <= batch.solve(&problem, settings, control).unwrap().cost);
        }
    }
}
