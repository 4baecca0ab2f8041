//! Nanoseconds for a proposal, a swap and an exchange, on each kernel and instruction set.

use std::hint::black_box;

use criterion::{Bencher, Criterion, Throughput, criterion_group, criterion_main};
use pulp::Simd;
use rotlinks_core::cells::kernels::{
    DeltaMatrix, Exchange, Kernel, Lane, Model, Purpose, SwapKernel, Tables, WithKernel, WithModel,
};
use rotlinks_core::cells::problem::{Extras, Problem};
use rotlinks_core::cells::searches::nearness::Nearness;
use rotlinks_core::cells::searches::neighbourhood::Neighbourhood;
use rotlinks_core::common::control::Control;
use rotlinks_core::common::random::Stream;
use rotlinks_core::common::simd::Level;

const SIDE: usize = 10;
const N: usize = SIDE * SIDE;
const BATCH: usize = 256;

/// Flows from 1 to `top` between one pair in `one_in`, on a square grid.
fn problem(one_in: usize, top: usize) -> Problem<i64> {
    let mut stream = Stream::new(0, 0);
    let mut flow = |_| if stream.below(one_in) == 0 { 1 + stream.below(top) as i64 } else { 0 };
    let flows: Vec<i64> = (0..N * N).map(&mut flow).collect();
    let apart = |a: usize, b: usize| (a % SIDE).abs_diff(b % SIDE) + (a / SIDE).abs_diff(b / SIDE);
    let distances: Vec<_> = (0..N * N).map(|k| apart(k / N, k % N) as i64).collect();
    let control = &Control::new(None);
    Problem::new(&flows, &distances, Extras::default(), control).expect("a valid problem")
}

struct Timed<'a, 'b> {
    bencher: &'a mut Bencher<'b>,
    pairs: &'a [[u16; 2]],
    swapping: bool,
}

impl WithKernel for Timed<'_, '_> {
    type Output = ();

    fn run<M: SwapKernel>(self, mut kernel: M, _: f64) {
        let Self { bencher, pairs, swapping } = self;
        if swapping {
            bencher.iter(|| pairs.iter().for_each(|&[a, b]| kernel.swap(a.into(), b.into())));
        } else {
            bencher.iter(|| kernel.first_within(black_box(pairs), &[1.0; BATCH], f64::MIN));
        }
    }
}

impl WithModel for Timed<'_, '_> {
    type Output = ();

    fn run<S: Simd, L: Lane>(self, simd: S, model: &Model<L>) {
        let layout = Stream::new(0, 1).permutation(N);
        let mut deltas =
            DeltaMatrix::new(simd, model, &layout, &Control::new(None)).expect("no limit");
        self.bencher.iter(|| {
            for &[a, b] in self.pairs {
                let pair = (usize::from(a), usize::from(b));
                deltas.exchange(Exchange { pair, delta: deltas.delta(pair) });
                black_box(deltas.best());
            }
        });
    }
}

fn kernels(criterion: &mut Criterion) {
    let control = Control::new(None);
    let layout = Stream::new(0, 1).permutation(N);
    let cases = [
        ("field", problem(1, 4), Purpose::Swaps(Kernel::Field)),
        ("separable", problem(1, 4), Purpose::Swaps(Kernel::Separable)),
        ("adjacency", problem(50, 4), Purpose::Swaps(Kernel::Adjacency)),
        ("deltas", problem(1, 99), Purpose::Tabu),
    ];
    for (name, problem, purpose) in cases {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(BATCH as u64));
        let nearness = Nearness::new(&problem, &control).expect("no limit");
        let pairs = &Neighbourhood::new(&nearness, &control).expect("no limit").pairs[..BATCH];
        for level in Level::available() {
            let control = Control::at_level(level, None);
            let tables = Tables::new(&problem, purpose, &control).expect("no limit");
            if purpose == Purpose::Tabu {
                group.bench_function(format!("exchange/{}", level.name), |bencher| {
                    tables.with_model(Timed { bencher, pairs, swapping: true });
                });
                continue;
            }
            for (step, swapping) in [("proposal", false), ("swap", true)] {
                group.bench_function(format!("{step}/{}", level.name), |bencher| {
                    tables
                        .with_kernel(Timed { bencher, pairs, swapping }, &layout, &control)
                        .expect("no limit");
                });
            }
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
