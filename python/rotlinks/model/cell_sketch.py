"""Where to draw each location, in units of one cell."""

from __future__ import annotations

import math

import numpy as np

from ..basics.checks import Points
from ..basics.native import core, forced_simd
from .floor import Floor, shape_of, unit_of
from .floor_map import OUTSIDE
from .sketch import Sketch


def sketch_of(floor: Floor) -> Sketch:
    floor_map, unit = shape_of(floor).map, unit_of(floor)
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
    if (given := shape_of(floor).given_points) is None:
        return None
    points = np.pad(given.astype(np.float64), ((0, 0), (0, 1)))[:, :2]
    if not (step := _spacing(points)):
        return None
    origin = points.min(axis=0)
    centres = (points - origin) / step
    bounds = np.full(2, -0.5), centres.max(axis=0) + 0.5
    return Sketch(
        bounds, centres, floor.names, True, unit_of(floor), steps=(step, step), origin=origin
    )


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
    if shape_of(floor).kind == "ring":
        return points / spacing, spacing * float(floor.distances[0, 1]) / math.dist(*points[:2])
    if shape_of(floor).points is not None and roomy:
        return points / spacing, spacing
    # Locations that crowd one another are moved to the nearest cells of a coarse grid.
    grid = Floor.grid(min(side, 100), min(side, 100))
    assignment = "optimal" if len(points) <= 500 else "nearest"
    cells = core.assign(points, grid.coordinates, assignment, 0, forced_simd())
    return grid.coordinates[cells], 0.0
