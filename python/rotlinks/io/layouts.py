"""Reads a layout: one that rotlinks saved, a list of facility and location, or a drawn one."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.names import cell_address
from ..model.map_text import MARKS
from . import files
from .lists import records
from .numbers import read_numbers
from .sources import Source
from .table import Cell, NoTableError, Table

#: What every saved layout calls its format. Change the number only with a reader for the old one.
FORMAT = "rotlinks-layout/1"
#: Spreadsheets take a cell that begins so for a formula, unless an apostrophe comes first.
FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")

_FACILITY = r"(facility|machine|department|dept|station|work ?cent(er|re)|object|name)( name)?"
_LOCATION = r"(current )?(location|cell|position|place|site|slot|bay)( name)?"
_EMBEDDED = re.compile(r'<script type="application/json" id="layout">(.*?)</script>', re.DOTALL)


@dataclass
class LayoutFile:
    layout: dict[str, str] = field(default_factory=dict)
    move_costs: dict[str, Cost] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_layout(path: files.PathArgument) -> dict[str, str]:
    """Reads each facility's location, by name.

    The file may be one that `Result.save` wrote (CSV, xlsx, JSON or HTML), a list headed Facility,
    Location, or a sheet with each facility's name in the cell where it stands.
    """
    return read_layout_file(Source.at(path)).layout


def read_layout_file(source: Source) -> LayoutFile:
    with files.about(source.path):
        if embedded := _EMBEDDED.search(source.text or ""):
            return _from_json(files.parse_json(embedded[1]))
        if source.holds_json():
            return _from_json(files.parse_json(source.text or ""))
        found, notes = source.read(_from_table, "layout|current|today")
    found.notes = [note for note in notes if "areas" in note]
    return found


def _check_format(stated: object) -> None:
    if stated != FORMAT:
        raise InputError(f"the format is {stated!r}, and this version reads {FORMAT!r}; upgrade")


def _from_json(document: Any) -> LayoutFile:
    if isinstance(document, dict) and isinstance(document.get("layout"), dict):
        _check_format(document.get("format", FORMAT))
        document = document["layout"]
    if not isinstance(document, dict) or not all(type(x) in (str, int) for x in document.values()):
        raise InputError('expected facilities with their locations, like {"layout": {"Saw": "A1"}}')
    return LayoutFile({name: str(at) for name, at in document.items()})


def _from_table(table: Table) -> LayoutFile:
    for header in table.possible_headers():
        names, places = (table.columns_headed(header, x) for x in (_FACILITY, _LOCATION))
        if names and places:
            return _from_list(table, header, names[0])
    cells = [(row, column) for row in table.filled_rows() for column in table.filled(row)]
    if not cells:
        raise NoTableError("found no layout: expected a list headed Facility, Location")
    rows = list(table.filled_rows())
    if all(
        table.filled(r) == [0, 1] and re.fullmatch(r"[a-z]{0,2}\d+", table.key(r, 1)) for r in rows
    ):
        return LayoutFile(_pairs(table, [((row, 0), table.text(row, 1)) for row in rows]))
    drawn = [(cell, cell_address(*cell)) for cell in cells if table.text(*cell) not in MARKS]
    return LayoutFile(_pairs(table, drawn))


def _from_list(table: Table, header: int, name: int) -> LayoutFile:
    place = table.column_headed(header, _LOCATION, "locations") or 0
    price = table.column_headed(header, r"(move|moving|relocation) costs?", "move costs")
    version = table.column_headed(header, "format", "format")
    rows = list(records(table, header, [name, place], None))
    for row in rows:
        table.require_filled(row, (name, place))
    if version is not None and rows:
        _check_format(table.text(rows[0], version))
        if table.separator:
            for row in rows:
                table.rows[row] = [str(value).removeprefix("'") for value in table.rows[row]]
    layout = _pairs(table, [((row, name), table.text(row, place)) for row in rows])
    priced = [(row, price) for row in rows if price is not None and table.value(row, price) != ""]
    costs = zip(priced, read_numbers(table, priced), strict=True)
    table.note_skipped([header, *rows], [name, place])
    return LayoutFile(layout, {table.text(row, name): cost for (row, _), cost in costs})


def _pairs(table: Table, entries: list[tuple[Cell, str]]) -> dict[str, str]:
    seen: dict[str, Cell] = {}
    for cell, _ in entries:
        first = seen.setdefault(table.text(*cell), cell)
        if first != cell:
            raise table.error(cell, f"repeats the facility in {cell_address(*first)}")
    return {table.text(*cell): location for cell, location in entries}
