"""The entry points for sizes and lengths, which find the table in a file of any format."""

import re
import shlex
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ...basics.errors import WARNING
from ...basics.errors import listing as listed
from ...basics.frozen import replaced
from ...basics.names import loose_key
from ...basics.words import meanings
from ...kinds.rows.lengths import Length
from ...model.sizes import DEFAULT_ASPECT, Size
from .. import files
from ..lists import SIDES
from ..lists.column import PAIR
from ..published.block_files import parse_block_text
from ..published.formats import checked_kind
from ..published.row_files import is_row_text, parse_row_text
from ..read_log import ReadLog, raise_warnings
from ..sheets import TEXT, Table
from ..sources import Source
from .measures import SizeList
from .schemas import LENGTHS, SIZES
from .stated_hall import HallSheet, hall_of, is_about_the_hall
from .tables import SizeFinder


def read_sizes(
    path: files.PathArgument,
    *,
    max_aspect: float | None = DEFAULT_ASPECT,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> dict[str, Size] | list[Size]:
    """Reads each facility's area, or its width and depth, for a `BlockProblem`.

    The file may hold the flows too. Anything doubtful issues a `UserWarning`.

    Args:
        path: A CSV, text, xlsx, xls, ods or JSON file. "plant.xlsx#Rooms" chooses a sheet, and
            "plant.csv#A8:F12" a range.
        max_aspect: The greatest ratio of the sides, for each area whose shape the file does not
            limit. `None` allows any shape.
        decimal: The decimal mark, "." or ",". By default it is inferred.
        encoding: A text file's encoding, such as "cp1250". By default it is inferred.
        columns: Roles for columns, by heading or letter, as in `{"area": "D"}`. The roles are name,
            area, width, depth, size, count, max_aspect, min_aspect, min_side, max_side, rotate,
            fixed_x, fixed_y and skip.

    Returns:
        The sizes by name, or a list of them if the file has no names. A facility that is listed
        without a size is left out.

    Raises:
        InputError: The file cannot be read, holds no sizes, has a faulty cell, or can be understood
            in more than one way.
    """
    found, log = sizes_with_log(Source.at(path, decimal, encoding, columns))
    if found.fixed:
        log.warn(f"The file fixes {listed(found.fixed)}; pass that as fixed=, or use read_problem.")
    raise_warnings(log.notes + ([] if found.hall else found.hall_doubts))
    return _by_name(found.names, found.with_aspect(max_aspect, is_default=True))


def read_lengths(
    path: files.PathArgument,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> dict[str, float] | list[float]:
    """Reads each facility's length along its row, for a `RowProblem`.

    Of two sides, the one headed as a length is taken, or else the width. The arguments are those
    of `read_sizes`. The roles for `columns` are name, length, depth, size, count and skip.

    Returns:
        The lengths by name, or a list of them if the file has no names. They are floats that also
        carry their unit and the other side, for pictures.

    Raises:
        InputError: The file cannot be read, holds no lengths, has a faulty cell, or can be
            understood in more than one way.
    """
    found, log = lengths_with_log(Source.at(path, decimal, encoding, columns))
    raise_warnings(log.notes)
    return _by_name(found.names, found.sizes)


def _by_name(names: list[str] | None, sizes: list[Any]) -> Any:
    if names is None:
        return [size for size in sizes if size is not None]
    return {name: size for name, size in zip(names, sizes, strict=True) if size is not None}


def sizes_with_log(
    source: Source, facilities: Collection[str] = ()
) -> tuple[SizeList[Size], ReadLog]:
    """Reads the sizes and any hall. The known `facilities` help to find the column of names."""
    with files.about(source.path):
        if checked_kind(source, "areas or footprints", "blocks"):
            flows, sizes, hall = parse_block_text(source.text or "")
            found = SizeList(list(flows.names), list(sizes), "", hall, allows_any_shape=True)
            log = ReadLog(roles=[("each department's last two numbers", "area and limit")])
        else:
            finder = SizeFinder(source, SIZES, set(map(loose_key, facilities)))
            found, log = finder.read()
            _add_hall(found, source, finder, log)
    paths = (source.path.resolve(),)
    found.sizes = [size and replaced(size, files=paths) for size in found.sizes]
    found.hall = found.hall and replaced(found.hall, files=paths)
    return found, log


def lengths_with_log(
    source: Source, facilities: Collection[str] = ()
) -> tuple[SizeList[Length], ReadLog]:
    """Reads the lengths, from a table or a published problem."""
    found = SizeList[Length](None, [])
    with files.about(source.path):
        checked_kind(source, "lengths", "rows")
        if is_row_text(text := source.text or "") and source.is_whole:
            parts = parse_row_text(text)
            found.sizes, found.rows = list(parts.lengths), parts.rows
            found.names = list(parts.flows.names) if parts.flows.names == facilities else None
            log = ReadLog(roles=[("the numbers before the matrix", "length")])
        else:
            found, log = SizeFinder(source, LENGTHS, set(map(loose_key, facilities))).read()
    paths = (source.path.resolve(),)
    found.sizes = [x and Length(x, x.unit, x.depth, x.remark, paths) for x in found.sizes]
    return found, log


def _add_hall(found: SizeList[Size], source: Source, finder: SizeFinder, log: ReadLog) -> None:
    """Adds the file's hall and obstacles. Without a hall, names the sheets that might be one."""
    sheets = [finder.hall_sheet(table) for table in source.tables()]
    hall = found.hall = hall_of(sheets, found.unit)
    unit, doubts = hall.unit if hall else found.unit, found.hall_doubts
    found.blocked = [x for sheet in sheets for x in sheet.blocked(found.unit or unit, unit)]
    if hall:
        if any(sheet.is_guessed for sheet in sheets):
            option = f"--hall {hall.width:g}x{hall.depth:g}{hall.unit}"
            doubts.append(f"{WARNING}Took the hall's height as its depth; if so, give {option}.")
        return
    own = next(sheet.table for sheet in sheets if sheet.table.name == log.sheet)
    is_like = np.isin(own.are_numbers(own.codes).sum(axis=1), (1, 2))
    is_like &= (own.kinds == TEXT).any(axis=1)
    is_like |= np.isin(own.codes, _sides_in(own)).any(axis=1)
    for area in (x.area for x in source.taken if x.area and x.sheet == log.sheet):
        is_like[area.slices[0]] = False
    skipped = log.skipped_rows.items()
    rows = [k for k, why in skipped if why == "the hall" or ("the table" in why and is_like[k])]
    if places := listed(f"row {row + 1}" for row in sorted(rows)):
        doubts.append(f"{WARNING}Did not use {places}; if that has the hall, give it as --hall.")
    if found.blocked:
        doubts.append(f"{WARNING}The blocked areas need a hall, as in a row Hall, 60, 40.")
    for table in source.of_sheet(None).tables():
        if table.name == log.sheet and not source.cell_range:
            continue
        is_read = any(x.sheet == table.name for x in [log, *source.taken])
        is_hall_sheet = is_about_the_hall(table) and table.approx(table.codes).any()
        place = f"Sheet '{table.name}'" if table.name else "The file"
        if HallSheet(table, finder.facilities, not is_read).outline:
            option = shlex.quote(f"{source.path}#{table.name}" if table.name else str(source.path))
            doubts.append(f"{WARNING}{place} may have the hall; if so, give --hall {option}.")
        elif not is_read and (is_hall_sheet or _sides_in(table)):
            doubts.append(f"{WARNING}{place} is not used, as it has no row like Hall, 60, 40.")


def _sides_in(table: Table) -> list[int]:
    """The codes of texts like "The shed is 60 x 36" and "Length: 72"."""
    texts = ((k, x[:200]) for k, x in table.values.words() if re.search(r"\d", x))
    return [k for k, x in texts if PAIR.search(x) or (":" in x and meanings(x) & SIDES)]
