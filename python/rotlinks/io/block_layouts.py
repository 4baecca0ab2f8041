"""Reads a layout in a hall, for `layouts`, from JSON or a list of name, x, y, width and depth."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

from ..basics.errors import InputError
from ..basics.names import loose_key
from ..basics.units import unit_named
from ..basics.words import whole_meanings
from ..model.rectangles import ReadRectangle, Rectangle, checked_rectangle
from .column_roles import ColumnRoles
from .layout_lists import LayoutFile, answer_that_pins, pairs_of, todays_first, with_costs_and_pins
from .lists.column import Column
from .lists.listing import Listing
from .lists.records import records
from .read_log import ReadLog
from .readings import CERTAIN, Reading
from .sheets.blocks import Block
from .sheets.table import MUST_BE_FILLED
from .sizes.fields import Field, fields_of, numbers_of
from .sizes.roles import roles_by_heading


def rectangles_of_json(head: dict[str, Any], places: dict[str, Any]) -> LayoutFile:
    """Reads a rectangle for each name in `places`. The enclosing object `head` may name a unit."""
    unit = unit_named(str(head.get("unit", "")))
    rectangles = {name: checked_rectangle(x, f"'{name}'") for name, x in places.items()}
    return LayoutFile({name: ReadRectangle(x._asdict(), unit) for name, x in rectangles.items()})


def rectangle_readings(block: Block, facilities: Collection[str]) -> Iterator[Reading[LayoutFile]]:
    """Proposes the block as a list of rectangles, if it has columns X and Y and one of names.

    `facilities` holds the `loose_key` of each known name, which helps to find that column.
    """
    listing = Listing(block, ColumnRoles())
    numeric = [c for c in listing.columns if c.is_numeric and "size" not in c.meanings]
    axes = [todays_first(c for c in numeric if axis in c.meanings) for axis in "xy"]
    if not axes[0] or not axes[1] or axes[0][0] is axes[1][0]:
        return
    corner = [axes[0][0], axes[1][0]]

    def is_before(column: Column) -> bool:
        return column.index < corner[0].index and column.may_hold_names

    def evidence(column: Column) -> tuple[int, bool, bool, bool]:
        known = sum(loose_key(text) in facilities for text in column.texts())
        is_unique = len(column.key_set) == column.is_filled.sum()
        return known, is_before(column), is_unique, column.is_text

    named = (c for c in listing.columns if (is_before(c) or c.is_text) and not answer_that_pins(c))
    name = max(named, key=evidence, default=None)
    if name is not None:
        build = partial(_from_list, listing, name, corner)
        yield listing.reading("a list of rectangles", CERTAIN, build, is_named=True)


def _from_list(listing: Listing, name: Column, corner: list[Column], log: ReadLog) -> LayoutFile:
    table, (rows, _) = listing.table, records(listing, [name], None, log, fills_down=False)
    fields = fields_of(listing, rows, listing.columns)
    others = [field for column, field in fields.items() if column not in (name, *corner)]
    sides = roles_by_heading([x for x in others if "area" not in x.meanings]).sides
    measured = [*(fields[column] for column in corner), *sides]
    for field in measured[:2]:
        if not all(field.is_filled):
            raise table.error(field.cells[field.is_filled.index(False)], MUST_BE_FILLED)
    units = {field.unit for field in measured} - {""}
    if len(units) > 1:
        raise InputError("the places and the sides are in different units; convert them to one")
    turns = next((x for x in others if "rotate" in x.meanings), None)
    is_centred = "centre" in corner[0].meanings
    places = []
    for at, numbers in enumerate(zip(*numbers_of(measured, log), strict=True)):
        has_sides = bool(sides) and all(field.is_filled[at] for field in sides)
        if not has_sides and any(field.is_filled[at] for field in sides):
            raise table.error(measured[-1].cells[at], "is in a row that needs a width and a depth")
        if has_sides and min(numbers[2:]) < 0:
            raise table.error(measured[2 + (numbers[2] >= 0)].cells[at], "is negative")
        is_turned = turns is not None and _is_turned(turns, at)
        if has_sides and is_turned and turns:
            log.warn(f"Widths and depths are taken as they stand, whatever {turns.label} says.")
        if is_centred and has_sides:
            numbers = (numbers[0] - numbers[2] / 2, numbers[1] - numbers[3] / 2, *numbers[2:])
        measures = zip(Rectangle._fields, numbers[: 4 if has_sides else 2], strict=False)
        places.append(
            ReadRectangle(measures, "".join(units), is_turned=is_turned, is_centred=is_centred)
        )
    layout = LayoutFile(pairs_of(table, list(zip(fields[name].cells, places, strict=True))))
    used = [c for c, field in fields.items() if c is name or field in (*measured, turns)]
    return with_costs_and_pins(layout, listing, rows, used, log)


def _is_turned(turns: Field, at: int) -> bool:
    """Whether the cell at position `at` says yes, 90 or 270 degrees."""
    text = turns.texts[at]
    if not text or (said := whole_meanings(text) & {"yes", "no"}):
        return bool(text) and "yes" in said
    if not (angle := re.fullmatch(r"[+-]?(0|90|180|270|360)(?:[.,]0*)? ?(?:°|deg)?", text)):
        raise turns.table.error(turns.cells[at], "must be 0, 90, 180 or 270 degrees, or yes or no")
    return int(angle[1]) % 180 == 90
