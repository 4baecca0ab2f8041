"""The entry points for sizes and lengths, which find the table in a file of any format."""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from ...basics.errors import InputError
from ...basics.frozen import replaced
from ...basics.names import loose_key
from ...basics.words import whole_meanings
from ...kinds.blocks.hall import Hall
from ...kinds.rows.lengths import Length
from ...model.sizes import DEFAULT_ASPECT, Size
from .. import files
from ..block_files import is_block_text, parse_block_text
from ..column_roles import ColumnRoles
from ..lists.listing import Listing
from ..read_log import ReadLog, raise_warnings
from ..readings import PLAIN, Reading, TableKind, refusal
from ..row_files import bare_lengths, is_row_text, parse_row_text
from ..sheets.blocks import Block
from ..sheets.json_sections import JsonSections
from ..sheets.table import Table
from ..sheets.workbook import Workbook
from ..sources import Source
from .horizontal import row_reading
from .schema import LENGTHS, SIZES, Schema
from .sections import SizeSections
from .size_list import Measure, SizeList
from .stated_hall import hall_in_json, hall_in_sheet, unit_of_json
from .vertical import BLOCKED, HALL, list_reading, with_later_groups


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
            area, width and depth.

    Returns:
        The sizes by name, or a list of them if the file has no names. A facility that is listed
        without a size is left out.

    Raises:
        InputError: The file cannot be read, holds no sizes, has a faulty cell, or can be understood
            in more than one way.
    """
    found, log = sizes_with_log(SizeSource.at(path, decimal, encoding), (), columns)
    raise_warnings(log.notes)
    return _by_name(found, found.with_default_aspect(max_aspect))


def read_lengths(
    path: files.PathArgument,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> dict[str, float] | list[float]:
    """Reads each facility's length along its row, for a `RowProblem`.

    Of two sides, the one headed as a length is taken, or else the width. The file may hold the
    flows too. Anything doubtful issues a `UserWarning`.

    Args:
        path: A CSV, text, xlsx, xls, ods or JSON file. "plant.xlsx#Machines" chooses a sheet, and
            "plant.csv#A8:F12" a range.
        decimal: The decimal mark, "." or ",". By default it is inferred.
        encoding: A text file's encoding, such as "cp1250". By default it is inferred.
        columns: Roles for columns, by heading or letter, as in `{"length": "C"}`. The roles are
            name, length, width and depth.

    Returns:
        The lengths by name, or a list of them if the file has no names. They are floats that also
        carry their unit and the other side, for pictures.

    Raises:
        InputError: The file cannot be read, holds no lengths, has a faulty cell, or can be
            understood in more than one way.
    """
    found, log = lengths_with_log(SizeSource.at(path, decimal, encoding), (), columns)
    raise_warnings(log.notes)
    return cast("dict[str, float] | list[float]", _by_name(found, found.sizes))


def _by_name(
    found: SizeList[Measure], sizes: list[Measure | None]
) -> dict[str, Measure] | list[Measure]:
    if found.names is None:
        return [size for size in sizes if size is not None]
    return {name: size for name, size in zip(found.names, sizes, strict=True) if size is not None}


class SizeSource(Source):
    """A source that also understands the JSON forms of sizes, such as {"Saw": [4, 2]}."""

    schema: Schema = SIZES

    @cached_property
    def book(self) -> Workbook | JsonSections | None:
        if self.text is not None and self.holds_json():
            return SizeSections(files.parse_json(self.text), self.schema.lone_measure)
        return super().book


def sizes_with_log(
    source: SizeSource, facilities: Collection[str] = (), columns: Mapping[str, Any] | None = None
) -> tuple[SizeList[Size], ReadLog]:
    """Reads the sizes and any hall. The known `facilities` help to find the column of names."""
    with files.about(source.path):
        if source.text is not None and is_block_text(source.text, whole=False):
            flows, sizes, hall = parse_block_text(source.text)
            found = SizeList(list(flows.names), list(sizes), "", hall, allows_any_shape=True)
            log = ReadLog(roles=[("each department's last two numbers", "area and limit")])
        else:
            known = set(map(loose_key, facilities))
            found, log, tables = _find_table(source, known, columns)
            if stated := _stated_hall(source, tables, found.unit, known):
                found.hall = stated[0]
                log.roles.append((stated[1], "the hall's width and depth"))
            else:
                _warn_of_unused_hall(log)
    paths = (source.path.resolve(),)
    found.sizes = [size and replaced(size, files=paths) for size in found.sizes]
    found.hall = found.hall and replaced(found.hall, files=paths)
    return found, log


def lengths_with_log(
    source: SizeSource, facilities: Collection[str] = (), columns: Mapping[str, Any] | None = None
) -> tuple[SizeList[Length], ReadLog]:
    """Reads the lengths, from a table, a bare list of numbers or a benchmark file."""
    source.schema, found = LENGTHS, SizeList[Length](None, [])
    with files.about(source.path):
        text = "" if source.cell_range or columns else source.text or ""
        if (bare := bare_lengths(text)) and len(bare) == len(facilities or bare):
            found.sizes += bare
            log = ReadLog(roles=[("each number", "length")])
        elif is_row_text(text):
            parts = parse_row_text(text)
            found.sizes, found.rows = list(parts.lengths), parts.rows
            found.names = list(parts.flows.names) if parts.flows.names == facilities else None
            log = ReadLog(roles=[("the numbers before the matrix", "length")])
        else:
            found, log, _ = _find_table(source, set(map(loose_key, facilities)), columns)
    paths = (source.path.resolve(),)
    found.sizes = [x and Length(x, x.unit, x.depth, x.remark, paths) for x in found.sizes]
    return found, log


def _warn_of_unused_hall(log: ReadLog) -> None:
    for kind, complaint in (
        (BLOCKED, "is a blocked area, which needs a row like Hall, 60, 40"),
        (HALL, "is not used, as a hall needs a width and a depth"),
    ):
        if rows := [row for row, why in log.skipped_rows.items() if why == kind]:
            log.warn(f"Row {rows[0] + 1} {complaint}.")


def _take_from_json(entries: dict[str, Any], found: SizeList[Any], log: ReadLog) -> None:
    """Applies a document's "unit" to the sizes, and warns of entries that are not read."""
    if not found.unit and (unit := unit_of_json(entries)):
        found.unit = unit
        for at, size in enumerate(found.sizes):
            if isinstance(size, Length):
                found.sizes[at] = Length(size, unit, size.depth, size.remark)
            elif size:
                found.sizes[at] = replace(size, unit=unit)
    for key in entries:
        for meaning, flag in (("clearance", "--clearance"), ("fixed", "--fix")):
            if meaning in whole_meanings(key):
                log.warn(f"The entry '{key}' is not used; give it as {flag}.")


def _stated_hall(
    source: Source, tables: list[Table], unit: str, facilities: set[str]
) -> tuple[Hall, str] | None:
    if isinstance(source.book, JsonSections):
        return hall_in_json(source.book.entries, unit)
    for table in tables:
        if found := hall_in_sheet(table, unit, facilities):
            return found[0], found[1] + f" of sheet '{table.name}'" * bool(table.name)
    return None


def _find_table(
    source: SizeSource, facilities: set[str], columns: Mapping[str, Any] | None
) -> tuple[SizeList[Any], ReadLog, list[Table]]:
    """Reads the best table of sizes. Also returns the sheets searched, where the hall may be."""
    schema, user_roles = source.schema, ColumnRoles(columns, source.schema.column_roles)
    tables: list[Table] = []

    def propose(block: Block) -> Iterator[Reading[SizeList[Any]]]:
        if block.table not in tables:
            tables.append(block.table)
        try:
            found = Listing(block, user_roles, of_sizes=True)
            if (whole := with_later_groups(found, facilities)).area != block.area:
                found = Listing(whole, user_roles, of_sizes=True)
        except InputError as error:
            yield refusal(block, error)
            return
        try:
            # In the file of the flows, only a heading can show that numbers are sizes.
            down = list_reading(found, facilities, bool(source.taken), schema)
            yield from filter(None, [down, row_reading(block, facilities, schema)])
        except InputError as error:
            yield refusal(block, error, PLAIN)

    words = {"area", "size"}, {"trips", "distance", "route", "cost"}
    subject = TableKind(
        "sizes", propose, *words, schema.missing, operator.eq, lambda x: x.names or ()
    )
    found, log = source.read(subject)
    if isinstance(source.book, JsonSections):
        _take_from_json(source.book.entries, found, log)
    return found, log, tables
