//! Nanoseconds for each run's share of the loops that the paper's batches live in, at n = 64.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rotlinks_core::cells::kernels::lockstep::{MAX_RUNS, lockstep};
use rotlinks_core::cells::problem::{Extras, Problem};
use rotlinks_core::cells::starts::assign::Assignment;
use rotlinks_core::common::control::Control;
use rotlinks_core::common::random::Stream;
use rotlinks_core::scatter::links::{Forces, Links};

const SIDE: usize = 8;
const N: usize = SIDE * SIDE;
const PROPOSALS: usize = 512;
const LINKS: Links =
    Links { forces: Forces::Target, alpha: 0.2, neutral_zone: 0.05, steps: 200, step_size: 0.1 };

fn batches(criterion: &mut Criterion) {
    let control = &Control::new(None);
    let cells: Vec<[f64; 2]> = (0..N).map(|k| [(k % SIDE) as f64, (k / SIDE) as f64]).collect();
    let apart = |a: usize, b: usize| (a % SIDE).abs_diff(b % SIDE) + (a / SIDE).abs_diff(b / SIDE);
    let distances: Vec<_> = (0..N * N).map(|k| apart(k / N, k % N) as i64).collect();
    let mut stream = Stream::new(0, 0);
    let number = stream.permutation(N);
    let is_linked = |k: usize| apart(number[k / N] as usize, number[k % N] as usize) == 1;
    let grid: Vec<_> = (0..N * N).map(|k| i64::from(is_linked(k))).collect();
    let dense: Vec<_> = (0..N * N).map(|_| 1 + stream.below(5) as i64).collect();
    for (name, flows) in [("grid links", grid), ("dense flows", dense)] {
        let problem =
            Problem::new(&flows, &distances, Extras::default(), control).expect("a valid problem");
        let graph = problem.graph(control).expect("no limit");
        let mut streams: Vec<_> = (0..MAX_RUNS as u64).map(|run| Stream::new(1, run)).collect();
        let mut plots = || LINKS.plots(&graph, &mut streams, LINKS.steps, control);
        let mut group = criterion.benchmark_group(name);

        group.throughput(Throughput::Elements((MAX_RUNS * LINKS.steps * N) as u64));
        group.bench_function("an object's step", |bencher| bencher.iter(&mut plots));

        let plot = &plots().expect("no limit")[0];
        group.throughput(Throughput::Elements(72 * N as u64));
        group.bench_function("an object's cell", |bencher| {
            bencher.iter(|| Assignment::Nearest.best_rotation(plot, &cells, 72, |_| 0, control));
        });

        let Some(lockstep) = lockstep(&problem, control) else { continue };
        let starts: Vec<_> = streams.iter_mut().map(|own| problem.random_layout(own)).collect();
        let mut runs = lockstep.start(&starts, &streams);
        group.throughput(Throughput::Elements((MAX_RUNS * PROPOSALS) as u64));
        for (name, temperature) in [("a hot proposal", 200.0), ("a cool proposal", 1.0)] {
            group.bench_function(name, |bencher| {
                bencher.iter(|| runs.anneal(PROPOSALS, &[temperature; MAX_RUNS]));
            });
        }
    }
}

criterion_group!(benches, batches);
criterion_main!(benches);
