"""Runs a problem's searches with checked options. `solve`, `alternatives` and sweeps come here."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..basics import checks
from ..basics.checks import Cost, Layout
from ..basics.errors import NoLayoutError
from ..basics.outcome import Outcome
from ..kinds.cells.solver import CellSolver
from ..model.options import Annealing, Brief, Craft, Exact, Links, Method
from ..model.settings import LARGEST_SEED, Limits, Progress
from ..model.solver import Solver

#: An odd constant that spreads run numbers over all seeds.
_RUN_STRIDE = 0x9E3779B97F4A7C15
#: Dropping a layout's needless moves takes about as long as this many evaluations of its cost.
UNDOING_EVALUATIONS = 40
#: However late it is, that much time is enough for all but large, dense problems.
_LEAST_UNDOING_SECONDS = 0.004


def checked_target(solver: Solver, target: Cost | None) -> Cost | None:
    """The target in the problem's own number type."""
    if target is None:
        return None
    number = checks.real_number(target, "target")
    if not solver.has_exact_costs():
        return number
    whole = int(target) if isinstance(target, int | np.integer) else math.floor(number)
    return max(-(2**63), min(whole, 2**63 - 1))


def run(
    solver: Solver,
    method: Method,
    start: Links | Layout | None,
    runs: range,
    limits: Limits,
    *,
    keep_layouts: bool = False,
) -> Outcome:
    """Each of `runs` gives the same answer whichever others it is made with.

    Wherever Ctrl-C comes, the outcome so far is returned, marked as interrupted.
    """
    solver.check_method(method, start if isinstance(start, Links) else None)
    outcomes: list[Outcome] = []
    try:
        if isinstance(method, Craft | Annealing):
            assert isinstance(solver, CellSolver)  # Other kinds have refused the method.
            return solver.paper_runs(method, start, runs, limits, keep_layouts)
        # One by one, so that those before a Ctrl-C are kept.
        outcomes.extend(_searches(solver, method, start, runs, limits))
        return _merged(outcomes)
    except KeyboardInterrupt as stop:
        layout = None if isinstance(start, Links) else start
        at_once = replace(limits, time_limit=0, progress=None)
        try:
            found = _merged(outcomes) if outcomes else solver.search(None, layout, at_once)
        except NoLayoutError:
            raise stop from None
        return found._replace(stop_reason="interrupted")


def _searches(
    solver: Solver,
    method: Exact | Brief | None,
    start: Links | Layout | None,
    runs: range,
    limits: Limits,
) -> Iterator[Outcome]:
    """Runs of the default or the exact solver, which share the time that is left equally.

    One that finds no valid layout is left out, unless all do.
    """
    best = math.inf
    for done, number in enumerate(runs):
        run_limits = replace(limits, seed=(limits.seed + number * _RUN_STRIDE) & LARGEST_SEED)
        if report := limits.progress:
            run_limits = replace(
                run_limits, progress=_overall_progress(report, done, len(runs), best)
            )
        layout = solver.links_start(start, number, limits) if isinstance(start, Links) else start
        offset = limits.elapsed
        try:
            outcome = solver.search(method, layout, run_limits.share(1 / (len(runs) - done)))
        except NoLayoutError:
            if done + 1 < len(runs) and limits.seconds_left != 0:
                continue
            if best < math.inf:
                return
            raise
        best = min(best, outcome.cost)
        yield outcome._replace(trace=[(at + offset, cost) for at, cost in outcome.trace])
        if limits.seconds_left == 0 or outcome.stop_reason in ("interrupted", "target"):
            return


def with_fewest_moves(solver: Solver, layout: Layout, seconds: float | None) -> Layout:
    """Undoes the moves away from the current layout that gain nothing."""
    if solver.data.current is None:
        return layout
    limit = None if seconds is None else max(seconds, _LEAST_UNDOING_SECONDS)
    return solver.with_fewest_moves(layout, solver.data.current, limit)


def _overall_progress(report: Progress, done: int, count: int, best: float) -> Progress:
    return lambda fraction, cost: report((done + fraction) / count, min(cost, best))


def _merged(outcomes: list[Outcome]) -> Outcome:
    best, last = min(outcomes, key=lambda outcome: outcome.cost), outcomes[-1]
    trace: list[tuple[float, Cost]] = []
    for entry in (entry for outcome in outcomes for entry in outcome.trace):
        if not trace or entry[1] < trace[-1][1]:
            trace.append(entry)
    is_proven = any(outcome.stop_reason == "lower_bound" for outcome in outcomes)
    is_proven &= last.stop_reason != "interrupted"
    bounds = [outcome.lower_bound for outcome in outcomes if outcome.lower_bound is not None]
    return best._replace(
        lower_bound=max(bounds, default=None),
        costs=np.concatenate([outcome.costs for outcome in outcomes]),
        start_costs=np.concatenate([outcome.start_costs for outcome in outcomes]),
        run_seconds=np.concatenate([outcome.run_seconds for outcome in outcomes]),
        layouts=np.concatenate([outcome.layouts for outcome in outcomes]),
        trace=trace,
        searches=sum(outcome.searches for outcome in outcomes),
        stop_reason="lower_bound" if is_proven else last.stop_reason,
    )
