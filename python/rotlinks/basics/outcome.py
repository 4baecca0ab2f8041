"""What a search in the core returns, for every kind of problem."""

from __future__ import annotations

from typing import Literal, NamedTuple

from .checks import Cost, Layout, Matrix

StopReason = Literal["completed", "time_limit", "target", "lower_bound", "interrupted"]


class Outcome(NamedTuple):
    cost: Cost
    layout: Layout
    #: For each run: its final cost, the cost of its start, and the seconds that it took.
    costs: Matrix
    start_costs: Matrix
    run_seconds: Matrix
    #: The layouts of all runs in one flat array, if the caller asked to keep them.
    layouts: Matrix
    #: The time in seconds and the cost, whenever a new best layout was found.
    trace: list[tuple[float, Cost]]
    lower_bound: Cost | None
    #: The number of local searches that were made.
    searches: int
    stop_reason: StopReason
