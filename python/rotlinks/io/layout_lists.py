"""What the readers of all kinds of layout share: formats, and the columns beside the places."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from ..basics.checks import Cost, Indices
from ..basics.names import cell_address
from ..basics.units import may_be_thousands, names_money
from ..basics.words import meanings, tokens, whole_meanings
from .lists.column import Column
from .lists.listing import Listing
from .read_log import ReadLog
from .sheets.table import Cell, Table

T = TypeVar("T")

#: The sheet of a saved workbook that has the floor drawn. Unless its cells have the addresses of
#: their locations, every other row names the locations of the cells below it, after this mark.
FLOOR_SHEET, AT_LOCATION = "Floor", "@ "
#: So begins that sheet where it is drawn to scale, and is no layout.
ONLY_A_PICTURE = "This picture is not read back."
#: Spreadsheets take a cell that begins so for a formula, unless an apostrophe comes first.
FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")


@dataclass
class LayoutFile:
    layout: dict[str, Any] = field(default_factory=dict)
    move_costs: dict[str, Cost] = field(default_factory=dict)
    #: The column of those costs, if they are money.
    money: str = ""
    #: The facilities that are to stay where they are.
    fixed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Whether it is a list that rotlinks saved.
    is_saved: bool = False
    #: The cells that a saved sheet Floor marks as free.
    free_cells: list[str] = field(default_factory=list)
    #: In rows: whether the file says which row each facility is in.
    names_rows: bool = True


def todays_first(columns: Iterable[Column]) -> list[Column]:
    """A list may have the planned places beside today's."""
    return sorted(
        columns, key=lambda x: (not x.meanings & {"layout", "today"}, "needed" in x.meanings)
    )


def _are_rivals(used: Column, other: Column) -> bool:
    """As Position and New position are, unless they agree."""
    shared = {*tokens(used.heading)} & {*tokens(other.heading)}
    are_alike = (used.is_numeric and other.is_numeric) or {*used.texts()} & {*other.texts()}
    are_places = any(meanings(word) & {"location", "rank", "lane", "x", "y"} for word in shared)
    are_apart = (used.meanings ^ other.meanings) & {"x", "y", "z", "size", "cost", "remark"}
    return bool(are_alike and are_places and not are_apart and (used.codes != other.codes).any())


def with_costs_and_pins(
    found: LayoutFile,
    listing: Listing,
    rows: Indices,
    used: list[Column],
    log: ReadLog,
    is_saved: bool = False,
) -> LayoutFile:
    """Adds the move costs and the pins that further columns give."""
    table, names = listing.table, np.array(list(found.layout), dtype=object)
    found.is_saved = is_saved
    for column in (c for c in listing.columns if c not in used):
        filled = table.codes[rows, column.index] != 0
        if column.role.endswith("cost") and "moving" in column.meanings:
            costs = listing.numbers(rows[filled], [column], log)[:, 0].tolist()
            found.move_costs = dict(zip(names[filled], costs, strict=True))
            cells = [(row, column.index) for row in rows[filled].tolist()]
            texts = [column.heading, *(table.text(*cell) for cell in cells)]
            if any(costs) and (any(map(names_money, texts)) or table.has_money_format(cells)):
                found.money = str(column)
                _check_thousands(table, cells, costs)
        elif wanted := answer_that_pins(column):
            answers = [_answer(table, (row, column.index)) for row in rows[filled].tolist()]
            pairs = zip(names[filled], answers, strict=True)
            found.fixed = [name for name, answer in pairs if answer == wanted]
        elif not is_saved and (rivals := [x for x in used if _are_rivals(x, column)]):
            log.warn(f"In the layout, {rivals[0]} was read, not {column}; keep only one.")
        elif column.meanings & {"x", "y", "z"}:
            continue
        elif not is_saved and filled.any() and column.role in ("", "cost"):
            is_answers = all(whole_meanings(text) & {"yes", "no"} for text in column.texts())
            if is_answers or column.role or not column.meanings:
                log.warn(f"In the layout, {column} is not used; it may have Move cost and Fixed.")
    return found


def _check_thousands(table: Table, cells: list[Cell], amounts: list[Cost]) -> None:
    for cell, amount in zip(cells, amounts, strict=True):
        is_guessed = table.separator and not table.decimal
        if is_guessed and amount < 1000 and may_be_thousands(table.text(*cell)):
            readings = f"{amount:g} or {1000 * amount:.0f}"
            raise table.error(cell, f"could be {readings}; name the decimal mark with --decimal")


def answer_that_pins(column: Column) -> str | None:
    """It is yes under Fixed or Do not move, and no under Movable or Not fixed."""
    said = column.meanings
    if column.role or not said & {"fixed", "movable", "moving"}:
        return None
    if not said & {"fixed", "movable", "not"} and len(tokens(column.heading)) > 1:
        return None
    return "yes" if ("fixed" in said) != ("not" in said) else "no"


def _answer(table: Table, cell: Cell) -> str:
    said = whole_meanings(table.text(*cell))
    if said & {"yes", "fixed"}:
        return "yes"
    if "no" in said or not table.text(*cell).strip("-–—"):
        return "no"
    raise table.error(cell, "is neither yes nor no")


def pairs_of(table: Table, entries: list[tuple[Cell, T]]) -> dict[str, T]:
    seen: dict[str, Cell] = {}
    for cell, _ in entries:
        first = seen.setdefault(table.text(*cell), cell)
        if first != cell:
            raise table.error(cell, f"repeats the facility in {cell_address(*first)}")
    return {table.text(*cell): location for cell, location in entries}
