"""A `RowProblem` as the values of a saved plan."""

from __future__ import annotations

from typing import Any

from ...basics import checks
from ...basics.checks import Layout
from ...model.codec import Codec, text_list
from ...model.formats import ROW_FORMAT, SPACED_ROW_FORMAT
from ...model.sizes import checked_length, checked_unit
from .data import RowData
from .layouts import split
from .lengths import Length
from .spacing import SpacedRows, order_of


class RowCodec(Codec):
    kind, format = "rows", ROW_FORMAT
    data: RowData

    def layout_format(self, layout: Layout) -> str:
        return SPACED_ROW_FORMAT if self.data.spacing.has_gaps(layout) else ROW_FORMAT

    def floor_summary(self, layout: Layout) -> dict[str, Any]:
        rows = [self._names(row) for row in split(order_of(layout))]
        return {"rows": rows, "clearance": self.data.clearance, "row_gap": self.data.row_gap}

    def _names(self, facilities: tuple[int, ...]) -> list[str]:
        return [self.data.flows.names[facility] for facility in facilities]

    def own_values(self) -> dict[str, Any]:
        data, rules, current = self.data, self.data.rules, None
        if data.current is not None:
            current = {"rows": self.floor_summary(data.current)["rows"]}
            if data.current_has_gaps:
                _, starts = data.spacing.places(data.current)
                current["x"] = self.by_name(enumerate(starts.tolist()))
        depths = None if data.depths is None else self.by_name(enumerate(data.depths.tolist()))
        return {
            "lengths": self.by_name(enumerate(data.lengths.tolist())),
            "depths": depths,
            "rows": data.rows,
            "clearance": data.clearance,
            "row_gap": data.row_gap,
            "fixed": self.by_name((k, [row + 1, at + 1]) for k, (row, at) in rules.fixed.items()),
            "first": self._names(rules.first),
            "last": self._names(rules.last),
            "stay": self._names(data.stay),
            "current": current,
        }

    @staticmethod
    def own_arguments(values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        lengths, depths, stored = map(values.pop, ("lengths", "depths", "current"))
        unit, current = checked_unit(values.pop("length_unit")), stored and stored["rows"]
        if stored and "x" in stored:
            current = SpacedRows(current)
            current.starts = tuple(checks.real_number(stored["x"][name], "x") for name in names)
        return {
            "lengths": [
                Length(lengths[name], unit, depths and checked_length(depths[name], "a depth"))
                for name in names
            ],
            "current": current,
            **{key: text_list(values.pop(key)) for key in ("first", "last", "stay")},
            **{key: values.pop(key) for key in ("rows", "clearance", "row_gap", "fixed")},
        }
