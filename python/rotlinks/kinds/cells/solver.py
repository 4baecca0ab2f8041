"""The searches on equal locations: the default solver, branch and bound, and the paper's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.outcome import Outcome
from ...model.options import Annealing, Craft, Exact, Links, Method, annealing_nanoseconds
from ...model.settings import Limits
from ...model.solver import Solver
from .data import CellData
from .floor import geometry_of

#: Up to this many locations, annealing nearly always ends at the same best layout. So descents
#: from random starts are needed as well, to find alternatives.
_DESCENT_LOCATIONS = 128
#: The `epoch_factor` of the annealing runs from which alternatives are chosen.
_EPOCH_FACTOR = 50


class CellSolver(Solver):
    data: CellData

    def has_exact_costs(self) -> bool:
        return isinstance(self.data.cost(np.arange(len(self.data.flows.names))), int)

    def evaluation_seconds(self) -> float:
        return 1e-9 * self.data.native.flow_count() + 3e-8 * len(self.data.flows.names) + 2e-6

    def check_method(self, method: Method, start: Links | None) -> None:
        """Every method and start suits equal locations."""

    def search(
        self, method: Method, start: Indices | None, limits: Limits, without: Sequence[str] = ()
    ) -> Outcome:
        """`without` names parts of the default solver to leave out, for an ablation."""
        layout = None if start is None else start.astype(np.uint32)
        if isinstance(method, Exact):
            return _with_int64_layout(self.data.native.solve_exact(layout, limits))
        return _with_int64_layout(self.data.native.solve_auto(layout, list(without), limits))

    def paper_runs(
        self,
        method: Craft | Annealing,
        start: Links | Indices | None,
        runs: range,
        limits: Limits,
        keep_layouts: bool,
    ) -> Outcome:
        """Runs one of the paper's methods many times, in one call to the core."""
        begin: object = None
        if isinstance(start, Links):
            links = self.with_alpha(start, limits.seconds_left)
            # With no time left for a plot, a run starts from a random layout anyway.
            begin = None if limits.seconds_left == 0 else (links, self.data.floor.coordinates)
        elif start is not None:
            begin = start.astype(np.uint32)
        span = runs.start, len(runs)
        return _with_int64_layout(
            self.data.native.solve_batch(method, begin, span, keep_layouts, limits)
        )

    def links_start(self, links: Links, run: int, limits: Limits) -> Indices:
        outcome = self.paper_runs(Craft(max_swaps=0), links, range(run, run + 1), limits, False)
        if outcome.stop_reason == "interrupted":
            raise KeyboardInterrupt
        return outcome.layout

    def relaxed_starts(self, initial: Matrix | None, limits: Limits) -> list[Indices]:
        """Layouts rounded from the continuous relaxation. There may be none if time runs out.

        `initial` is the doubly stochastic matrix to begin at, or `None` for the barycentre.
        """
        return [x.astype(np.int64) for x in self.data.native.relaxed_starts(initial, limits)]

    def methods_for_alternatives(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        n, m = len(self.data.flows.names), len(self.data.floor)
        annealing = Annealing(epoch_factor=_EPOCH_FACTOR)
        descents = [(Craft(), 200 + 50 * count)] if m <= _DESCENT_LOCATIONS else []
        if (seconds := limits.seconds_left) is not None:
            # A run that is cut off at a high temperature is useless, so 2 × count runs must fit.
            needed = 2e-9 * count * (1 + len(descents)) * annealing_nanoseconds(annealing, n, m)
            factor = min(_EPOCH_FACTOR, _EPOCH_FACTOR * seconds * limits.threads / needed)
            annealing = Annealing(epoch_factor=max(1, int(factor)))
        return [(annealing, 16 + 8 * count), *descents]

    def images(self, layout: Indices, other: Indices) -> Iterator[Indices]:
        return geometry_of(self.data.floor).images(layout, other, list(self.data.pins))

    def length_change(self, first: Indices, second: Indices) -> tuple[float, float]:
        return self.data.native.length_change(first.astype(np.uint32), second.astype(np.uint32))

    def with_fewest_moves(
        self, layout: Indices, current: Indices, seconds: float | None
    ) -> Indices:
        images = [x.astype(np.uint32) for x in self.images(layout, current)]
        found = self.data.native.with_fewest_moves(
            layout.astype(np.uint32), images, current.astype(np.uint32), seconds
        )
        return found.astype(np.int64)


def _with_int64_layout(outcome: Outcome) -> Outcome:
    """The core numbers locations in 32 bits, and users get NumPy's usual 64-bit integers."""
    return outcome._replace(layout=outcome.layout.astype(np.int64))
