"""Finds the hall's width and depth in a file of sizes, as in a row "Hall, 60, 40"."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from ...basics.errors import InputError
from ...basics.names import cell_address
from ...basics.units import TIMES, parse_lengths, unit_named
from ...basics.words import meanings, outside_brackets, tokens, whole_meanings
from ...kinds.blocks.hall import Hall, changed_hall
from ..read_log import ReadLog
from ..sheets.json_sections import json_entries
from ..sheets.table import Cell, Table
from .fields import SIDES, Field, heading_above, numbers_of, unit_in
from .obstacles import obstacles_in_json, obstacles_in_sheet

_MEASURES = SIDES | {"size", "side", "x", "y"}
#: A sheet that is only about the hall has fewer cells than this.
_FEW = 40
_WITH_SIDES = re.compile(rf"(\D+?)[:=\s]+(\d[^:]{{0,20}}?{TIMES} ?\d.*)")


def names_the_hall(text: str) -> bool:
    """Whether the text labels the hall.

    "Hall", "Hall width (m)" and "Building: 30 x 20" do. "Plant room" and "Hall 2" do not.
    """
    text = _split_label(text)[0]
    words = tokens(outside_brackets(text).replace("_", " "))
    found = [meanings(word) for word in words[: len(words) - (unit_in(text) in words[-1:])]]
    allowed = _MEASURES | {"hall", "total", "whole"}
    if any("whole" in x for x in found):
        allowed |= {"area"}
    return any("hall" in x for x in found) and all(x & allowed for x in found)


def _split_label(text: str) -> tuple[str, str]:
    """Splits "Hall: 30 x 20" into the label and the sides. Any other text is all label."""
    match = _WITH_SIDES.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def hall_in_sheet(
    table: Table, unit: str, facilities: Collection[str] = ()
) -> tuple[Hall, str] | None:
    """The sheet's hall, with its obstacles, and the address of its size.

    `unit` is that of the sizes, and `facilities` holds the `loose_key` of each known name.
    """
    if (found := _outline(table, unit)) is None:
        return None
    return changed_hall(found[0], blocked=obstacles_in_sheet(table, facilities).values()), found[1]


def _outline(table: Table, unit: str) -> tuple[Hall, str] | None:
    """The hall without obstacles, from two numbers or else from a text like "60 x 40"."""
    is_own = names_the_hall(table.name or "") and np.count_nonzero(table.codes) < _FEW
    words = table.values.words()
    said = [k for k, text in words if names_the_hall(text) or (is_own and meanings(text) & SIDES)]
    cells = [(r, c) for r, c in np.argwhere(np.isin(table.codes, said))[:_FEW].tolist()]
    sides = [field for cell in cells if (field := _one_side(table, cell))]
    for found in [sides, *(_both_sides(table, cell) for cell in cells)]:
        flat = [x for x in found if "height" not in x.meanings]
        found = flat if len(flat) > 1 else found
        found.sort(key=lambda x: bool(x.meanings & {"depth", "height"}))
        if len(found) == 2 and len({x.unit for x in found} - {""}) < 2:
            with contextlib.suppress(InputError):
                (width,), (depth,) = numbers_of(found, ReadLog())
                own = found[0].unit or found[1].unit or unit
                return Hall(width, depth, unit=own), cell_address(*found[0].cells[0])
    for row, column in cells:
        label, rest = _split_label(table.text(row, column))
        for at in range(column + 1, column + 4):
            with contextlib.suppress(InputError):
                if pair := parse_lengths(rest or table.text(row, at), 2):
                    own = pair[1] or unit_in(label) or unit
                    return Hall(pair[0][0], pair[0][1], unit=own), cell_address(row, column)
    return None


def _one_side(table: Table, cell: Cell) -> Field | None:
    """The one number beside or under a label such as "Hall width"."""
    (row, column), text = cell, table.text(*cell)
    fields = (Field(table, text, "", cell, [at]) for at in ((row, column + 1), (row + 1, column)))
    is_list = all(table.are_numbers(np.array([table.code(row + k, column) for k in (1, 2)])))
    return next((x for x in fields if x.is_numeric and x.meanings & SIDES and not is_list), None)


def _both_sides(table: Table, cell: Cell) -> list[Field]:
    """The numbers beside a label such as "Hall", or those of a small table under it."""
    (row, column), unit = cell, unit_in(table.text(*cell))
    fields = []
    for at in range(column + 1, min(column + 6, table.codes.shape[1])):
        heading = heading_above(table, (row, at))
        fields.append(Field(table, heading + f" ({unit})" * bool(unit), "", cell, [(row, at)]))
    numeric = [x for x in fields if x.is_numeric]
    below = (_one_side(table, (row + r, column + c)) for r, c in ((1, 0), (1, 1), (2, 0)))
    headed = [x for x in numeric if x.meanings & SIDES]
    return (headed if len(headed) > 1 else numeric) or list(filter(None, below))


def hall_in_json(entries: dict[str, Any], unit: str) -> tuple[Hall, str] | None:
    """The hall among a document's top-level entries, and the key under which it stands."""
    for key, rows in _hall_entries({k: x for k, x in entries.items() if names_the_hall(k)}):
        if found := _outline(Table(rows, "Hall"), unit or unit_of_json(entries)):
            blocked = obstacles_in_json(entries | json_entries(entries.get(key)))
            return changed_hall(found[0], blocked=blocked), f"'{key}'"
    return None


def unit_of_json(entries: dict[str, Any]) -> str:
    units = (x for key, x in entries.items() if "unit" in whole_meanings(key.removesuffix("s")))
    return unit_named(str(next(units, "")))


def _hall_entries(entries: dict[str, Any]) -> Iterator[tuple[str, list[list[str]]]]:
    """Each entry as the rows of a sheet; then all together, for "hall_width" and "hall_depth"."""
    for key, value in entries.items():
        if isinstance(value, dict):
            unit = f" ({value['unit']})" if "unit" in value else ""
            yield key, [[name + unit, str(x)] for name, x in value.items()]
        else:
            yield key, [[key, *map(str, value if isinstance(value, list) else [value])]]
    yield ", ".join(entries), [[key, str(value)] for key, value in entries.items()]
