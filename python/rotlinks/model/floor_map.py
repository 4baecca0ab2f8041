"""Floors drawn cell by cell: what the marks mean, and how far it is to walk."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..basics import checks
from ..basics.checks import Matrix
from ..basics.errors import InputError, listing, suggestion
from ..basics.names import cell_address

Cell: TypeAlias = tuple[int, int]

USABLE, BLOCKED, AISLE, OUTSIDE = ".", "#", "=", " "
DISTANCES = ("rectilinear", "euclidean", "walk")


@dataclass(frozen=True)
class FloorMap:
    #: One mark a cell. Named cells are marked usable.
    rows: tuple[str, ...]
    #: The cells that are kept for the facility of that name.
    labels: dict[Cell, str]
    #: Width and depth.
    cell_size: tuple[float, float]
    distance: str
    unit: str = ""

    def __post_init__(self) -> None:
        if self.distance not in DISTANCES:
            hint = suggestion(self.distance, DISTANCES)
            raise InputError(f"there is no distance '{self.distance}'; {hint}")

    def cells(self, mark: str) -> list[Cell]:
        return [
            (r, c) for r, row in enumerate(self.rows) for c, own in enumerate(row) if own == mark
        ]

    def locations(self) -> list[Cell]:
        return self.cells(USABLE)

    def walking_distances(self) -> Matrix:
        """Centre to centre in steps to a side, keeping to the aisles if there are any."""
        from scipy.sparse.csgraph import dijkstra

        locations = self.locations()
        count = len(locations)
        graph, arrivals = self._steps(locations, self.cells(AISLE))
        distances = np.empty((count, count))
        for first in range(0, count, 128):
            sources = np.arange(first, min(first + 128, count))
            distances[sources] = dijkstra(graph, indices=sources)[:, arrivals]
        np.fill_diagonal(distances, 0)
        reached = np.isfinite(distances)
        if not reached.all():
            hub = int(reached.sum(axis=1).argmax())
            source = hub if not reached[hub].all() else int(reached.sum(axis=1).argmin())
            lost = [self._describe(locations[at]) for at in np.flatnonzero(~reached[source])]
            raise InputError(
                f"cannot walk to cell {listing(lost)} from {self._describe(locations[source])}; "
                "open a way (with aisles, every cell must touch one), block the cell with #, "
                "or use rectilinear distance"
            )
        return distances

    def _describe(self, cell: Cell) -> str:
        return cell_address(*cell) + (f" ({self.labels[cell]})" if cell in self.labels else "")

    def _steps(self, locations: list[Cell], aisles: list[Cell]) -> tuple[Any, Matrix]:
        """The graph of single steps, and the node at which each location is entered."""
        from scipy.sparse import csr_matrix

        leave = {cell: node for node, cell in enumerate(locations + aisles)}
        enter = dict(leave)
        if aisles:
            # A separate node to arrive at keeps trips from cutting through other locations.
            enter.update({cell: len(leave) + node for node, cell in enumerate(locations)})
        sources, targets, lengths = [], [], []
        for (r, c), node in leave.items():
            for to in ((r, c - 1), (r, c + 1), (r - 1, c), (r + 1, c)):
                if to in enter and (not aisles or max(node, leave[to]) >= len(locations)):
                    sources.append(node)
                    targets.append(enter[to])
                    lengths.append(self.cell_size[to[0] != r])
        size = len(leave) + len(locations)
        graph = csr_matrix((lengths, (sources, targets)), shape=(size, size), dtype=np.float64)
        return graph, np.array([enter[cell] for cell in locations])


def cell_dimensions(size: Any) -> tuple[float, float]:
    pair = size if isinstance(size, tuple | list) and len(size) == 2 else (size, size)
    width, depth = (checks.real_number(x, "the cell size", 0, 1e12, ends=False) for x in pair)
    return width, depth
