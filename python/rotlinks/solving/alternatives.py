"""Good layouts that really differ from one another."""

from __future__ import annotations

import contextlib
import math
import time
from typing import Generic, TypeAlias

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Cost, Layout
from ..basics.errors import InputError, NoLayoutError
from ..basics.frozen import replaced
from ..model.problem import data_of, solver_of
from ..model.result import AnyProblem, Interrupted, Result, layout_of
from ..model.settings import Limits, checked_threads, checked_time_limit
from . import engine

#: However the floor is turned or mirrored, this share of the movable facilities stands elsewhere.
_MOVED_SHARE = 0.25
#: The lengths of the flows, weighted by flow, change by this share in all.
_CHANGED_SHARE = 0.1
#: Kept back from the searches, to go through their layouts.
_LEAST_CHOOSING_SECONDS = 0.01
#: To go through them after Ctrl-C.
_HASTY_SECONDS = 0.02

#: Layouts with their costs, each once.
_Pool: TypeAlias = dict[bytes, tuple[Cost, Layout]]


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
    if no more were found, or none within the `time_limit`. The candidates come from short
    runs of other seeds.
    """
    began = time.perf_counter()
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of a solve, not {type(result).__name__}")
    count = checks.whole_number(count, "the number of alternatives", 1, limits.ALTERNATIVES)
    threads, time_limit = checked_threads(threads), checked_time_limit(time_limit)
    settings = Limits(result.seed, threads, time_limit, began=began)
    given = layout_of(result)
    pool: _Pool = {given.tobytes(): (result.cost, given)}
    selection = _Selection(result, count)
    try:
        _search(result, count, settings, pool)
        return selection.of(pool, settings)
    except KeyboardInterrupt:
        stop = Interrupted(result)
        with contextlib.suppress(KeyboardInterrupt):
            stop.alternatives = selection.of(pool, Limits(result.seed, threads, _HASTY_SECONDS))
        raise stop from None


def _search(result: Result, count: int, settings: Limits, pool: _Pool) -> None:
    """Adds to the pool."""
    solver, given = solver_of(result.problem), layout_of(result)
    # Each that is chosen is compared with those before it, and perhaps tidied and compared again.
    evaluations = count * (
        3 * count + engine.TIDYING_EVALUATIONS * (solver.data.current is not None)
    )
    choosing = _LEAST_CHOOSING_SECONDS + evaluations * solver.evaluation_seconds()
    settings = settings.sparing(min(choosing, (settings.time_limit or 0) / 2))
    searches = solver.methods_for_alternatives(count, settings) if count > 1 else []
    for done, (method, runs) in enumerate(searches):
        own = settings.share(1 / (len(searches) - done))
        try:
            outcome = engine.run(solver, method, None, range(runs), own, keep_layouts=True)
        except NoLayoutError:
            continue
        layouts = outcome.layouts.astype(given.dtype).reshape(-1, *given.shape)
        for cost, layout in zip(outcome.costs.tolist(), layouts, strict=True):
            pool[layout.tobytes()] = cost, layout
        if outcome.stop_reason == "interrupted":
            raise KeyboardInterrupt


class _Selection(Generic[AnyProblem]):
    """Layouts that all differ from one another."""

    def __init__(self, result: Result[AnyProblem], count: int) -> None:
        self._chosen: list[Result[AnyProblem]] = []
        self._result, self._count, self._solver = result, count, solver_of(result.problem)
        movable = len(result.problem.flows.names) - len(self._solver.data.pinned())
        self._fewest_moved = max(math.ceil(_MOVED_SHARE * movable), 1)

    def of(self, pool: _Pool, settings: Limits) -> list[Result[AnyProblem]]:
        """Goes on from those chosen so far. There is always at least one."""
        for _, layout in sorted(pool.values(), key=lambda entry: entry[0]):
            if len(self._chosen) == self._count or (self._chosen and settings.seconds_left == 0):
                break
            if self._admits(layout, settings):
                self._choose(layout, settings)
        return sorted(self._chosen, key=lambda alternative: alternative.cost)

    def _choose(self, layout: Layout, settings: Limits) -> None:
        left = settings.seconds_left
        tidied = engine.with_fewest_moves(self._solver, layout, left and left / 2)
        if not np.array_equal(tidied, layout) and self._admits(tidied, settings):
            layout = tidied
        is_given = np.array_equal(layout, layout_of(self._result))
        self._chosen.append(self._result if is_given else _alone(self._result, layout))

    def _admits(self, layout: Layout, settings: Limits) -> bool:
        return all(
            settings.seconds_left != 0 and self._differ(layout, layout_of(x)) for x in self._chosen
        )

    def _differ(self, first: Layout, second: Layout) -> bool:
        solver = self._solver
        images = solver.images(first, second)
        if any(np.count_nonzero(solver.far_apart(x, second)) < self._fewest_moved for x in images):
            return False
        change, total = solver.length_change(first, second)
        return change >= _CHANGED_SHARE * total


def _alone(result: Result[AnyProblem], layout: Layout) -> Result[AnyProblem]:
    problem = data_of(result.problem)
    cost, own = problem.cost(layout), problem.to_public(layout.copy())
    runs = dict.fromkeys(("costs", "start_costs"), np.array([cost]))
    return replaced(result, layout=own, cost=cost, trace=(), stop_reason="completed", **runs)
