"""Reads a layout in rows, for `layouts`, from JSON or a list of facility, row and position.

X and Y may stand in for the position and the row. To tell the two kinds of row apart, a row of the
layout is a "lane" here, as in `words.csv`.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable
from functools import cache, partial
from typing import Any

from ..basics import limits
from ..basics.errors import InputError
from ..basics.names import cell_address, loose_key
from ..basics.units import parse_lengths
from ..kinds.rows.layouts import place_with_x
from .column_roles import ColumnRoles
from .drawn_rows import drawn_readings
from .layout_lists import LayoutFile, pairs_of, todays_first, with_costs_and_pins
from .lists.column import Column
from .lists.listing import Listing
from .lists.records import filled_down, records
from .read_log import ReadLog
from .readings import CERTAIN, Reading
from .sheets.blocks import Block
from .sizes.fields import fields_of, numbers_of

#: A column whose heading has one of these meanings is neither the row nor the position.
_OTHER = frozenset(
    {"size", "area", "cost", "weight", "time", "fixed", "movable", "moving", "count"}
)
_LABELLED = re.compile(r"([^\W\d]+)[ .-]?(\d{1,9})")
#: Matches the ending that a spreadsheet adds to a whole number, as in 2.0 and 2.00E+00.
_NO_FRACTION = re.compile(r"(?<=\d)([.,]0+)?(e\+?0+)?$")
_ORDINAL = re.compile(r"(\d{1,9})(?:st|nd|rd|th)", re.IGNORECASE)


def is_in_rows(places: Collection[Any]) -> bool:
    return bool(places) and all(
        isinstance(x, dict) and x.keys() & {"row", "position"} for x in places
    )


def lists_names(places: Collection[Any]) -> bool:
    """Whether the values are lists of names, as in {"left": ["Saw"], "right": ["Paint"]}."""
    rows = [x for x in places if isinstance(x, list)]
    return len(rows) == len(places) and any(isinstance(x, str) for row in rows for x in row)


def rows_of_json(places: dict[str, Any] | list[Any]) -> LayoutFile:
    """Reads a row and a position for each name, or a list of names for each row."""
    if isinstance(places, dict) and is_in_rows(places.values()):
        return LayoutFile(places)
    listed = list(places.values()) if isinstance(places, dict) else places
    rows = listed if all(isinstance(row, list) for row in listed) else [listed]
    if not all(type(name) in (str, int) for row in rows for name in row):
        raise InputError('expected the names in each row, like [["Saw", "Mill"], ["Paint"]]')
    for name, count in Counter(str(x) for row in rows for x in row).items():
        if count > 1:
            raise InputError(f"'{name}' is there more than once")
    numbered = ((r, k, x) for r, row in enumerate(rows, 1) for k, x in enumerate(row, 1))
    layout = {str(name): {"row": r, "position": k} for r, k, name in numbered}
    return LayoutFile(layout, names_rows=rows is listed)


def headed_readings(block: Block) -> list[Reading[LayoutFile]]:
    """Proposes a list headed like Row and Position, for when no facilities' names are known."""
    listing = Listing(block, ColumnRoles())
    is_headed = listing.meaning("lane") and any(x.is_numeric for x in listing.meaning("rank", "x"))
    return _listed(listing, (), 1) if is_headed else []


def row_readings(block: Block, facilities: Collection[str], rows: int) -> list[Reading[LayoutFile]]:
    """Proposes the block as a list, or else as a drawing.

    `facilities` holds the `loose_key` of each of the problem's names, and `rows` is its number of
    rows.
    """
    listing = Listing(block, ColumnRoles())
    return _listed(listing, facilities, rows) or drawn_readings(block, facilities, rows)


def _listed(listing: Listing, facilities: Collection[str], count: int) -> list[Reading[LayoutFile]]:
    """Proposes a list with a facility in each line, and its row, its position, or both."""

    @cache
    def named(column: Column) -> set[str]:
        # The column's own sample leaves out lines that have only a name, so all lines are read.
        lines = listing.rows[: 2 * limits.IN_ROWS].tolist()
        return {listing.table.key(line, column.index) for line in lines}.intersection(facilities)

    def known(column: Column) -> tuple[int, bool]:
        return len(named(column)), column.is_text

    def first(columns: Iterable[Column], *taken: Column | None) -> Column | None:
        return next((x for x in columns if x not in taken and not x.meanings & _OTHER), None)

    headings = (loose_key(column.heading) for column in listing.columns[1:])
    if listing.header is None or any(heading in facilities for heading in headings):
        return []
    lane = first(x for x in listing.meaning("lane") if not x.meanings & {"location", "rank"})
    words = "rank", "location", "step", "x"
    said = [x for word in words for x in todays_first(listing.meaning(word))]
    position = first((x for x in said if x.is_numeric or _is_labelled(x, count)), lane)
    name = max((x for x in listing.columns if x not in (lane, position)), key=known, default=None)
    if name is None or not any(known(name)) or 2 * known(name)[0] < len(facilities):
        return []
    # Names in several columns, as under "Row 1" and "Row 2", are a drawing and not a list.
    if sum(2 * known(x)[0] > len(x.key_set) and x.is_text for x in listing.columns) > 1:
        return []
    # The same holds for numbered machines in two columns, as under "Left" and "Right".
    if not lane and any(named(x) and named(x).isdisjoint(named(name)) for x in listing.columns):
        return []
    rest = todays_first(x for x in listing.columns if x is not name and x.is_filled.all())
    guesses = []
    if not lane and count > 1 and not (position and _is_labelled(position, count)):
        guesses.append(lane := first((x for x in rest if 1 < len(x.key_set) <= count), position))
        lane = lane or first(x for x in rest if "y" in x.meanings and len(x.key_set) == 1)
    if not position:
        numbered = (x for x in rest if x.is_numeric and (lane or len(x.key_set) == len(x.codes)))
        guesses.append(position := first(numbered, lane))
    if not (lane or position):
        return []
    build = partial(_from_list, listing, name, lane, position, [x for x in guesses if x])
    bonus = 3 * known(name)[0] / max(1, len(facilities))
    return [listing.reading("a list", CERTAIN, build, is_named=True, bonus=bonus)]


def _is_labelled(column: Column, count: int) -> bool:
    """Whether the positions are labels like L1, L2 and R1, whose letters give the row too."""
    labels = [_LABELLED.fullmatch(text) for text in column.texts()]
    return all(labels) and 0 < len({x[1].casefold() for x in labels if x}) <= count


def _from_list(
    listing: Listing,
    name: Column,
    lane: Column | None,
    position: Column | None,
    guesses: list[Column],
    log: ReadLog,
) -> LayoutFile:
    """Builds the layout. Without a position column, the order of the lines gives the positions."""
    table = listing.table
    rows, _ = records(listing, [name], None, log, fills_down=False, knows_totals=False)
    keys, sides = list(range(len(rows))), ["1"] * len(rows)
    if position:
        table.check_filled(rows, position.index)
        labels = [_LABELLED.fullmatch(table.text(row, position.index)) for row in rows.tolist()]
        ordinals = [_ORDINAL.fullmatch(table.text(row, position.index)) for row in rows.tolist()]
        if all(ordinals):
            keys = [int(x[1]) for x in ordinals if x]
        elif all(labels):
            sides, keys = [x[1] for x in labels if x], [int(x[2]) for x in labels if x]
        else:
            keys = listing.numbers(rows, [position], log)[:, 0].tolist()
    if lane:
        table.check_filled(rows[:1], lane.index)
        codes = table.unmerged[rows, lane.index]
        is_wrong = lane.is_numeric & (codes != 0) & ~table.are_numbers(codes)
        table.refuse(rows[is_wrong], lane.index, "is not the number of a row")
        # A blank cell means the same row as in the line above.
        sides = list(map(table.values.text, filled_down(codes).tolist()))
    lanes = _numbered(sides, log, by_size=bool(lane and "y" in lane.meanings))
    for column in guesses:
        if "y" not in column.meanings and (column is lane or keys != sorted(keys)):
            role = "Row" if column is lane else "Position"
            advice = f"head it {role} if it is"
            log.warn(f"In the layout, {column} was taken as the {role.lower()}; {advice}.")
    taken: dict[tuple[int, float], int] = {}
    for row, place in zip(rows.tolist(), zip(lanes, keys, strict=True), strict=True):
        if (other := taken.setdefault(place, row)) != row and position:
            advice = "" if lane else "; for several rows, add a column Row"
            complaint = f"is also the position in {cell_address(other, position.index)}{advice}"
            raise listing.table.error((row, position.index), complaint)
    counts: Counter[int] = Counter()
    places: dict[int, dict[str, Any]] = {}
    for (number, _), row in sorted(taken.items()):
        counts[number] += 1
        places[row] = {"row": number, "position": counts[number]}
    axis = next((x for x in todays_first(listing.meaning("x")) if _has_places(x, name)), None)
    if axis:
        field = fields_of(listing, rows, [axis])[axis]
        about = {"unit": field.unit, "is_centre": "centre" in axis.meanings}
        for row, x in zip(rows.tolist(), numbers_of([field], log)[0], strict=True):
            places[row] = place_with_x(places[row], x, has_position=axis is not position, **about)
    entries = [((row, name.index), places[row]) for row in rows.tolist()]
    layout = LayoutFile(pairs_of(table, entries), names_rows=bool(lane) or len(counts) > 1)
    used = [*filter(None, (name, lane, position, axis)), *listing.meaning("size")]
    return with_costs_and_pins(layout, listing, rows, used, log)


def _has_places(axis: Column, name: Column) -> bool:
    is_whole = axis.is_filled[name.is_filled].all()
    return bool(axis.is_numeric and is_whole and not axis.meanings & _OTHER)


def _numbered(sides: list[str], log: ReadLog, by_size: bool) -> list[int]:
    """Turns each line's row label into a number from 1.

    Labels like "Row 2" or "B" give their own order, and so do Y coordinates if `by_size` is set.
    Others, such as "North" and "South", are numbered as they come.
    """
    keys = list(dict.fromkeys(map(loose_key, sides)))
    wholes = (_NO_FRACTION.sub("", key) for key in keys)
    digits = ["".join(filter(str.isdecimal, key))[:9] for key in wholes]
    if by_size and all(lengths := [parse_lengths(key.lstrip("-"), 1) for key in keys]):
        signs = (-1 if key.startswith("-") else 1 for key in keys)
        sizes = [sign * x[0][0] for sign, x in zip(signs, lengths, strict=True) if x]
        numbers = [sorted(sizes).index(size) + 1 for size in sizes]
    elif all(digits) and len(set(map(int, digits))) == len(keys):
        numbers = [int(x) + (min(map(int, digits)) == 0) for x in digits]
    else:
        ordered = sorted(keys) if all(len(key) == 1 for key in keys) else keys
        numbers = [ordered.index(key) + 1 for key in keys]
        if ordered is keys and len(keys) > 1:
            told = ", ".join(f"'{key}' is {k}" for k, key in enumerate(keys[:8], 1))
            log.warn(f"The rows are numbered as they come: {told}.")
    return [numbers[keys.index(loose_key(side))] for side in sides]
