"""What `solve` offers, in rows."""

import itertools
import signal

import numpy as np
import pytest
import rotlinks as rl
from support import random_rows


@pytest.mark.parametrize("name", ["S8", "S9H", "S11", "P15", "P18", "H20"])
def test_short_published_rows_are_proven(data, name):
    known = rl.datasets.load(name)
    result = rl.solve(known.problem)
    assert (result.cost, result.lower_bound) == (known.best_known, known.best_known)
    assert (known.optimal, result.stop_reason) == (True, "lower_bound")


@pytest.mark.parametrize(
    "name", ["H30", "AKV80_1", "sko64_3", "Am15_5", "sko42_02_2", "sko49_03_3"]
)
def test_published_costs_are_reached_with_the_usual_budget(data, name):
    known = rl.datasets.load(name)
    result = rl.solve(known.problem, seed=1, target=known.best_known)
    assert (result.stop_reason, result.lower_bound) == ("target", None)
    assert rl.reference.row_cost(known.problem, result.layout) == result.cost <= known.best_known


@pytest.mark.parametrize("ends", [False, True])
def test_a_long_shuffled_chain_is_laid_out_in_order_and_forwards(ends):
    rng = np.random.default_rng(0)
    order, flows = rng.permutation(200), np.zeros((200, 200), int)
    flows[order[:-1], order[1:]] = rng.integers(1, 50, 199)
    rules = {"first": order[0], "last": order[-1]} if ends else {}
    problem = rl.RowProblem(flows, rng.integers(1, 20, 200), **rules)
    assert rl.solve(problem, seed=1, target=problem.cost(order)).layout == (tuple(order),)


@pytest.mark.parametrize("options", [{}, {"rows": 3}, {"rows": 2, "row_gap": 4, "first": 3}])
def test_a_seed_gives_one_result_on_any_threads_and_instructions(options, monkeypatch):
    problem = random_rows(24, **options)
    first = rl.solve(problem, seed=5, threads=1)
    monkeypatch.setenv("ROTLINKS_SIMD", "scalar")
    second = rl.solve(problem, seed=5, threads=3)
    assert (first.layout, first.stop_reason) == (second.layout, "completed")


def test_the_exact_method_goes_further_and_says_where_it_ends():
    problem = random_rows(23)
    proven = rl.solve(problem, "exact", seed=1)
    assert (proven.stop_reason, proven.cost) == ("lower_bound", rl.solve(problem, seed=1).cost)
    early = rl.solve(problem, "exact", time_limit=0)
    assert (early.stop_reason, early.lower_bound) == ("time_limit", None)
    for large, has in ((random_rows(27), "27"), (random_rows(5, 2), "2 rows")):
        with pytest.raises(rl.InputError, match=f"one row of at most 26 .* has {has};"):
            rl.solve(large, "exact")
    with pytest.raises(rl.InputError, match="need equal locations"):
        rl.solve(problem, "craft")


def test_a_start_is_never_made_worse_and_must_keep_to_the_rules():
    problem = random_rows(30, 2, first=4)
    good = rl.solve(problem, seed=1)
    for start in (good.layout, good.named_layout):
        again = rl.solve(problem, start=start, time_limit=0)
        assert (again.layout, again.start_costs[0]) == (good.layout, good.cost)
    with pytest.raises(rl.InputError, match="'5' is at row 1, position 5, but must begin a row"):
        rl.solve(problem, start=[range(30)])


def test_a_links_plot_is_a_better_start_than_chance():
    flows = np.eye(40, k=1, dtype=int)[np.ix_(*[np.random.default_rng(0).permutation(40)] * 2)]
    problem = rl.RowProblem(flows, [2] * 40, rows=2)
    random, links, turned = (
        rl.solve(problem, start=x, seed=1, runs=3, target=1e9).start_costs.mean()
        for x in ("random", "links", "rotlinks")
    )
    assert turned <= links < random / 2


def test_a_wide_gap_leaves_rows_empty_and_those_come_last():
    result = rl.solve(random_rows(8, 3, row_gap=1000), seed=1)
    assert list(map(len, result.layout)) == [8, 0, 0]
    assert result.cost == rl.solve(random_rows(8)).cost


def test_the_row_with_the_first_facility_is_on_top():
    for seed, gap in itertools.product(range(4), (0, 3)):
        assert rl.solve(random_rows(9, 2, first=6, row_gap=gap), seed=seed).layout[0][0] == 6


@pytest.mark.parametrize("rows", [1, 3])
def test_an_image_of_todays_layout_is_no_reason_to_move(rows):
    best = rl.solve(random_rows(9, rows), seed=1).layout
    today = (best[0][::-1],) if rows == 1 else best[::-1]
    assert rl.solve(random_rows(9, rows, current=today), start="random", seed=1).layout == today


def test_dear_moves_keep_todays_layout_and_cheap_ones_do_not():
    today = (tuple(range(15)), tuple(range(15, 30)))
    dear, cheap = (
        rl.solve(random_rows(30, 2, current=today, move_costs=x), seed=1) for x in (10**5, 1)
    )
    assert dear.layout == today
    assert cheap.cost < 0.95 * dear.cost


def test_alternatives_differ_and_keep_to_the_rules():
    result = rl.solve(random_rows(20, 2, row_gap=3, last=0), seed=1)
    found = rl.alternatives(result, 3)
    assert (found[0], len({x.layout for x in found})) == (result, 3)
    for other in found:
        assert (other.problem.cost(other.layout), other.problem.violations(other.layout)) == (
            other.cost,
            [],
        )


@pytest.mark.parametrize(
    ("count", "rows", "method"), [(60, 1, "auto"), (60, 3, "auto"), (25, 1, "exact")]
)
def test_ctrl_c_gives_the_best_so_far(count, rows, method):
    problem, shares = random_rows(count, rows), []

    def press(share, _):
        shares.append(share)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(rl.Interrupted) as stop:
        rl.solve(problem, method, time_limit=200, progress=press)
    result = stop.value.result
    assert (result.stop_reason, result.cost) == ("interrupted", problem.cost(result.layout))
    assert 0 <= shares[0] < 1


@pytest.mark.parametrize("rows", [1, 2, 7])
def test_no_flows_and_a_single_facility_are_optimal_at_once(rows):
    for problem in (
        rl.RowProblem(np.zeros((30, 30)), [1] * 30, rows),
        rl.RowProblem([[5]], [2], rows, first=0, last=0),
    ):
        result = rl.solve(problem, time_limit=200)
        assert (result.cost, result.stop_reason, len(result.layout)) == (0, "lower_bound", rows)
