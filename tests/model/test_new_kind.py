"""A new kind of problem needs only its data and a solver, to be solved and varied."""

import itertools
import pickle

import numpy as np
import pytest
import rotlinks as rl
from rotlinks.basics.frozen import fill
from rotlinks.basics.outcome import Outcome
from rotlinks.model.data import ProblemData
from rotlinks.model.problem import BaseProblem
from rotlinks.model.solver import Solver


class ShelfData(ProblemData):
    """Boxes of unequal length in a line. A layout is their centres."""

    def layout(self, given, what):
        return np.array(given, dtype=np.float64)

    def cost(self, layout):
        return float((self.counted_flows() * np.abs(layout[:, None] - layout)).sum())

    def pinned(self):
        return ()

    def violations(self, layout):
        return iter(())

    def distances(self, layout, sources, targets):
        return np.abs(layout[sources] - layout[targets])

    def places(self, layout):
        return dict(zip(self.flows.names, map(str, layout.tolist()), strict=True))

    def packed(self, order):
        centres = np.empty(len(order))
        centres[order] = np.cumsum(self.lengths[order]) - self.lengths[order] / 2
        return centres


class ShelfSolver(Solver):
    """A search is one random order."""

    def search(self, method, start, limits):
        layout = self.data.packed(np.random.default_rng(limits.seed).permutation(4))
        cost = self.data.cost(layout)
        costs = np.array([cost])
        return Outcome(cost, layout, costs, costs, 0 * costs, layout, [], None, 1, "completed")

    def methods_for_alternatives(self, count, limits):
        return [(None, 4 * count)]

    def images(self, layout, other):
        yield layout

    def with_fewest_moves(self, layout, current, seconds):
        return layout

    def evaluation_seconds(self):
        return 0.0


class Shelf(BaseProblem):
    @property
    def _solver(self):
        return ShelfSolver(self._data)


@pytest.fixture
def shelf():
    flows = rl.Flows([[0, 9, 0, 1], [0, 0, 4, 0], [0, 0, 0, 7], [0, 0, 0, 0]], list("abcd"))
    own = {"lengths": np.array([1.0, 3, 1, 2]), "current": np.array([0.5, 5.5, 1.5, 3])}
    return fill(ShelfData(), flows=flows, undirected=False, **own)


def test_it_is_solved_and_has_alternatives(shelf):
    problem = pickle.loads(pickle.dumps(Shelf(shelf)))
    result = rl.solve(problem, runs=200, seed=1)
    orders = itertools.permutations(range(4))
    assert result.cost == min(problem.cost(shelf.packed(list(order))) for order in orders)
    assert len({x.layout.tobytes() for x in rl.alternatives(result, 3)}) == 3
    with pytest.raises(rl.InputError, match="need equal locations"):
        rl.solve(problem, "craft")
