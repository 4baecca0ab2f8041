"""The inside of a `RowProblem`: its layouts, its copy in the core, and its searches."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics.checks import Indices, Layout, Mask, Matrix, Points
from ..basics.errors import InputError
from ..basics.frozen import files_of, fill, read_from
from ..basics.native import core
from ..basics.outcome import Outcome
from .facilities import one_unit
from .flows import Flows
from .lengths import Length
from .options import Brief, Exact, Links, Method
from .row_layouts import ROW_END, RowPlace, Rows, joined, split
from .row_rules import RowRules
from .settings import Limits
from .sized_workings import SizedWorkings
from .sketch import Sketch

if TYPE_CHECKING:
    from pathlib import Path

#: Two centres are one place if they differ by less than this share of all lengths, as in the core.
_SAME_PLACE = 1e-12
#: Rows are drawn at least so many depths apart; or, if their gap is less, so many.
_LEAST_PITCH, _USUAL_PITCH = 1.2, 2.0


class RowWorkings(SizedWorkings):
    place_type = RowPlace

    lengths: Matrix
    #: Across the row, if all are known. They only serve pictures.
    depths: Matrix | None
    unit: str
    remarks: tuple[str, ...]
    rows: int
    clearance: float
    row_gap: float
    rules: RowRules

    def __init__(
        self,
        flows: Flows,
        lengths: Sequence[Length],
        rows: int,
        undirected: bool,
        clearance: float,
        row_gap: float,
        rules: RowRules,
        current: Layout | None,
        move_costs: Matrix | None,
    ) -> None:
        depths = [x.depth for x in lengths]
        fill(self, flows=flows, lengths=np.array(lengths, np.float64), rows=rows, rules=rules)
        fill(self, depths=np.array(depths) if all(depths) else None)
        fill(self, unit=one_unit((x.unit for x in lengths), "lengths"))
        fill(self, remarks=tuple({x.remark: None for x in lengths if x.remark}))
        fill(self, undirected=undirected, clearance=clearance, row_gap=row_gap)
        fill(self, current=current, move_costs=move_costs)
        read_from(self, *{path for x in lengths for path in files_of(x)})
        # Building the core's copy now reports overflow here, and keeps it out of solve's time.
        _ = self.native

    @cached_property
    def native(self) -> core.RowProblem:
        homes = None
        if self.current is not None and self.move_costs is not None and self.move_costs.any():
            homes = self.current, self.move_costs.astype(np.float64).tolist()
        first, last, fixed = self.rules
        return core.RowProblem(
            self.counted_flows().astype(np.float64, copy=False),
            (self.lengths + self.clearance).tolist(),
            (self.rows, self.row_gap),
            (first, last, [(facility, *place) for facility, place in fixed.items()]),
            homes,
        )

    @cached_property
    def _rows(self) -> Rows:
        return Rows(self.flows.names, self.rows)

    def layout(self, given: Any, what: str) -> Layout:
        return self._rows.layout(given, what)

    def published(self, layout: Layout) -> tuple[tuple[int, ...], ...]:
        return split(layout)

    def listed(self, layout: Layout) -> list[Any]:
        return list(map(list, split(layout)))

    def adopted(self, published: Any) -> Layout:
        return joined(published)

    def cost(self, layout: Layout) -> float:
        return self.native.cost(layout)

    def _spots(self, layout: Layout) -> tuple[Indices, Matrix]:
        """Each facility's row and centre."""
        rows, centres = np.zeros(len(self.lengths), np.int64), np.zeros(len(self.lengths))
        for row, part in enumerate(np.split(layout, np.flatnonzero(layout == ROW_END))):
            own = part[part != ROW_END]
            starts = np.cumsum(np.r_[0, self.lengths[own] + self.clearance])[:-1]
            rows[own], centres[own] = row, starts + self.lengths[own] / 2
        return rows, centres

    def distances(self, layout: Layout, sources: Indices, targets: Indices) -> Matrix:
        across, along = (np.abs(x[sources] - x[targets]) for x in self._spots(layout))
        ways: Matrix = along + self.row_gap * across
        return ways

    def places(self, layout: Layout) -> dict[str, dict[str, float]]:
        starts, lengths = (
            (self._spots(layout)[1] - self.lengths / 2).tolist(),
            self.lengths.tolist(),
        )
        return {
            # Rounded, so that 0.1 and 0.2 make 0.3.
            self.flows.names[x]: RowPlace(r, k, float(f"{starts[x]:.14g}"), lengths[x])._asdict()
            for r, row in enumerate(split(layout), 1)
            for k, x in enumerate(row, 1)
        }

    def setting(self, layout: Layout) -> dict[str, Any]:
        rows = [[self.flows.names[x] for x in row] for row in split(layout)]
        return {"rows": rows, "clearance": self.clearance, "row_gap": self.row_gap}

    def _shifted(self, first: Layout, second: Layout, least: Matrix | float) -> Mask:
        (rows, centres), (other_rows, other_centres) = self._spots(first), self._spots(second)
        shifted: Mask = (rows != other_rows) | (np.abs(centres - other_centres) > least)
        return shifted

    @property
    def _slack(self) -> float:
        return _SAME_PLACE * float((self.lengths + self.clearance).sum())

    def moved(self, first: Layout, second: Layout) -> Mask:
        return self._shifted(first, second, self._slack)

    def far_apart(self, first: Layout, second: Layout) -> Mask:
        return self._shifted(first, second, self.lengths / 2)

    def pinned(self) -> Collection[int]:
        return set(self.rules.bound())

    def violations(self, layout: Layout) -> Iterator[str]:
        return (f"'{self.flows.names[x]}' {text}" for x, text in self.rules.faults(split(layout)))

    def at_fault(self, layout: Layout) -> Collection[int]:
        return {facility for facility, _ in self.rules.faults(split(layout))}

    def notes(self) -> list[str]:
        free = "Only the way along the rows counts, as no row gap was given."
        return [*self.remarks, *[free] * (self.rows > 1 and not self.row_gap)]

    def input_files(self) -> tuple[Path, ...]:
        return super().input_files() + files_of(self)

    def search(self, start: Layout | None, limits: Limits) -> Outcome:
        return self.native.solve(start, "best", limits)

    def search_briefly(self, start: Layout | None, limits: Limits) -> Outcome:
        return self.native.solve(start, "brief", limits)

    def prove(self, start: Layout | None, limits: Limits) -> Outcome:
        return self.native.solve(start, "proof", limits)

    def check_routine(self, method: Method, start: Links | None) -> None:
        most, count = core.MOST_PROVEN_IN_A_ROW, len(self.lengths)
        if isinstance(method, Exact) and (self.rows > 1 or count > most):
            has = f"{self.rows} rows" if self.rows > 1 else count
            raise InputError(
                f"the method exact needs one row of at most {most} facilities, and this problem "
                f"has {has}; use the default"
            )
        super().check_routine(method, start)

    def varied_searches(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        return [(Brief(), 40 + 15 * count)]

    def nearest_images(self, layout: Layout, other: Layout) -> Iterator[Layout]:
        rows = split(layout)
        for image in (rows, tuple(row[::-1] for row in rows)):
            yield joined(image)
            if self.rows > 1:
                # Only the rows that are in use need turn over.
                used = max(r for r, row in enumerate(image) if row) + 1
                yield joined(image[:used][::-1] + image[used:])
                yield joined(self._rows_like(image, other))

    def _rows_like(self, rows: Sequence[Sequence[int]], other: Layout) -> list[Sequence[int]]:
        """In the order in which they share the most with the other layout's."""
        (own, centres), (theirs, other_centres) = self._spots(joined(rows)), self._spots(other)
        shared = np.zeros((self.rows, self.rows))
        np.add.at(shared, (own, theirs), 1 + len(own) * np.isclose(centres, other_centres))
        found = list(rows)
        for _ in rows:
            row, place = divmod(int(shared.argmax()), self.rows)
            found[place], shared[row], shared[:, place] = rows[row], -1, -1
        return found

    def with_fewest_moves(self, layout: Layout, time_limit: float | None) -> Layout:
        if (current := self.current) is None:
            return layout
        images = self.images_as_cheap(layout, current)
        return min([layout, *images], key=lambda x: self.moved(x, current).sum())

    def evaluation_seconds(self) -> float:
        return 3e-5 * self.rows + 1e-9 * len(self.lengths) ** 2

    @cached_property
    def _sides(self) -> Points:
        """As they are drawn."""
        usual = np.full(len(self.lengths), np.median(self.lengths))
        return np.column_stack([self.lengths, usual if self.depths is None else self.depths])

    @cached_property
    def _lanes(self) -> Matrix:
        depth = self._sides[:, 1].max()
        is_roomy = self.depths is not None and self.row_gap >= _LEAST_PITCH * depth
        pitch = self.row_gap if is_roomy else _USUAL_PITCH * depth
        lanes: Matrix = depth / 2 + pitch * np.arange(self.rows)
        return lanes

    def sketch(self, layouts: Sequence[Layout] = ()) -> Sketch:
        ends = [(self._spots(layout)[1] + self.lengths / 2).max() for layout in layouts]
        corner = [max(ends, default=self.lengths.sum()), self._lanes[-1] + self._lanes[0]]
        return Sketch(
            (np.zeros(2), np.array(corner)),
            np.zeros((0, 2)),
            (),
            self.depths is not None,
            self.unit,
            lanes=tuple(self._lanes.tolist()),
            lane_gap=self.row_gap,
        )

    def portable(self, most: int) -> dict[str, Any]:
        return {
            "kind": "rows",
            "lengths": self.lengths.tolist(),
            "depths": self._sides[:, 1].tolist(),
            "lanes": self._lanes.tolist(),
            "clearance": self.clearance,
            "rowGap": self.row_gap,
            "slack": self._slack,
            "first": self.rules.first,
            "last": self.rules.last,
            "fixed": [(facility, *place) for facility, place in self.rules.fixed.items()],
        }

    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        rows, centres = self._spots(layout)
        return np.c_[centres, self._lanes[rows]], self._sides
