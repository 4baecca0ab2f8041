"""A lower bound never exceeds the optimum, even with rounding, so a proof can be trusted."""

import itertools

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given, settings
from hypothesis import strategies as st


@pytest.mark.parametrize("huge", [1e17, 10**17, 1e300 / 8])
def test_a_huge_placement_cost_does_not_break_the_proof(huge):
    flows, costs = (
        [[0, 5, 0, 0], [0, 0, 8, 0], [2, 0, 0, 4], [0, 8, 0, 0]],
        np.zeros((4, 4), type(huge)),
    )
    costs[1, 1] = huge
    result = rl.solve(
        rl.Problem(flows, rl.Floor.row(4), fixed={0: 0}, placement_costs=costs), seed=1
    )
    assert result.lower_bound <= result.cost == 36


@settings(max_examples=250)
@given(seed=st.integers(0, 2**32))
def test_the_bound_holds_across_magnitudes(seed):
    rng = np.random.default_rng(seed)
    m = int(rng.integers(2, 6))
    n = int(rng.integers(2, m + 1))

    def matrix(*shape):
        values = rng.uniform(-(rng.random() < 0.3), 1, shape) * (
            rng.random(shape) < rng.choice([0.3, 1])
        )
        is_huge = rng.random(shape) < rng.choice([0, 0.2, 1])
        return values * np.where(is_huge, 10.0 ** rng.integers(-20, 21), 1)

    floor = rl.Floor.row(m, cell_size=0.1) if rng.random() < 0.5 else matrix(m, m)
    fixed = dict(enumerate(rng.permutation(m)[: rng.integers(0, 3)].tolist()))
    placement = matrix(n, m) if rng.random() < 0.7 else None
    problem = rl.Problem(matrix(n, n), floor, fixed=fixed, placement_costs=placement)
    layouts = itertools.permutations(range(m), n)
    optimum = min(problem.cost(x) for x in layouts if all(x[i] == at for i, at in fixed.items()))
    result = rl.solve(problem, seed=seed, threads=1)
    assert result.lower_bound <= optimum
    if result.stop_reason == "lower_bound":
        assert result.cost == pytest.approx(optimum, rel=1e-11, abs=0)


def test_fractional_input_can_still_be_proven():
    line = np.eye(30, k=1) * 0.3
    assert rl.solve(rl.Problem(line, rl.Floor.row(30, cell_size=0.7))).stop_reason == "lower_bound"
