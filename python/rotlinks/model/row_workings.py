"""The inside of a `RowProblem`: its layouts, its copy in the core, and its searches."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics.checks import Indices, Layout, Mask, Matrix, Points
from ..basics.errors import InputError, NoLayoutError
from ..basics.frozen import files_of, fill, read_from
from ..basics.native import core
from ..basics.outcome import Outcome
from .facilities import one_unit
from .flows import Flows
from .lengths import Length
from .options import Brief, Exact, Links, Method
from .row_layouts import RowPlace, Rows, joined, split
from .row_rules import RowRules
from .row_spacing import SpacedRows, Spacing, adopted, order_of, spaced
from .settings import Limits
from .sized_workings import SizedWorkings, gap_text
from .sketch import Sketch

if TYPE_CHECKING:
    from pathlib import Path

#: Of a time limit, for the layouts without gaps, if those with gaps are searched too.
_PACKED_SHARE = 0.4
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
            current = self._spacing.layout(current, "the current layout", reads_x=True)
        fill(self, current=current, move_costs=move_costs, stay=stay)
        read_from(self, *{path for x in lengths for path in files_of(x)})
        # Building the core's copy now reports overflow here, and keeps it out of solve's time.
        _ = self.native

    @cached_property
    def native(self) -> core.RowProblem:
        return self._in_core(self.move_costs)

    @cached_property
    def _searched(self) -> core.RowProblem:
        """The searches know no `stay`. For them, such a move costs more than any layout can."""
        if not self.stay or self.current is None:
            return self.native
        costs = np.zeros(len(self.lengths)) + (0 if self.move_costs is None else self.move_costs)
        way = 2 * (self.lengths + self.clearance).sum() + self.row_gap * self.rows
        way += 2 * np.abs(self._spacing.places(self.current)[1]).max()
        costs[list(self.stay)] = (
            2 * np.abs(self.flows.matrix, dtype=float).sum() * way + costs.sum() + 1
        )
        return self._in_core(costs)

    def _in_core(self, move_costs: Matrix | None) -> core.RowProblem:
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
        return list(zip(*(x.tolist() for x in self._spacing.places(layout)), strict=True))

    @cached_property
    def _spacing(self) -> Spacing:
        return Spacing(Rows(self.flows.names, self.rows), self.lengths, self.clearance, self.unit)

    @property
    def _today_has_gaps(self) -> bool:
        return self.current is not None and self.current.ndim == 2

    def _like_today(self, layout: Layout) -> Layout:
        """If today's layout has gaps, all layouts have its form, so that they can be compared."""
        if self._today_has_gaps and layout.ndim == 1:
            return spaced(layout, self._spacing.places(layout)[1])
        return layout

    def layout(self, given: Any, what: str) -> Layout:
        return self._like_today(self._spacing.layout(given, what, self._today_has_gaps))

    def published(self, layout: Layout) -> tuple[tuple[int, ...], ...]:
        return self._spacing.published(layout)

    def listed(self, layout: Layout) -> Any:
        published = self.published(layout)
        rows = list(map(list, published))
        return (
            {"rows": rows, "starts": published.starts}
            if isinstance(published, SpacedRows)
            else rows
        )

    def adopted(self, published: Any) -> Layout:
        return self._like_today(adopted(published))

    def has_gaps(self, layout: Layout) -> bool:
        return self._spacing.has_gaps(layout)

    def cost(self, layout: Layout) -> float:
        if self.has_gaps(layout):
            return self.native.cost_at(self._listed_places(layout))
        return self.native.cost(order_of(layout))

    def _spots(self, layout: Layout) -> tuple[Indices, Matrix]:
        """Each facility's row and centre."""
        rows, starts = self._spacing.places(layout)
        return rows, starts + self.lengths / 2

    def distances(self, layout: Layout, sources: Indices, targets: Indices) -> Matrix:
        across, along = (np.abs(x[sources] - x[targets]) for x in self._spots(layout))
        ways: Matrix = along + self.row_gap * across
        return ways

    def places(self, layout: Layout) -> dict[str, dict[str, float]]:
        starts, lengths = self._spacing.places(layout)[1].tolist(), self.lengths.tolist()
        return {
            # Rounded, so that 0.1 and 0.2 make 0.3.
            self.flows.names[x]: RowPlace(r, k, float(f"{starts[x]:.14g}"), lengths[x])._asdict()
            for r, row in enumerate(split(order_of(layout)), 1)
            for k, x in enumerate(row, 1)
        }

    def setting(self, layout: Layout) -> dict[str, Any]:
        rows = [[self.flows.names[x] for x in row] for row in split(order_of(layout))]
        return {"rows": rows, "clearance": self.clearance, "row_gap": self.row_gap}

    def _shifted(self, first: Layout, second: Layout, least: Matrix | float) -> Mask:
        (rows, centres), (other_rows, other_centres) = self._spots(first), self._spots(second)
        shifted: Mask = (rows != other_rows) | (np.abs(centres - other_centres) > least)
        return shifted

    @cached_property
    def _slack(self) -> float:
        return self._spacing.slack(self.current)

    def moved(self, first: Layout, second: Layout) -> Mask:
        return self._shifted(first, second, self._slack)

    def far_apart(self, first: Layout, second: Layout) -> Mask:
        return self._shifted(first, second, self.lengths / 2)

    def pinned(self) -> Collection[int]:
        return {*self.rules.bound(), *self.stay}

    def _faults(self, layout: Layout) -> Iterator[tuple[int, str]]:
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
        least = self.clearance - 2 * self._spacing.slack(layout)
        for left, right, gap in (x for x in self._spacing.gaps(layout) if x[2] < least):
            text = gap_text(self.flows.names[left], gap, self.clearance, self.unit)
            yield right, left, text

    def violations(self, layout: Layout) -> Iterator[str]:
        return (f"'{self.flows.names[x]}' {text}" for x, text in self._faults(layout))

    def concessions(self) -> list[str]:
        narrow = () if self.current is None else self._narrow_gaps(self.current)
        return [f"'{self.flows.names[x]}' {text}" for x, _, text in narrow]

    def at_fault(self, layout: Layout) -> Collection[int]:
        return {facility for facility, _ in self._faults(layout)}

    def notes(self) -> list[str]:
        free = "Only the way along the rows counts, as no row gap was given."
        return [*self.remarks, *[free] * (self.rows > 1 and not self.row_gap)]

    def input_files(self) -> tuple[Path, ...]:
        return super().input_files() + files_of(self)

    def start(self, given: Any) -> Layout:
        """Gaps are closed, unless they can be today's."""
        layout = self.layout(given, "the start")
        if not self._today_has_gaps or self.violation(layout):
            given = split(order_of(layout))
        return super().start(given)

    def search(self, start: Layout | None, limits: Limits) -> Outcome:
        return self._search(start, "best", limits)

    def search_briefly(self, start: Layout | None, limits: Limits) -> Outcome:
        return self._search(start, "brief", limits)

    def prove(self, start: Layout | None, limits: Limits) -> Outcome:
        return self._search(start, "proof", limits)

    def _search(self, start: Layout | None, aim: str, limits: Limits) -> Outcome:
        """First among the layouts without gaps. If it may pay to keep some of today's, then on."""
        is_priced = self.move_costs is not None and self.move_costs.any()
        keeps_gaps = self._today_has_gaps and (is_priced or bool(self.stay))
        order = None if start is None else order_of(start)
        found = self._searched.solve(
            order, aim, limits.share(_PACKED_SHARE) if keeps_gaps else limits
        )
        if keeps_gaps:
            found = self._with_gaps(found, aim == "brief", limits)
        elif self._today_has_gaps:
            layout = self._like_today(found.layout)
            found = found._replace(layout=layout, layouts=layout.ravel())
            # Closing the gaps of one row shortens every flow, so there a proof holds all the same.
            is_shortest = self.rows == 1 and self.flows.matrix.min() >= 0 and not self.concessions()
            if found.stop_reason == "lower_bound" and not is_shortest:
                found = found._replace(lower_bound=None, stop_reason="completed")
        if self.stay and (fault := self.violation(found.layout)):
            raise NoLayoutError(f"found no layout that keeps every rule: in the best, {fault}")
        return found

    def _with_gaps(self, packed: Outcome, is_brief: bool, limits: Limits) -> Outcome:
        is_stopped, began = packed.stop_reason == "interrupted", packed.run_seconds.item()
        own = replace(limits, time_limit=0, progress=None) if is_stopped else limits
        found = self._searched.relayout(packed.layout, is_brief, own)
        return found._replace(
            layout=found.layout.reshape(2, -1),
            run_seconds=began + found.run_seconds,
            searches=packed.searches + found.searches,
            trace=[(began + at, cost) for at, cost in found.trace],
            stop_reason="interrupted" if is_stopped else found.stop_reason,
        )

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
        if self.has_gaps(layout):
            yield layout
        else:
            yield from map(self._like_today, self._images(split(order_of(layout)), other))

    def _images(self, rows: tuple[tuple[int, ...], ...], other: Layout) -> Iterator[Layout]:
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
        if self.cost(current) <= self.cost(layout) and not self.violation(current):
            images.append(current)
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
        starts = np.array([self._spacing.places(layout)[1] for layout in layouts] or [np.zeros(1)])
        right = (starts + self.lengths).max() if layouts else self.lengths.sum()
        return Sketch(
            (
                np.array([min(starts.min(), 0), 0]),
                np.array([right, self._lanes[-1] + self._lanes[0]]),
            ),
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
            "stay": self.stay,
            "first": self.rules.first,
            "last": self.rules.last,
            "fixed": [(facility, *place) for facility, place in self.rules.fixed.items()],
        }

    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        rows, centres = self._spots(layout)
        return np.c_[centres, self._lanes[rows]], self._sides
