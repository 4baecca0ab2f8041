"""Reads a list with each facility's place: its location, point, rectangle, or row and position."""

import re
from collections import Counter
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from ...basics.errors import InputError
from ...basics.names import loose_key
from ...basics.words import whole_meanings
from ...kinds.rows.layouts import place_with_x
from ...model.places import NamedPoint
from ...model.rectangles import ReadRectangle, Rectangle
from ..column_roles import ColumnRoles
from ..floors import points_in
from ..lists import FIGURES, NAME, Listing, Match, Records, Role, Schema, X, Y, Z, names, numbers
from ..lists.totals import filled_down
from ..read_log import ReadLog
from ..readings import GUESS, SURE, Reading
from ..sheets import Block
from ..sheets.blocks import ADDRESS
from ..sizes.schemas import DEPTH, WIDTH
from .layout_file import EXTRAS, LayoutFile, pairs_of, with_costs_and_pins

_NO_PLACE = FIGURES - {"distance"} | {"fixed", "movable", "moving", "count", "x", "y"}
_TODAY = X.prefer, X.avoid
_LOCATION = Role("location", names, {"location"}, set(), {"cost", "x", "y"}, *_TODAY)._replace(
    shows=lambda c: c.meanings <= {"layout", "today"} and all(map(ADDRESS.fullmatch, c.texts))
)
_PLACES = {"rank", "location", "step"}
_POSITION = Role("position", numbers, _PLACES, set(), _NO_PLACE, *_TODAY, power=0)
_ROW = Role("row", lambda c: bool(c.key_set), {"lane"}, set(), {"location", "rank"}, *_TODAY)
_IN_A_HALL = (*EXTRAS, X, Y, WIDTH, DEPTH, Role("rotate", lambda _: True, {"rotate"}), NAME)
LOCATIONS = Schema((*EXTRAS, NAME, _LOCATION), (("location",),))
POINTS = Schema((*EXTRAS, X, Y, Z, NAME), (("x", "y"),))
RECTANGLES = Schema(_IN_A_HALL, (("x", "y"), Rectangle._fields))
_IN_ROWS = ("position",), ("x",), ("row",), ("row", "position", "x")
ROWS = Schema((*EXTRAS, _ROW, _POSITION, X, Y, NAME), _IN_ROWS)
LAYOUT_ROLES = sorted({role.name for role in (*_IN_A_HALL, Z, _LOCATION, _ROW, _POSITION)})


def list_reading(
    kind: Schema, block: Block, roles: ColumnRoles, known: Mapping[str, Set[str]], *needed: str
) -> Reading[LayoutFile] | None:
    """`known` has the names that its roles may hold. `needed` are roles that it must have too."""
    listing = Listing(block, roles)
    headings = [column.heading for column in listing.columns]
    if kind is LOCATIONS and len(headings) == 2 and ADDRESS.fullmatch(headings[1]):
        listing = Listing(block, roles, header=-1)  # "Saw, B1" is no header.
    elif any(loose_key(x) in known["name"] and len(x) > 1 for x in headings[1:]):
        return None
    found = Match(kind, listing.unassigned, listing.assigned, known)
    has_roles = found.is_complete and found.columns.keys() >= {"name", *needed}
    if not has_roles or not len(listing.rows) or (found.is_by_position and kind is not RECTANGLES):
        return None

    def read(log: ReadLog) -> LayoutFile:
        # The same list may serve as the sizes.
        sizes = (c for c in listing.columns if c.meanings & {"size", "area", "aspect", *"xyz"})
        records = Records(listing, found, log, sizes)
        cells = [records.cell(row, "name") for row in records.rows]
        layout = LayoutFile(pairs_of(listing.table, cells, _places(kind, records)))
        layout.names_rows = bool(found.columns.keys() & {"row", "y"})
        return with_costs_and_pins(layout, records)

    bonus = 3 * len(found.columns["name"].names & known["name"]) / max(1, len(known["name"]))
    return listing.reading(read, True, (GUESS if found.is_by_position else SURE) + bonus)


def _places(kind: Schema, records: Records) -> list[Any]:
    if kind is POINTS:
        # Each facility stands at its point. As a floor, this list has a location of its name there.
        names = (records.text("name", row) for row in records.rows)
        return list(map(NamedPoint, names, points_in(records)))
    if kind is LOCATIONS:
        records.check_filled("location")
        return [records.table.text(*records.cell(row, "location")) for row in records.rows]
    return _rectangles(records) if kind is RECTANGLES else _positions(records)


def _rectangles(records: Records) -> list[ReadRectangle]:
    records.check_filled("x", "y")
    places, is_centred = [], "centre" in records.columns["x"].meanings
    has_sides = {"width", "depth"} <= records.columns.keys()
    for row in records.rows:
        x, y, width, depth = (float(records.number(role, row)) for role in Rectangle._fields)
        sides = [role for role in ("width", "depth") if has_sides and records.text(role, row)]
        if len(sides) == 1 or min(width, depth) < 0:
            roles = " ".join([*sides, "width", "depth"])
            raise records.error(row, roles, "needs a width and a depth of 0 or more")
        if (is_turned := _is_turned(records, row)) and sides:
            records.log.warn("Widths and depths are taken as they stand, whatever the rotation.")
        x, y = (x - width / 2, y - depth / 2) if sides and is_centred else (x, y)
        place = {"x": x, "y": y} | ({"width": width, "depth": depth} if sides else {})
        pose = {"is_turned": is_turned, "is_centred": is_centred}
        places.append(ReadRectangle(place, records.unit, **pose))
    return places


def _is_turned(records: Records, row: int) -> bool:
    """Whether the cell says yes, 90 or 270 degrees."""
    text = records.text("rotate", row)
    if angle := re.fullmatch(r"[+-]?(0|90|180|270|360)(?:[.,]0*)? ?(?:°|deg)?", text):
        return int(angle[1]) % 180 == 90
    if text and not whole_meanings(text) & {"yes", "no"}:
        raise records.error(row, "rotate", "must be 0, 90, 180 or 270, or yes or no")
    return records.is_yes("rotate", row)


def _positions(records: Records) -> list[Any]:
    """Without a position or an x, the order of the lines gives the positions."""
    table, columns, listing = records.table, records.columns, records.listing
    order = next((role for role in ("position", "x") if role in columns), "")
    lane = next((role for role in ("row", "y") if role in columns), "")
    unused = [c for c in listing.unassigned if c not in columns.values()]
    for column in () if order and lane else unused:
        if _POSITION.is_named_by(column) or (column.is_numeric and column.meanings <= {"distance"}):
            if not order and not column.is_numeric:
                raise table.error(listing.head(column), "must head plain numbers, such as 1, 2, 3")
            options = (listing.option(x, column) for x in ("row" if order else "position", "skip"))
            raise InputError(f"{column} may give the places; give {' or '.join(options)}")
    records.check_filled(order)
    lanes = _row_numbers(records, lane) if lane else [1] * len(records.rows)
    taken: dict[tuple[int, float], int] = {}
    for row, number in zip(records.rows, lanes, strict=True):
        other = taken.setdefault((number, records.number(order, row) if order else row), row)
        if other != row:
            advice = "" if lane else "; for several rows, add a column Row"
            first = table.address(records.cell(other, order))
            raise records.error(row, order, f"is also the position in {first}{advice}")
    counts, places = Counter[int](), dict[int, Any]()
    has_x = all(records.text("x", row) for row in records.rows)
    for (number, _), row in sorted(taken.items()):
        counts[number] += 1
        places[row] = {"row": number, "position": counts[number]}
        if has_x:
            about = {"is_centre": "centre" in columns["x"].meanings, "has_position": order != "x"}
            x = float(records.number("x", row))
            places[row] = place_with_x(places[row], x, unit=records.unit, **about)
    return [places[row] for row in records.rows]


def _row_numbers(records: Records, role: str) -> list[int]:
    """Turns each line's row into a number from 1. A blank means the same row as above.

    Labels like "Row 2" or "B" give their own order, and so does Y. Others, such as "North" and
    "South", are numbered as they come.
    """
    table, lane, rows = records.table, records.columns[role], np.array(records.rows)
    table.check_filled(rows[:1], lane.index)
    codes = filled_down(table.unmerged[rows, lane.index])
    if lane.is_numeric:
        table.refuse(rows[~table.are_numbers(codes)], lane.index, "is not the number of a row")
    labels = [loose_key(table.values.text(code)) for code in codes.tolist()]
    digits = ["".join(filter(str.isdecimal, label))[:9] for label in labels]
    if lane.is_numeric or (all(digits) and len(set(digits)) == len(set(labels))):
        values = table.approx(codes).tolist() if lane.is_numeric else list(map(int, digits))
        if role == "y":
            return [sorted({*values}).index(x) + 1 for x in values]
        return [int(x) + (0 in values) for x in values]
    keys = sorted({*labels}) if {*map(len, labels)} == {1} else list(dict.fromkeys(labels))
    if len(keys) > 1 and max(map(len, keys)) > 1:
        told = ", ".join(f"'{key}' is {k}" for k, key in enumerate(keys[:8], 1))
        records.log.warn(f"The rows are numbered as they come: {told}.")
    return [keys.index(label) + 1 for label in labels]
