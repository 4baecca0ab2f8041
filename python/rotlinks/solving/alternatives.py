"""Good layouts that really differ from one another."""

from __future__ import annotations

import math

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Layout
from ..basics.errors import InputError
from ..model.base_problem import workings_of
from ..model.result import AnyProblem, Interrupted, Result, changed
from ..model.settings import Limits, checked_threads
from ..model.workings import Workings
from . import engine

#: However the floor is turned or mirrored, this share of the movable facilities stands elsewhere.
_MOVED_SHARE = 0.25
#: The lengths of the flows, weighted by flow, change by this share in all.
_CHANGED_SHARE = 0.1


def alternatives(
    result: Result[AnyProblem],
    count: int,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
) -> list[Result[AnyProblem]]:
    """Up to `count` different layouts, cheapest first; `result` itself is the one to beat.

    Any two differ in the places of a quarter of the movable facilities, however the floor is
    turned or mirrored, and by a tenth in the lengths of their flows. There are fewer than `count`
    if no more were found. The candidates come from annealing runs and descents.
    """
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of a solve, not {type(result).__name__}")
    count = checks.whole_number(count, "the number of alternatives", 1, limits.ALTERNATIVES)
    problem = workings_of(result.problem)
    searches = problem.varied_searches(count)
    if time_limit is not None:
        time_limit = checks.real_number(time_limit, "time_limit", 0) / len(searches)
    settings = Limits(result.seed, checked_threads(threads), time_limit)
    pool = {result.layout.tobytes(): (result.cost, result.layout)}
    for method, runs in searches if count > 1 else []:
        outcome = engine.run(problem, method, None, range(runs), settings, keep_layouts=True)
        if outcome.stop_reason == "interrupted":
            raise Interrupted(result)
        layouts = outcome.layouts.astype(result.layout.dtype).reshape(-1, *result.layout.shape)
        for cost, layout in zip(outcome.costs.tolist(), layouts, strict=True):
            pool[layout.tobytes()] = cost, layout
    chosen = _Selection(problem)
    for _, layout in sorted(pool.values(), key=lambda entry: entry[0]):
        if chosen.admits(layout):
            tidied = problem.with_fewest_moves(layout)
            chosen.layouts.append(tidied if tidied is layout or chosen.admits(tidied) else layout)
            if len(chosen.layouts) == count:
                break
    found = (
        result if np.array_equal(x, result.layout) else _alone(result, x) for x in chosen.layouts
    )
    return sorted(found, key=lambda alternative: alternative.cost)


class _Selection:
    """Layouts that all differ from one another."""

    def __init__(self, problem: Workings) -> None:
        self.layouts: list[Layout] = []
        self._problem = problem
        movable = len(problem.flows.names) - len(problem.pinned())
        self._fewest_moved = max(math.ceil(_MOVED_SHARE * movable), 1)
        self._sources, self._targets = np.nonzero(problem.flows.matrix)
        flows = problem.flows.matrix[self._sources, self._targets]
        self._weights = np.abs(flows.astype(np.float64))

    def admits(self, layout: Layout) -> bool:
        return all(self._differ(layout, other) for other in self.layouts)

    def _differ(self, first: Layout, second: Layout) -> bool:
        problem, weights = self._problem, self._weights
        moved = (np.count_nonzero(problem.moved(x, second)) for x in problem.images(first))
        if any(count < self._fewest_moved for count in moved):
            return False
        one, other = (problem.distances(x, self._sources, self._targets) for x in (first, second))
        return bool(weights @ np.abs(one - other) >= _CHANGED_SHARE * (weights @ np.abs(other)))


def _alone(result: Result[AnyProblem], layout: Layout) -> Result[AnyProblem]:
    cost = workings_of(result.problem).cost(layout)
    runs = dict.fromkeys(("costs", "start_costs"), np.array([cost]))
    return changed(
        result, layout=layout.copy(), cost=cost, trace=(), stop_reason="completed", **runs
    )
