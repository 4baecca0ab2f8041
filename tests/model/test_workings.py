"""A second kind of problem needs only `Workings` to be solved, varied and reported."""

import itertools
import json
import pickle

import numpy as np
import pytest
import rotlinks as rl
from rich.console import Console
from rotlinks.basics.frozen import fill
from rotlinks.basics.outcome import Outcome
from rotlinks.model.base_problem import BaseProblem
from rotlinks.model.sketch import Sketch
from rotlinks.model.workings import Workings
from rotlinks.report import terminal
from rotlinks.report.plan import Plan


class Shelf(Workings):
    """Boxes of unequal length in a line. A layout is their centres; a search is a random order."""

    def layout(self, given, what):
        return np.array(given, dtype=np.float64)

    def cost(self, layout):
        return float((self.counted_flows() * np.abs(layout[:, None] - layout)).sum())

    def has_exact_costs(self):
        return False

    def distances(self, layout, sources, targets):
        return np.abs(layout[sources] - layout[targets])

    def places(self, layout):
        return dict(zip(self.flows.names, map(str, layout.tolist()), strict=True))

    def packed(self, order):
        centres = np.empty(len(order))
        centres[order] = np.cumsum(self.lengths[order]) - self.lengths[order] / 2
        return centres

    def search(self, start, limits):
        layout = self.packed(np.random.default_rng(limits.seed).permutation(len(self.lengths)))
        cost = self.cost(layout)
        costs = np.array([cost])
        return Outcome(cost, layout, costs, costs, 0 * costs, layout, [], None, 1, "completed")

    def sketch(self, layouts=()):
        bounds = np.zeros(2), np.array([self.lengths.sum(), 1])
        return Sketch(bounds, np.zeros((0, 2)), (), True)

    def boxes(self, layout):
        return np.c_[layout, np.full(len(layout), 0.5)], np.c_[self.lengths, np.ones(len(layout))]


@pytest.fixture
def shelf():
    flows = rl.Flows([[0, 9, 0, 1], [0, 0, 4, 0], [0, 0, 0, 7], [0, 0, 0, 0]], list("abcd"))
    own = {"lengths": np.array([1.0, 3, 1, 2]), "current": np.array([0.5, 5.5, 1.5, 3])}
    return fill(Shelf(), flows=flows, undirected=False, **own)


def test_it_is_solved_and_has_alternatives(shelf):
    problem = pickle.loads(pickle.dumps(BaseProblem(shelf)))
    result = rl.solve(problem, runs=200, seed=1)
    orders = itertools.permutations(range(4))
    assert result.cost == min(problem.cost(shelf.packed(list(order))) for order in orders)
    assert len({x.layout.tobytes() for x in rl.alternatives(result, 3)}) == 3
    with pytest.raises(rl.InputError, match="need equal locations"):
        rl.solve(problem, "craft")


def test_it_is_reported(shelf, tmp_path):
    result = rl.solve(BaseProblem(shelf), runs=200, seed=1)
    for suffix in ("json", "csv", "xlsx", "html"):
        result.save(tmp_path / f"plan.{suffix}")
        assert rl.read_layout(tmp_path / f"plan.{suffix}") == result.named_layout
    assert json.loads((tmp_path / "plan.json").read_text())["cost_before"] == 74
    assert {text.get_text() for text in result.plot().axes[1].texts} == set("abcd")
    console = Console(record=True)
    terminal.show([Plan.of(result)], console)
    assert "Cost before: 74" in console.export_text()
