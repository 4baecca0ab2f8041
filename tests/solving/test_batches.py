"""Runs that share SIMD vectors give the same results as runs made one at a time."""

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given
from hypothesis import strategies as st
from rotlinks import reference as ref
from rotlinks.experiments import links_problem
from support import problems, seeds

SHORT = rl.Annealing(epoch_factor=3, temperatures=30, cooling=0.75)


def figures(result):
    return result.start_costs.tolist(), result.costs.tolist(), result.layout.tolist()


def alone(problem, *arguments, **options):
    """Solves with scalar code, which makes its annealing runs one at a time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ROTLINKS_SIMD", "scalar")
        return rl.solve(problem, *arguments, threads=1, **options)


@given(problems(most=9), seeds, st.integers(4, 19), st.sampled_from([None, 0.0, 50.0]))
def test_every_annealing_run_of_a_batch_agrees_with_the_reference(problem, seed, runs, first):
    options = {"epoch_factor": 2, "temperatures": 5, "cooling": 0.4, "first_temperature": first}
    result = rl.solve(problem, rl.Annealing(**options), runs=runs, seed=seed, threads=1)
    instance = ref.Instance.from_problem(problem)
    for run, cost in enumerate(result.costs):
        stream = ref.Stream(seed, run)
        layout = ref.anneal(instance, ref.random_layout(instance, stream), stream, **options)
        assert cost == ref.cost(instance, layout)


def one_way_floor(m):
    return rl.Floor.from_distances((np.arange(m) - np.arange(m)[:, None]) % m + np.eye(m, k=1))


FLOORS = {
    "grid": rl.Floor.grid(6, 7),
    "grid with a common factor": rl.Floor.grid(7, 7, cell_size=(30, 20)),
    "largest grid": rl.Floor.grid(16, 16),
    "longest row": rl.Floor.row(64),
    "row past the bytes": rl.Floor.row(65),
    "ring": rl.Floor.ring(50),
    "longest distances": rl.Floor.from_distances(
        np.array([0, 1, 126, 127])[np.add.outer(*[np.arange(40) ** 2] * 2) % 7 % 4]
    ),
    "one-way": one_way_floor(40),
}


@pytest.mark.parametrize("floor", FLOORS)
@pytest.mark.parametrize(("least", "most"), [(0, 1), (0, 255), (0, 256), (-900, 4000), (0, 10**5)])
@pytest.mark.parametrize("is_constrained", [False, True])
def test_flows_and_floors_at_the_edges_of_bytes(floor, least, most, is_constrained):
    rng, m = np.random.default_rng(most), len(FLOORS[floor])
    n = 37 if is_constrained else min(m, 255 if most == 1 else 70)
    flows = np.triu(rng.choice([least, least + 1, 0, most], (n, n)))
    constraints = {
        "fixed": {0: 3},
        "placement_costs": rng.integers(-50, 50, (n, m)),
        "forbidden": {k: [k, k + 1] for k in range(1, 30)},
    }
    problem = rl.Problem(
        flows + flows.T if floor == "one-way" else flows,
        FLOORS[floor],
        **(constraints if is_constrained else {}),
    )
    start = rl.RotLinks(alpha=0.5, steps=3, angles=16)
    together = rl.solve(problem, SHORT, start, runs=5, seed=1, threads=1)
    assert figures(together) == figures(alone(problem, SHORT, start, runs=5, seed=1))


@pytest.mark.parametrize("method", [rl.Craft(), SHORT])
@pytest.mark.parametrize("forces", ["target", "outward"])
def test_neither_threads_nor_the_batchs_size_change_a_run(method, forces):
    problem = links_problem("grid", 20, "5x5")
    start = rl.RotLinks(steps=15, angles=21, forces=forces, assignment="left-to-right")
    expected = alone(problem, method, start, runs=45, seed=4).costs.tolist()
    for runs, threads, limit in [(1, 1, None), (7, 1, None), (45, 3, None), (45, 1, 600)]:
        options = {"runs": runs, "threads": threads, "time_limit": limit}
        assert rl.solve(problem, method, start, seed=4, **options).costs.tolist() == expected[:runs]


def test_a_target_ends_a_batch_at_the_first_run_that_reaches_it():
    problem = links_problem("grid", 30)
    costs = alone(problem, SHORT, runs=200, seed=2).costs
    first = int(costs.argmin())
    assert first > 16
    result = rl.solve(problem, SHORT, runs=200, seed=2, threads=2, target=costs.min())
    assert (result.costs.tolist(), result.stop_reason) == (costs[: first + 1].tolist(), "target")


def test_frozen_runs_end_however_many_temperatures_are_left():
    flows = np.random.default_rng(0).integers(0, 30_000, (9, 9))
    endless = rl.Annealing(temperatures=10**9)
    result = rl.solve(rl.Problem(flows), endless, runs=16, seed=1, threads=1, time_limit=60)
    assert result.stop_reason == "completed"
