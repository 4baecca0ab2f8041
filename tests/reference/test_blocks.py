"""The core must agree with the reference on the cost and validity of a layout of rectangles."""

import re

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given
from hypothesis import strategies as st
from rotlinks import reference
from support import block_problems, seeds


def named_facilities(sentences):
    return {re.match("'(.*?)'", sentence)[1] for sentence in sentences}


def same_cost(cost, problem, layout):
    size = np.abs(problem.flows.matrix).sum() * problem.hall.width
    return cost == pytest.approx(reference.block_cost(problem, layout.tolist()), abs=1e-12 * size)


@given(block_problems(), seeds, st.sampled_from([0, 1e-8, 1e-5, 0.03, 0.5]))
def test_any_layout_has_the_same_cost_and_the_same_violations(case, seed, error):
    problem, planted = case
    rng = np.random.default_rng(seed)
    changes = error * problem.hall.width * rng.normal(size=planted.shape)
    layout = planted + changes * (rng.random(planted.shape) < 0.3)
    layout[:, 2:] = np.abs(layout[:, 2:])
    assert same_cost(problem.cost(layout), problem, layout)
    found, expected = (
        problem.violations(layout),
        reference.block_violations(problem, layout.tolist()),
    )
    assert (len(found), named_facilities(found)) == (len(expected), named_facilities(expected))
    assert error > 1e-8 or not found


@given(block_problems(most=6), seeds)
def test_a_solve_gives_a_valid_layout_and_its_cost(case, seed):
    problem, planted = case
    result = rl.solve(problem, seed=seed, threads=1)
    assert reference.block_violations(problem, result.layout.tolist()) == []
    assert same_cost(result.cost, problem, result.layout)
    assert result.cost <= problem.cost(planted) + 1e-6 * abs(problem.cost(planted))
    assert result.cost == result.costs[0] == result.trace[-1][1]


@given(block_problems(most=12), seeds)
def test_with_no_time_the_layout_is_valid_all_the_same(case, seed):
    problem, _ = case
    result = rl.solve(problem, seed=seed, time_limit=0)
    assert reference.block_violations(problem, result.layout.tolist()) == []


@given(block_problems(), seeds, st.sampled_from([0.003, 0.02, 0.2]))
def test_both_allow_the_same_measuring_error_in_facilities_that_stay(case, seed, error):
    built, planted = case
    rng = np.random.default_rng(seed)
    current = planted + error * np.tile(planted[:, 2:], 2) * rng.uniform(-2, 2, planted.shape)
    current[list(built.fixed)] = planted[list(built.fixed)]
    clearance = built.clearance * (30 if error < 0.01 else 1)
    terms = built.undirected, built.fixed, clearance, current
    problem = rl.BlockProblem(built.flows, built.sizes, built.hall, *terms)
    for layout in (current, np.where(rng.random((len(current), 1)) < 0.5, current, planted)):
        found = problem.violations(layout)
        expected = reference.block_violations(problem, layout.tolist())
        assert (len(found), named_facilities(found)) == (len(expected), named_facilities(expected))
    if error < 0.01:
        assert problem.violations(current) == []
        result = rl.solve(problem, seed=seed, time_limit=0.01)
        assert reference.block_violations(problem, result.layout.tolist()) == []
        assert result.cost <= problem.cost(current)
