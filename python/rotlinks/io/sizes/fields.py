"""One measure of every facility, whether it runs down a column or along a row."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.units import parse_lengths, unit_named
from ...basics.words import meanings, outside_brackets
from ..account import Account
from ..lists.column import Column
from ..lists.listing import Listing
from ..sheets.numbers import read_numbers
from ..sheets.table import Cell, Table
from ..sheets.values import BLANK, MARK, MEASURE, NUMBER

_LAST_WORDS = re.compile(r"(?:(?:sq|square)[. _]*)?[^\W\d_]+(?:\^?2|²)?\.?$", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[（]\s*(?:in +)?([^()\[\]（）]*)")


def unit_in(heading: str) -> str:
    """As in "Width (mm)", "width_mm" or "Area in sq ft"."""
    last = _LAST_WORDS.search(heading.strip())
    # Alone, or as in "Dim M", a letter is rather a name.
    is_apart = last is not None and (last.start() > 0 or len(last[0]) > 1)
    candidates = [*_BRACKETED.findall(heading), *([last[0]] if last and is_apart else [])]
    return next(filter(None, map(unit_named, candidates)), "")


@dataclass(eq=False)
class Field:
    table: Table
    heading: str
    #: Such as "column B ('Area')".
    label: str
    head: Cell
    #: One for each facility.
    cells: list[Cell]

    @cached_property
    def codes(self) -> Matrix:
        return np.array([self.table.code(*cell) for cell in self.cells])

    @cached_property
    def is_filled(self) -> list[bool]:
        return [self.table.kind(*cell) not in (BLANK, MARK) for cell in self.cells]

    @cached_property
    def texts(self) -> list[str]:
        """Empty where nothing is filled in."""
        return [
            self.table.text(*x) * own for x, own in zip(self.cells, self.is_filled, strict=True)
        ]

    @cached_property
    def meanings(self) -> frozenset[str]:
        """What stands in brackets counts only if the rest says nothing of sizes."""
        found = meanings(outside_brackets(self.heading))
        bare = (
            meanings(re.sub(r"[_ ]+[^\W_]+$", "", self.heading)) if unit_in(self.heading) else found
        )
        is_square = bool(self.unit and re.search(r"(?i)[2²]|sq|qm|mq|sf|平方", self._unit_text))
        return found | bare | (frozenset({"area"}) if is_square else frozenset())

    @cached_property
    def _unit_text(self) -> str:
        units = (self.table.values.units.get(code, "") for code in self.codes.tolist())
        return next(filter(None, units), " ".join(_BRACKETED.findall(self.heading)))

    @cached_property
    def unit(self) -> str:
        units = (unit_named(self.table.values.units.get(code, "")) for code in self.codes.tolist())
        return next(filter(None, units), unit_in(self.heading))

    @property
    def is_numeric(self) -> bool:
        numbers = sum(self.table.kind(*cell) in (NUMBER, MEASURE) for cell in self.cells)
        return 0 < sum(self.is_filled) <= 2 * numbers

    @property
    def has_pairs(self) -> bool:
        """Whether most cells are like 4 x 2.5 m."""
        pairs = sum(bool(re.search(r"\d\D{0,4}[xX×*] ?\d", text)) for text in self.texts)
        return 0 < sum(self.is_filled) <= 2 * pairs

    def pair(self, at: int) -> tuple[list[float], str]:
        if found := parse_lengths(self.texts[at], 2):
            return found
        raise self.table.error(self.cells[at], "is not a width and a depth; write it like 4 x 2.5")


def fields_of(found: Listing, rows: Indices, columns: list[Column]) -> dict[Column, Field]:
    def field(column: Column) -> Field:
        cells = [(row, column.index) for row in rows.tolist()]
        return Field(found.table, column.heading, str(column), found.head(column), cells)

    return {column: field(column) for column in columns}


def numbers_of(fields: list[Field], account: Account) -> list[list[float]]:
    """For each field. Blanks are 0. Each may have a unit of its own; all share the decimal mark."""
    if not fields:
        return []
    table, codes = fields[0].table, np.column_stack([field.codes for field in fields])
    notes: list[str] = []
    numbers = read_numbers(table, codes, lambda k, f: fields[f].cells[k], notes, by_column=True)
    account.notes += [note for note in notes if not note.startswith("The numbers are in")]
    for field in fields:
        for cell, code in zip(field.cells, field.codes.tolist(), strict=True):
            if (unit := table.values.units.get(code)) and not unit_named(unit):
                raise table.error(cell, "is in no unit of length or area that is known")
    return numbers.astype(np.float64).T.tolist()
