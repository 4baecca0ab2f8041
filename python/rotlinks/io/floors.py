"""Reads a floor of equal locations: a drawn map, a list of coordinates, or distances."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..basics.errors import InputError
from ..basics.frozen import replaced
from ..kinds.cells.floor import Floor, floor_of_map, geometry_of
from ..model.map_text import build_map, is_setting
from ..model.settings import ShareDone
from . import files
from .captions import floor_unit
from .column_roles import ColumnRoles
from .distances import distance_charts, distance_lists
from .lists.listing import Listing
from .lists.points import Points, find_points
from .read_log import ReadLog, raise_warnings
from .readings import CERTAIN, Reading, TableKind
from .sheet_maps import is_map, map_cells
from .sheets.blocks import Block
from .sheets.table import Table
from .sources import Source

_MISSING = (
    "found no floor: expected a map of . # and =, a list headed Name, X, Y or From, To, Distance, "
    "or a table of distances with the same names above and at the left"
)

_WORDS_FOR = {"floor", "distance", "location"}
_WORDS_AGAINST = {"trips", "quantity", "cost", "rating"}


def read_floor(
    path: files.PathArgument,
    *,
    cell_size: float | tuple[float, float] | None = None,
    distance: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    progress: ShareDone | None = None,
) -> Floor:
    """Reads a floor from a map, a list of name, x and y, or a chart or list of distances.

    A map is drawn as text or in the cells of a sheet, with the marks of `Floor.from_map`. Anything
    doubtful issues a `UserWarning`.

    Args:
        path: A text, CSV, xlsx, xls, ods or JSON file. "plant.xlsx#Hall" chooses a sheet,
            "plant.csv#A8:F12" a range, and "plant.xlsx#Hall!A8:F12" both.
        cell_size: For a map, the side of a cell, or its width and depth.
        distance: "rectilinear" or "euclidean" for a map or coordinates, or "walk" for a map.
        decimal: The decimal mark, "." or ",". By default it is inferred.
        encoding: A text file's encoding, such as "cp1250". By default it is inferred.
        progress: Called with the share of a map's walking distances that has been measured.

    Returns:
        The floor, with its locations' names and the distances between them.

    Raises:
        InputError: The file cannot be read, holds no floor, is faulty or ambiguous, or does not
            suit `cell_size` or `distance`.
    """
    source = Source.at(path, decimal, encoding)
    floor, log = floor_with_log(source, cell_size, distance, progress)
    raise_warnings(log.notes)
    return floor


def floor_with_log(
    source: Source, cell_size: Any, distance: str | None, progress: ShareDone | None = None
) -> tuple[Floor, ReadLog]:
    with files.about(source.path):
        text = source.text
        if text is not None and not source.holds_json() and is_drawing(text):
            floor = Floor.from_map(text, cell_size=cell_size, distance=distance, progress=progress)
            log = ReadLog()
        else:
            propose = _FloorFinder(cell_size, distance, progress).propose
            subject = TableKind("floor", propose, _WORDS_FOR, _WORDS_AGAINST, _MISSING, _is_same)
            floor, log = source.read(subject)
        shape = geometry_of(floor)
        if cell_size is not None and shape.map is None:
            raise InputError("a cell size was given, but this floor is not a map")
        if distance is not None and shape.points is None and shape.kind != "points":
            raise InputError("a kind of distance was given, but this floor is a table of distances")
    return replaced(floor, unit=floor_unit(log) or floor.unit, files=(source.path.resolve(),)), log


def _is_same(first: Floor, second: Floor) -> bool:
    return first.names == second.names and np.allclose(first.distances, second.distances)


def is_drawing(text: str) -> bool:
    """Whether a text is a map such as "..#..", and not a table with separators or numbers."""
    drawing = "\n".join(line for line in text.split("\n") if not is_setting(line))
    return not re.search(r"[,;\t]|\d\.\d|\d +\d+ +\d", drawing) and bool(re.search("[.#]", drawing))


@dataclass
class _FloorFinder:
    """Proposes readings of a file's blocks as a floor."""

    cell_size: Any
    distance: str | None
    progress: ShareDone | None
    #: A map covers a whole sheet, so it is proposed only for the sheet's first block.
    last_sheet: Table | None = None
    is_map: bool = False

    def propose(self, block: Block) -> Iterator[Reading[Floor]]:
        table = block.table
        if table is not self.last_sheet:
            self.last_sheet, self.is_map = table, is_map(table)
            if self.is_map:
                whole, build = Block(table, table.area), partial(self._from_map, table)
                yield Reading(whole, "a map", CERTAIN, build, bonus=2, is_named=True)
        if self.is_map:
            return
        for reading in distance_charts(block):
            yield reading
            if reading.score >= CERTAIN:
                return
        listing = Listing(block, ColumnRoles())
        yield from distance_lists(listing)
        if points := find_points(listing):
            build = partial(self._from_points, points)
            option, is_named = "head them X and Y", points.is_named
            bonus = 2 if is_named else 0
            yield listing.reading("coordinates", points.score, build, option, is_named, bonus)

    def _from_map(self, table: Table, log: ReadLog) -> Floor:
        cells, settings = map_cells(table, log)
        floor_map = build_map(cells, settings, self.cell_size, self.distance)
        return floor_of_map(floor_map, self.progress)

    def _from_points(self, points: Points, log: ReadLog) -> Floor:
        if self.distance not in (None, "rectilinear", "euclidean"):
            raise InputError("between coordinates, distance is rectilinear or euclidean")
        names, coordinates = points.read(log)
        return Floor.from_points(coordinates, 2 if self.distance == "euclidean" else 1, names=names)
