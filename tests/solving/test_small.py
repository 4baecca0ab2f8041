"""The default solver is held to brute force on small problems of every kind."""

import functools
import itertools

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given
from scipy.optimize import linprog
from support import brute_force, row_problems, seeds


def uneven_flows(rng, n):
    """Random flows that range over three orders of magnitude."""
    linked = rng.random((n, n)) < rng.choice([0.3, 0.6, 1])
    return np.triu(np.round(10 ** rng.uniform(0, 3, (n, n))) * linked, 1).astype(int)


def all_rows(n, count):
    for order in itertools.permutations(range(n)):
        for cuts in itertools.combinations_with_replacement(range(n + 1), count - 1):
            yield [order[a:b] for a, b in itertools.pairwise([0, *cuts, n])]


@functools.cache
def rows_and_predecessors(n, count):
    """For every layout: each facility's row, and who stands before it there."""
    orders = np.array(list(itertools.permutations(range(n))))
    cuts = np.array(list(itertools.combinations_with_replacement(range(n + 1), count - 1)))
    rows = (orders[:, None, :, None] >= cuts[None, :, None, :]).sum(axis=3).reshape(-1, n)
    ranks = np.repeat(orders, len(cuts), axis=0)
    return rows, (rows[:, :, None] == rows[:, None]) & (ranks[:, None] < ranks[:, :, None])


@pytest.mark.parametrize("n", [6, 7])
def test_three_rows(n):
    rows, before = rows_and_predecessors(n, 3)
    pairs = np.triu_indices(n, 1)
    for seed in range(60):
        rng = np.random.default_rng([n, seed])
        flows, lengths, gap = uneven_flows(rng, n), rng.integers(1, 20, n), rng.choice([0, 0, 2])
        centres = before @ lengths + lengths / 2
        along, across = (np.abs(x[:, pairs[0]] - x[:, pairs[1]]) for x in (centres, rows))
        result = rl.solve(rl.RowProblem(flows, lengths, 3, row_gap=gap), seed=seed)
        assert result.cost == ((along + gap * across) @ flows[pairs]).min()


@given(row_problems(most=5, most_rows=3), seeds)
def test_rows_with_every_rule(case, seed):
    problem, _ = case
    layouts = all_rows(len(problem.lengths), problem.rows)
    best = min(rl.reference.row_cost(problem, x) for x in layouts if not problem.violations(x))
    result = rl.solve(problem, seed=seed)
    assert (result.cost, result.stop_reason) == (pytest.approx(best), "lower_bound")


@pytest.mark.parametrize("seed", range(12))
def test_a_row_with_gaps(seed):
    """Each facility may stand at any whole x, so no rule of the search is taken on trust."""
    rng, n = np.random.default_rng(seed), 4
    flows, lengths, prices = (
        uneven_flows(rng, n),
        rng.integers(1, 4, n),
        10 ** rng.uniform(1, 3.5, n),
    )
    today = np.cumsum(lengths + rng.choice([0, 1, 4], n)) - lengths
    current = {k: {"x": x} for k, x in enumerate(today.tolist())}
    problem = rl.RowProblem(flows, lengths, clearance=1, current=current, move_costs=prices)
    starts = np.indices([today[-1] + lengths.sum() + 1] * n, np.int16).reshape(n, -1)
    moved = starts != today[:, None]
    costs = prices @ moved
    for i, j in itertools.combinations(range(n), 2):
        way = np.abs(starts[i] - starts[j] + (lengths[i] - lengths[j]) / 2)
        is_near = (way < (lengths[i] + lengths[j]) / 2 + 1) & (moved[i] | moved[j])
        costs += np.where(is_near, np.inf, flows[i, j] * way)
    result = rl.solve(problem, seed=seed)
    assert (result.cost, problem.violations(result.layout)) == (pytest.approx(costs.min()), [])
    assert rl.reference.row_cost(problem, result.layout) == pytest.approx(result.cost)
    assert problem.cost(result.named_layout) == pytest.approx(result.cost)


@pytest.mark.parametrize("seed", range(10))
def test_cells(seed):
    problem = rl.Problem(uneven_flows(np.random.default_rng(seed), 7), rl.Floor.grid(2, 4))
    assert rl.solve(problem, seed=seed).cost == brute_force(problem)[1].min()


@pytest.mark.parametrize("seed", range(10))
def test_a_hall_that_equal_machines_fill_like_cells(seed):
    flows = uneven_flows(np.random.default_rng(seed), 6)
    hall = rl.BlockProblem(flows, [rl.Size(width=1, depth=1)] * 6, rl.Hall(3, 2))
    best = brute_force(rl.Problem(flows, rl.Floor.grid(2, 3)))[1].min()
    assert rl.solve(hall, seed=seed).cost == pytest.approx(best)


@pytest.mark.parametrize("seed", range(6))
def test_three_machines_in_a_hall(seed):
    """The optimum comes from a linear program for every way to turn and separate the machines."""
    rng, pairs = np.random.default_rng(seed), [(0, 1), (0, 2), (1, 2)]
    flows, sides, hall = uneven_flows(rng, 3), rng.integers(1, 7, (3, 2)), rng.integers(12, 20, 2)
    ways = np.array([np.eye(3)[i] - np.eye(3)[j] for i, j in pairs])

    @functools.cache
    def along(lengths, orders, room):
        least = [
            -(lengths[i] + lengths[j]) / 2 * abs(x) for (i, j), x in zip(pairs, orders, strict=True)
        ]
        limits = np.block(
            [[ways, -np.eye(3)], [-ways, -np.eye(3)], [np.diag(orders) @ ways, np.zeros((3, 3))]]
        )
        bounds = [(x / 2, room - x / 2) for x in lengths] + [(0, None)] * 3
        found = linprog(
            [0, 0, 0, *(flows[x] for x in pairs)], limits, [0] * 6 + least, bounds=bounds
        )
        return found.fun if found.success else np.inf

    best = min(
        sum(
            along(tuple(x[k] for x in turned), tuple(x[k] for x in parted), hall[k]) for k in (0, 1)
        )
        for turned in itertools.product(*([x, x[::-1]] for x in sides.tolist()))
        for parted in itertools.product([(1, 0), (-1, 0), (0, 1), (0, -1)], repeat=3)
    )
    problem = rl.BlockProblem(flows, [rl.Size(width=w, depth=d) for w, d in sides], rl.Hall(*hall))
    assert rl.solve(problem, seed=seed).cost == pytest.approx(best, abs=1e-3)
