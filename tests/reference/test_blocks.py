"""The core's cost and validity of rectangles, held to the plain Python ones."""

import re

import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given
from hypothesis import strategies as st
from rotlinks import reference
from support import block_problems, seeds


def accused(sentences):
    return {re.match("'(.*?)'", sentence)[1] for sentence in sentences}


def same_cost(cost, problem, layout):
    size = np.abs(problem.flows.matrix).sum() * problem.hall.width
    return cost == pytest.approx(reference.block_cost(problem, layout.tolist()), abs=1e-12 * size)


@given(block_problems(), seeds, st.sampled_from([0, 1e-8, 1e-5, 0.03, 0.5]))
def test_any_layout_has_the_same_cost_and_the_same_faults(case, seed, error):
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
    assert (len(found), accused(found)) == (len(expected), accused(expected))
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
def test_both_allow_the_same_to_a_measured_layout_and_to_part_of_it(case, seed, error):
    built, planted = case
    rng = np.random.default_rng(seed)
    today = planted + error * np.tile(planted[:, 2:], 2) * rng.uniform(-2, 2, planted.shape)
    today[list(built.fixed)] = planted[list(built.fixed)]
    clearance = built.clearance * (30 if error < 0.01 else 1)
    terms = built.undirected, built.fixed, clearance, today
    problem = rl.BlockProblem(built.flows, built.sizes, built.hall, *terms)
    for layout in (today, np.where(rng.random((len(today), 1)) < 0.5, today, planted)):
        found = problem.violations(layout)
        expected = reference.block_violations(problem, layout.tolist())
        assert (len(found), accused(found)) == (len(expected), accused(expected))
    if error < 0.01:
        assert problem.violations(today) == []
        result = rl.solve(problem, seed=seed, time_limit=0.01)
        assert reference.block_violations(problem, result.layout.tolist()) == []
        assert result.cost <= problem.cost(today)
