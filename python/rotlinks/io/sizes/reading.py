"""Finds the table of sizes in a file."""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from ...basics.errors import InputError
from ...basics.frozen import read_from
from ...basics.names import loose_key
from ...basics.words import whole_meanings
from ...model.hall import Hall
from ...model.sizes import USUAL_ASPECT, Size
from .. import files
from ..account import Account, raise_warnings
from ..block_files import is_block_text, parse_block_text
from ..lists.listing import Listing
from ..readings import PLAIN, Reading, Subject, refusal
from ..sheets.blocks import Block
from ..sheets.json_sections import JsonSections
from ..sheets.table import Table
from ..sheets.workbook import Workbook
from ..sources import Source
from ..wishes import SIZE_ROLES, Wishes
from .across import row_reading
from .downwards import BLOCKED, HALL, list_reading, with_later_groups
from .sections import SizeSections
from .size_list import SizeList
from .stated_hall import hall_in_json, hall_in_sheet, unit_of_json

_MISSING = (
    "found no sizes: expected a list headed Name, Area or Name, Width, Depth; "
    "under other headers, give --column area=B"
)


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
    found, account = sizes_with_account(SizeSource.at(path, decimal, encoding), (), columns)
    raise_warnings(account.notes)
    sizes = found.with_usual_aspect(max_aspect)
    if found.names is None:
        return [size for size in sizes if size is not None]
    return {name: size for name, size in zip(found.names, sizes, strict=True) if size is not None}


class SizeSource(Source):
    @cached_property
    def book(self) -> Workbook | JsonSections | None:
        if self.text is not None and self.holds_json():
            return SizeSections(files.parse_json(self.text))
        return super().book


def sizes_with_account(
    source: SizeSource, facilities: Collection[str] = (), columns: Mapping[str, Any] | None = None
) -> tuple[SizeList, Account]:
    """The names that are known already show which column has them."""
    with files.about(source.path):
        if source.text is not None and is_block_text(source.text, whole=False):
            parts = parse_block_text(source.text)
            found = SizeList(
                list(parts.flows.names), list(parts.sizes), "", parts.hall, is_complete=True
            )
            account = Account(roles=[("each department's last two numbers", "area and limit")])
        else:
            known = set(map(loose_key, facilities))
            search = _Search(known, bool(source.taken), Wishes(columns, SIZE_ROLES))
            found, account = source.read(search.subject())
            if isinstance(source.book, JsonSections):
                _take_from_json(files.parse_json(source.text or ""), found, account)
            if stated := _stated_hall(source, search.tables, found.unit, known):
                found.hall = stated[0]
                account.roles.append((stated[1], "the hall's width and depth"))
            else:
                _warn_of_unused_hall(account)
    for size in filter(None, found.sizes):
        read_from(size, source.path)
    if found.hall is not None:
        read_from(found.hall, source.path)
    return found, account


def _warn_of_unused_hall(account: Account) -> None:
    for kind, complaint in (
        (BLOCKED, "is a blocked area, which needs a row like Hall, 60, 40"),
        (HALL, "is not used, as a hall needs a width and a depth"),
    ):
        for row in [row for row, why in account.skipped_rows.items() if why == kind][:1]:
            account.warn(f"Row {row + 1} {complaint}.")


def _take_from_json(document: Any, found: SizeList, account: Account) -> None:
    """Beside the sizes, a document may name their unit, and things that are not read from it."""
    entries = document.items() if isinstance(document, dict) else ()
    if not found.unit and (unit := unit_of_json(document)):
        found.unit, found.sizes = unit, [x and replace(x, unit=unit) for x in found.sizes]
    for key, _ in entries:
        for meaning, flag in (("clearance", "--clearance"), ("fixed", "--fix")):
            if meaning in whole_meanings(key):
                account.warn(f"The entry '{key}' is not used; give it as {flag}.")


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
    def __init__(self, facilities: set[str], shares_file: bool, wishes: Wishes) -> None:
        """In the file of the flows, only a heading shows that numbers are sizes."""
        self._facilities, self._shares_file, self._wishes = facilities, shares_file, wishes
        #: Those that were searched.
        self.tables: list[Table] = []

    def subject(self) -> Subject[SizeList]:
        words = frozenset({"area", "size"}), frozenset({"trips", "distance", "route", "cost"})
        return Subject(
            "sizes", self._propose, *words, _MISSING, operator.eq, lambda x: x.names or ()
        )

    def _propose(self, block: Block) -> Iterator[Reading[SizeList]]:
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
            down = list_reading(found, self._facilities, self._shares_file)
            yield from filter(None, [down, row_reading(block, self._facilities)])
        except InputError as error:
            yield refusal(block, error, PLAIN)
