"""The values of a `RowProblem`, and the cost and validity of its layouts."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Indices, Layout, Mask, Matrix
from ...basics.frozen import fill
from ...basics.native import core
from ...model.data import ProblemData, gap_text
from ...model.facilities import one_unit
from ...model.flows import Flows
from .layouts import RowPlace, Rows, split
from .lengths import Length
from .rules import RowRules
from .spacing import SpacedRows, Spacing, from_public, order_of, spaced


class RowData(ProblemData):
    place_type, _labels = RowPlace, ("remarks",)

    lengths: Matrix
    #: Across the row, if all are known. They only serve pictures.
    depths: Matrix | None
    remarks: tuple[str, ...]
    rows: int
    clearance: float
    row_gap: float
    rules: RowRules
    #: Those that must not move at all.
    stay: tuple[int, ...]

    def __init__(
        self,
        flows: Flows,
        lengths: Sequence[Length],
        rows: int,
        undirected: bool,
        clearance: float,
        row_gap: float,
        rules: RowRules,
        current: Any,
        move_costs: Matrix | None,
        stay: tuple[int, ...],
    ) -> None:
        """`current` is in any form that users may give."""
        depths = [x.depth for x in lengths]
        fill(self, flows=flows, lengths=np.array(lengths, np.float64), rows=rows, rules=rules)
        fill(self, depths=np.array(depths) if all(depths) else None)
        fill(self, unit=one_unit((x.unit for x in lengths), "lengths"))
        fill(self, remarks=tuple({x.remark: None for x in lengths if x.remark}))
        fill(self, undirected=undirected, clearance=clearance, row_gap=row_gap)
        if current is not None:
            current = self.spacing.layout(current, "the current layout", reads_x=True)
        fill(self, current=current, move_costs=move_costs, stay=stay)
        fill(self, files=tuple({path for x in lengths for path in x.files}.union(flows.files)))
        # Building the core's copy now reports overflow here, and keeps it out of solve's time.
        _ = self.native

    @cached_property
    def native(self) -> core.RowProblem:
        return self.in_core(self.move_costs)

    def in_core(self, move_costs: Matrix | None) -> core.RowProblem:
        homes = None
        if self.current is not None and move_costs is not None and move_costs.any():
            homes = self._listed_places(self.current), move_costs.astype(np.float64).tolist()
        first, last, fixed = self.rules
        return core.RowProblem(
            self.counted_flows().astype(np.float64, copy=False),
            (self.lengths + self.clearance).tolist(),
            (self.rows, self.row_gap),
            (first, last, [(facility, *place) for facility, place in fixed.items()]),
            homes,
        )

    def _listed_places(self, layout: Layout) -> list[tuple[int, float]]:
        return list(zip(*(x.tolist() for x in self.spacing.places(layout)), strict=True))

    @cached_property
    def spacing(self) -> Spacing:
        return Spacing(Rows(self.flows.names, self.rows), self.lengths, self.clearance, self.unit)

    @property
    def current_has_gaps(self) -> bool:
        return self.current is not None and self.current.ndim == 2

    def in_current_form(self, layout: Layout) -> Layout:
        """If today's layout has gaps, all layouts have its form, so that they can be compared."""
        if self.current_has_gaps and layout.ndim == 1:
            return spaced(layout, self.spacing.places(layout)[1])
        return layout

    def layout(self, given: Any, what: str) -> Layout:
        return self.in_current_form(self.spacing.layout(given, what, self.current_has_gaps))

    def to_public(self, layout: Layout) -> tuple[tuple[int, ...], ...]:
        return self.spacing.to_public(layout)

    def to_json(self, layout: Layout) -> Any:
        public = self.to_public(layout)
        rows = list(map(list, public))
        return {"rows": rows, "starts": public.starts} if isinstance(public, SpacedRows) else rows

    def from_public(self, public: Any) -> Layout:
        return self.in_current_form(from_public(public))

    def cost(self, layout: Layout) -> float:
        if self.spacing.has_gaps(layout):
            return self.native.cost_at(self._listed_places(layout))
        return self.native.cost(order_of(layout))

    def centres(self, layout: Layout) -> tuple[Indices, Matrix]:
        """Each facility's row and centre."""
        rows, starts = self.spacing.places(layout)
        return rows, starts + self.lengths / 2

    def distances(self, layout: Layout, sources: Indices, targets: Indices) -> Matrix:
        across, along = (np.abs(x[sources] - x[targets]) for x in self.centres(layout))
        ways: Matrix = along + self.row_gap * across
        return ways

    def places(self, layout: Layout) -> dict[str, dict[str, float]]:
        starts, lengths = self.spacing.places(layout)[1].tolist(), self.lengths.tolist()
        return {
            # Rounded, so that 0.1 and 0.2 make 0.3.
            self.flows.names[x]: RowPlace(r, k, float(f"{starts[x]:.14g}"), lengths[x])._asdict()
            for r, row in enumerate(split(order_of(layout)), 1)
            for k, x in enumerate(row, 1)
        }

    def shifted(self, first: Layout, second: Layout, least: Matrix | float) -> Mask:
        (rows, centres), (other_rows, other_centres) = self.centres(first), self.centres(second)
        shifted: Mask = (rows != other_rows) | (np.abs(centres - other_centres) > least)
        return shifted

    @cached_property
    def slack(self) -> float:
        return self.spacing.slack(self.current)

    def moved(self, first: Layout, second: Layout) -> Mask:
        return self.shifted(first, second, self.slack)

    def pinned(self) -> Collection[int]:
        return {*self.rules.bound(), *self.stay}

    def faults(self, layout: Layout) -> Iterator[tuple[int, str]]:
        """Each facility that breaks a rule, and the rest of a sentence about it."""
        yield from self.rules.faults(split(order_of(layout)))
        if not self.stay and layout.ndim == 1:
            return
        today = self.current
        moved = np.ones(len(self.lengths), np.bool_) if today is None else self.moved(layout, today)
        yield from ((x, "has moved, but must stay where it is") for x in self.stay if moved[x])
        yield from (
            (x, text) for x, other, text in self._narrow_gaps(layout) if moved[[x, other]].any()
        )

    def _narrow_gaps(self, layout: Layout) -> Iterator[tuple[int, int, str]]:
        least = self.clearance - 2 * self.spacing.slack(layout)
        for left, right, gap in (x for x in self.spacing.gaps(layout) if x[2] < least):
            text = gap_text(self.flows.names[left], gap, self.clearance, self.unit)
            yield right, left, text

    def violations(self, layout: Layout) -> Iterator[str]:
        return (f"'{self.flows.names[x]}' {text}" for x, text in self.faults(layout))

    def tolerated(self) -> list[str]:
        narrow = () if self.current is None else self._narrow_gaps(self.current)
        return [f"'{self.flows.names[x]}' {text}" for x, _, text in narrow]
