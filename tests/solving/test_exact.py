"""The exact method against brute force, and what it says when it is cut short."""

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given, settings
from hypothesis import strategies as st
from rotlinks.report.data import ReportData
from support import brute_force, is_feasible, problems, random_problem, seeds


def assert_proven(problem, result):
    optimum = brute_force(problem)[1].min()
    assert is_feasible(problem, result.layout)
    assert (result.cost, result.stop_reason) == (optimum, "lower_bound")
    assert result.lower_bound <= optimum
    assert result.lower_bound == pytest.approx(optimum, rel=1e-9, abs=1e-6)


@settings(max_examples=200)
@given(problem=problems(restricted=True), seed=seeds)
def test_it_agrees_with_brute_force_under_every_constraint(problem, seed):
    assert_proven(problem, rl.solve(problem, "exact", seed=seed, threads=1))


@settings(max_examples=40)
@given(seed=st.integers(0, 2**32), floor=st.sampled_from(["grid", "ring", "row"]))
def test_move_costs_and_symmetric_floors_keep_the_optimum(seed, floor):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, 7))
    flows = rng.integers(0, 2, (n, n)) * rng.integers(1, 3)
    place = rl.Floor.grid(2, 4) if floor == "grid" else getattr(rl.Floor, floor)(7)
    moving = {"current": rng.permutation(7)[:n], "move_costs": rng.integers(0, 4, n)}
    problem = rl.Problem(flows, place, **moving if rng.random() < 0.5 else {})
    assert_proven(problem, rl.solve(problem, "exact", seed=seed, threads=2))


@pytest.mark.parametrize("name", ["nug14", "had14", "chr15a", "scr15", "tai15b", "esc16a"])
def test_it_proves_published_optima(data, name):
    dataset = rl.datasets.load(name)
    result = rl.solve(dataset.problem, "exact", seed=1)
    assert result.cost == result.lower_bound == dataset.best_known
    assert ReportData.of(result).remark().startswith("It is proven optimal")


def test_a_time_limit_gives_the_best_layout_and_the_gap():
    problem = random_problem(30)
    result = rl.solve(problem, "exact", time_limit=0.5, seed=1)
    assert result.stop_reason == "time_limit"
    assert 0 < result.lower_bound < result.cost == problem.cost(result.layout)
    gap = 100 * (1 - result.lower_bound / result.cost)
    assert (
        f"less than {result.lower_bound:,}: a gap of {gap:.3g}%" in ReportData.of(result).remark()
    )


def test_the_number_of_threads_changes_nothing():
    problem = random_problem(12, floor=rl.Floor.grid(3, 4))
    one, three = (rl.solve(problem, "exact", seed=4, threads=count) for count in (1, 3))
    assert one.layout.tolist() == three.layout.tolist()


def test_a_target_ends_it_without_a_proof():
    problem = random_problem(40)
    target = rl.solve(problem, "craft", seed=1).cost
    assert rl.solve(problem, "exact", target=target, seed=1).stop_reason == "target"


@pytest.mark.parametrize("n", [4, 7, 10])
def test_the_default_solver_proves_tiny_problems(n):
    result = rl.solve(random_problem(n), seed=1)
    assert (result.stop_reason, result.lower_bound) == ("lower_bound", result.cost)
