"""Re-layout from a current plan, and alternatives."""

import itertools

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given
from rotlinks.model.problem import solver_of
from support import brute_force, is_feasible, problems, random_problem, seeds


@pytest.mark.parametrize("seed", range(12))
def test_small_constrained_relayouts_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    flows = rl.Flows(rng.integers(0, 9, (6, 6)), [*"abcde", "Dock"])
    problem = rl.Problem(
        flows,
        rl.Floor.from_map("# = = = Dock\n# . = . #\n. = = = .\n# . # . #"),
        allowed={"a": ["A3", "B2", "B4"]},
        forbidden={"b": ["D2", "E3"]},
        current=[*(rng.permutation(6)[:5] + 1), 0],
        move_costs=rng.integers(0, 25, 6),
    )
    result = rl.solve(problem, seed=seed)
    assert is_feasible(problem, result.layout)
    assert result.cost == brute_force(problem)[1].min()


def test_only_moves_that_pay_are_proposed():
    flows = np.zeros((5, 5), int)
    flows[0, 1] = 10
    for price, moves in ((0, {1, 2}), (9, {1, 2}), (10, {0}), (11, {0})):
        problem = rl.Problem(flows, rl.Floor.row(5), current=[0, 3, 1, 2, 4], move_costs=price)
        for seed in range(5):
            assert (rl.solve(problem, seed=seed).layout != problem.current).sum() in moves


def test_a_mirror_image_of_the_current_layout_is_not_a_proposal():
    base = random_problem(9, floor=rl.Floor.grid(3, 3))
    best = rl.solve(base, seed=0).layout
    nearly = best[[1, 0, *range(2, 9)]]
    for seed in range(8):
        result = rl.solve(rl.Problem(base.flows, base.floor, current=nearly), seed=seed)
        assert result.layout.tolist() == best.tolist()


@pytest.mark.parametrize("floor", [rl.Floor.grid(4, 4), rl.Floor.ring(12)], ids=repr)
def test_alternatives_are_good_and_no_turns_or_mirror_images(floor):
    problem = random_problem(12, floor=floor, density=0.3)
    best = rl.solve(problem, seed=1)
    found = rl.alternatives(best, 4)
    assert len(found) == 4
    assert found[0] is best
    assert [x.cost for x in found] == sorted(problem.cost(x.layout) for x in found)
    assert found[-1].cost < 1.15 * best.cost
    for first, second in itertools.combinations(found, 2):
        one, other = (floor.distances[np.ix_(x.layout, x.layout)] for x in (first, second))
        assert (one != other).mean() > 0.1


def test_there_may_be_fewer_alternatives_than_asked_for():
    assert len(rl.alternatives(rl.solve(rl.Problem([[0, 1], [0, 0]], rl.Floor.row(2))), 3)) == 1


@given(problems(most=9, restricted=True), seeds)
def test_undoing_moves_keeps_the_constraints_and_leaves_none_that_does_not_pay(base, seed):
    rng, n = np.random.default_rng(seed), len(base.flows.names)
    current = rng.permutation(len(base.floor))[:n]
    allowed = None if base.allowed is None else dict(enumerate(map(np.flatnonzero, base.allowed)))
    problem = rl.Problem(
        base.flows,
        base.floor,
        False,
        base.fixed,
        base.placement_costs,
        allowed=allowed,
        current=current,
        move_costs=rng.integers(0, 3, n),
    )
    start = rl.solve(base, rl.Craft(max_swaps=0), seed=seed).layout
    undone = solver_of(problem).with_fewest_moves(start, problem.current, None)
    assert is_feasible(problem, undone)
    assert problem.cost(undone) <= problem.cost(start)
    assert (undone != current).sum() <= (start != current).sum()
    for facility in np.flatnonzero(undone != current):
        swapped = np.where(undone == current[facility], undone[facility], undone)
        swapped[facility] = current[facility]
        assert not is_feasible(problem, swapped) or problem.cost(swapped) > problem.cost(undone)


@pytest.mark.parametrize("flow", [10, 0.1])
def test_idle_facilities_stay_however_many_there_are(flow):
    flows = np.zeros((700, 700))
    flows[0, 699] = flow
    result = rl.solve(rl.Problem(flows, rl.Floor.row(700), current=range(700)), seed=1)
    assert (result.cost, (result.layout != np.arange(700)).sum() <= 4) == (flow, True)


@pytest.mark.parametrize("fixed", [{}, {7: 7}])
def test_a_turned_or_mirrored_ring_is_turned_back(fixed):
    problem = rl.Problem(
        random_problem(60).flows, rl.Floor.ring(60), fixed=fixed, current=range(60)
    )
    mirrored = (14 - np.arange(60)) % 60
    assert solver_of(problem).with_fewest_moves(mirrored, problem.current, None).tolist() == list(
        range(60)
    )
