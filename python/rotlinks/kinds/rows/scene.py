"""Rows and their facilities, as reports draw them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Layout, Matrix, Points
from ...model.scene import Scene, Sketch
from .data import RowData

#: Rows are drawn at least so many depths apart; or, if their gap is less, so many.
_LEAST_PITCH, _USUAL_PITCH = 1.2, 2.0


class RowScene(Scene):
    data: RowData

    def at_fault(self, layout: Layout) -> Collection[int]:
        return {facility for facility, _ in self.data.faults(layout)}

    def notes(self) -> list[str]:
        free = "Only the way along the rows counts, as no row gap was given."
        return [*self.data.remarks, *[free] * (self.data.rows > 1 and not self.data.row_gap)]

    @cached_property
    def _sides(self) -> Points:
        """As they are drawn."""
        usual = np.full(len(self.data.lengths), np.median(self.data.lengths))
        return np.column_stack(
            [self.data.lengths, usual if self.data.depths is None else self.data.depths]
        )

    @cached_property
    def _lanes(self) -> Matrix:
        depth = self._sides[:, 1].max()
        is_roomy = self.data.depths is not None and self.data.row_gap >= _LEAST_PITCH * depth
        pitch = self.data.row_gap if is_roomy else _USUAL_PITCH * depth
        lanes: Matrix = depth / 2 + pitch * np.arange(self.data.rows)
        return lanes

    def sketch(self, layouts: Sequence[Layout] = ()) -> Sketch:
        starts = np.array(
            [self.data.spacing.places(layout)[1] for layout in layouts] or [np.zeros(1)]
        )
        right = (starts + self.data.lengths).max() if layouts else self.data.lengths.sum()
        return Sketch(
            (
                np.array([min(starts.min(), 0), 0]),
                np.array([right, self._lanes[-1] + self._lanes[0]]),
            ),
            np.zeros((0, 2)),
            (),
            self.data.depths is not None,
            self.data.unit,
            lanes=tuple(self._lanes.tolist()),
            lane_gap=self.data.row_gap,
        )

    def portable(self, most: int) -> dict[str, Any]:
        return {
            "kind": "rows",
            "lengths": self.data.lengths.tolist(),
            "depths": self._sides[:, 1].tolist(),
            "lanes": self._lanes.tolist(),
            "clearance": self.data.clearance,
            "rowGap": self.data.row_gap,
            "slack": self.data.slack,
            "stay": self.data.stay,
            "first": self.data.rules.first,
            "last": self.data.rules.last,
            "fixed": [(facility, *place) for facility, place in self.data.rules.fixed.items()],
        }

    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        rows, centres = self.data.centres(layout)
        return np.c_[centres, self._lanes[rows]], self._sides
