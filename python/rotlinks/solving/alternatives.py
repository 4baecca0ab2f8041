"""Finds several good layouts that differ substantially from one another."""

from __future__ import annotations

import contextlib
import math
import time
from typing import TypeAlias

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Cost, Layout
from ..basics.errors import InputError, NoLayoutError
from ..basics.frozen import replaced
from ..model.problem import data_of, solver_of
from ..model.result import AnyProblem, Interrupted, Result, layout_of
from ..model.settings import Limits, checked_threads, checked_time_limit
from ..model.solver import Solver
from . import engine

#: Two alternatives place at least this share of the movable facilities differently, however one of
#: them is turned or mirrored.
_MOVED_SHARE = 0.25
#: Their flows' lengths, weighted by flow, also differ by at least this share of the total.
_CHANGED_SHARE = 0.1
#: The least time that is reserved for choosing among the candidates.
_LEAST_CHOOSING_SECONDS = 0.01
#: The time allowed for that choice after Ctrl-C.
_SECONDS_AFTER_INTERRUPT = 0.02

#: The candidates and their costs. The key is the layout's bytes, so that none is kept twice.
_Pool: TypeAlias = dict[bytes, tuple[Cost, Layout]]


def alternatives(
    result: Result[AnyProblem],
    count: int,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
) -> list[Result[AnyProblem]]:
    """Finds good layouts that differ from one another, by short runs with other seeds.

    Between any two, at least a quarter of the movable facilities change place, however the floor is
    turned or mirrored, and the distances that the flows travel change by at least a tenth.

    Args:
        result: A result of `solve`. Its layout is one of the candidates.
        count: The most layouts to return.
        threads: The number of threads. By default, one for each core.
        time_limit: Seconds for the whole call.

    Returns:
        At least one result and at most `count`, cheapest first.

    Raises:
        InputError: For a bad argument.
        Interrupted: After Ctrl-C. Its `alternatives` are those found until then.
    """
    began = time.perf_counter()
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of a solve, not {type(result).__name__}")
    count = checks.whole_number(count, "the number of alternatives", 1, limits.ALTERNATIVES)
    threads, time_limit = checked_threads(threads), checked_time_limit(time_limit)
    settings = Limits(result.seed, threads, time_limit, began=began)
    given = layout_of(result)
    pool: _Pool = {given.tobytes(): (result.cost, given)}
    chosen: list[Result[AnyProblem]] = []
    try:
        _search(result, count, settings, pool)
        return _choose(result, count, settings, pool, chosen)
    except KeyboardInterrupt:
        stop = Interrupted(result)
        with contextlib.suppress(KeyboardInterrupt):
            settings = Limits(result.seed, threads, _SECONDS_AFTER_INTERRUPT)
            stop.alternatives = _choose(result, count, settings, pool, chosen)
        raise stop from None


def _search(result: Result, count: int, settings: Limits, pool: _Pool) -> None:
    """Runs short searches, and adds their layouts to the pool."""
    solver, given = solver_of(result.problem), layout_of(result)
    # Reserve time for choosing. Each chosen layout is compared with the earlier ones, and may have
    # its needless moves undone and be compared again.
    evaluations = 3 * count + (0 if solver.data.current is None else engine.UNDOING_EVALUATIONS)
    choosing = _LEAST_CHOOSING_SECONDS + count * evaluations * solver.evaluation_seconds()
    settings = settings.shortened_by(min(choosing, (settings.time_limit or 0) / 2))
    searches = solver.methods_for_alternatives(count, settings) if count > 1 else []
    for done, (method, runs) in enumerate(searches):
        share = settings.share(1 / (len(searches) - done))
        try:
            outcome = engine.run(solver, method, None, range(runs), share, keep_layouts=True)
        except NoLayoutError:
            continue
        layouts = outcome.layouts.astype(given.dtype).reshape(-1, *given.shape)
        for cost, layout in zip(outcome.costs.tolist(), layouts, strict=True):
            pool[layout.tobytes()] = cost, layout
        if outcome.stop_reason == "interrupted":
            raise KeyboardInterrupt


def _choose(
    result: Result, count: int, settings: Limits, pool: _Pool, chosen: list[Result]
) -> list[Result]:
    """Adds to `chosen` the cheapest candidates that differ from all others in it, at least one.

    After Ctrl-C, a second call with the same list goes on where the first one stopped.
    """
    solver = solver_of(result.problem)

    def is_distinct(layout: Layout) -> bool:
        others = map(layout_of, chosen)
        return all(settings.seconds_left != 0 and _differ(solver, layout, x) for x in others)

    for _, layout in sorted(pool.values(), key=lambda entry: entry[0]):
        if len(chosen) == count or (chosen and settings.seconds_left == 0):
            break
        if is_distinct(layout):
            left = settings.seconds_left
            closer = engine.with_fewest_moves(solver, layout, left and left / 2)
            if not np.array_equal(closer, layout) and is_distinct(closer):
                layout = closer
            chosen.append(_with_layout(result, layout))
    return sorted(chosen, key=lambda alternative: alternative.cost)


def _differ(solver: Solver, first: Layout, second: Layout) -> bool:
    """Whether two layouts differ enough, both in their places and in their flows' lengths."""
    movable = len(solver.data.flows.names) - len(solver.data.pinned())
    fewest = max(math.ceil(_MOVED_SHARE * movable), 1)
    images = solver.images(first, second)
    if any(np.count_nonzero(solver.far_apart(x, second)) < fewest for x in images):
        return False
    change, total = solver.length_change(first, second)
    return change >= _CHANGED_SHARE * total


def _with_layout(result: Result, layout: Layout) -> Result:
    """The result itself if it has this layout, and otherwise a copy that has only this one run."""
    if np.array_equal(layout, layout_of(result)):
        return result
    data = data_of(result.problem)
    cost, public = data.cost(layout), data.to_public(layout.copy())
    runs = dict.fromkeys(("costs", "start_costs"), np.array([cost]))
    return replaced(result, layout=public, cost=cost, trace=(), stop_reason="completed", **runs)
