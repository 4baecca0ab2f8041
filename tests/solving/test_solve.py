"""What `solve` promises for every method."""

import multiprocessing
import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given, settings
from hypothesis import strategies as st
from rotlinks.experiments import links_problem
from rotlinks.model.result import searches_of
from support import brute_force, is_feasible, problems, random_problem, seeds

METHODS = ["auto", "craft", "sa"]


@settings(max_examples=150)
@given(problems(most=8, restricted=True), seeds, st.booleans())
def test_auto_agrees_with_brute_force(problem, seed, from_start):
    layouts, costs = brute_force(problem)
    start = layouts[seed % len(layouts)] if from_start else None
    result = rl.solve(problem, start=start, seed=seed)
    assert is_feasible(problem, result.layout)
    assert result.cost == problem.cost(result.layout) == costs.min()
    assert result.lower_bound <= costs.min()


@given(problems(most=6, restricted=True), seeds, st.sampled_from(METHODS[1:]))
def test_the_papers_methods_agree_with_brute_force(problem, seed, method):
    result = rl.solve(problem, method, runs=300, seed=seed)
    assert is_feasible(problem, result.layout)
    assert result.cost == brute_force(problem)[1].min() == result.costs.min()


@given(problems(most=8, restricted=True), seeds, st.sampled_from(METHODS))
def test_every_start_keeps_to_the_constraints_and_is_never_made_worse(problem, seed, method):
    for start in ("links", rl.RotLinks(assignment="optimal", angles=4)):
        result = rl.solve(problem, method, start, seed=seed)
        assert is_feasible(problem, result.layout)
        assert result.cost <= result.start_costs[0]
    again = rl.solve(problem, method, result.layout, seed=seed, time_limit=0)
    assert again.cost <= result.cost == again.start_costs[0]


SHAPES = {
    "field": lambda: random_problem(24, density=0.5),
    "tabu": lambda: random_problem(24),
    "separable": lambda: random_problem(22, floor=rl.Floor.grid(5, 5)),
    "adjacency": lambda: random_problem(40, floor=rl.Floor.ring(40), density=0.03),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", METHODS)
def test_a_seed_gives_one_result_on_any_threads_and_simd_level(shape, method, monkeypatch):
    problem, runs = SHAPES[shape](), 1 if method == "auto" else 9

    def outcome(threads):
        result = rl.solve(problem, method, "rotlinks", runs=runs, seed=5, threads=threads)
        return result.layout.tolist(), result.costs.tolist(), searches_of(result)

    expected = outcome(1)
    assert outcome(3) == expected
    levels = ["scalar", "avx2"] if rl.simd_level() == "avx512" else ["scalar"]
    for level in levels:
        monkeypatch.setenv("ROTLINKS_SIMD", level)
        assert rl.simd_level() == level
        assert outcome(2) == expected


def test_an_unknown_simd_level_is_refused(monkeypatch):
    monkeypatch.setenv("ROTLINKS_SIMD", "mmx")
    with pytest.raises(rl.InputError, match=r"ROTLINKS_SIMD is 'mmx'.*scalar"):
        rl.solve(random_problem(4))


@pytest.mark.parametrize("method", METHODS)
def test_a_target_stops_at_the_same_run_on_any_threads(method):
    problem = random_problem(15)
    runs = 1 if method == "auto" else 200
    target = rl.solve(problem, "craft", runs=20, seed=1).cost
    results = [
        rl.solve(problem, method, runs=runs, seed=1, threads=k, target=target) for k in (1, 4)
    ]
    assert {result.stop_reason for result in results} == {"target"}
    assert results[0].cost <= target
    assert results[0].costs.tolist() == results[1].costs.tolist()
    assert results[0].layout.tolist() == results[1].layout.tolist()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_ends_the_solve_with_a_true_cost(method, seconds):
    problem = random_problem(120)
    result = rl.solve(problem, method, time_limit=seconds)
    assert result.stop_reason == "time_limit"
    assert result.cost == problem.cost(result.layout)


def test_meeting_the_lower_bound_stops_the_search_and_the_trace_falls():
    result = rl.solve(links_problem("grid", 256), seed=1, time_limit=600)
    assert (result.stop_reason, result.cost, result.lower_bound) == ("lower_bound", 480, 480)
    seconds, costs = zip(*result.trace, strict=True)
    assert list(seconds) == sorted(seconds)
    assert list(costs) == sorted(set(costs), reverse=True)
    assert costs[-1] == 480


def test_float_input_finds_the_layout_of_its_integer_twin():
    whole = random_problem(12, floor=rl.Floor.grid(3, 4))
    scaled = rl.Problem(whole.flows.matrix * 1e-7, rl.Floor.grid(3, 4, cell_size=0.3))
    assert whole.cost(rl.solve(scaled, seed=1).layout) == rl.solve(whole, seed=1).cost


def test_a_fresh_seed_is_recorded():
    problem = random_problem(20)
    first = rl.solve(problem, "sa")
    assert rl.solve(problem, "sa", seed=first.seed).layout.tolist() == first.layout.tolist()


def test_progress_ends_complete_and_its_errors_come_through():
    seen = []
    result = rl.solve(random_problem(30), time_limit=0.1, progress=lambda *x: seen.append(x))
    assert seen[-1] == (1.0, result.cost)
    assert [share for share, _ in seen] == sorted(share for share, _ in seen)
    with pytest.raises(ZeroDivisionError):
        rl.solve(random_problem(30), time_limit=600, progress=lambda *_: 1 / 0)


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_gives_the_best_layout_so_far(method):
    problem = random_problem(40)
    with pytest.raises(rl.Interrupted) as stop:
        rl.solve(
            problem, method, time_limit=600, progress=lambda *_: signal.raise_signal(signal.SIGINT)
        )
    result = stop.value.result
    assert result.stop_reason == "interrupted"
    assert result.cost == problem.cost(result.layout)


def solved_cost(seed):
    return rl.solve(random_problem(14), "sa", runs=6, seed=seed, threads=2).cost


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_solve_fork_solve():
    expected = solved_cost(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solved_cost, [1]).get(timeout=120) == expected


def test_python_threads_can_solve_one_problem_at_once():
    problem = random_problem(16)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: rl.solve(problem, seed=1), range(8)))
    assert len({tuple(result.layout) for result in results}) == 1


def test_results_and_options_are_immutable_and_picklable():
    result = rl.solve(random_problem(5, floor=rl.Floor.grid(2, 3)), seed=1)
    for value in (result, result.problem, result.problem.floor, rl.RotLinks(), rl.Annealing()):
        assert pickle.loads(pickle.dumps(value)) == value
        with pytest.raises(AttributeError):
            value.cost = 0
    copy = pickle.loads(pickle.dumps(result))
    assert copy.problem.cost(copy.layout) == result.cost
    assert f"cost {result.cost}" in repr(copy)
    with pytest.raises(ValueError, match="read-only"):
        copy.layout[0] = 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "crafty"}, "did you mean 'craft'"),
        ({"start": "link"}, "did you mean 'links'"),
        ({"start": [1, 0, 2]}, "breaks a constraint: '1' is at '2' but is fixed at '1'"),
        ({"start": [0, 1, 1]}, "puts both '2' and '3' at location '2'"),
        ({"runs": 0}, "runs must be between"),
        ({"runs": 10**12}, "runs must be between"),
        ({"threads": 10**6}, "threads must be between"),
        ({"seed": -1}, "seed must be between"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"time_limit": float("nan")}, "time_limit must be a finite number"),
        ({"target": "low"}, "target must be a number"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(rl.InputError, match=message):
        rl.solve(rl.Problem(np.ones((3, 3)), np.ones((3, 3)), fixed={0: 0}), **arguments)


@pytest.mark.parametrize(
    ("option", "name", "value"),
    [
        (rl.Links, "alpha", 1.5),
        (rl.Links, "assignment", "best"),
        (rl.Links, "forces", "inward"),
        (rl.RotLinks, "angles", 0),
        (rl.Annealing, "cooling", 1),
        (rl.Craft, "max_swaps", -1),
    ],
)
def test_bad_options_are_named(option, name, value):
    with pytest.raises(rl.InputError, match=name):
        option(**{name: value})
