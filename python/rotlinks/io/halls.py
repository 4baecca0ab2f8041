"""Reads a hall for facilities with real sizes: a drawn map, or a width and a depth."""

import os
import re
from typing import Any

from ..basics.errors import InputError
from ..basics.frozen import replaced
from ..basics.units import parse_lengths
from ..kinds.blocks.hall import Hall, changed_hall, hall_of_map
from ..model.map_text import build_map, parse_map
from . import files
from .published.block_files import parse_block_text
from .published.formats import checked_kind
from .read_log import ReadLog, raise_warnings
from .readings import NoTableError
from .sheet_maps import drawn_text, is_map, map_cells
from .sizes.stated_hall import HallSheet, hall_of, is_about_the_hall
from .sources import Source

_MISSING = "found no hall: expected a map of . # and =, or a row like Hall, 60, 40"
_NOT_A_MAP = "a cell size was given, but this hall is not a map"


def read_hall(
    path: files.PathArgument,
    *,
    cell_size: float | tuple[float, float] | None = None,
    distance: str | None = None,
    encoding: str | None = None,
) -> Hall:
    """Reads a hall from a map, or from the width and depth that a file of sizes gives.

    A map is drawn as for `read_floor`, with its first row at y = 0. Its walls and aisles become
    blocked areas, and its named cells fixed facilities. A file of sizes gives the hall in a row
    like "Hall, 60, 40". Anything doubtful issues a `UserWarning`.

    Args:
        path: A text, CSV, xlsx, xls, ods or JSON file. "plant.xlsx#Hall" chooses a sheet.
        cell_size: For a map, the side of a cell, or its width and depth. It overrides the file.
        distance: "rectilinear" or "euclidean". It overrides the file.
        encoding: A text file's encoding, such as "cp1250". By default it is inferred.

    Returns:
        The hall, for a `BlockProblem`.

    Raises:
        InputError: The file cannot be read or holds no hall, or `cell_size` is given for a hall
            that is not a map.
    """
    hall, log = hall_with_log(Source.at(path, encoding=encoding), cell_size, distance)
    raise_warnings(log.notes)
    return hall


def hall_from_text(
    text: str, source: Source, cell_size: Any = None, distance: str | None = None
) -> tuple[Hall, ReadLog]:
    """Makes a hall from a size such as "60x40m". Any other `text` is the file of the `source`."""
    if (sides := parse_lengths(text, 2)) is not None:
        if cell_size is not None:
            raise InputError(_NOT_A_MAP)
        (width, depth), unit = sides
        return Hall(width, depth, distance=distance or "rectilinear", unit=unit), ReadLog()
    if not os.path.exists(source.path):
        raise InputError(f"the hall '{text}' is not a size like 60x40 or 60x40m, or a file")
    return hall_with_log(source, cell_size, distance)


def hall_with_log(source: Source, cell_size: Any, distance: str | None) -> tuple[Hall, ReadLog]:
    log = ReadLog()
    with files.about(source.path):
        is_published = checked_kind(source, "hall", "blocks")
        if is_published or (hall := _drawn(source, cell_size, distance, log)) is None:
            tables = [] if is_published else list(source.tables())
            # A sheet that the user chose need not be named like a hall.
            sheets = [HallSheet(x, (), len(tables) == 1 or is_about_the_hall(x)) for x in tables]
            hall = parse_block_text(source.text or "").hall if is_published else hall_of(sheets, "")
            if hall is None:
                raise NoTableError(_MISSING)
            if cell_size is not None:
                raise InputError(_NOT_A_MAP)
        hall = changed_hall(hall, distance=distance or hall.distance)
    return replaced(hall, files=(source.path.resolve(),)), log


def _drawn(source: Source, cell_size: Any, distance: str | None, log: ReadLog) -> Hall | None:
    if settings := drawn_text(source):
        floor_map = parse_map(settings, cell_size, distance)
    elif table := next(filter(is_map, source.tables()), None):
        cells, lines = map_cells(table, log)
        floor_map, settings = build_map(cells, lines, cell_size, distance), "\n".join(lines)
    else:
        return None
    if distance is None and re.search(r"(?im)^\s*distance\W+walk", settings):
        log.warn("The map asks for walking distance, but in a hall it is rectilinear.")
    if cell_size is None and not re.search(r"(?im)^\s*cell\b", settings):
        log.warn("The map gives no cell size, so each cell is 1 × 1; add a line like cell: 6 m.")
    return hall_of_map(floor_map)
