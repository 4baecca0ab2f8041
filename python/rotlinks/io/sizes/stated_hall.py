"""The hall's width and depth, where a file of sizes gives them too."""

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
from ...kinds.blocks.hall import Hall, altered
from ..read_log import ReadLog
from ..sheets.table import Cell, Table
from .fields import SIDES, Field, heading_above, numbers_of, unit_in
from .obstacles import obstacles_in_json, obstacles_in_sheet

_MEASURES = SIDES | {"size", "side", "x", "y"}
#: A sheet about the hall has few cells.
_FEW = 40
_WITH_SIDES = re.compile(rf"(\D+?)[:=\s]+(\d[^:]{{0,20}}?{TIMES} ?\d.*)")


def names_the_hall(text: str) -> bool:
    """As Hall, Hall width (m) and Building: 30 x 20 do, and Plant room and Hall 2 do not."""
    text = _parted(text)[0]
    words = tokens(outside_brackets(text).replace("_", " "))
    found = [meanings(word) for word in words[: len(words) - (unit_in(text) in words[-1:])]]
    allowed = _MEASURES | {"hall", "total", "whole"}
    if any("whole" in x for x in found):
        allowed |= {"area"}
    return any("hall" in x for x in found) and all(x & allowed for x in found)


def _parted(text: str) -> tuple[str, str]:
    """A label, and the two lengths that follow it in its cell, if any do."""
    match = _WITH_SIDES.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def hall_in_sheet(
    table: Table, unit: str, facilities: Collection[str] = ()
) -> tuple[Hall, str] | None:
    """And where it stands. `unit` is that of the sizes, and `facilities` has loose keys."""
    if (found := _outline(table, unit)) is None:
        return None
    return altered(found[0], blocked=obstacles_in_sheet(table, facilities).values()), found[1]


def _outline(table: Table, unit: str) -> tuple[Hall, str] | None:
    is_own = names_the_hall(table.name or "") and np.count_nonzero(table.codes) < _FEW
    said = [
        code
        for code, text in table.values.words()
        if names_the_hall(text) or (is_own and meanings(text) & SIDES)
    ]
    cells = [
        (row, column) for row, column in np.argwhere(np.isin(table.codes, said))[:_FEW].tolist()
    ]
    sides = [field for cell in cells if (field := _one_side(table, cell))]
    for found in [sides, *(_both_sides(table, cell) for cell in cells)]:
        flat = [x for x in found if "height" not in x.meanings]
        found = sorted(
            flat if len(flat) > 1 else found, key=lambda x: bool(x.meanings & {"depth", "height"})
        )
        if len(found) == 2 and len({x.unit for x in found} - {""}) < 2:
            with contextlib.suppress(InputError):
                (width,), (depth,) = numbers_of(found, ReadLog())
                own = found[0].unit or found[1].unit or unit
                return Hall(width, depth, unit=own), cell_address(*found[0].cells[0])
    for row, column in cells:
        label, rest = _parted(table.text(row, column))
        for at in range(column + 1, column + 4):
            with contextlib.suppress(InputError):
                if pair := parse_lengths(rest or table.text(row, at), 2):
                    own = pair[1] or unit_in(label) or unit
                    return Hall(pair[0][0], pair[0][1], unit=own), cell_address(row, column)
    return None


def _one_side(table: Table, cell: Cell) -> Field | None:
    """A label such as Hall width, with its one number beside it or under it."""
    (row, column), text = cell, table.text(*cell)
    fields = (Field(table, text, "", cell, [at]) for at in ((row, column + 1), (row + 1, column)))
    is_list = all(table.are_numbers(np.array([table.code(row + k, column) for k in (1, 2)])))
    return next((x for x in fields if x.is_numeric and x.meanings & SIDES and not is_list), None)


def _both_sides(table: Table, cell: Cell) -> list[Field]:
    """The numbers beside a label, with the headings above them, or those of a small table below."""
    (row, column), unit = cell, unit_in(table.text(*cell))
    fields = []
    for at in range(column + 1, min(column + 6, table.codes.shape[1])):
        heading = heading_above(table, (row, at))
        fields.append(Field(table, heading + f" ({unit})" * bool(unit), "", cell, [(row, at)]))
    numeric = [x for x in fields if x.is_numeric]
    below = (_one_side(table, (row + r, column + c)) for r, c in ((1, 0), (1, 1), (2, 0)))
    headed = [x for x in numeric if x.meanings & SIDES]
    return (headed if len(headed) > 1 else numeric) or list(filter(None, below))


def hall_in_json(document: Any, unit: str) -> tuple[Hall, str] | None:
    for key, rows in _hall_entries(document):
        if found := _outline(Table(rows, "Hall"), unit or unit_of_json(document)):
            own = document.get(key) if isinstance(document.get(key), dict) else {}
            return altered(found[0], blocked=obstacles_in_json(document | own)), f"'{key}'"
    return None


def unit_of_json(document: Any) -> str:
    entries = document.items() if isinstance(document, dict) else ()
    return next(
        (unit_named(str(x)) for k, x in entries if "unit" in whole_meanings(k.removesuffix("s"))),
        "",
    )


def _hall_entries(document: Any) -> Iterator[tuple[str, list[list[str]]]]:
    """Each as the rows of a sheet."""
    entries = (
        {k: x for k, x in document.items() if names_the_hall(k)}
        if isinstance(document, dict)
        else {}
    )
    for key, value in entries.items():
        if isinstance(value, dict):
            unit = f" ({value['unit']})" if "unit" in value else ""
            yield key, [[name + unit, str(x)] for name, x in value.items()]
        else:
            yield key, [[key, *map(str, value if isinstance(value, list) else [value])]]
    yield ", ".join(entries), [[key, str(value)] for key, value in entries.items()]
