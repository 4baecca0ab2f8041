"""Where to draw each location, in units of one cell."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Indices, Mask, Matrix, Points
from ...basics.native import core, forced_simd
from ...model.floor_map import OUTSIDE, FloorMap
from ...model.scene import Scene, Sketch
from .data import CellData
from .floor import Floor, geometry_of


def sketch_of(floor: Floor) -> Sketch:
    floor_map, unit = geometry_of(floor).map, floor.unit
    if floor_map is None:
        centres, step = _centres(floor)
        bounds = centres.min(axis=0) - 0.5, centres.max(axis=0) + 0.5
        return Sketch(bounds, centres, floor.names, bool(step), unit, steps=(step or 1.0,) * 2)
    rows = [r for r, marks in enumerate(floor_map.rows) if marks.strip(OUTSIDE)]
    low, high = np.array([0, rows[0]]), np.array([len(floor_map.rows[0]) - 1, rows[-1]])
    centres = np.array(floor_map.locations(), dtype=np.float64)[:, ::-1]
    return Sketch(
        (low - 0.5, high + 0.5),
        centres,
        (),
        True,
        unit,
        steps=floor_map.cell_size,
    )


def surveyed_sketch(floor: Floor) -> Sketch | None:
    """With each location at its X and Y, however they crowd. `None` unless those all differ."""
    if (given := geometry_of(floor).given_points) is None:
        return None
    points = np.pad(given.astype(np.float64), ((0, 0), (0, 1)))[:, :2]
    if not (step := _spacing(points)):
        return None
    origin = points.min(axis=0)
    centres = (points - origin) / step
    bounds = np.full(2, -0.5), centres.max(axis=0) + 0.5
    return Sketch(bounds, centres, floor.names, True, floor.unit, steps=(step, step), origin=origin)


def _spacing(points: Points) -> float:
    """The side of the largest squares around the points that do not overlap."""
    if len(points) == 1:
        return 1.0
    from scipy.spatial import KDTree

    return float(np.min(KDTree(points).query(points, k=[2], p=np.inf)[0]))


def _centres(floor: Floor) -> tuple[Points, float]:
    """Centres at which unit squares do not overlap, and their real side; 0 if not to scale."""
    points = floor.coordinates - floor.coordinates.min(axis=0)
    if len(points) == 1:
        return points, 1.0
    spacing = _spacing(points)
    side = math.ceil(1.4 * math.sqrt(len(points)))
    roomy = spacing > 0 and np.prod(points.max(axis=0) / spacing + 1) <= 3 * side * side
    if geometry_of(floor).kind == "ring":
        return points / spacing, spacing * float(floor.distances[0, 1]) / math.dist(*points[:2])
    if geometry_of(floor).points is not None and roomy:
        return points / spacing, spacing
    # Locations that crowd one another are moved to the nearest cells of a coarse grid.
    grid = Floor.grid(min(side, 100), min(side, 100))
    assignment = "optimal" if len(points) <= 500 else "nearest"
    cells = core.assign(points, grid.coordinates, assignment, 0, forced_simd())
    return grid.coordinates[cells], 0.0


class CellScene(Scene):
    data: CellData

    def sketch(self, layouts: Sequence[Indices] = ()) -> Sketch:
        return self._sketch

    @cached_property
    def _sketch(self) -> Sketch:
        return sketch_of(self.data.floor)

    def surveyed(self) -> Scene:
        sketch = surveyed_sketch(self.data.floor)
        if sketch is None:
            return self
        other = CellScene(self.data)
        other._sketch = sketch
        return other

    def boxes(self, layout: Indices) -> tuple[Points, Points]:
        return self._sketch.slots[layout], np.ones((len(layout), 2))

    def traffic(
        self, layout: Indices, sources: Indices, targets: Indices, loads: Matrix
    ) -> Matrix | None:
        floor_map = self.floor_map()
        if floor_map is None or floor_map.distance != "walk":
            return None
        return floor_map.traffic(np.column_stack([layout[sources], layout[targets]]), loads)

    def portable(self, most: int) -> dict[str, Any] | None:
        floor = portable_floor(
            self.data.floor,
            self.data.counted_flows(),
            self.data.placement_costs,
            self.data.allowed,
            most,
        )
        own = {
            "kind": "cells",
            "slots": self._sketch.slots.tolist(),
            "pins": list(self.data.pins.items()),
        }
        return floor and floor | own

    def floor_map(self) -> FloorMap | None:
        return geometry_of(self.data.floor).map


#: Up to this, the script's numbers hold every integer.
_EXACT = 2.0**53


def portable_floor(
    floor: Floor, flows: Matrix, placement_costs: Matrix | None, allowed: Mask | None, most: int
) -> dict[str, Any] | None:
    """`None` if it takes more than so many numbers, or if whole costs would not stay exact."""
    floor_map, table = geometry_of(floor).map, floor.distances
    has_loops = bool(flows.diagonal().any() and table.diagonal().any())
    rules = {} if allowed is None else {k: row for k, row in enumerate(allowed) if not row.all()}
    rows = len(floor) * (floor_map is None) + len(flows) * (
        has_loops or placement_costs is not None
    )
    if (rows + len(rules) / 4) * len(floor) > most:
        return None
    costs = None if placement_costs is None else placement_costs.astype(np.float64)
    if has_loops:
        loops = np.outer(flows.diagonal().astype(np.float64), table.diagonal())
        costs = loops if costs is None else costs + loops
    highest = np.abs(flows, dtype=np.float64).sum() * float(max(table.max(), -table.min()))
    highest += 0 if costs is None else np.abs(costs).max(axis=1).sum()
    if highest > _EXACT and flows.dtype.kind == table.dtype.kind == "i":
        return None
    drawn = floor_map and {
        "rows": floor_map.rows,
        "steps": floor_map.cell_size,
        "distance": floor_map.distance,
    }
    return {
        "locations": floor.names,
        "map": drawn,
        "distances": None if floor_map else table.tolist(),
        "siteCosts": None if costs is None else costs.tolist(),
        "allowed": {k: "".join(map(str, row.astype(int).tolist())) for k, row in rules.items()},
    }
