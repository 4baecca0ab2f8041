"""Reads a layout in rows: one that rotlinks saved, a list with rows and positions, or the names
themselves in their order.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

import numpy as np

from ..basics.errors import InputError
from ..basics.names import cell_address, loose_key
from ..basics.words import whole_meanings
from ..model.row_layouts import RowPlace
from .account import Account
from .layout_lists import ROW_FORMAT, LayoutFile, check_format, named_places, saved_as, with_terms
from .lists.column import Column
from .lists.listing import Listing
from .lists.records import records
from .readings import CERTAIN, LIKELY, PLAIN, Reading
from .sheets.blocks import Block
from .sheets.table import Cell
from .wishes import Wishes

#: The merit of a list that rotlinks saved.
SAVED = 9
#: No more cells of a block are searched for names.
_MOST_CELLS = 20_000


def is_in_rows(places: Collection[Any]) -> bool:
    return bool(places) and all(isinstance(x, dict) and "position" in x for x in places)


def rows_of_json(head: dict[str, Any], places: dict[str, Any] | list[Any]) -> LayoutFile:
    """`head` is the document that holds the places, if any does. A list has the rows' names."""
    check_format(head.get("format", ROW_FORMAT), ROW_FORMAT)
    if isinstance(places, dict):
        return LayoutFile(places)
    rows = places if all(isinstance(row, list) for row in places) else [places]
    if not all(type(name) in (str, int) for row in rows for name in row):
        raise InputError('expected the names in each row, like [["Saw", "Mill"], ["Paint"]]')
    for name, _ in (x for x in Counter(str(x) for row in rows for x in row).items() if x[1] > 1):
        raise InputError(f"'{name}' is there more than once")
    numbered = ((r, k, x) for r, row in enumerate(rows, 1) for k, x in enumerate(row, 1))
    return LayoutFile({str(name): {"row": r, "position": k} for r, k, name in numbered})


def row_readings(
    block: Block, facilities: Collection[str], *, headed_only: bool
) -> Iterator[Reading[LayoutFile]]:
    """`facilities` has the loose keys of the names that are known already. With `headed_only`, a
    list must be a saved one, or have headings for both row and position and no names be known.
    """
    found = Listing(block, Wishes())
    if saved := saved_as(found, ROW_FORMAT):
        build = partial(_from_saved, found, saved)
        yield Reading(
            block, "a list", CERTAIN, build, titles=found.titles, is_named=True, merit=SAVED
        )
    elif not headed_only:
        yield from _listed(found, facilities) or _drawn(block, facilities)
    elif (
        not facilities
        and found.meaning("lane")
        and any(x.is_numeric for x in found.meaning("rank"))
    ):
        yield from _listed(found, facilities)


def _from_saved(found: Listing, version: Column, account: Account) -> LayoutFile:
    table, (name, *measures) = found.table, found.columns[: 1 + len(RowPlace._fields)]
    check_format(version.texts()[0], ROW_FORMAT)
    if table.separator == ",":
        table.decimal = table.decimal or "."
    _check_filled(found, found.rows, measures[:2])
    numbers = found.numbers(found.rows, measures, account).tolist()
    places = [
        RowPlace(_whole(r), _whole(k), float(x), float(y))._asdict() for r, k, x, y in numbers
    ]
    layout = named_places(table, [(row, name.index) for row in found.rows.tolist()], places, True)
    return with_terms(layout, found, found.rows, [name, *measures], account, True)


def _whole(number: float) -> Any:
    return int(number) if number == int(number) else number


def _check_filled(found: Listing, rows: Any, columns: list[Column]) -> None:
    for column in columns:
        for row in rows[found.table.codes[rows, column.index] == 0][:1].tolist():
            raise found.table.error((row, column.index), "must be filled in, or its row deleted")


def _listed(found: Listing, facilities: Collection[str]) -> list[Reading[LayoutFile]]:
    """A facility in each line, with its row, its position, or both."""

    def known(column: Column) -> tuple[int, bool]:
        return len({*map(loose_key, column.texts())} & {*facilities}), column.is_verbal

    def headed(*meanings: str) -> list[Column]:
        return [x for word in meanings for x in found.meaning(word) if x is not lane]

    lane = None
    lane = next((x for x in headed("lane") if not x.meanings & {"location", "rank"}), None)
    positions = [
        x
        for x in headed("rank", "location", "step", "x")
        if x.is_numeric and "size" not in x.meanings
    ]
    position = positions[0] if positions else None
    name = max((x for x in found.columns if x not in (lane, position)), key=known, default=None)
    if found.header is None or name is None or not any(known(name)) or not (lane or position):
        return []
    # Under Row 1 and Row 2 stand names, and so they do beside a column of the rows' numbers.
    if sum(2 * known(x)[0] > len(x.pool) and x.is_verbal for x in found.columns) > 1:
        return []
    build = partial(_from_list, found, name, lane, position)
    merit = 3 * known(name)[0] / max(1, len(facilities))
    return [
        Reading(
            found.block, "a list", CERTAIN, build, titles=found.titles, is_named=True, merit=merit
        )
    ]


def _from_list(
    found: Listing, name: Column, lane: Column | None, position: Column | None, account: Account
) -> LayoutFile:
    """Without a position, the facilities stand in the order of their lines."""
    rows, _ = records(found, [name], None, account, fills_down=False, knows_totals=False)
    lanes = _lanes(found, rows, lane, account) if lane else [1] * len(rows)
    keys = list(range(len(rows)))
    if position:
        _check_filled(found, rows, [position])
        keys = found.numbers(rows, [position], account)[:, 0].tolist()
    taken: dict[tuple[int, float], int] = {}
    for row, place in zip(rows.tolist(), zip(lanes, keys, strict=True), strict=True):
        if (other := taken.setdefault(place, row)) != row and position:
            advice = "" if lane else "; for several rows, add a column Row"
            complaint = f"is also the position in {cell_address(other, position.index)}{advice}"
            raise found.table.error((row, position.index), complaint)
    counts: Counter[int] = Counter()
    places = {}
    for (number, _), row in sorted(taken.items()):
        counts[number] += 1
        places[row] = {"row": number, "position": counts[number]}
    cells = [(row, name.index) for row in rows.tolist()]
    layout = named_places(found.table, cells, [places[row] for row, _ in cells], False)
    used = [*filter(None, (name, lane, position)), *found.meaning("size")]
    return with_terms(layout, found, rows, used, account)


def _lanes(found: Listing, rows: Any, lane: Column, account: Account) -> list[int]:
    """Counted from 1. A blank repeats the row above it, and words are numbered in their order."""
    table, texts = found.table, list[str]()
    for row in rows.tolist():
        texts.append(table.values.text(table.spread[row, lane.index]) or "".join(texts[-1:]))
    _check_filled(found, rows[:1], [lane] * (not texts[0]))
    keys = list(dict.fromkeys(map(loose_key, texts)))
    digits = ["".join(filter(str.isdecimal, key))[:9] for key in keys]
    if all(digits) and len(set(map(int, digits))) == len(keys):
        numbers = [int(x) + (min(map(int, digits)) == 0) for x in digits]
    else:
        ordered = sorted(keys) if all(len(key) == 1 for key in keys) else keys
        numbers = [ordered.index(key) + 1 for key in keys]
        if ordered is keys and len(keys) > 1:
            told = ", ".join(f"'{key}' is {k}" for k, key in enumerate(keys[:8], 1))
            account.warn(f"The rows are numbered as they come: {told}.")
    return [numbers[keys.index(loose_key(text))] for text in texts]


def _drawn(block: Block, facilities: Collection[str]) -> list[Reading[LayoutFile]]:
    """The names of a row side by side, or under each other if there is only one such column or
    each is headed as a row. The whole sheet is read, as rows may have blank lines between them.
    """
    table = block.table
    filled: list[Cell] = [(r, c) for r, c in np.argwhere(table.codes)[:_MOST_CELLS].tolist()]
    named = [cell for cell in filled if table.key(*cell) in facilities]
    if not named or not (block.area.top <= named[0][0] <= block.area.bottom):
        return []
    if not block.area.left <= named[0][1] <= block.area.right:
        return []
    # A column of running numbers may stand beside names that are no numbers.
    if 2 * len({table.key(*cell) for cell in named}) < max(len(facilities), len(named) + 1):
        return []
    columns = {column for _, column in named}
    heads = [(named[0][0] - 1, column) for column in columns if named[0][0]]
    is_headed = bool(heads) and all(
        "lane" in whole_meanings(table.text(*x).rstrip("0123456789 ")) for x in heads
    )
    axis = int(len(columns) == 1 or is_headed)
    lines = sorted({cell[axis] for cell in named})

    def build(account: Account) -> LayoutFile:
        rows = [sorted(cell for cell in named if cell[axis] == line) for line in lines]
        cells = [cell for row in rows for cell in row]
        places = [
            {"row": r, "position": k + 1} for r, row in enumerate(rows, 1) for k in range(len(row))
        ]
        for row in rows:
            strangers = (x for x in filled if row[0] < x < row[-1] and x[axis] == row[0][axis])
            for cell in (
                x for x in strangers if x not in row and any(map(str.isalnum, table.text(*x)))
            ):
                raise table.error(cell, "stands in a row, but is no facility")
        if axis and len(block.columns) > len(columns):
            account.warn("The layout has no column Position, so its lines give the order.")
        return named_places(table, cells, places, False)

    return [
        Reading(
            block,
            "names in their order",
            PLAIN if axis == 0 else LIKELY,
            build,
            titles=block.titles(named[0][0]),
        )
    ]
