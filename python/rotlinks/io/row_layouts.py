"""Reads a layout in rows from a list with rows and positions, or with X and Y."""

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
from .layout_lists import LayoutFile, pairs_of, todays_first, with_terms
from .lists.column import Column
from .lists.listing import Listing
from .lists.records import filled_down, records
from .read_log import ReadLog
from .readings import CERTAIN, Reading
from .sheets.blocks import Block
from .sizes.fields import fields_of, numbers_of

#: A column with one of these is neither the row nor the position.
_OTHER = frozenset(
    {"size", "area", "cost", "weight", "time", "fixed", "movable", "moving", "count"}
)
_LABELLED = re.compile(r"([^\W\d]+)[ .-]?(\d{1,9})")
#: As in 2.0 and 2.00E+00.
_NO_FRACTION = re.compile(r"(?<=\d)([.,]0+)?(e\+?0+)?$")
_ORDINAL = re.compile(r"(\d{1,9})(?:st|nd|rd|th)", re.IGNORECASE)


def is_in_rows(places: Collection[Any]) -> bool:
    return bool(places) and all(
        isinstance(x, dict) and x.keys() & {"row", "position"} for x in places
    )


def lists_names(places: Collection[Any]) -> bool:
    """As {"left": ["Saw", "Mill"], "right": ["Paint"]} does."""
    rows = [x for x in places if isinstance(x, list)]
    return len(rows) == len(places) and any(isinstance(x, str) for row in rows for x in row)


def rows_of_json(places: dict[str, Any] | list[Any]) -> LayoutFile:
    """A list has the rows' names."""
    if isinstance(places, dict) and is_in_rows(places.values()):
        return LayoutFile(places)
    listed = list(places.values()) if isinstance(places, dict) else places
    rows = listed if all(isinstance(row, list) for row in listed) else [listed]
    if not all(type(name) in (str, int) for row in rows for name in row):
        raise InputError('expected the names in each row, like [["Saw", "Mill"], ["Paint"]]')
    for name, _ in (x for x in Counter(str(x) for row in rows for x in row).items() if x[1] > 1):
        raise InputError(f"'{name}' is there more than once")
    numbered = ((r, k, x) for r, row in enumerate(rows, 1) for k, x in enumerate(row, 1))
    layout = {str(name): {"row": r, "position": k} for r, k, name in numbered}
    return LayoutFile(layout, names_rows=rows is listed)


def headed_readings(block: Block) -> list[Reading[LayoutFile]]:
    """With no names known, only headings for the row and the place in it show what a list is."""
    found = Listing(block, ColumnRoles())
    is_headed = found.meaning("lane") and any(x.is_numeric for x in found.meaning("rank", "x"))
    return _listed(found, (), 1) if is_headed else []


def row_readings(block: Block, facilities: Collection[str], rows: int) -> list[Reading[LayoutFile]]:
    """`facilities` has the loose keys of the problem's names, and `rows` is how many it has."""
    found = Listing(block, ColumnRoles())
    return _listed(found, facilities, rows) or drawn_readings(block, facilities, rows)


def _check_filled(found: Listing, rows: Any, columns: list[Column]) -> None:
    for column in columns:
        for row in rows[found.table.codes[rows, column.index] == 0][:1].tolist():
            raise found.table.error((row, column.index), "must be filled in, or its row deleted")


def _listed(found: Listing, facilities: Collection[str], count: int) -> list[Reading[LayoutFile]]:
    """A facility in each line, with its row, its position, or both."""

    @cache
    def named(column: Column) -> set[str]:
        # Where the row is given only once, most lines have just a name, and are not sampled.
        lines = found.rows[: 2 * limits.IN_ROWS].tolist()
        return {found.table.key(line, column.index) for line in lines}.intersection(facilities)

    def known(column: Column) -> tuple[int, bool]:
        return len(named(column)), column.is_verbal

    def first(columns: Iterable[Column], *taken: Column | None) -> Column | None:
        return next((x for x in columns if x not in taken and not x.meanings & _OTHER), None)

    if found.header is None or any(loose_key(x.heading) in facilities for x in found.columns[1:]):
        return []
    lane = first(x for x in found.meaning("lane") if not x.meanings & {"location", "rank"})
    words = "rank", "location", "step", "x"
    said = [x for word in words for x in todays_first(found.meaning(word))]
    position = first((x for x in said if x.is_numeric or _is_labelled(x, count)), lane)
    name = max((x for x in found.columns if x not in (lane, position)), key=known, default=None)
    if name is None or not any(known(name)) or 2 * known(name)[0] < len(facilities):
        return []
    # Under Row 1 and Row 2 stand names, and so they do beside a column of the rows' numbers.
    if sum(2 * known(x)[0] > len(x.pool) and x.is_verbal for x in found.columns) > 1:
        return []
    # Under Left and Right stand numbered machines.
    if not lane and any(named(x) and named(x).isdisjoint(named(name)) for x in found.columns):
        return []
    rest = todays_first(x for x in found.columns if x is not name and x.is_filled.all())
    guesses = []
    if not lane and count > 1 and not (position and _is_labelled(position, count)):
        guesses.append(lane := first((x for x in rest if 1 < len(x.pool) <= count), position))
        lane = lane or first(x for x in rest if "y" in x.meanings and len(x.pool) == 1)
    if not position:
        numbered = (x for x in rest if x.is_numeric and (lane or len(x.pool) == len(x.codes)))
        guesses.append(position := first(numbered, lane))
    if not (lane or position):
        return []
    build = partial(_from_list, found, name, lane, position, [x for x in guesses if x])
    merit = 3 * known(name)[0] / max(1, len(facilities))
    return [
        Reading(
            found.block, "a list", CERTAIN, build, titles=found.titles, is_named=True, merit=merit
        )
    ]


def _is_labelled(column: Column, count: int) -> bool:
    """As L1, L2 and R1 are, which give the row too."""
    labels = [_LABELLED.fullmatch(text) for text in column.texts()]
    return all(labels) and 0 < len({x[1].casefold() for x in labels if x}) <= count


def _from_list(
    found: Listing,
    name: Column,
    lane: Column | None,
    position: Column | None,
    guesses: list[Column],
    log: ReadLog,
) -> LayoutFile:
    """Without a position, the facilities stand in the order of their lines."""
    table, (rows, _) = (
        found.table,
        records(found, [name], None, log, fills_down=False, knows_totals=False),
    )
    keys, sides = list(range(len(rows))), ["1"] * len(rows)
    if position:
        _check_filled(found, rows, [position])
        labels = [_LABELLED.fullmatch(table.text(row, position.index)) for row in rows.tolist()]
        ordinals = [_ORDINAL.fullmatch(table.text(row, position.index)) for row in rows.tolist()]
        if all(ordinals):
            keys = [int(x[1]) for x in ordinals if x]
        elif all(labels):
            sides, keys = [x[1] for x in labels if x], [int(x[2]) for x in labels if x]
        else:
            keys = found.numbers(rows, [position], log)[:, 0].tolist()
    if lane:
        _check_filled(found, rows[:1], [lane])
        codes = table.spread[rows, lane.index]
        for row in rows[lane.is_numeric & (codes != 0) & ~table.are_numbers(codes)][:1].tolist():
            raise table.error((row, lane.index), "is not the number of a row")
        # A blank repeats the row above it.
        sides = list(map(table.values.text, filled_down(codes).tolist()))
    lanes = _numbered(sides, log, by_size=bool(lane and "y" in lane.meanings))
    for column in (
        x for x in guesses if not x.meanings & {"y"} and (x is lane or keys != sorted(keys))
    ):
        role = "Row" if column is lane else "Position"
        log.warn(
            f"In the layout, {column} was taken as the {role.lower()}; head it {role} if it is."
        )
    taken: dict[tuple[int, float], int] = {}
    for row, place in zip(rows.tolist(), zip(lanes, keys, strict=True), strict=True):
        if (other := taken.setdefault(place, row)) != row and position:
            advice = "" if lane else "; for several rows, add a column Row"
            complaint = f"is also the position in {cell_address(other, position.index)}{advice}"
            raise found.table.error((row, position.index), complaint)
    counts: Counter[int] = Counter()
    places: dict[int, dict[str, Any]] = {}
    for (number, _), row in sorted(taken.items()):
        counts[number] += 1
        places[row] = {"row": number, "position": counts[number]}
    axis = next((x for x in todays_first(found.meaning("x")) if _has_places(x, name)), None)
    if axis:
        field = fields_of(found, rows, [axis])[axis]
        about = {"unit": field.unit, "is_centre": "centre" in axis.meanings}
        for row, x in zip(rows.tolist(), numbers_of([field], log)[0], strict=True):
            places[row] = place_with_x(places[row], x, has_position=axis is not position, **about)
    layout = LayoutFile(
        pairs_of(table, [((row, name.index), places[row]) for row in rows.tolist()])
    )
    layout.names_rows = bool(lane) or len(counts) > 1
    used = [*filter(None, (name, lane, position, axis)), *found.meaning("size")]
    return with_terms(layout, found, rows, used, log)


def _has_places(axis: Column, name: Column) -> bool:
    is_whole = axis.is_filled[name.is_filled].all()
    return bool(axis.is_numeric and is_whole and not axis.meanings & _OTHER)


def _numbered(sides: list[str], log: ReadLog, by_size: bool) -> list[int]:
    """Rows counted from 1: by their own numbers or letters, or else as they come."""
    keys = list(dict.fromkeys(map(loose_key, sides)))
    wholes = (_NO_FRACTION.sub("", key) for key in keys)
    digits = ["".join(filter(str.isdecimal, key))[:9] for key in wholes]
    if by_size and all(lengths := [parse_lengths(key.lstrip("-"), 1) for key in keys]):
        sizes = [
            x[0][0] * (-1) ** key.startswith("-") for key, x in zip(keys, lengths, strict=True) if x
        ]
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
