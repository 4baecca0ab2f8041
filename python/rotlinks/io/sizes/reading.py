"""Finds the table of sizes in a file."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from ...basics.errors import InputError
from ...basics.frozen import replaced
from ...basics.names import loose_key
from ...basics.words import whole_meanings
from ...kinds.blocks.hall import Hall
from ...kinds.rows.lengths import Length
from ...model.sizes import USUAL_ASPECT, Size
from .. import files
from ..block_files import is_block_text, parse_block_text
from ..column_roles import ColumnRoles
from ..lists.listing import Listing
from ..read_log import ReadLog, raise_warnings
from ..readings import PLAIN, Reading, Subject, refusal
from ..row_files import bare_lengths, is_row_text, parse_row_text
from ..sheets.blocks import Block
from ..sheets.json_sections import JsonSections
from ..sheets.table import Table
from ..sheets.workbook import Workbook
from ..sources import Source
from .across import row_reading
from .downwards import BLOCKED, HALL, list_reading, with_later_groups
from .schema import LENGTHS, SIZES, Schema
from .sections import SizeSections
from .size_list import Measure, SizeList
from .stated_hall import hall_in_json, hall_in_sheet, unit_of_json


def read_sizes(
    path: files.PathArgument,
    *,
    max_aspect: float | None = USUAL_ASPECT,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> dict[str, Size] | list[Size]:
    """Reads areas, or widths and depths, by name; as a list if the file has no names.

    The file may be CSV, text, xlsx, xls, ods or JSON, and may hold the flows too. Write
    "plant.xlsx#Rooms" to choose a sheet, and "plant.csv#A8:F12" for a range. What is doubtful
    raises a `UserWarning`. `decimal` and `encoding` are as in `read_flows`.

    Args:
        max_aspect: The limit for each area that the file gives none; `None` for any shape.
        columns: The name, area, width or depth, by header or letter, as in `{"area": "D"}`.
    """
    found, log = sizes_with_log(SizeSource.at(path, decimal, encoding), (), columns)
    raise_warnings(log.notes)
    return _by_name(found, found.with_usual_aspect(max_aspect))


def read_lengths(
    path: files.PathArgument,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> dict[str, float] | list[float]:
    """Reads the lengths for a `RowProblem` by name; as a list if the file has no names.

    The file and the options are as in `read_sizes`. Of two sides, the one headed as a length is
    taken, or else the width; `columns={"length": "C"}` chooses. The numbers remember their unit
    and the other side, for pictures.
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
    schema: Schema = SIZES

    @cached_property
    def book(self) -> Workbook | JsonSections | None:
        if self.text is not None and self.holds_json():
            return SizeSections(files.parse_json(self.text), self.schema.lone_measure)
        return super().book


def sizes_with_log(
    source: SizeSource, facilities: Collection[str] = (), columns: Mapping[str, Any] | None = None
) -> tuple[SizeList[Size], ReadLog]:
    """The names that are known already show which column has them."""
    with files.about(source.path):
        if source.text is not None and is_block_text(source.text, whole=False):
            parts = parse_block_text(source.text)
            found = SizeList(
                list(parts.flows.names), list(parts.sizes), "", parts.hall, is_complete=True
            )
            log = ReadLog(roles=[("each department's last two numbers", "area and limit")])
        else:
            known = set(map(loose_key, facilities))
            search = _Search(known, source, columns)
            found, log = source.read(search.subject())
            if isinstance(source.book, JsonSections):
                _take_from_json(source, found, log, lambda x, unit: replace(x, unit=unit))
            if stated := _stated_hall(source, search.tables, found.unit, known):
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
    """As `sizes_with_account`."""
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
            search = _Search(set(map(loose_key, facilities)), source, columns)
            found, log = source.read(search.subject())
            if isinstance(source.book, JsonSections):
                _take_from_json(
                    source, found, log, lambda x, unit: Length(x, unit, x.depth, x.remark)
                )
    paths = (source.path.resolve(),)
    found.sizes = [x and Length(x, x.unit, x.depth, x.remark, paths) for x in found.sizes]
    return found, log


def _warn_of_unused_hall(log: ReadLog) -> None:
    for kind, complaint in (
        (BLOCKED, "is a blocked area, which needs a row like Hall, 60, 40"),
        (HALL, "is not used, as a hall needs a width and a depth"),
    ):
        for row in [row for row, why in log.skipped_rows.items() if why == kind][:1]:
            log.warn(f"Row {row + 1} {complaint}.")


def _take_from_json(
    source: Source,
    found: SizeList[Measure],
    log: ReadLog,
    in_unit: Callable[[Measure, str], Measure],
) -> None:
    """Beside the sizes, a document may name their unit, and things that are not read from it."""
    document = files.parse_json(source.text or "")
    entries = document.items() if isinstance(document, dict) else ()
    if not found.unit and (unit := unit_of_json(document)):
        found.unit, found.sizes = unit, [in_unit(x, unit) if x else None for x in found.sizes]
    for key, _ in entries:
        for meaning, flag in (("clearance", "--clearance"), ("fixed", "--fix")):
            if meaning in whole_meanings(key):
                log.warn(f"The entry '{key}' is not used; give it as {flag}.")


def _stated_hall(
    source: Source, tables: list[Table], unit: str, facilities: set[str]
) -> tuple[Hall, str] | None:
    if isinstance(source.book, JsonSections):
        return hall_in_json(files.parse_json(source.text or ""), unit)
    for table in tables:
        if found := hall_in_sheet(table, unit, facilities):
            return found[0], found[1] + f" of sheet '{table.name}'" * bool(table.name)
    return None


class _Search:
    def __init__(
        self, facilities: set[str], source: SizeSource, columns: Mapping[str, Any] | None
    ) -> None:
        """In the file of the flows, only a heading shows that numbers are sizes."""
        self._facilities, self._shares_file = facilities, bool(source.taken)
        self._schema, self._wishes = source.schema, ColumnRoles(columns, source.schema.column_roles)
        #: Those that were searched.
        self.tables: list[Table] = []

    def subject(self) -> Subject[SizeList[Any]]:
        words = frozenset({"area", "size"}), frozenset({"trips", "distance", "route", "cost"})
        return Subject(
            "sizes",
            self._propose,
            *words,
            self._schema.missing,
            operator.eq,
            lambda x: x.names or (),
        )

    def _propose(self, block: Block) -> Iterator[Reading[SizeList[Any]]]:
        if block.table not in self.tables:
            self.tables.append(block.table)
        try:
            found = Listing(block, self._wishes, of_sizes=True)
            if (whole := with_later_groups(found, self._facilities)).area != block.area:
                found = Listing(whole, self._wishes, of_sizes=True)
        except InputError as error:
            yield refusal(block, error)
            return
        try:
            down = list_reading(found, self._facilities, self._shares_file, self._schema)
            yield from filter(None, [down, row_reading(block, self._facilities, self._schema)])
        except InputError as error:
            yield refusal(block, error, PLAIN)
