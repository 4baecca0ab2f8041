"""Known optima, reached within the default work budget. Nothing here is timed."""

import statistics

import numpy as np
import pytest
import rotlinks as rl
from rotlinks.experiments import links_problem
from rotlinks.experiments.paper import published


@pytest.mark.parametrize("name", ["nug30", "bur26a", "lipa40b", "tai30b", "chr20a", "elbaz12"])
def test_auto_reaches_the_best_known_cost(data, name):
    dataset = rl.datasets.load(name)
    assert rl.solve(dataset.problem, seed=1, target=dataset.best_known).cost == dataset.best_known


@pytest.mark.parametrize("name", rl.datasets.names("drezner"))
def test_auto_solves_shuffled_drezner_instances(data, name):
    dataset = rl.datasets.load(name)
    rng = np.random.default_rng(1)
    matrices = dataset.problem.flows.matrix, dataset.problem.floor.distances
    orders = [rng.permutation(len(matrix)) for matrix in matrices]
    shuffled = [matrix[np.ix_(x, x)] for matrix, x in zip(matrices, orders, strict=True)]
    result = rl.solve(rl.Problem(*shuffled), seed=1, target=dataset.best_known)
    assert result.cost == dataset.best_known


def test_experiment_2_flows_reach_the_papers_costs(data):
    chan, elbaz, kazerooni = (rl.datasets.load(x).problem for x in rl.datasets.names("experiment2"))
    problems = [chan, elbaz, rl.Problem(elbaz.flows, rl.Floor.row(12))]
    assert [rl.solve(x, "sa", runs=50, seed=1).cost for x in problems] == [4818, 8040, 11055]
    assert rl.solve(rl.Problem(kazerooni.flows, rl.Floor.ring(24)), seed=1).cost <= 15532


def test_auto_unfolds_a_large_shuffled_grid():
    assert rl.solve(links_problem("grid", 1024), seed=1).cost == 1984


def test_craft_matches_experiment_1_with_the_default_parameters():
    ratios = {"random": [], "links": [], "rotlinks": []}
    for row in published(1).values():
        problem = links_problem(row["flows"], int(row["n"]), row["floor"])
        for start, found in ratios.items():
            mean = rl.solve(problem, "craft", start, runs=100, seed=1).costs.mean()
            found.append(mean / float(row[f"craft+{start}"]))
    assert 0.9 <= min(ratios["random"]) <= max(ratios["random"]) <= 1.1
    assert statistics.geometric_mean(ratios["links"]) <= 1.05
    assert statistics.geometric_mean(ratios["rotlinks"]) <= 1.05


def test_the_default_alpha_also_suits_dense_flows(data):
    problem = rl.Problem(
        rl.datasets.load("nug30", flow="second").problem.flows, rl.Floor.grid(5, 6)
    )
    random, scattered = (
        rl.solve(problem, "craft", start, runs=200, seed=1).costs.mean()
        for start in ("random", "rotlinks")
    )
    assert scattered < 0.995 * random


@pytest.mark.parametrize("fixed", [None, {0: "A1"}])
def test_a_mostly_empty_floor_is_no_worse_than_a_tight_one(fixed):
    flows = np.random.default_rng(0).integers(0, 10, (12, 12))
    floors = rl.Floor.grid(5, 5), rl.Floor.grid(30, 30)
    tight, roomy = (rl.solve(rl.Problem(flows, floor, fixed=fixed), seed=1) for floor in floors)
    assert roomy.cost <= tight.cost
