"""Rows as reports draw them. Lengths are always to scale, and depths are if they are known."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ...basics.checks import Layout, Points
from ...basics.units import length_text, with_unit
from ...model.formats import SPACED_ROW_FORMAT
from ...model.scene import MAX_INCHES, Scene, View, fitting_scale, sides_text
from .data import RowData

#: Rows whose gap is less than the first number of depths are drawn the second number apart.
_LEAST_PITCH, _USUAL_PITCH = 1.2, 2.0
#: The depth of a box whose real depth is unknown, and the room for flow lines over a row.
_DEPTH_INCHES, _ARCH_INCHES = 0.85, 1.0


class RowScene(Scene):
    data: RowData

    def __init__(self, data: RowData) -> None:
        super().__init__(data)
        self._has_depths = data.depths is not None
        depths = np.median(data.lengths) if data.depths is None else data.depths
        self._sides = np.column_stack(np.broadcast_arrays(data.lengths, depths))
        deepest = depths.max()
        is_roomy = self._has_depths and data.row_gap >= _LEAST_PITCH * deepest
        self._pitch = data.row_gap if is_roomy else _USUAL_PITCH * deepest
        self._row_centres = deepest / 2 + self._pitch * np.arange(data.rows)

    def view(self, layouts: Sequence[Layout]) -> View:
        data, guides = self.data, self._row_centres.tolist()
        starts = np.array([data.spacing.places(layout)[1] for layout in layouts])
        left, right = min(starts.min(), 0), (starts + data.lengths).max()
        depth = guides[-1] + guides[0]
        along = fitting_scale(right - left, data.lengths, 9 + 0.2 * len(data.lengths) / data.rows)
        across = along if self._has_depths else _DEPTH_INCHES / self._sides[0, 1]
        across = min(across, min(MAX_INCHES, 5 + 1.5 * data.rows) / depth)
        scale = np.array([across if self._has_depths else along, across])
        arch = _ARCH_INCHES / across
        caveats = [] if self._has_depths else ["Lengths are to scale, depths are not."]
        remarks, flow_remarks, gap = [], [], sides_text([data.row_gap], data.unit)
        if data.rows == 1:
            if self.is_directed:
                flow_remarks.append("Flows to the right are above, flows to the left below.")
        elif not data.row_gap:
            remarks.append("Only the way along the rows counts.")
        elif self._has_depths and math.isclose(self._pitch, data.row_gap):
            remarks.append(f"The rows are {gap} apart.")
        else:
            caveats.append(f"The rows count as {gap} apart.")
        has_lines_below = data.rows > 1 or self.is_directed
        return View(
            bounds=(np.array([left, 0]), np.array([right, depth])),
            low=np.array([left, -arch]),
            extent=np.array([right - left, depth + (2 * arch if has_lines_below else arch)]),
            scale=scale,
            box_inches=float(np.median(data.lengths) * scale[0]),
            least_named=0.07,
            arch=_ARCH_INCHES,
            lines_behind=True,
            guides=guides,
            rulers=(None, {y: f"Row {k}" for k, y in enumerate(guides, 1) if data.rows > 1}),
            unit=data.unit,
            caveats=caveats,
            remarks=remarks,
            flow_remarks=flow_remarks,
        )

    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        rows, centres = self.data.centres(layout)
        return np.c_[centres, self._row_centres[rows]], self._sides

    def captions(self, layout: Layout, *, is_brief: bool = False) -> list[str]:
        unit = self.data.unit
        if self._has_depths and not is_brief:
            return [sides_text(sides, unit) for sides in self._sides]
        # A length without a unit would be a lone number, which says nothing.
        texts = (length_text(x) if is_brief else sides_text([x], "") for x in self.data.lengths)
        return [with_unit(text, unit) if unit else "" for text in texts]

    def faulty(self, layout: Layout) -> Collection[int]:
        return {facility for facility, _ in self.data.faults(layout)}

    def notes(self) -> list[str]:
        notes = list(self.data.remarks)
        if self.data.rows > 1 and not self.data.row_gap:
            notes.append("Only the way along the rows counts, as no row gap was given.")
        return notes

    def to_json(self, most_numbers: int) -> dict[str, Any]:
        return {
            "kind": "rows",
            "lengths": self.data.lengths.tolist(),
            "depths": self._sides[:, 1].tolist(),
            "rowCentres": self._row_centres.tolist(),
            "clearance": self.data.clearance,
            "rowGap": self.data.row_gap,
            "tolerance": self.data.slack,
            "stay": self.data.stay,
            "first": self.data.rules.first,
            "last": self.data.rules.last,
            "fixed": [(facility, *place) for facility, place in self.data.rules.fixed.items()],
            "formatWithGaps": SPACED_ROW_FORMAT,
        }
