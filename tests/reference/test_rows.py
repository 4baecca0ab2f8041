"""The core's costs and deltas in rows must agree with the reference and with brute force."""

import itertools

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given, settings
from rotlinks.model.problem import data_of
from rotlinks.reference import row_cost
from support import row_problems, seeds


def about(problem, cost):
    """Matches `cost` exactly, or within rounding error if the input has fractions."""
    numbers = [*problem.lengths, problem.clearance, problem.row_gap]
    numbers += [] if problem.move_costs is None else problem.move_costs.tolist()
    size = np.abs(problem.flows.matrix).sum() * sum(numbers) + sum(numbers)
    return pytest.approx(cost, rel=0, abs=1e-12 * size * any(x % 1 for x in numbers))


def keeps_rules(problem, layout):
    return (
        all(any(row[:1] == [x] for row in layout) for x in problem.first)
        and all(any(row[-1:] == [x] for row in layout) for x in problem.last)
        and all(layout[r - 1][k - 1 : k] == [x] for x, (r, k) in problem.fixed.items())
    )


def all_layouts(problem):
    n = len(problem.lengths)
    for cuts in itertools.combinations_with_replacement(range(n + 1), problem.rows - 1):
        for order in itertools.permutations(range(n)):
            yield [list(order[a:b]) for a, b in itertools.pairwise([0, *cuts, n])]


def trials(problem, layout, kind, seed=0):
    data = data_of(problem)
    return data.native.trials(data.layout(layout, "it"), kind, 60, seed)


def exchanged(layout):
    """Yields the layout after each exchange of two segments of consecutive facilities."""
    segments = [
        (r, a, b)
        for r, row in enumerate(layout)
        for a, b in itertools.combinations_with_replacement(range(len(row) + 1), 2)
    ]
    for (r, a, b), (s, c, d) in itertools.product(segments, segments):
        rows, one, other = [list(row) for row in layout], layout[r][a:b], layout[s][c:d]
        if r != s or b <= c:
            rows[s][c:d] = one
            rows[r][a:b] = other
            yield rows


@given(row_problems(most=9))
def test_any_layout_has_the_same_cost(case):
    problem, layout = case
    assert problem.cost(layout) == about(problem, row_cost(problem, layout))
    turned = [row[::-1] for row in layout[::-1]]
    assert problem.cost(turned) == about(problem, row_cost(problem, turned))
    assert (problem.violations(turned) == []) == keeps_rules(problem, turned)


@given(row_problems(most=6, most_rows=3))
def test_every_swap_and_insertion_has_its_delta_or_breaks_a_rule(case):
    problem, layout = case
    found, before = trials(problem, layout, "all"), row_cost(problem, layout)
    for delta, after in found:
        assert before + delta == about(problem, row_cost(problem, after))
    allowed = [x for x in exchanged(layout) if keeps_rules(problem, x)]
    assert sorted(after for _, after in found) == sorted(allowed)


@given(row_problems(most=16), seeds)
def test_deltas_stay_right_from_exchange_to_exchange(case, seed):
    problem, layout = case
    cost = row_cost(problem, layout)
    for delta, after in trials(problem, layout, "exchanges", seed):
        cost += delta
        assert cost == about(problem, row_cost(problem, after))
        assert keeps_rules(problem, after)


@given(row_problems(most=60, most_rows=1), seeds)
@settings(max_examples=30)
def test_deltas_stay_right_from_insertion_to_insertion(case, seed):
    given, layout = case
    ends = {"first": given.first, "last": given.last}
    problem = rl.RowProblem(
        given.flows, given.lengths, 1, given.undirected, given.clearance, **ends
    )
    cost = row_cost(problem, layout)
    for delta, after in trials(problem, layout, "insertions", seed):
        cost += delta
        assert cost == about(problem, row_cost(problem, after))
        assert keeps_rules(problem, after)


@given(row_problems(most=7, most_rows=1), seeds)
@settings(max_examples=40)
def test_one_row_is_proven_at_the_cost_that_brute_force_finds(case, seed):
    problem, _ = case
    best = min(row_cost(problem, x) for x in all_layouts(problem) if keeps_rules(problem, x))
    result = rl.solve(problem, seed=seed)
    assert result.cost == about(problem, best)
    assert (result.stop_reason, result.lower_bound) == ("lower_bound", about(problem, best))
    assert keeps_rules(problem, list(map(list, result.layout)))


@given(row_problems(most=5, most_rows=3), seeds)
def test_several_rows_reach_the_cost_that_brute_force_finds(case, seed):
    problem, _ = case
    best = min(row_cost(problem, x) for x in all_layouts(problem) if keeps_rules(problem, x))
    result = rl.solve(problem, seed=seed, threads=1)
    assert result.cost == about(problem, best)
    assert result.cost == problem.cost(result.layout) == result.costs[0] == result.trace[-1][1]
    assert keeps_rules(problem, list(map(list, result.layout)))


@given(row_problems(most=14, most_rows=1), seeds)
@settings(max_examples=30)
def test_no_exchange_improves_a_proven_row(case, seed):
    """These rows are long enough that the exact method's table has several blocks."""
    problem, _ = case
    result = rl.solve(problem, "exact", seed=seed)
    least = min(delta for delta, _ in trials(problem, result.layout, "all"))
    assert result.cost + min(least, 0) == about(problem, result.cost)


@given(row_problems(most=40, most_rows=6), seeds)
def test_with_next_to_no_time_the_rules_hold_all_the_same(case, seed):
    problem, _ = case
    for limit, start in ((0, None), (0.005, "links")):
        result = rl.solve(problem, start=start, seed=seed, time_limit=limit)
        assert keeps_rules(problem, list(map(list, result.layout)))
        assert result.cost == about(problem, row_cost(problem, result.layout))
