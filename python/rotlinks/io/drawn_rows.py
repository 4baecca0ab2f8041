"""Reads a layout in rows that only has names in their order, such as "Saw > Mill > Paint".

`row_layouts` tries this when a sheet is no list. Here a "line" is a row or a column of the sheet,
as opposed to a row of the layout.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import numpy as np

from ..basics.names import cell_address, loose_key
from ..basics.words import meanings
from .layout_lists import LayoutFile
from .read_log import ReadLog
from .readings import LIKELY, PLAIN, Reading
from .sheets.blocks import Block
from .sheets.table import Cell, Table

#: At most this many cells of a sheet are searched for names.
_MAX_CELLS = 20_000
_BETWEEN = re.compile(r"\s*(?:-*>|[→,;|])\s*")


class _Entry(NamedTuple):
    cell: Cell
    #: The facilities that the cell names: two for "Saw > Mill", and none for other text.
    names: list[str]
    #: The cell's position, except that merged cells side by side count as being in one line.
    place: Cell


def drawn_readings(
    block: Block, facilities: Collection[str], rows: int
) -> list[Reading[LayoutFile]]:
    """Proposes the whole sheet as a layout, since its rows may have blank lines between them.

    `facilities` holds the `loose_key` of each known name, and `rows` is the problem's number of
    rows. Only the block with the first name gives a reading.
    """
    entries = _entries(block.table, facilities)
    named = [entry for entry in entries if entry.names]
    keys = [loose_key(name) for entry in named for name in entry.names]
    if 2 * len(set(keys)) < max(len(facilities), len(keys) + 1):
        return []
    (top, left), area = named[0].cell, block.area
    if not (area.top <= top <= area.bottom and area.left <= left <= area.right):
        return []
    entries = _with_merged_lines(block.table, entries)
    lines, columns = ({x.place[axis] for x in entries if x.names} for axis in (0, 1))
    is_headed = top > 0 and all(block.table.code(top - 1, column) for column in columns)
    is_tall = len(columns) < len(lines) and (is_headed or len(lines) > rows)
    heads = (block.table.text(top - 1, x).rstrip("0123456789 ") for x in columns if is_headed)
    is_under_row_names = is_headed and all("lane" in meanings(x) for x in heads)
    # The rows run down the sheet only if each cell has a single name.
    is_down = (len(columns) == 1 or is_tall or is_under_row_names) and len(keys) == len(named)
    build = partial(_layout, block.table, entries, int(is_down), rows)
    score = LIKELY if is_down else PLAIN
    return [Reading(block, "names in their order", score, build, titles=block.titles(top))]


def _entries(table: Table, facilities: Collection[str]) -> list[_Entry]:
    """The filled cells, except for marks such as arrows and for numbers under a heading "Row"."""

    def names(text: str) -> list[str]:
        for parts in ([text], _BETWEEN.split(text), _BETWEEN.split(text.partition(":")[2].strip())):
            if all(loose_key(part) in facilities for part in parts):
                return parts
        return []

    cells = [(r, c) for r, c in np.argwhere(table.codes)[:_MAX_CELLS].tolist()]
    found = [_Entry(cell, names(table.text(*cell)), cell) for cell in cells]
    labels = {
        x.cell[1] for x in found[:1] if not x.names and "lane" in meanings(table.text(*x.cell))
    }
    labels -= {x.cell[1] for x in found if not all(map(str.isdecimal, x.names))}
    found = [x for x in found if x.cell[1] not in labels]
    return [x for x in found if x.names or any(map(str.isalnum, table.text(*x.cell)))]


def _with_merged_lines(table: Table, entries: list[_Entry]) -> list[_Entry]:
    """Puts merged cells that lie side by side into one line, even if their tops differ."""
    levelled, line, bottom = [], -1, -1
    for entry in entries:
        row, column = entry.cell
        if entry.names:
            line = line if row <= bottom else row
            is_own = table.unmerged[row + 1 :, column] == table.codes[row, column]
            bottom = max(bottom, row + int(np.append(is_own, False).argmin()))
        levelled.append(entry._replace(place=(line if row <= bottom else row, column)))
    return levelled


def _layout(table: Table, entries: list[_Entry], axis: int, most: int, log: ReadLog) -> LayoutFile:
    """Builds the layout. `axis` is 0 if its rows run across the sheet, and 1 if they run down."""
    named = [entry for entry in entries if entry.names]
    firsts: dict[Cell, Cell] = {}
    for entry in named:
        if (first := firsts.setdefault(entry.place, entry.cell)) != entry.cell:
            complaint = f"is below {cell_address(*first)}, but a merged cell joins their rows"
            raise table.error(entry.cell, f"{complaint}; draw each facility in one row")
    lines = sorted({entry.place[axis] for entry in named})
    rows: list[list[_Entry]] = []
    for line in lines:
        own = sorted((x for x in entries if x.place[axis] == line), key=lambda x: x.place)
        ends = [k for k, entry in enumerate(own) if entry.names]
        rows.append([])
        for entry in own[ends[0] : ends[-1] + 1]:
            if entry.names:
                rows[-1].append(entry)
            elif axis and len(lines) == 1 and len(rows) < most:
                # If all rows are in one column, a heading such as "Row 2" starts the next one.
                rows.append([])
            else:
                raise table.error(entry.cell, "stands in a row, but is no facility")
    lined = {entry.cell[0] for entry in named}
    if axis and (beside := [x.cell for x in entries if not x.names and x.cell[0] in lined]):
        log.warn(
            f"The layout's lines give the order, and {cell_address(*beside[0])} and the cells "
            "under it are not used; a list may have the columns Row and Position."
        )
    seen: dict[str, Cell] = {}
    layout = {}
    for number, row in enumerate(rows, 1):
        names = [(entry.cell, name) for entry in row for name in entry.names]
        for position, (cell, name) in enumerate(names, 1):
            if earlier := seen.get(loose_key(name)):
                raise table.error(cell, f"repeats the facility in {cell_address(*earlier)}")
            seen[loose_key(name)], layout[name] = cell, {"row": number, "position": position}
    return LayoutFile(layout, names_rows=len(rows) > 1)
