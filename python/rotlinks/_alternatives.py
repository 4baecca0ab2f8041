"""Good layouts that really differ from one another."""

from __future__ import annotations

import math

import numpy as np

from . import _checks, _engine, _limits
from ._checks import Indices
from ._errors import InputError, Interrupted
from ._options import Annealing, Craft
from ._problem import Problem
from ._relayout import symmetries, with_fewest_moves
from ._result import Result

#: However the floor is turned or mirrored, this share of the movable facilities stands elsewhere.
_MOVED_SHARE = 0.25
#: The lengths of the flows, weighted by flow, change by this share in all.
_CHANGED_SHARE = 0.1
#: On small problems annealing always ends at the best layout, and only descents give others.
_DESCENT_LOCATIONS = 128


def alternatives(
    result: Result, count: int, *, threads: int | None = None, time_limit: float | None = None
) -> list[Result]:
    """Up to `count` different layouts, cheapest first; `result` itself is the one to beat.

    Any two differ in the places of a quarter of the movable facilities, however the floor is
    turned or mirrored, and by a tenth in the lengths of their flows. There are fewer than `count`
    if no more were found. The candidates come from annealing runs and descents.
    """
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of a solve, not {type(result).__name__}")
    count = _checks.whole_number(count, "the number of alternatives", 1, _limits.ALTERNATIVES)
    problem = result.problem
    batches: list[tuple[Annealing | Craft, int]] = [(Annealing(epoch_factor=50), 16 + 8 * count)]
    if len(problem.floor) <= _DESCENT_LOCATIONS:
        batches.append((Craft(), 200 + 50 * count))
    if time_limit is not None:
        time_limit = _checks.real_number(time_limit, "time_limit", 0) / len(batches)
    limits = _engine.Limits(result.seed, _engine.checked_threads(threads), time_limit)
    pool = {tuple(result.layout.tolist()): result.cost}
    for method, runs in batches if count > 1 else []:
        outcome = _engine.run(problem, method, None, range(runs), limits, keep_layouts=True)
        if outcome["stop_reason"] == "interrupted":
            raise Interrupted(result)
        layouts = outcome["layouts"].reshape(-1, len(result.layout)).tolist()
        pool.update(zip(map(tuple, layouts), outcome["costs"].tolist(), strict=True))
    chosen: list[Indices] = []
    images = list(symmetries(problem.floor)) or [np.arange(len(problem.floor))]
    for layout in map(np.array, sorted(pool, key=pool.__getitem__)):
        if all(_differ(problem, layout, other, images) for other in chosen):
            tidied = with_fewest_moves(problem, layout)
            is_apart = all(_differ(problem, tidied, other, images) for other in chosen)
            chosen.append(tidied if is_apart else layout)
            if len(chosen) == count:
                break
    found = [result if np.array_equal(x, result.layout) else _alone(result, x) for x in chosen]
    return sorted(found, key=lambda alternative: alternative.cost)


def _differ(problem: Problem, first: Indices, second: Indices, images: list[Indices]) -> bool:
    needed = math.ceil(_MOVED_SHARE * (len(first) - len(problem.fixed)))
    if any(np.count_nonzero(image[first] != second) < max(needed, 1) for image in images):
        return False
    rows, columns = np.nonzero(problem.flows.matrix)
    weights = np.abs(problem.flows.matrix[rows, columns].astype(np.float64))
    one, other = (problem.floor.distances[x[rows], x[columns]] for x in (first, second))
    return bool(weights @ np.abs(one - other) >= _CHANGED_SHARE * (weights @ np.abs(other)))


def _alone(result: Result, layout: Indices) -> Result:
    cost = result.problem.cost(layout)
    own = {"layout": layout, "cost": cost, "trace": (), "stop_reason": "completed"}
    return Result._of(
        **vars(result) | own | dict.fromkeys(("costs", "start_costs"), np.array([cost]))
    )
