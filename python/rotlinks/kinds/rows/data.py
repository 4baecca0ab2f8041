"""The values of a `RowProblem`, and the cost and validity of its layouts."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Indices, Layout, Mask, Matrix
from ...basics.native import core
from ...model.data import ProblemData, gap_text
from .layouts import RowParser, RowPlace, joined, split
from .rules import RowRules
from .spacing import SpacedRows, Spacing, order_of, spaced


class RowData(ProblemData):
    place_type, _labels = RowPlace, ("remarks",)

    lengths: Matrix
    #: Each facility's side across the row, if all are known. Only pictures use them.
    depths: Matrix | None
    #: Sentences for reports about how the lengths were read.
    remarks: tuple[str, ...]
    rows: int
    clearance: float
    row_gap: float
    rules: RowRules
    #: The facilities that must keep their current place exactly.
    stay: tuple[int, ...]

    @cached_property
    def native(self) -> core.RowProblem:
        return self.to_core(self.move_costs)

    def to_core(self, move_costs: Matrix | None) -> core.RowProblem:
        """Builds a copy of the problem in the core, with these move costs."""
        current_places = None
        if self.current is not None and move_costs is not None and move_costs.any():
            current_places = (
                self._listed_places(self.current),
                move_costs.astype(np.float64).tolist(),
            )
        first, last, fixed = self.rules
        return core.RowProblem(
            self.counted_flows().astype(np.float64, copy=False),
            (self.lengths + self.clearance).tolist(),
            (self.rows, self.row_gap),
            (first, last, [(facility, *place) for facility, place in fixed.items()]),
            current_places,
        )

    def _listed_places(self, layout: Layout) -> list[tuple[int, float]]:
        """Each facility's row and start, as the core takes them."""
        return list(zip(*(x.tolist() for x in self.spacing.places(layout)), strict=True))

    @cached_property
    def spacing(self) -> Spacing:
        parser = RowParser(self.flows.names, self.rows)
        return Spacing(parser, self.lengths, self.clearance, self.unit)

    @property
    def current_has_gaps(self) -> bool:
        return self.current is not None and self.current.ndim == 2

    def in_current_form(self, layout: Layout) -> Layout:
        """Adds the starts to a layout if today's layout has gaps, so that both have one shape."""
        if self.current_has_gaps and layout.ndim == 1:
            return spaced(layout, self.spacing.places(layout)[1])
        return layout

    def layout(self, given: Any, what: str) -> Layout:
        return self.in_current_form(self.spacing.layout(given, what, self.current_has_gaps))

    def to_public(self, layout: Layout) -> tuple[tuple[int, ...], ...]:
        if not self.spacing.has_gaps(layout):
            return split(order_of(layout))
        rows = SpacedRows(split(order_of(layout)))
        rows.starts = tuple(self.spacing.places(layout)[1].tolist())
        return rows

    def to_json(self, layout: Layout) -> Any:
        public = self.to_public(layout)
        rows = list(map(list, public))
        return {"rows": rows, "starts": public.starts} if isinstance(public, SpacedRows) else rows

    def from_public(self, public: Any) -> Layout:
        if isinstance(public, SpacedRows):
            return spaced(joined(public), np.array(public.starts))
        return self.in_current_form(joined(public))

    def cost(self, layout: Layout) -> float:
        if self.spacing.has_gaps(layout):
            return self.native.cost_at(self._listed_places(layout))
        return self.native.cost(order_of(layout))

    def centres(self, layout: Layout) -> tuple[Indices, Matrix]:
        """Returns each facility's row, and the x of its centre."""
        rows, starts = self.spacing.places(layout)
        return rows, starts + self.lengths / 2

    def distances(self, layout: Layout, sources: Indices, targets: Indices) -> Matrix:
        across, along = (np.abs(x[sources] - x[targets]) for x in self.centres(layout))
        distances: Matrix = along + self.row_gap * across
        return distances

    def places(self, layout: Layout) -> dict[str, dict[str, float]]:
        starts, lengths = self.spacing.places(layout)[1].tolist(), self.lengths.tolist()
        return {
            # x is rounded, so that lengths of 0.1 and 0.2 add up to 0.3.
            self.flows.names[x]: RowPlace(r, k, float(f"{starts[x]:.14g}"), lengths[x])._asdict()
            for r, row in enumerate(split(order_of(layout)), 1)
            for k, x in enumerate(row, 1)
        }

    def shifted(self, first: Layout, second: Layout, least: Matrix | float) -> Mask:
        """For each facility, whether it changes row, or shifts along it by more than `least`."""
        (rows, centres), (other_rows, other_centres) = self.centres(first), self.centres(second)
        shifted: Mask = (rows != other_rows) | (np.abs(centres - other_centres) > least)
        return shifted

    @cached_property
    def slack(self) -> float:
        """The largest shift from the current place that does not count as a move."""
        return self.spacing.slack(self.current)

    def moved(self, first: Layout, second: Layout) -> Mask:
        return self.shifted(first, second, self.slack)

    def pinned(self) -> Collection[int]:
        return {*self.rules.constrained(), *self.stay}

    def faults(self, layout: Layout) -> Iterator[tuple[int, str]]:
        """Yields each facility that breaks a rule, with a sentence to follow its name."""
        yield from self.rules.faults(split(order_of(layout)))
        if not self.stay and layout.ndim == 1:
            return
        today = self.current
        moved = np.ones(len(self.lengths), np.bool_) if today is None else self.moved(layout, today)
        yield from ((x, "has moved, but must stay where it is") for x in self.stay if moved[x])
        # A gap below the clearance is tolerated between two facilities that both stay.
        for right, left, text in self._narrow_gaps(layout):
            if moved[left] or moved[right]:
                yield right, text

    def _narrow_gaps(self, layout: Layout) -> Iterator[tuple[int, int, str]]:
        """Yields the right and the left neighbour at each gap below the clearance, and a text."""
        least = self.clearance - 2 * self.spacing.slack(layout)
        for left, right, gap in self.spacing.gaps(layout):
            if gap < least:
                yield right, left, gap_text(self.flows.names[left], gap, self.clearance, self.unit)

    def violations(self, layout: Layout) -> Iterator[str]:
        return (f"'{self.flows.names[x]}' {text}" for x, text in self.faults(layout))

    def tolerated(self) -> list[str]:
        narrow = () if self.current is None else self._narrow_gaps(self.current)
        return [f"'{self.flows.names[x]}' {text}" for x, _, text in narrow]
