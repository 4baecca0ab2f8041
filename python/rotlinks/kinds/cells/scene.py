"""Equal locations as reports draw them. A drawing unit is the side of one location."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Indices, Matrix, Points
from ...basics.names import cell_address, column_letters
from ...basics.units import with_unit
from ...model.floor_map import AISLE, BLOCKED, OUTSIDE, FloorMap
from ...model.scene import AISLE_GREY, MAX_INCHES, WALL_GREY, Area, Scene, View
from .data import CellData
from .floor import geometry_of
from .slots import Slots, slots_of


class CellScene(Scene):
    data: CellData
    has_slots = True

    def __init__(self, data: CellData, keeps_coordinates: bool = False) -> None:
        super().__init__(data)
        self._map, self._keeps_coordinates = geometry_of(data.floor).map, keeps_coordinates
        self.grid = self._map.rows if self._map else ()

    @cached_property
    def _slots(self) -> Slots:
        return slots_of(self.data.floor, self._keeps_coordinates)

    def view(self, layouts: Sequence[Indices]) -> View:
        floor_map, (centres, lengths, origin) = self._map, self._slots
        corners = centres
        if floor_map:
            rows = [r for r, marks in enumerate(floor_map.rows) if marks.strip(OUTSIDE)]
            corners = np.array([[0, rows[0]], [len(floor_map.rows[0]) - 1, rows[-1]]])
        low, high = corners.min(axis=0) - 0.5, corners.max(axis=0) + 0.5
        # Longer names get wider cells. Then a small floor is enlarged, and a huge one is shrunk.
        aspect = float(np.clip(lengths[1] / lengths[0], 0.6, 1.6)) if lengths else 1.0
        width = np.clip(0.45 + 0.035 * max(map(len, self.data.flows.names)), 0.6, 1.25)
        scale = width / min(aspect, 1) ** 0.5 * np.array([1, aspect])
        scale *= np.clip(4.5 / (scale * (high - low)).max(), 1, 1.5)
        scale *= min(1, MAX_INCHES / (scale * (high - low)).max())
        view = View(
            bounds=(low, high),
            low=low,
            extent=high - low,
            scale=scale,
            box_inches=float(scale.min()),
            least_named=0.3 / min(aspect, 1),
            gap=0.12,
            slots=centres,
            slot_labels=() if floor_map else self.data.floor.names,
            rulers=({}, {}),
            lengths=lengths or (1.0, 1.0),
            unit=self.data.unit if lengths else "",
            origin=origin,
            caveats=[] if lengths else ["Positions are schematic."],
        )
        return _with_map(view, floor_map) if floor_map else view

    def boxes(self, layout: Indices) -> tuple[Points, Points]:
        return self._slots.centres[layout], np.ones((len(layout), 2))

    def traffic(
        self, layout: Indices, sources: Indices, targets: Indices, loads: Matrix
    ) -> Matrix | None:
        if self._map is None or self._map.distance != "walk":
            return None
        steps = self._map.traffic(np.column_stack([layout[sources], layout[targets]]), loads)
        rows, ends = self.grid, steps[:, :4].astype(int).tolist()
        return np.column_stack([steps, [rows[y][x] == rows[v][u] == AISLE for x, y, u, v in ends]])

    def point_text(self, x: float, y: float) -> str:
        return cell_address(round(y), round(x))

    def for_cad(self) -> Scene:
        return CellScene(self.data, keeps_coordinates=True)

    def to_json(self, most_numbers: int) -> dict[str, Any] | None:
        data, floor_map = self.data, self._map
        flows, distances, costs = data.counted_flows(), data.floor.distances, data.placement_costs
        has_loops = bool(flows.diagonal().any() and distances.diagonal().any())
        allowed = () if data.allowed is None else data.allowed.astype(int)
        restricted = {k: row for k, row in enumerate(allowed) if not row.all()}
        # Each of these rows has a number for every location. Four digits count as one number.
        rows = len(restricted) / 4 + (0 if floor_map else len(distances))
        rows += len(flows) if has_loops or costs is not None else 0
        if rows * len(distances) > most_numbers:
            return None
        if has_loops:
            # A facility's flow to itself costs an amount that depends on its location alone.
            loops = np.outer(flows.diagonal().astype(np.float64), distances.diagonal())
            costs = loops if costs is None else costs + loops
        most = np.abs(flows, dtype=float).sum() * float(max(distances.max(), -distances.min()))
        most += 0 if costs is None else np.abs(costs, dtype=float).max(axis=1).sum()
        # JavaScript's numbers hold whole costs exactly only up to 2⁵³.
        if most > 2.0**53 and flows.dtype.kind == distances.dtype.kind == "i":
            return None
        return {
            "kind": "cells",
            "locations": data.floor.names,
            "slots": self._slots.centres.tolist(),
            "map": floor_map and _map_json(floor_map),
            "distances": None if floor_map else distances.tolist(),
            "placementCosts": None if costs is None else costs.tolist(),
            "pins": list(data.pins.items()),
            "allowed": {k: "".join(map(str, row.tolist())) for k, row in restricted.items()},
        }


def _map_json(floor_map: FloorMap) -> dict[str, Any]:
    return {"rows": floor_map.rows, "cellSize": floor_map.cell_size, "distance": floor_map.distance}


def _with_map(view: View, floor_map: FloorMap) -> View:
    """Adds the walls, the aisles, and rulers that name the cells as a spreadsheet does."""
    columns, rows = (range(*map(math.ceil, ends)) for ends in zip(*view.bounds, strict=True))
    size = with_unit(" × ".join(f"{side:,g}" for side in view.lengths), view.unit)
    return replace(
        view,
        lines_behind=floor_map.distance == "walk" and AISLE in "".join(floor_map.rows),
        has_walls=True,
        areas=[
            Area("aisle", AISLE_GREY, _rectangles(floor_map, AISLE), is_solid=False),
            Area("wall", WALL_GREY, _rectangles(floor_map, BLOCKED), is_solid=True),
        ],
        rulers=({x: column_letters(x) for x in columns}, {y: str(y + 1) for y in rows}),
        remarks=[f"A cell is {size}."] if view.unit or view.lengths != (1, 1) else [],
    )


def _rectangles(floor_map: FloorMap, mark: str) -> Matrix:
    """The cells with this mark, joined along their rows."""
    found = [
        (run.start() - 0.5, r - 0.5, len(run[0]), 1)
        for r, row in enumerate(floor_map.rows)
        for run in re.finditer(f"{re.escape(mark)}+", row)
    ]
    return np.reshape(found, (-1, 4))
