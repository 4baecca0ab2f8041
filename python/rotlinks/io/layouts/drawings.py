"""Reads a layout that is drawn in a sheet, with each facility's name where it stands."""

import re
from collections.abc import Set
from functools import partial

import numpy as np

from ...basics import limits
from ...basics.names import cell_address, loose_key
from ...basics.words import meanings, whole_meanings
from ...model.floor_map import USABLE
from ...model.map_text import MARKS
from ..read_log import ReadLog
from ..readings import Reading
from ..sheets import Block, Cell, Table
from .layout_file import AT_LOCATION, FLOOR_SHEET, LayoutFile, pairs_of

#: A saved sheet's first labels are within this many filled rows. Rows above them are a title.
_TOP_ROWS = 10
_AS_A_LIST = "or give a list headed Facility, Row, Position"


def _filled(table: Table) -> list[Cell]:
    return [(row, column) for row, column in np.argwhere(table.codes)[: limits.MAP_CELLS].tolist()]


def is_drawing(table: Table, facilities: Set[str]) -> bool:
    """Whether the sheet is surely no list: it has labels, or each facility once and no more."""
    keys = [table.key(*cell) for cell in _filled(table) if table.text(*cell) not in MARKS]
    has_only_facilities = 0 < len(set(keys)) == len(keys) and set(keys) == facilities
    return has_only_facilities or _has_labels(table, facilities)


def from_drawing(table: Table, known: Set[str], log: ReadLog) -> LayoutFile:
    """Each facility's location is the address of its cell, or the label above it."""
    if _has_labels(table, known):
        return _from_labelled(table)
    cells = filled = _filled(table)
    # A title or a legend stands in rows without a facility.
    if rows := {row for row, column in cells if table.key(row, column) in known}:
        cells = [cell for cell in cells if cell[0] in rows]
    texts = {cell: table.text(*cell) for cell in cells}
    spelt = {x for x in texts.values() if whole_meanings(x) & {"aisle", "wall"}}
    marks = {*MARKS, *(text for text in spelt if loose_key(text) not in known)}
    drawn = [cell for cell, text in texts.items() if text not in marks]
    found = LayoutFile(pairs_of(table, drawn, (cell_address(*cell) for cell in drawn)))
    if table.name == FLOOR_SHEET:
        found.free_cells = [cell_address(*x) for x in filled if table.text(*x) == USABLE]
    return found


def _labels_in(table: Table, row: int) -> dict[int, str]:
    """The row's labels, such as "@ Bay 1", by column. It is empty if the row has anything else."""
    texts = {x: table.text(row, x) for x in np.flatnonzero(table.codes[row]).tolist()}
    return texts if all(text.startswith(AT_LOCATION) for text in texts.values()) else {}


def _has_labels(table: Table, facilities: Set[str]) -> bool:
    """A known facility called "@ Home" is not a label."""
    rows = np.flatnonzero(table.codes.any(axis=1))[:_TOP_ROWS].tolist()
    labels = (label for row in rows for label in _labels_in(table, row).values())
    return any(loose_key(label) not in facilities for label in labels)


def _from_labelled(table: Table) -> LayoutFile:
    entries: dict[Cell, str] = {}
    labels, above = dict[int, str](), None
    for row in np.flatnonzero(table.codes.any(axis=1)).tolist():
        is_under_labels = above == row - 1
        if not is_under_labels and (found := _labels_in(table, row)):
            labels, above = found, row
        elif above is not None:
            for column in np.flatnonzero(table.codes[row]).tolist():
                if not is_under_labels or column not in labels:
                    raise table.error((row, column), "has no location right above it")
                entries[row, column] = labels[column].removeprefix(AT_LOCATION).strip()
    return LayoutFile(pairs_of(table, list(entries), entries.values()))


def drawn_rows(block: Block, facilities: Set[str], rows: int) -> Reading[LayoutFile] | None:
    """Proposes the whole sheet as each row's names in their order, across it or down it.

    The rows may have blank lines between them, so only the block with the first name proposes it.
    """
    table, area = block.table, block.area
    named = [cell for cell in _filled(table) if table.key(*cell) in facilities]
    top, left = named[0] if named else (-1, -1)
    is_here = area.top <= top <= area.bottom and area.left <= left <= area.right
    distinct = {table.key(*cell) for cell in named}
    if 2 * len(distinct) < max(len(facilities), len(named) + 1) or not is_here:
        return None
    lines, columns = ({cell[axis] for cell in named} for axis in (0, 1))
    heads = [table.text(top - 1, column).rstrip("0123456789 ") for column in columns]
    is_tall = len(columns) < len(lines) and (all(heads) or len(lines) > rows)
    is_down = len(columns) == 1 or is_tall or all("lane" in meanings(head) for head in heads)
    build = partial(_rows_of, table, named, int(is_down))
    return Reading(block, area, "names in their order", build, titles=block.titles(top))


def _rows_of(table: Table, named: list[Cell], axis: int, log: ReadLog) -> LayoutFile:
    """`axis` is 0 if the rows run across the sheet, and 1 if they run down."""
    lines, tops = sorted({cell[axis] for cell in named}), {cell[0] for cell in named}
    for area in (x for x in table.merged if x[:2] in named):
        if any(area.top < top <= area.bottom for top in tops):
            raise table.error(area[:2], f"is merged across two rows; unmerge it, {_AS_A_LIST}")
    table.check_distinct(named, "facility")
    others = [x for x in sorted({*_filled(table)} - {*named}) if re.search(r"\w", table.text(*x))]
    layout: dict[str, dict[str, int]] = {}
    for number, line in enumerate(lines, 1):
        cells = [cell for cell in named if cell[axis] == line]
        # Anything beside a column of names may well say where they stand.
        for cell in others:
            if (cell[axis] == line and cells[0] < cell < cells[-1]) or (axis and cell[0] in tops):
                raise table.error(cell, f"is no facility; delete it, {_AS_A_LIST}")
        layout |= {table.text(*x): {"row": number, "position": k} for k, x in enumerate(cells, 1)}
    return LayoutFile(layout, names_rows=len(lines) > 1)
