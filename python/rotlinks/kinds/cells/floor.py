"""The locations, and the distances between them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...basics import checks, limits
from ...basics.checks import Mask, Matrix, Points, is_frame
from ...basics.errors import InputError
from ...basics.frozen import Frozen, fill, replaced
from ...basics.names import cell_address, checked_names
from ...basics.native import core
from ...basics.units import unit_named
from ...model.floor_map import FloorMap, cell_dimensions
from ...model.settings import ShareDone
from .geometry import Geometry

if TYPE_CHECKING:
    from pathlib import Path

    CellSize = float | tuple[float, float]


class Floor(Frozen):
    """The locations where facilities can stand, and the distances between them.

    Make one with `grid`, `row`, `ring` or a `from_` method. It is immutable, and `len(floor)` is
    its number of locations.

    Attributes:
        names: The locations' names. Cells of a grid or a map are named as in a spreadsheet
            (B1 is the second cell of the first row); other locations are "1", "2" and so on.
        distances: `distances[a, b]` is the distance from location `a` to location `b`.
        unit: The unit of the distances, such as "m"; empty if it is not known.
        files: The file that the floor was read from. `Result.save` does not overwrite it.
    """

    _labels = ("unit",)

    names: tuple[str, ...]
    distances: Matrix
    unit: str
    files: tuple[Path, ...] = ()
    _geometry: Geometry

    def __init__(self) -> None:
        raise TypeError("make a floor with Floor.grid, .row, .ring or a .from_ method")

    @classmethod
    def grid(
        cls, rows: int, columns: int, *, cell_size: CellSize = 1, distance: str = "rectilinear"
    ) -> Floor:
        """Returns a rectangle of cells, numbered row by row.

        Args:
            rows: The number of rows.
            columns: The number of columns.
            cell_size: One length, or (width, depth).
            distance: "rectilinear" or "euclidean", between the cells' centres.

        Raises:
            InputError: For a bad argument, or too many cells.
        """
        rows = checks.whole_number(rows, "the number of rows", 1)
        columns = checks.whole_number(columns, "the number of columns", 1)
        limits.check_size(rows * columns, "locations")
        return floor_of_map(
            FloorMap(("." * columns,) * rows, {}, cell_dimensions(cell_size), distance)
        )

    @classmethod
    def row(cls, n: int, *, cell_size: CellSize = 1) -> Floor:
        """Returns a line of `n` cells. It is short for `grid(1, n, cell_size=cell_size)`."""
        return cls.grid(1, n, cell_size=cell_size)

    @classmethod
    def ring(cls, n: int, *, cell_size: float = 1) -> Floor:
        """Returns a circle of cells, in which distance is measured the shorter way round.

        Args:
            n: The number of cells.
            cell_size: The distance between two neighbours.

        Raises:
            InputError: For a bad argument, or too many cells.
        """
        n = checks.whole_number(n, "the number of locations", 1)
        limits.check_size(n, "locations")
        steps = np.minimum(np.arange(n), n - np.arange(n))
        lengths = checks.as_integers(steps * cell_dimensions(cell_size)[0])
        # Each row of the matrix is the row before it, rotated by one place.
        distances = np.lib.stride_tricks.sliding_window_view(np.tile(lengths, 2), n)[:0:-1].copy()
        angles = 2 * np.pi * np.arange(n) / n
        return _floor("ring", distances, points=np.column_stack([np.sin(angles), -np.cos(angles)]))

    @classmethod
    def from_points(cls, xy: Any, p: float = 1, *, names: Iterable[object] | None = None) -> Floor:
        """Returns a floor with a location at each point.

        Args:
            xy: One row of coordinates for each point, in any number of dimensions. A DataFrame may
                also have a column of names.
            p: The order of the Minkowski distance: 1 is rectilinear, 2 is Euclidean, and `math.inf`
                is the largest difference along any axis.
            names: The locations' names. By default the DataFrame's, or "1", "2" and so on.

        Raises:
            InputError: If a coordinate is not a finite number, `p` is below 1, or the names repeat
                or do not fit.
        """
        if p != math.inf:
            p = checks.real_number(p, "p", 1)
        if is_frame(xy):
            from ...model.frames import points_of_frame

            xy, labels = points_of_frame(xy)
            names = labels if names is None else names
        if isinstance(xy, list | tuple | np.ndarray) and all(map(np.isscalar, xy)):
            xy = [[x] for x in xy]
        points = checks.matrix(xy, "points")
        plane = None
        if points.shape[1] <= 2:
            plane = np.zeros((len(points), 2))
            plane[:, : points.shape[1]] = points
        floor = _floor("points", _minkowski(points, p), names, plane)
        fill(geometry_of(floor), given_points=points, order=p)
        return floor

    @classmethod
    def from_distances(cls, d: Any, *, names: Iterable[object] | None = None) -> Floor:
        """Returns a floor with the given distances.

        Args:
            d: A square matrix, which need not be symmetric. A DataFrame is matched by label. A
                sparse matrix must store the distance of every pair.
            names: The locations' names. By default the DataFrame's, or "1", "2" and so on.

        Raises:
            InputError: If the matrix is not square, finite and complete, or the names repeat or do
                not fit.
        """
        _check_no_pair_is_absent(d)
        if is_frame(d):
            from ...model.frames import distances_of_frame

            d, labels = distances_of_frame(d)
            names = labels if names is None else names
        return _floor("distance table", checks.matrix(d, "distances", square=True), names)

    @classmethod
    def from_map(
        cls,
        text: str,
        *,
        cell_size: CellSize | None = None,
        distance: str | None = None,
        progress: ShareDone | None = None,
    ) -> Floor:
        """Returns the floor that a text drawing shows.

        Args:
            text: The drawing. `.` is a usable cell, `#` is blocked, `=` is an aisle, and a name
                reserves its cell for the facility of that name.
            cell_size: One length, or (width, depth). By default, what a line of the text such as
                "cell: 6 m" says, or 1.
            distance: "rectilinear", "euclidean" or "walk". A walk follows the aisles if there are
                any, and otherwise goes round the blocked cells. The default is "walk" if the map
                has aisles or blocked cells, and otherwise "rectilinear".
            progress: A function that is called with the share of the walks measured so far.

        Raises:
            InputError: If the drawing cannot be read, or a walk cannot reach some cell.
        """
        from ...model.map_text import parse_map

        if not isinstance(text, str):
            raise InputError(f"a map must be text, not {type(text).__name__}; see read_floor")
        return floor_of_map(parse_map(text, cell_size, distance), progress)

    @cached_property
    def coordinates(self) -> Points:
        """An (x, y) for each location, estimated if the floor was given only by its distances."""
        if self._geometry.points is not None:
            return self._geometry.points
        distances = self.distances.astype(np.float64, copy=False)
        points = core.embed(distances)
        span = np.ptp(points, axis=0).max()
        longest = max(distances.max(), -distances.min())
        points = points * (longest / span if span > 0 else 0.0)
        points.flags.writeable = False
        return points

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Floor: {self._geometry.kind}, {len(self)} locations>"


def geometry_of(floor: Floor) -> Geometry:
    return floor._geometry  # noqa: SLF001 - kept off the public class


def floor_of_map(floor_map: FloorMap, progress: ShareDone | None = None) -> Floor:
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of the share done, not {progress!r}")
    cells = floor_map.locations()
    limits.check_size(len(cells), "locations")
    names = [floor_map.labels.get(cell, cell_address(*cell)) for cell in cells]
    points = np.array(cells, dtype=np.float64)[:, ::-1] * floor_map.cell_size
    if floor_map.distance == "walk":
        distances = floor_map.walking_distances(progress)
    else:
        order = 1 if floor_map.distance == "rectilinear" else 2
        distances = _minkowski(checks.as_integers(points), order)
    rows, columns = len(floor_map.rows), len(floor_map.rows[0])
    is_grid = len(cells) == rows * columns and not floor_map.labels
    kind = f"{rows}x{columns} grid" if is_grid else "map"
    floor = _floor(kind, distances, names, np.ascontiguousarray(points), floor_map)
    return fill(floor, unit=unit_named(floor_map.unit) or floor_map.unit)


def ring_step(ring: Floor) -> float:
    """The distance between two neighbours on a ring."""
    step: float = ring.distances[0, 1].item() if len(ring) > 1 else 1
    return step


def floor_with_missing(floor: Floor, missing: Mask) -> Floor:
    """Marks the distances that a table did not give. `Problem` checks that no flow needs one."""
    return replaced(floor, _geometry=replaced(geometry_of(floor), missing=missing))


def _check_no_pair_is_absent(distances: Any) -> None:
    """Refuses a graph, or an incomplete sparse matrix, whose absent distances would count as 0."""
    advice = "for the distances along a graph's edges, pass scipy.sparse.csgraph.shortest_path"
    if hasattr(distances, "edges") and hasattr(distances, "nodes"):
        raise InputError(f"a graph is no floor; {advice}(networkx.to_scipy_sparse_array(graph))")
    if hasattr(distances, "tocoo") and distances.ndim == 2:
        entries, count = distances.tocoo(copy=True), distances.shape[0]
        entries.sum_duplicates()
        if (absent := count * (count - 1) - np.count_nonzero(entries.row != entries.col)) > 0:
            raise InputError(
                f"the floor is a sparse matrix that lacks {absent:,} of its distances; "
                f"{advice}(matrix, directed=False), or matrix.toarray() if they really are 0"
            )


def _floor(
    kind: str,
    distances: Matrix,
    names: Iterable[object] | None = None,
    points: Points | None = None,
    floor_map: FloorMap | None = None,
) -> Floor:
    names = checked_names(names, len(distances), "location")
    geometry = fill(Geometry(), kind=kind, points=points, map=floor_map)
    floor = object.__new__(Floor)
    return fill(floor, names=names, distances=distances, unit="", _geometry=geometry)


def near_square(count: int) -> tuple[int, int]:
    """The rows and columns of a grid that is close to square and has room for `count`."""
    columns = math.isqrt(count - 1) + 1
    return -(-count // columns), columns


def _minkowski(points: Matrix, p: float) -> Matrix:
    """The distances `sum(abs(a - b) ** p) ** (1 / p)` between all points, as integers if exact."""
    spans = points.max(axis=0).astype(np.float64) - points.min(axis=0)
    if not spans.sum() < (2.0**62 if points.dtype.kind == "i" else 1e150):
        raise InputError("the points are too far apart; scale them down")
    exact = points.dtype.kind == "i" and p in (1, math.inf)
    distances = np.empty((len(points), len(points)), np.int64 if exact else np.float64)
    axes = np.ascontiguousarray(points.T)
    # The matrix is filled row by row, so that no array is larger than the result.
    for row, point in zip(distances, points, strict=True):
        offsets = np.abs(axes - point[:, None])
        if p == 1:
            row[:] = offsets.sum(axis=0)
        elif p == math.inf:
            row[:] = offsets.max(axis=0)
        elif p == 2:
            row[:] = np.sqrt(np.square(offsets, dtype=np.float64).sum(axis=0))
        else:
            # Dividing by the largest offset keeps the powers from overflowing.
            largest = np.maximum(offsets.max(axis=0), np.finfo(np.float64).tiny)
            row[:] = largest * ((offsets / largest) ** p).sum(axis=0) ** (1 / p)
    return distances
