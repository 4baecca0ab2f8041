"""Problems that swaps alone do not solve, on the default work budget. Nothing here is timed."""

import numpy as np
import pytest
import rotlinks as rl
import scipy.optimize


def renumbered(matrix, rng):
    order = rng.permutation(len(matrix))
    return matrix[np.ix_(order, order)]


def graph(n, share, rng, weighted=False, directed=False):
    links = (rng.random((n, n)) < share) * (rng.random((n, n)) if weighted else 1)
    return links if directed else np.triu(links, 1) + np.triu(links, 1).T


@pytest.mark.parametrize(
    ("n", "share", "weighted", "directed"),
    [(100, 0.3, False, False), (300, 0.03, False, False), (150, 0.5, True, True)],
)
@pytest.mark.parametrize("known", [0, 5])
def test_a_hidden_isomorphism_is_found_and_ends_the_search(n, share, weighted, directed, known):
    rng = np.random.default_rng(n)
    first, order = graph(n, share, rng, weighted, directed), rng.permutation(n)
    fixed = {int(order[at]): at for at in range(known)}
    result = rl.solve(rl.Problem(-first, first[np.ix_(order, order)], fixed=fixed), seed=1)
    assert result.cost == pytest.approx(-(first**2).sum(), rel=1e-12)
    assert result.stop_reason == "lower_bound"


def test_a_noisy_copy_is_matched_where_faq_fails():
    rng = np.random.default_rng(0)
    first, other = graph(120, 0.3, rng), graph(120, 0.3, rng)
    copy = np.where(graph(120, 0.1, rng), other, first)
    second, planted = renumbered(copy, rng), (first * copy).sum()
    options = {"maximize": True, "rng": rng}
    assert scipy.optimize.quadratic_assignment(first, second, options=options).fun < 0.7 * planted
    assert (
        rl.quadratic_assignment(first, second, options=options | {"target": planted}).fun >= planted
    )


def test_an_isomorphism_is_found_among_spare_and_forbidden_places():
    rng = np.random.default_rng(2)
    whole, order = graph(110, 0.3, rng, weighted=True), rng.permutation(110)
    homes, part = np.argsort(order)[:106], whole[:106, :106]
    allowed = {i: [at, *np.flatnonzero(rng.random(110) < 0.7)] for i, at in enumerate(homes)}
    problem = rl.Problem(-part, whole[np.ix_(order, order)], allowed=allowed)
    result = rl.solve(problem, seed=1, target=problem.cost(homes))
    assert result.layout.tolist() == homes.tolist()


@pytest.mark.parametrize("shuffled_floor", [False, True])
def test_a_tree_on_a_row_reaches_its_optimum(shuffled_floor):
    rng, tree = np.random.default_rng(0), np.zeros((255, 255), int)
    tree[np.arange(254) // 2, np.arange(1, 255)] = 1
    floor = rl.Floor.row(255)
    floor = renumbered(floor.distances, rng) if shuffled_floor else floor
    # Chung's formula for a complete binary tree of k levels: 2^k (k/3 + 5/18) + (-1)^k 2/9 - 2.
    optimum = round(2**8 * (8 / 3 + 5 / 18) + 2 / 9 - 2)
    assert (
        rl.solve(rl.Problem(renumbered(tree, rng), floor), seed=1, target=optimum).cost == optimum
    )


@pytest.mark.parametrize("penalty", [10**4, 10**6, 10**14, 1e14 + 0.5])
def test_big_penalties_do_not_hide_the_optimum(data, penalty):
    plain = rl.datasets.load("nug30").problem
    best = rl.solve(plain, seed=1, target=6124).layout
    costs = penalty * (np.random.default_rng(3).random((30, 30)) < 0.3)
    costs[np.arange(30), best] = 0
    problem = rl.Problem(plain.flows, plain.floor, placement_costs=costs)
    assert rl.solve(problem, seed=1, target=6124).cost == 6124


def test_a_penalty_that_must_be_paid_does_not_hide_the_rest(data):
    plain = rl.datasets.load("nug30").problem
    costs = np.zeros((30, 30), int)
    costs[:, 7] = 10**14
    problem = rl.Problem(plain.flows, plain.floor, placement_costs=costs)
    assert rl.solve(problem, seed=1, target=10**14 + 6124).cost == 10**14 + 6124


def test_clusters_within_clusters_are_sorted_out(data):
    dataset = rl.datasets.load("tai175e02")
    # The catalogue's figure is an old one, about 4% above what regrouping finds.
    target = 0.965 * dataset.best_known
    assert rl.solve(dataset.problem, seed=1, target=target).cost <= target


def halls(rng, count, size, spare):
    """Far-apart halls, and for each a family of facilities whose flows fit its distances."""
    hall, n = np.arange(count * size) // size, count * size
    inside = hall[:, None] == hall
    near = graph(n, 0.3, rng) * inside
    distances = np.where(inside, 9 - 8 * near, 100) * (1 - np.eye(n, dtype=int))
    kept = np.flatnonzero(np.arange(n) % size >= spare)
    return (near * rng.integers(1, 9, (n, n)))[np.ix_(kept, kept)], distances, kept


@pytest.mark.parametrize("spare", [0, 1])
@pytest.mark.parametrize("has_rules", [False, True])
def test_each_family_finds_the_hall_that_fits_it_on_any_threads(spare, has_rules):
    rng = np.random.default_rng(spare)
    flows, distances, homes = halls(rng, 6, 16, spare)
    rules = {
        "allowed": {0: list(range(40)), 20: [*range(0, 96, 3), homes[20]]},
        "fixed": {50: homes[50]},
    }
    problem = rl.Problem(flows, distances, **(rules if has_rules else {}))
    target = problem.cost(homes)
    one, three = (rl.solve(problem, seed=1, target=target, threads=k) for k in (1, 3))
    assert one.cost == problem.cost(one.layout) == target
    assert one.layout.tolist() == three.layout.tolist()
