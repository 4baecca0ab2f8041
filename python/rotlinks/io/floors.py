"""Reads a floor of equal locations: a shape such as 5x6, a map, coordinates, or distances."""

import os
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from ..basics.errors import InputError
from ..basics.frozen import replaced
from ..basics.words import whole_meanings
from ..kinds.cells.floor import Floor, floor_of_map, geometry_of, near_square
from ..model.map_text import build_map
from ..model.settings import ShareDone
from . import files
from .captions import floor_unit
from .column_roles import ColumnRoles
from .lists import NAME, Listing, Match, Records, Schema, X, Y, Z
from .pair_values import distance_reading
from .published.formats import checked_kind
from .published.qaplib import read_qaplib_parts
from .read_log import ReadLog, raise_warnings
from .readings import GUESS, SURE, Reading, TableKind
from .sheet_maps import drawn_text, is_map, map_cells
from .sheets import Block
from .sources import Source

_MISSING = (
    "found no floor: expected a map of . # and =, a list headed Name, X, Y or From, To, Distance, "
    "or a table of distances with the same names above and at the left"
)

_POINTS = Schema((X, Y, Z, NAME), (("x", "y"),))
FLOOR_ROLES = (*_POINTS.role_names, "from", "to", "distance", "keep")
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
    columns: Mapping[str, Any] | None = None,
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
        columns: Roles for columns, by heading or letter, as in `{"x": "C"}`. The roles are name, x,
            y and z; or from, to and distance; and skip.

    Returns:
        The floor, with its locations' names and the distances between them.

    Raises:
        InputError: The file cannot be read, holds no floor, is faulty or ambiguous, or does not
            suit `cell_size` or `distance`.
    """
    source = Source.at(path, decimal, encoding, columns)
    floor, log = floor_with_log(source, cell_size, distance, progress)
    raise_warnings(log.notes)
    return floor


def floor_with_log(
    source: Source, cell_size: Any, distance: str | None, progress: ShareDone | None = None
) -> tuple[Floor, ReadLog]:
    roles = ColumnRoles(source.columns, "floor", FLOOR_ROLES)

    def propose(block: Block) -> Reading[Floor] | None:
        table, (top, left, _, _) = block.table, block.area
        if roles or not is_map(table):
            return distance_reading(block, roles, partial(_points_reading, distance))

        def build(log: ReadLog) -> Floor:
            return floor_of_map(build_map(*map_cells(table, log), cell_size, distance), progress)

        # A map covers its whole sheet, so only the sheet's first block proposes it.
        is_first = not table.codes[:top].any() and not table.codes[top, :left].any()
        return Reading(block, table.area, "a map", build, SURE + 2, [], True) if is_first else None

    with files.about(source.path):
        log = ReadLog()
        if checked_kind(source, "floor", "cells"):
            floor = Floor.from_distances(read_qaplib_parts(source.path, "first")[1])
        elif text := drawn_text(source):
            floor = Floor.from_map(text, cell_size=cell_size, distance=distance, progress=progress)
        else:
            subject = TableKind("floor", propose, _WORDS_FOR, _WORDS_AGAINST, _MISSING)
            floor, log = source.read(subject)
        shape = geometry_of(floor)
        if cell_size is not None and shape.map is None:
            raise InputError("a cell size was given, but this floor is not a map")
        if distance is not None and shape.points is None and shape.kind != "points":
            raise InputError("a kind of distance was given, but this floor is a table of distances")
    return replaced(floor, unit=floor.unit or floor_unit(log), files=(source.path.resolve(),)), log


def _points_reading(distance: str | None, listing: Listing) -> Reading[Floor] | None:
    found = Match(_POINTS, listing.unassigned, listing.assigned)
    if not found.is_complete or len(listing.rows) <= found.is_by_position:
        return None
    # A location goes by the first column that differs in every row, even if it is a number.
    before = [c for c in listing.unassigned if c.index < found.columns["x"].index and NAME.holds(c)]
    labels = [c for c in before if len(c.key_set) == c.is_filled.sum() > 0]
    found.columns |= {"name": labels[0]} if labels and "name" not in listing.assigned else {}

    def build(log: ReadLog) -> Floor:
        if distance not in (None, "rectilinear", "euclidean"):
            raise InputError("between coordinates, distance is rectilinear or euclidean")
        # The same list may serve as the sizes and as today's layout.
        explained = (c for c in listing.columns if c.is_understood or c.has_marks)
        records, power = Records(listing, found, log, explained), 1 + (distance == "euclidean")
        names = [records.text("name", row) for row in records.rows if "name" in found.columns]
        floor = Floor.from_points(points_in(records), power, names=names or None)
        return replaced(floor, unit=records.unit)

    is_named = not found.is_by_position
    return listing.reading(build, is_named, SURE + 2 if is_named else GUESS)


def points_in(records: Records) -> list[list[float]]:
    """Each row's x, y and perhaps z."""
    records.check_filled(*"xyz")
    if "total" in whole_meanings(records.text("name", last := records.rows[-1])):
        raise InputError(f"row {last + 1} is named like a total; delete it, or rename it")
    return [[records.number(x, row) for x in "xyz" if x in records.columns] for row in records.rows]


def names_a_shape(text: str) -> bool:
    return bool(re.fullmatch(r"row|ring|circle|square|\d{1,18}\s*[x×]\s*\d{1,18}", text.lower()))


def floor_file(text: str) -> Path:
    """The file behind a floor that names no shape."""
    if not os.path.exists(path := Source.at(text).path):
        raise InputError(f"the floor '{text}' is not a size like 5x6, row, ring or a file")
    return path


def floor_of_shape(
    text: str, count: int, cell_size: tuple[float, float] | None = None, distance: str | None = None
) -> Floor:
    """From "5x6", "square", "row" or "ring"."""
    size, shape = cell_size or (1, 1), text.lower()
    if shape in ("ring", "circle"):
        if distance not in (None, "walk"):
            raise InputError("on a ring, distance is always the walk round it")
        return Floor.ring(count, cell_size=size[0])
    sides = {"row": (1, count), "square": near_square(count)}
    rows, columns = sides.get(shape) or map(int, re.findall(r"\d+", shape))
    return Floor.grid(rows, columns, cell_size=size, distance=distance or "rectilinear")
