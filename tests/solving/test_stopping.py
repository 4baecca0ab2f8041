"""Wherever Ctrl-C comes, the best layout so far comes with it. `benches/scale.py` has the times."""

import signal
import time

import numpy as np
import pytest
import rotlinks as rl
from rotlinks.kinds.cells.solver import CellSolver
from support import random_problem


def press_ctrl_c(*_, **__):
    signal.raise_signal(signal.SIGINT)


@pytest.fixture
def problem():
    return rl.Problem(random_problem(12).flows, rl.Floor.ring(12), current=range(12), move_costs=5)


def interrupted(call, *arguments, **options):
    with pytest.raises(KeyboardInterrupt) as stop:
        call(*arguments, **options)
    result = stop.value.result
    assert result.cost == result.problem.cost(result.layout)
    return result


def test_while_needless_moves_are_undone(problem, monkeypatch):
    best = rl.solve(problem, seed=1)
    monkeypatch.setattr(CellSolver, "with_fewest_moves", press_ctrl_c)
    assert interrupted(rl.solve, problem, seed=1).cost == best.cost
    assert interrupted(rl.alternatives, best, 3) is best


def test_in_the_last_report_of_progress(problem):
    result = interrupted(
        rl.solve, problem, seed=1, progress=lambda share, _: share == 1 and press_ctrl_c()
    )
    assert result.stop_reason == "interrupted"


def test_between_two_runs(problem, monkeypatch):
    first, search, calls = rl.solve(problem, seed=1, runs=2), CellSolver.search, []

    def counted(*arguments):
        calls.append(arguments)
        return search(*arguments) if len(calls) < 3 else press_ctrl_c()

    monkeypatch.setattr(CellSolver, "search", counted)
    assert interrupted(rl.solve, problem, seed=1, runs=5).costs.tolist() == first.costs.tolist()


@pytest.mark.parametrize("method", ["auto", "craft"])
def test_before_the_first_run(problem, monkeypatch, method):
    monkeypatch.setattr(CellSolver, "with_alpha", press_ctrl_c)
    assert interrupted(rl.solve, problem, method, "links").stop_reason == "interrupted"


def test_seconds_count_what_follows_the_search(problem, monkeypatch):
    def undo_slowly(_, layout, *__):
        time.sleep(0.05)
        return layout

    monkeypatch.setattr(CellSolver, "with_fewest_moves", undo_slowly)
    assert rl.solve(problem, time_limit=0).seconds >= 0.05


def test_with_no_time_every_call_still_gives_a_layout(problem):
    result = rl.solve(problem, start="links", runs=3, time_limit=0)
    assert len(rl.alternatives(result, 3, time_limit=0)) == 1
    flows, distances = np.random.default_rng(0).integers(0, 9, (2, 600, 600))
    options = {"time_limit": 0, "partial_match": [[0, 5]], "maximize": True}
    found = rl.quadratic_assignment(flows, distances, options=options)
    assert (found.col_ind[0], found.fun) == (5, rl.Problem(flows, distances).cost(found.col_ind))


def test_the_alternatives_found_so_far_are_kept(monkeypatch):
    best, runs = rl.solve(random_problem(25), seed=1), CellSolver.paper_runs
    monkeypatch.setattr(
        CellSolver, "paper_runs", lambda *x: runs(*x)._replace(stop_reason="interrupted")
    )
    monkeypatch.setattr("rotlinks.solving.alternatives._SECONDS_AFTER_INTERRUPT", 600)
    with pytest.raises(rl.Interrupted) as stop:
        rl.alternatives(best, 2)
    assert (len(stop.value.alternatives), stop.value.alternatives[0]) == (2, best)
