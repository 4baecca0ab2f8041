"""The core and the plain-Python reference must make the same choices."""

import subprocess
import sys

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given, settings
from hypothesis import strategies as st
from rotlinks import reference as ref
from support import problems, random_problem, seeds


def start_of(problem, seed, run=0):
    instance, stream = ref.Instance.from_problem(problem), ref.Stream(seed, run)
    return instance, stream, ref.random_layout(instance, stream)


@given(problems(most=12), seeds)
def test_cost_and_every_delta_agree(problem, seed):
    instance, _, layout = start_of(problem, seed)
    cost = ref.cost(instance, layout)
    assert problem.cost(layout) == cost
    for facility in range(len(layout)):
        for at in range(len(problem.floor)):
            change = ref.cost(instance, ref.moved(layout, facility, at)) - cost
            assert ref.delta(instance, layout, facility, at) == change
            assert problem.move_delta(layout, facility, at) == change
        last = ref.delta(instance, layout, facility, layout[-1])
        assert problem.swap_delta(layout, facility, len(layout) - 1) == last


@settings(max_examples=200)
@given(problems(most=14), seeds, st.sampled_from([0, 1, 2, 5, None]))
def test_craft_takes_the_same_path(problem, seed, swaps):
    instance, _, start = start_of(problem, seed)
    result = rl.solve(problem, rl.Craft(max_swaps=swaps), seed=seed)
    assert result.start_costs[0] == ref.cost(instance, start)
    assert result.layout.tolist() == ref.craft(instance, start, swaps)


@pytest.mark.parametrize(("n", "m"), [(35, 35), (20, 40)])
def test_craft_agrees_on_rows_of_several_vectors(n, m):
    rng = np.random.default_rng(n)
    problem = rl.Problem(rng.integers(0, 5, (n, n)), rng.integers(0, 5, (m, m)))
    instance, _, start = start_of(problem, 1)
    assert rl.solve(problem, "craft", seed=1).layout.tolist() == ref.craft(instance, start)


@settings(max_examples=200)
@given(problems(most=14), seeds, st.sampled_from([None, 0.0, 50.0]))
def test_annealing_takes_the_same_path(problem, seed, first):
    options = {"epoch_factor": 3, "temperatures": 6, "cooling": 0.6, "first_temperature": first}
    instance, stream, start = start_of(problem, seed)
    result = rl.solve(problem, rl.Annealing(**options), seed=seed)
    assert result.layout.tolist() == ref.anneal(instance, start, stream, **options)


def test_each_run_has_its_own_stream_and_the_defaults_agree():
    problem = random_problem(9)
    result = rl.solve(problem, rl.Annealing(temperatures=8), runs=4, seed=3)
    for run, cost in enumerate(result.costs):
        instance, stream, start = start_of(problem, 3, run)
        assert cost == ref.cost(instance, ref.anneal(instance, start, stream, temperatures=8))
    assert len(set(result.start_costs)) == 4


FORCES = st.sampled_from(["target", "outward"])
ASSIGNMENTS = {
    "nearest": ref.assign_nearest,
    "left-to-right": ref.assign_left_to_right,
    "by-columns": ref.assign_by_columns,
}


@given(problems(most=10).filter(lambda x: not x.fixed), seeds, st.floats(0, 1), FORCES)
def test_links_plots_agree_within_a_billionth_of_the_plane(problem, seed, alpha, forces):
    options = {"alpha": alpha, "steps": 30, "forces": forces}
    plot = rl.scatter_plot(problem, rl.Links(**options), seed=seed, run=2)
    expected = ref.links(ref.Instance.from_problem(problem), ref.Stream(seed, 2), **options)
    np.testing.assert_allclose(plot, expected, rtol=0, atol=1e-9)


@settings(max_examples=200)
@given(
    problems(most=10), seeds, st.sampled_from([1, 8, 19]), FORCES, st.sampled_from([*ASSIGNMENTS])
)
def test_scatter_starts_agree(problem, seed, angles, forces, assignment):
    start = rl.RotLinks(alpha=0.2, steps=20, angles=angles, forces=forces, assignment=assignment)
    instance, cells = ref.Instance.from_problem(problem), problem.floor.coordinates.tolist()
    plot = ref.links(instance, ref.Stream(seed), steps=20, forces=forces)
    expected = ref.rotlinks(instance, plot, cells, angles=angles, assign=ASSIGNMENTS[assignment])
    assert rl.solve(problem, rl.Craft(max_swaps=0), start, seed=seed).layout.tolist() == expected


@given(st.integers(3, 20), st.integers(0, 5), st.integers(0, 2**32), st.booleans())
def test_all_assignments_agree(n, spare, seed, has_ties):
    rng = np.random.default_rng(seed)
    plot, cells = rng.random((n, 2)), rng.random((n + spare, 2))
    floor = rl.Floor.from_points(cells)
    assert rl.assign(plot, floor, "optimal").tolist() == ref.assign_optimal(plot, cells)
    if has_ties:
        plot, floor = np.round(4 * plot), rl.Floor.grid(5, 5)
    for name, assign in ASSIGNMENTS.items():
        assert rl.assign(plot, floor, name).tolist() == assign(plot, floor.coordinates)


def test_the_assignments_differ_in_who_chooses_first():
    plot, row = [(0.1, 0), (0, 0), (1, 0), (0.9, 0)], rl.Floor.row(4)
    found = {name: rl.assign(plot, row, name).tolist() for name in ASSIGNMENTS}
    assert found == {
        "nearest": [0, 1, 3, 2],
        "left-to-right": [1, 0, 2, 3],
        "by-columns": [1, 0, 3, 2],
    }


def test_the_stream_never_changes():
    stream = ref.Stream(1, 2)
    assert [stream.below(1000) for _ in range(4)] == [940, 196, 810, 460]


def test_the_reference_runs_with_the_core_disabled():
    program = """
import rotlinks
from rotlinks import _core, reference as ref
for name in ("Problem", "assign", "embed"):
    setattr(_core, name, None)
instance = ref.Instance([[0, 0, 5], [0, 0, 0], [0, 0, 0]], [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
start = ref.rotlinks(instance, ref.links(instance, ref.Stream(0)), [(0, 0), (1, 0), (2, 0)])
print(ref.cost(instance, ref.craft(instance, ref.anneal(instance, start, ref.Stream(0)))))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "5"
