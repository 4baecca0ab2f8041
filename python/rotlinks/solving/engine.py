"""Runs a problem's searches for `solve`, `alternatives` and sweeps, which check the options."""

from __future__ import annotations

import itertools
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

#: Run k uses the seed plus k times this odd number (2**64 divided by the golden ratio).
_RUN_STRIDE = 0x9E3779B97F4A7C15
#: Undoing a layout's needless moves takes about as long as this many evaluations of its cost.
UNDOING_EVALUATIONS = 40
#: Undoing them gets this long even after the time limit. Only large, dense problems need more.
_LEAST_UNDOING_SECONDS = 0.004


def checked_target(solver: Solver, target: Cost | None) -> Cost | None:
    """Checks a target cost, and rounds it down to an int64 if the problem's costs are integers."""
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
    """Makes the runs with these numbers, and merges their outcomes.

    A run's random choices depend on its number, and not on the other runs. After Ctrl-C, the
    outcome so far is returned with the stop reason "interrupted".
    """
    solver.check_method(method, start if isinstance(start, Links) else None)
    outcomes: list[Outcome] = []
    try:
        if isinstance(method, Craft | Annealing):
            assert isinstance(solver, CellSolver)  # Other kinds have refused the method.
            return solver.paper_runs(method, start, runs, limits, keep_layouts)
        # `extend` appends one outcome at a time, so those before a Ctrl-C are kept.
        outcomes.extend(_searches(solver, method, start, runs, limits))
        return _merged(outcomes)
    except KeyboardInterrupt as stop:
        # If no run has finished, a search with no time still gives a layout to return.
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
    """Yields runs of the default or the exact solver, which share the time left equally.

    A run that finds no valid layout is skipped. If all runs fail, the last error is raised.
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
    """Converts one run's progress to that of all `count` runs, of which `done` have finished."""
    return lambda fraction, cost: report((done + fraction) / count, min(cost, best))


def _merged(outcomes: list[Outcome]) -> Outcome:
    """Combines the outcomes of several runs into one, which has the best layout."""
    best, last = min(outcomes, key=lambda outcome: outcome.cost), outcomes[-1]
    trace: list[tuple[float, Cost]] = []
    for entry in itertools.chain.from_iterable(outcome.trace for outcome in outcomes):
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
