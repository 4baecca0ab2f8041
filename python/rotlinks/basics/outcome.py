"""What the core hands back from a search, whatever the kind of problem."""

from __future__ import annotations

from typing import Literal, NamedTuple

from .checks import Cost, Layout, Matrix

StopReason = Literal["completed", "time_limit", "target", "lower_bound", "interrupted"]


class Outcome(NamedTuple):
    cost: Cost
    layout: Layout
    #: These three have an entry for each run.
    costs: Matrix
    start_costs: Matrix
    run_seconds: Matrix
    #: The runs' layouts end to end, if they were asked for.
    layouts: Matrix
    #: Seconds and cost at each new best.
    trace: list[tuple[float, Cost]]
    lower_bound: Cost | None
    #: Local searches made.
    searches: int
    stop_reason: StopReason
