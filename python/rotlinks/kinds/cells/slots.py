"""Where to draw each location of a floor, as unit squares that do not overlap."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...basics.checks import Points
from ...basics.native import core, forced_simd
from .floor import Floor, geometry_of


class Slots(NamedTuple):
    centres: Points
    #: The real width and depth of a square; `None` if the positions are only schematic.
    lengths: tuple[float, float] | None
    #: The real coordinates of the point (0, 0), if they are to be kept.
    origin: Points | None = None


def slots_of(floor: Floor, keeps_coordinates: bool) -> Slots:
    """With `keeps_coordinates`, given points that all differ stay in place even if they crowd."""
    geometry = geometry_of(floor)
    if geometry.map is not None:
        return Slots(np.array(geometry.map.locations(), float)[:, ::-1], geometry.map.cell_size)
    if keeps_coordinates and geometry.given_points is not None:
        points = np.pad(geometry.given_points.astype(np.float64), ((0, 0), (0, 1)))[:, :2]
        if spacing := _spacing(points):
            origin = points.min(axis=0)
            return Slots((points - origin) / spacing, (spacing, spacing), origin)
    points = floor.coordinates - floor.coordinates.min(axis=0)
    spacing, side = _spacing(points), math.ceil(1.4 * math.sqrt(len(points)))
    is_roomy = spacing > 0 and np.prod(points.max(axis=0) / spacing + 1) <= 3 * side * side
    if geometry.kind == "ring" and len(points) > 1:
        length = spacing * float(floor.distances[0, 1]) / math.dist(*points[:2])
        return Slots(points / spacing, (length, length))
    if len(points) == 1 or (geometry.points is not None and is_roomy):
        return Slots(points / spacing, (spacing, spacing))
    # Locations that crowd one another are moved to the nearest cells of a coarse grid.
    grid = Floor.grid(min(side, 100), min(side, 100)).coordinates
    assignment = "optimal" if len(points) <= 500 else "nearest"
    return Slots(grid[core.assign(points, grid, assignment, 0, forced_simd())], None)


def _spacing(points: Points) -> float:
    """The side of the largest squares around the points that do not overlap."""
    if len(points) == 1:
        return 1.0
    from scipy.spatial import KDTree

    return float(np.min(KDTree(points).query(points, k=[2], p=np.inf)[0]))
