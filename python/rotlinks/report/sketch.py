"""Where to draw each location, in units of one cell."""

from __future__ import annotations

import math

import numpy as np

from .._checks import Points
from .._floor import Floor
from .._pieces import assign


def cell_centres(floor: Floor) -> tuple[Points, bool]:
    """Centres at which unit squares do not overlap, and whether they are to scale."""
    if floor._map is not None:
        return np.array(floor._map.locations(), dtype=np.float64)[:, ::-1], True
    points = floor.coordinates - floor.coordinates.min(axis=0)
    if len(points) == 1:
        return points, True
    from scipy.spatial import KDTree

    spacing = float(np.min(KDTree(points).query(points, k=[2], p=np.inf)[0]))
    side = math.ceil(1.4 * math.sqrt(len(points)))
    roomy = spacing > 0 and np.prod(points.max(axis=0) / spacing + 1) <= 3 * side * side
    if floor._kind == "ring" or (floor._points is not None and roomy):
        return points / spacing, True
    # Locations that crowd one another are moved to the nearest cells of a coarse grid.
    grid = Floor.grid(min(side, 100), min(side, 100))
    cells = assign(points, grid, "optimal" if len(points) <= 500 else "nearest")
    return grid.coordinates[cells], False
