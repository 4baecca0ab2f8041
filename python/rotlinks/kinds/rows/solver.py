"""The searches for a layout in rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Layout, Mask
from ...basics.errors import InputError, NoLayoutError
from ...basics.native import core
from ...basics.outcome import Outcome
from ...model.options import Brief, Exact, Links, Method
from ...model.settings import Limits
from ...model.solver import Solver
from .data import RowData
from .layouts import joined, split
from .spacing import order_of

#: The share of a time limit that goes to layouts without gaps, if both forms are searched.
_GAPLESS_SHARE = 0.4


class RowSolver(Solver):
    data: RowData

    def evaluation_seconds(self) -> float:
        return 3e-5 * self.data.rows + 1e-9 * len(self.data.lengths) ** 2

    @cached_property
    def _native(self) -> core.RowProblem:
        """The core's copy to search. It enforces `stay` by a move cost above any layout's cost."""
        data = self.data
        if not data.stay or data.current is None:
            return data.native
        costs = np.zeros(len(data.lengths)) + (0 if data.move_costs is None else data.move_costs)
        longest = 2 * (data.lengths + data.clearance).sum() + data.row_gap * data.rows
        longest += 2 * np.abs(data.spacing.places(data.current)[1]).max()
        total_flow = np.abs(data.flows.matrix, dtype=float).sum()
        costs[list(data.stay)] = 2 * total_flow * longest + costs.sum() + 1
        return data.to_core(costs)

    def check_method(self, method: Method, start: Links | None) -> None:
        most, rows, count = core.MAX_PROVEN_IN_A_ROW, self.data.rows, len(self.data.lengths)
        if isinstance(method, Exact) and (rows > 1 or count > most):
            raise InputError(
                f"the method exact needs one row of at most {most} facilities, and this problem "
                f"has {f'{rows} rows' if rows > 1 else count}; use the default"
            )
        super().check_method(None if isinstance(method, Exact) else method, start)

    def checked_start(self, given: Any) -> Layout:
        """A start keeps its gaps only if it is valid and the current layout has gaps too."""
        layout = self.data.layout(given, "the start")
        if not self.data.current_has_gaps or self.data.violation(layout):
            given = split(order_of(layout))
        return super().checked_start(given)

    def search(self, method: Method, start: Layout | None, limits: Limits) -> Outcome:
        """Searches the layouts without gaps, and then those that keep some of the current gaps."""
        data = self.data
        aim = "proof" if method == Exact() else "brief" if method == Brief() else "best"
        has_move_costs = data.move_costs is not None and data.move_costs.any()
        keeps_gaps = data.current_has_gaps and (has_move_costs or bool(data.stay))
        order = None if start is None else order_of(start)
        found = self._native.solve(
            order, aim, limits.share(_GAPLESS_SHARE) if keeps_gaps else limits
        )
        if keeps_gaps:
            found = self._with_gaps(found, aim == "brief", limits)
        elif data.current_has_gaps:
            layout = data.in_current_form(found.layout)
            found = found._replace(layout=layout, layouts=layout.ravel())
            # Closing the gaps of a single row shortens every flow, so there a proof still holds.
            is_shortest = data.rows == 1 and data.flows.matrix.min() >= 0 and not data.tolerated()
            if found.stop_reason == "lower_bound" and not is_shortest:
                found = found._replace(lower_bound=None, stop_reason="completed")
        if data.stay and (fault := data.violation(found.layout)):
            raise NoLayoutError(f"found no layout that keeps every rule: in the best, {fault}")
        return found

    def _with_gaps(self, gapless: Outcome, is_brief: bool, limits: Limits) -> Outcome:
        """Goes on from the best layout without gaps to layouts that keep current gaps."""
        is_stopped, began = gapless.stop_reason == "interrupted", gapless.run_seconds.item()
        remaining = replace(limits, time_limit=0, progress=None) if is_stopped else limits
        found = self._native.relayout(gapless.layout, is_brief, remaining)
        return found._replace(
            layout=found.layout.reshape(2, -1),
            run_seconds=began + found.run_seconds,
            searches=gapless.searches + found.searches,
            trace=[(began + at, cost) for at, cost in found.trace],
            stop_reason="interrupted" if is_stopped else found.stop_reason,
        )

    def methods_for_alternatives(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        return [(Brief(), 40 + 15 * count)]

    def far_apart(self, first: Layout, second: Layout) -> Mask:
        return self.data.shifted(first, second, self.data.lengths / 2)

    def images(self, layout: Layout, other: Layout) -> Iterator[Layout]:
        if self.data.spacing.has_gaps(layout):
            yield layout
            return
        rows = split(order_of(layout))
        for image in (rows, tuple(row[::-1] for row in rows)):
            orders: list[Sequence[Sequence[int]]] = [image]
            if self.data.rows > 1:
                # Only the rows that are in use need to be reversed.
                used = max(r for r, row in enumerate(image) if row) + 1
                orders += [image[:used][::-1] + image[used:], self._rows_like(image, other)]
            yield from (self.data.in_current_form(joined(order)) for order in orders)

    def _rows_like(self, rows: Sequence[Sequence[int]], other: Layout) -> list[Sequence[int]]:
        """Reorders the rows greedily, so that each shares the most with the other layout's row."""
        (ours, centres), (theirs, other_centres) = map(self.data.centres, (joined(rows), other))
        shared = np.zeros((len(rows), len(rows)))
        np.add.at(shared, (ours, theirs), 1 + len(ours) * np.isclose(centres, other_centres))
        found = list(rows)
        for _ in rows:
            row, place = divmod(int(shared.argmax()), len(rows))
            found[place], shared[row], shared[:, place] = rows[row], -1, -1
        return found

    def with_fewest_moves(self, layout: Layout, current: Layout, seconds: float | None) -> Layout:
        data = self.data
        images, _ = self.equally_cheap_images(layout, current)
        if data.cost(current) <= data.cost(layout) and not data.violation(current):
            images.append(current)
        return min([layout, *images], key=lambda x: data.moved(x, current).sum())
