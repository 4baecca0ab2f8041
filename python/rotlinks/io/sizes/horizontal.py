"""Proposes a table of sizes with a facility in each column, such as a chart with a row "Area"."""

from __future__ import annotations

from typing import Any

from ...basics import limits
from ...basics.units import unit_named
from ...basics.words import meanings, whole_meanings
from ..read_log import ReadLog
from ..readings import PLAIN, Reading
from ..sheets.blocks import Block
from ..sheets.table import Table
from ..sheets.values import MEASURE, NUMBER
from .fields import Field, unit_in
from .roles import is_about_sizes
from .schema import Schema
from .size_list import SizeList, size_list
from .stated_hall import names_the_hall


def row_reading(
    block: Block, facilities: set[str], schema: Schema
) -> Reading[SizeList[Any]] | None:
    """`facilities` holds the `loose_key` of each known name.

    The more match, the better the score.
    """
    table, rows = block.table, block.rows[: limits.IN_ROWS + 20].tolist()
    first, *columns = block.columns[: limits.IN_ROWS + 1].tolist()
    head = next((row for row in rows[:3] if all(table.code(row, x) for x in columns[:2])), None)
    if len(columns) < 2 or head is None or names_the_hall(table.name or ""):
        return None
    columns = [x for x in columns if _heads_facility(table.text(head, x))]
    units = next((x for x in columns if _holds_units(table, head, x, rows)), None)
    columns = [x for x in columns if x != units]
    names = {table.key(head, column) for column in columns}
    if not names or any(is_about_sizes(whole_meanings(name)) for name in names if len(name) > 1):
        return None
    fields = []
    for row in (row for row in rows if row > head and table.key(row, first) not in names):
        unit = "" if units is None else table.text(row, units)
        text = table.text(row, first) + (f" ({unit})" if unit else "")
        said = meanings(text)
        # A single letter is a facility's name here, and not short for width or depth.
        if len(text) > 1 and not said & {"place", "hall"} and (said or unit_in(text)):
            cells = [(row, column) for column in columns]
            fields.append(Field(table, text, f"row {row + 1} ('{text}')", (row, first), cells))
    roles = schema.by_heading(fields)
    if not roles.gives_sizes:
        return None
    titles = block.titles(head)

    def read(log: ReadLog) -> SizeList[Any]:
        log.roles.append((f"row {head + 1}", "name"))
        log.roles += [(x.label, role) for x, role in roles.named().items()]
        cells = [(head, column) for column in columns]
        return size_list(Field(table, "", "", cells[0], cells), roles, titles, log)

    bonus = 3 * len(names & facilities) / max(1, len(facilities))
    return Reading(
        block, "sizes along rows", PLAIN, read, titles=titles, is_named=True, bonus=bonus
    )


def _heads_facility(text: str) -> bool:
    return bool(text) and "total" not in meanings(text) and "remark" not in whole_meanings(text)


def _holds_units(table: Table, head: int, column: int, rows: list[int]) -> bool:
    below = [(row, column) for row in rows if row > head]
    has_numbers = any(table.kind(*cell) in (NUMBER, MEASURE) for cell in below)
    return not has_numbers and any(unit_named(table.text(*cell)) for cell in below)
