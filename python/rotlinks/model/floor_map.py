"""A floor that is drawn cell by cell, and the walking distances on it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from ..basics import checks
from ..basics.checks import Matrix
from ..basics.errors import InputError, listing
from ..basics.names import cell_address
from ..basics.native import core
from .settings import ShareDone, checked_threads

#: A row and a column, counted from 0.
Cell: TypeAlias = tuple[int, int]

USABLE, BLOCKED, AISLE, OUTSIDE = ".", "#", "=", " "
DISTANCES = ("rectilinear", "euclidean", "walk")


@dataclass(frozen=True)
class FloorMap:
    #: One character for each cell: `USABLE`, `BLOCKED`, `AISLE` or `OUTSIDE`. Named cells are
    #: usable.
    rows: tuple[str, ...]
    #: The named cells. Each is reserved for the facility of that name.
    labels: dict[Cell, str]
    #: The width and the depth of one cell.
    cell_size: tuple[float, float]
    distance: str
    unit: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        checks.check_choice(self.distance, DISTANCES, "distance")

    def cells(self, mark: str) -> list[Cell]:
        return [
            (r, c) for r, row in enumerate(self.rows) for c, cell in enumerate(row) if cell == mark
        ]

    def locations(self) -> list[Cell]:
        return self.cells(USABLE)

    def walking_distances(self, progress: ShareDone | None = None) -> Matrix:
        """The shortest walks between all locations, from centre to centre.

        A step goes to one of a cell's four neighbours. If the map has aisles, walks keep to them.
        """
        locations, marks = self.locations(), "".join(self.rows)
        is_whole = all(x % 1 == 0 and x * len(marks) <= 2**53 for x in self.cell_size)
        distances = np.empty((len(locations),) * 2, np.int64 if is_whole else np.float64)
        report = None if progress is None else lambda share, _: progress(share)
        core.walk(
            marks, len(self.rows[0]), self.cell_size, distances, checked_threads(None), report
        )
        if distances.min() < 0:
            # A negative distance means that there is no way. The message names the cells that the
            # best-connected cell cannot reach, since those are the ones to mend.
            reached = distances >= 0
            hub = int(reached.sum(axis=1).argmax())
            source = hub if not reached[hub].all() else int(reached.sum(axis=1).argmin())
            cut_off = [self._describe(locations[at]) for at in np.flatnonzero(~reached[source])]
            raise InputError(
                f"cannot walk to cell {listing(cut_off)} from {self._describe(locations[source])}; "
                "open a way (with aisles, every cell must touch one), block the cell with #, "
                "or use rectilinear distance"
            )
        if progress:
            progress(1.0)
        return checks.as_integers(distances)

    def traffic(self, ends: Matrix, loads: Matrix) -> Matrix:
        """Adds up the loads on each step of the walks between the pairs of locations in `ends`.

        Each row of the result is a step in use: column, row, next column, next row, and load.
        """
        width = len(self.rows[0])
        found = core.walked_loads(
            "".join(self.rows), width, self.cell_size, ends, loads.astype(np.float64)
        )
        cells, axes = np.nonzero(found)
        rows, columns = np.divmod(cells, width)
        return np.column_stack([columns, rows, columns + 1 - axes, rows + axes, found[cells, axes]])

    def _describe(self, cell: Cell) -> str:
        return cell_address(*cell) + (f" ({self.labels[cell]})" if cell in self.labels else "")


def cell_dimensions(size: Any) -> tuple[float, float]:
    """Reads a cell size, which is one length or a pair, as a width and a depth."""
    pair = size if isinstance(size, tuple | list) and len(size) == 2 else (size, size)
    width, depth = (checks.real_number(x, "the cell size", 0, 1e12, ends=False) for x in pair)
    return width, depth
