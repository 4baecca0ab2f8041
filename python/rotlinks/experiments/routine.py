"""A method and a start with their parameters, as a sweep's rows record them."""

from __future__ import annotations

import dataclasses
import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.limits import RUNS
from ..basics.outcome import Outcome
from ..kinds.cells.solver import CellSolver
from ..model.options import (
    ASSIGNMENTS,
    FORCES,
    METHODS,
    STARTS,
    Annealing,
    Craft,
    Links,
    Method,
    annealing_nanoseconds,
    field_names,
    option_class,
)
from ..model.settings import Limits, Progress
from ..model.solver import Solver
from ..solving import engine

#: Parameters of any method. `stop_at_best` ends an "auto" run at the best-known cost. With
#: `restarts`, a run is the best of as many starts as fit in its time limit.
RUN_LIMITS = ("time_limit", "stop_at_best", "restarts")
#: Methods whose one run is over long before a time limit, and which then start again.
RESTARTING = ("craft", "sa")
#: Methods that find their own starts, and whose layouts may change from version to version.
OWN_STARTS = ("auto", "exact")


@dataclass(frozen=True)
class Routine:
    method: str
    start: str
    parameters: dict[str, Any]

    @classmethod
    def from_text(cls, method: str, start: str, text: str) -> Routine:
        pairs = (item.partition("=")[::2] for item in text.split() if item != "none")
        values = {k: v if v in ASSIGNMENTS + FORCES else json.loads(v) for k, v in pairs}
        return cls(method, start, values)

    def text(self) -> str:
        """The parameters as `name=value`, with spaces between."""
        values = {k: v if isinstance(v, str) else json.dumps(v) for k, v in self.parameters.items()}
        return " ".join(f"{name}={value}" for name, value in values.items())

    def options(self) -> tuple[Method, Links | None]:
        """The option objects, which check the parameters' values."""
        if "time_limit" in self.parameters:
            checks.real_number(self.parameters["time_limit"], "time_limit", 0, ends=False)
        for key in ("stop_at_best", "restarts"):
            if not isinstance(self.parameters.get(key, False), bool):
                raise InputError(f"{key} must be true or false")
        classes = (
            option_class(self.method, METHODS, "method"),
            option_class(self.start, STARTS, "start"),
        )
        method, start = (
            option
            and option(**{k: v for k, v in self.parameters.items() if k in field_names(option)})
            for option in classes
        )
        return method, start

    def spelt_out(self, solver: Solver) -> Routine:
        """With every default filled in, so that a row stands even if a default changes."""
        method, start = self.options()
        values = dict(self.parameters)
        for option in (method, start and solver.with_alpha(start)):
            values |= dataclasses.asdict(option) if option else {}
        # Rows of release 0.1.0 name no forces, and a resumed folder's rows must match them.
        if values.get("forces") == "target":
            del values["forces"]
        given = {name: value for name, value in sorted(values.items()) if value is not None}
        return Routine(self.method, self.start, given)

    def runs_per_chunk(self, solver: Solver) -> int:
        """Runs that take very roughly a tenth of a second. It depends on no clock or machine."""
        method, start = self.options()
        if not isinstance(method, Craft | Annealing) or "time_limit" in self.parameters:
            return 1
        assert isinstance(solver, CellSolver)  # Other kinds have refused the method.
        n, m = len(solver.data.flows.names), len(solver.data.floor)
        nanoseconds = 1500 + 25 * n * m + n * n * m / 4
        if isinstance(method, Annealing):
            nanoseconds += annealing_nanoseconds(method, n, m)
        if start is not None:
            nanoseconds += start.steps * n * (30 + n / 2) + getattr(start, "angles", 1) * 2 * n * m
        count = max(1, min(int(1e8 / nanoseconds), 8192))
        # The core makes runs eight at a time, and then needs much less for each.
        return count if count < 3 else -(-count // 8) * 8

    def run(
        self,
        solver: Solver,
        best_known: Cost | None,
        seed: int,
        runs: range,
        progress: Progress | None = None,
    ) -> Outcome:
        """On one thread, so that the times of runs can be compared."""
        target = best_known if self.parameters.get("stop_at_best") else None
        target = engine.checked_target(solver, target)
        limits = Limits(seed, 1, self.parameters.get("time_limit"), target, progress)
        if not self.parameters.get("restarts"):
            return engine.run(solver, *self.options(), runs, limits, keep_layouts=True)
        # Each run has random streams of its own, as many as `solve` may use.
        (run,) = runs
        found = engine.run(solver, *self.options(), range(run * RUNS, (run + 1) * RUNS), limits)
        best = [int(found.costs.argmin())]
        return found._replace(
            costs=found.costs[best],
            start_costs=found.start_costs[best],
            run_seconds=np.array([limits.elapsed]),
            layouts=found.layout.astype(found.layouts.dtype),
        )
