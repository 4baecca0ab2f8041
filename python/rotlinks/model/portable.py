"""Each kind's cost and constraints as plain data, from which the report's script prices a layout.

`report/web/types.d.ts` has the same keys.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..basics.checks import Mask, Matrix
from .floor import Floor, shape_of
from .rectangles import Rectangle
from .sizes import Area, Shape, Size, size_text

#: Up to this, the script's numbers hold every integer.
_EXACT = 2.0**53


def portable_floor(
    floor: Floor, flows: Matrix, placement_costs: Matrix | None, allowed: Mask | None, most: int
) -> dict[str, Any] | None:
    """`None` if it takes more than so many numbers, or if whole costs would not stay exact."""
    floor_map, table = shape_of(floor).map, floor.distances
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


def portable_shape(shape: Shape, size: Size | None, unit: str) -> dict[str, Any]:
    if isinstance(shape, Rectangle) or size is None:
        return {"fixed": list(shape)}
    if isinstance(shape, Area):
        return {"area": shape.area, "leastSide": shape.least_side, "text": size_text(size, unit)}
    return {"sides": shape[:2], "turns": shape.turns, "text": size_text(size, unit)}
