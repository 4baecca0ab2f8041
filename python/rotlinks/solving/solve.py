"""The one call that solves a problem."""

from __future__ import annotations

import math
import time
from typing import Any

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Cost, Layout
from ..basics.errors import InputError
from ..basics.outcome import Outcome
from ..model.data import ProblemData
from ..model.options import METHODS, STARTS, Annealing, Craft, Exact, Links, option_class
from ..model.problem import check_origin, solver_of
from ..model.result import AnyProblem, Result, result_of
from ..model.settings import Limits, Progress, checked_seed, checked_threads, checked_time_limit
from ..model.solver import Solver
from . import engine


def solve(
    problem: AnyProblem,
    method: str | Craft | Annealing = "auto",
    start: Any = None,
    *,
    runs: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    target: Cost | None = None,
    progress: Progress | None = None,
) -> Result[AnyProblem]:
    """Finds a layout of low cost. The search runs on its own threads, without the GIL.

    A seed repeats a result only if there is no time limit. It then does so on any number of threads
    and, for integer input, on any processor that has fused multiply-add.

    Args:
        problem: A `Problem`, a `BlockProblem` or a `RowProblem`.
        method: "auto" is the strongest. "exact" goes on until the layout is proven optimal, which
            may take impractically long on all but small problems. "craft" and "sa", or a `Craft` or
            an `Annealing` object, are the paper's methods. A `BlockProblem` takes only "auto", and
            a `RowProblem` also takes "exact" for a single short row.
        start: "random", "links", "rotlinks", a `Links` or `RotLinks` object, or a layout, which the
            result is never worse than. By default, the problem's current layout if it has one.
            "auto" and "exact" never end worse than a valid current layout, whatever their start.
        runs: The number of independent runs, of which the best is returned. By default one; for
            "craft" and "sa" with a time limit, as many as fit.
        seed: The random seed. By default a fresh one, which the result records.
        threads: The number of threads. By default, one for each core.
        time_limit: Seconds for the whole call. "auto" uses all of them unless it meets the target
            or its lower bound; without a limit it does an amount of work that suits the problem's
            size. At the limit, "exact" returns its best layout and the `lower_bound` proven so far.
        target: Stop as soon as a layout costs this much or less.
        progress: A function that is called some 40 times a second, and at the end, with the share
            of the work that is done and the best cost so far.

    Returns:
        The best layout, with its cost and a record of the search.

    Raises:
        InputError: For a bad argument, or if no valid layout was found.
        MemoryError: If memory runs out. It says how much was needed; fewer threads need less.
        Interrupted: After Ctrl-C. It is a `KeyboardInterrupt` with the best `result` so far.
    """
    began = time.perf_counter()
    solver = solver_of(problem)
    data = solver.data
    options = Craft | Annealing | Exact
    search: Any = (
        method if isinstance(method, options) else _default_options(method, METHODS, "method")
    )
    is_paper_method = isinstance(search, Craft | Annealing)
    if start is None:
        start = data.current
    elif isinstance(start, str):
        start = _default_options(start, STARTS, "start")
    elif not isinstance(start, Links):
        given, start = start, solver.checked_start(start)
        check_origin(given, problem)
    time_limit = checked_time_limit(time_limit)
    if runs is None:
        # CRAFT from a given layout makes no random choice, so more runs would all be alike.
        is_deterministic = isinstance(search, Craft) and isinstance(start, np.ndarray)
        runs = (
            limits.RUNS
            if is_paper_method and time_limit is not None and not is_deterministic
            else 1
        )
    runs = checks.whole_number(runs, "runs", 1, limits.RUNS)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of share done and cost, not {progress!r}")
    seed, threads = checked_seed(seed), checked_threads(threads)
    target = engine.checked_target(solver, target)
    settings = Limits(
        seed, threads, time_limit, target, progress and _without_infinite_costs(progress), began
    )
    undoes_moves = not is_paper_method and data.current is not None
    reserve = _undoing_seconds(solver, time_limit or 0) if undoes_moves else 0
    outcome = engine.run(solver, search, start, range(runs), settings.shortened_by(reserve))
    try:
        for layout in () if is_paper_method else (start, data.current):
            outcome = _no_worse_than(layout, data, outcome, settings)
        if undoes_moves:
            seconds = 0 if outcome.stop_reason == "interrupted" else settings.seconds_left
            layout = engine.with_fewest_moves(solver, outcome.layout, seconds)
            outcome = _with_layout(data, outcome, layout, settings)
        if progress and outcome.stop_reason != "interrupted":
            progress(1.0, outcome.cost)
    except KeyboardInterrupt:
        outcome = outcome._replace(stop_reason="interrupted")
    return result_of(problem, outcome, seed, settings.elapsed)


def _undoing_seconds(solver: Solver, limit: float) -> float:
    """The time to reserve for undoing needless moves. It is capped, since it may go unused."""
    wanted = engine.UNDOING_EVALUATIONS * solver.evaluation_seconds()
    return min(wanted, limit / 4, max(0.012, 0.04 * limit))


def _no_worse_than(layout: Any, data: ProblemData, outcome: Outcome, limits: Limits) -> Outcome:
    """Falls back on a given layout if it is valid and beats the outcome.

    That can happen if the search started elsewhere, or could not represent the layout's gaps.
    """
    is_better = isinstance(layout, np.ndarray) and data.cost(layout) < outcome.cost
    if not is_better or data.violation(layout):
        return outcome
    if outcome.stop_reason == "lower_bound":
        outcome = outcome._replace(lower_bound=None, stop_reason="completed")
    return _with_layout(data, outcome, layout, limits)


def _with_layout(data: ProblemData, outcome: Outcome, layout: Layout, limits: Limits) -> Outcome:
    """Replaces the best run's layout, and brings the costs and the trace into line with it."""
    cost, costs = data.cost(layout), outcome.costs.copy()
    costs[costs.argmin()] = cost
    # Rounding may make the new layout slightly dearer, but the trace must keep falling.
    dearer = [entry for entry in outcome.trace if entry[1] > cost]
    trace = outcome.trace if cost == outcome.cost else [*dearer, (limits.elapsed, cost)]
    return outcome._replace(layout=layout, cost=cost, costs=costs, trace=trace)


def _without_infinite_costs(progress: Progress) -> Progress:
    """Skips the reports before the core's first layout, in which the cost is infinite."""
    return lambda share, cost: progress(share, cost) if cost < math.inf else None


def _default_options(name: object, classes: dict[str, Any], kind: str) -> Any:
    """The default option object for a method's or a start's name, if it has a class."""
    option = option_class(name, classes, kind)
    return option and option()
