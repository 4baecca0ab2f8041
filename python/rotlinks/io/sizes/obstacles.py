"""Finds pillars and other blocked areas in a file of sizes, for `stated_hall`."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from ...basics import limits
from ...basics.words import meanings, whole_meanings
from ...model.rectangles import Rectangle
from ..read_log import ReadLog
from ..sheets.table import Table
from .fields import Field, heading_above, numbers_of

#: Matches the number at the end of "Pillar 2" or "Column C1".
_MARK = re.compile(r"[\s_#-]*(\b[^\W\d_]{1,2})?[\d.-]*$")
_KEYS = ({"x"}, {"y"}, {"width"}, {"depth", "height", "length"})


def names_an_obstacle(text: str) -> bool:
    """Whether the text names an obstacle: "Pillar" and "Column C1" do, "Column drill" does not."""
    return any("obstacle" in whole_meanings(x) for x in (text, _MARK.sub("", text)))


def obstacles_in_sheet(table: Table, facilities: Collection[str]) -> dict[int, Rectangle]:
    """The sheet's obstacles, by row.

    Such a row is like "Pillar, 10, 5, 1, 1", or has its numbers under the headings X, Y, Width and
    Depth. `facilities` holds the `loose_key` of each name that is not an obstacle.
    """
    said = [code for code, text in table.values.words() if names_an_obstacle(text)]
    found = {}
    for row, column in np.argwhere(np.isin(table.codes, said))[: limits.BLOCKED_AREAS + 1].tolist():
        numeric = np.flatnonzero(table.are_numbers(table.codes[row])).tolist()
        headed = _in_order({at: heading_above(table, (row, at)) for at in numeric[:20]})
        is_plain = numeric == list(range(column + 1, column + 5))
        labels = (table.key(row, at) for at in range(column + 1) if at not in numeric)
        if (headed or is_plain) and not any(label in facilities for label in labels):
            cells = [(row, at) for at in headed or numeric]
            [numbers] = numbers_of([Field(table, "", "", cells[0], cells)], ReadLog())
            found[row] = Rectangle(*numbers)
    return found


def obstacles_in_json(entries: dict[str, Any]) -> list[Any]:
    """The rectangles listed under keys like "pillars". They are checked later, by `Hall`."""
    lists = (x for key, x in entries.items() if "obstacle" in meanings(key) and isinstance(x, list))
    return [
        [area[key] for key in keys]
        if isinstance(area, dict) and (keys := _in_order({key: key for key in area}))
        else area
        for own in lists
        for area in own
    ]


def _in_order(headings: dict[Any, str]) -> list[Any]:
    """The keys whose headings mean x, y, width and depth, in order; empty if any is missing."""
    found = [[key for key, text in headings.items() if meanings(text) & own] for own in _KEYS]
    return [keys[0] for keys in found] if all(found) else []
