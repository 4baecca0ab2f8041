"""A routine is a method and a start with their parameters, such as "craft+rotlinks"."""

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

#: The parameters that say when a run ends. `stop_at_best` ends an "auto" run at the best-known
#: cost. With `restarts`, a run is the best of as many starts as fit in its time limit.
RUN_LIMITS = ("time_limit", "stop_at_best", "restarts")
#: These methods finish long before a usual time limit, so by default they restart until then.
RESTARTING = ("craft", "sa")
#: These methods find their own starts, and their layouts may change from version to version.
SELF_STARTING = ("auto", "exact")


@dataclass(frozen=True)
class Routine:
    method: str
    start: str
    parameters: dict[str, Any]

    @classmethod
    def from_text(cls, method: str, start: str, text: str, implied: dict[str, Any]) -> Routine:
        """Parses a row's method, start and parameters. `implied` has values that it leaves out."""
        pairs = (item.partition("=")[::2] for item in text.split() if item != "none")
        values = {k: v if v in ASSIGNMENTS + FORCES else json.loads(v) for k, v in pairs}
        return cls(method, start, implied | values)

    def text(self) -> str:
        """Formats the parameters as `name=value`, with spaces between them."""
        values = {k: v if isinstance(v, str) else json.dumps(v) for k, v in self.parameters.items()}
        return " ".join(f"{name}={value}" for name, value in values.items())

    def options(self) -> tuple[Method, Links | None]:
        """Checks the parameters, and returns the method's and the start's option objects."""
        if "time_limit" in self.parameters:
            checks.real_number(self.parameters["time_limit"], "time_limit", 0, ends=False)
        for key in ("stop_at_best", "restarts"):
            if not isinstance(self.parameters.get(key, False), bool):
                raise InputError(f"{key} must be true or false")
        method = self._option(self.method, METHODS, "method")
        return method, self._option(self.start, STARTS, "start")

    def _option(self, name: str, classes: dict[str, Any], kind: str) -> Any:
        option = option_class(name, classes, kind)
        values = {k: v for k, v in self.parameters.items() if k in field_names(option)}
        return option(**values) if option else None

    def with_defaults(
        self, solver: Solver, start_defaults: dict[str, Any], implied: dict[str, Any]
    ) -> Routine:
        """Fills in every default, so that a stored row can be rerun even if a default changes.

        `start_defaults` are the problem's own defaults for a scatter start. A parameter is left
        out if its value is `None`, or the one that `implied` gives for it.
        """
        values = (start_defaults if self.start != "random" else {}) | self.parameters
        method, start = Routine(self.method, self.start, values).options()
        for option in (method, start and solver.with_alpha(start)):
            values |= dataclasses.asdict(option) if option else {}
        listed = {k: v for k, v in sorted(values.items()) if v != implied.get(k)}
        return Routine(self.method, self.start, listed)

    def runs_per_chunk(self, solver: Solver) -> int:
        """Estimates how many runs take a tenth of a second.

        The estimate uses no clock, so that a sweep is cut into the same chunks on every machine.
        """
        method, start = self.options()
        if not isinstance(method, Craft | Annealing) or "time_limit" in self.parameters:
            return 1
        assert isinstance(solver, CellSolver)  # Other kinds have refused the method.
        n, m = len(solver.data.flows.names), len(solver.data.floor)
        # This is a rough model of one run, for n facilities on m locations.
        nanoseconds = 1500 + 25 * n * m + n * n * m / 4
        if isinstance(method, Annealing):
            nanoseconds += annealing_nanoseconds(method, n, m)
        if start is not None:
            nanoseconds += start.steps * n * (30 + n / 2) + getattr(start, "angles", 1) * 2 * n * m
        count = max(1, min(int(1e8 / nanoseconds), 8192))
        # The core makes eight runs at once with SIMD, so round up to a multiple of eight.
        return count if count < 3 else -(-count // 8) * 8

    def run(
        self,
        solver: Solver,
        best_known: Cost | None,
        seed: int,
        runs: range,
        progress: Progress | None = None,
    ) -> Outcome:
        """Makes the runs with these numbers on one thread, so that their times are comparable."""
        target = best_known if self.parameters.get("stop_at_best") else None
        target = engine.checked_target(solver, target)
        limits = Limits(seed, 1, self.parameters.get("time_limit"), target, progress)
        if not self.parameters.get("restarts"):
            return engine.run(solver, *self.options(), runs, limits, keep_layouts=True)
        # Each restart needs a random stream, so each run gets its own block of stream numbers.
        (run,) = runs
        found = engine.run(solver, *self.options(), range(run * RUNS, (run + 1) * RUNS), limits)
        best = [int(found.costs.argmin())]
        return found._replace(
            costs=found.costs[best],
            start_costs=found.start_costs[best],
            run_seconds=np.array([limits.elapsed]),
            layouts=found.layout.astype(found.layouts.dtype),
        )
