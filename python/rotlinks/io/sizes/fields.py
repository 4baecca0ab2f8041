"""A field is one measure of every facility: a column of a list, or a row of a chart.

The rest of `sizes` works on fields, and so need not know which way a table runs.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.units import TIMES, factor, parse_lengths, unit_named
from ...basics.words import meanings, outside_brackets
from ..lists.column import Column
from ..lists.listing import Listing
from ..read_log import ReadLog
from ..sheets.measures import spelt_measure
from ..sheets.numbers import read_numbers
from ..sheets.table import Cell, Table
from ..sheets.values import BLANK, MARK, MEASURE, NUMBER, TEXT

SIDES = frozenset({"width", "length", "depth", "height"})

_LAST_WORDS = re.compile(r"(?:(?:sq|square)[. _]*)?[^\W\d_]+(?:\^?2|²)?\.?$", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[（]\s*(?:in +)?([^()\[\]（）]*)")

_SQUARE = re.compile(r"[2²]|sq|qm|mq|sf|кв|平方", re.IGNORECASE)


def _unit_text_in(heading: str) -> str:
    heading = heading.replace("㎡", " m²")
    last = _LAST_WORDS.search(heading.strip())
    # A heading that is a single letter, such as M, is a name and not a unit.
    is_apart = last is not None and (last.start() > 0 or len(last[0]) > 1)
    after_comma = heading.split(",")[1:][-1:]
    candidates = [*_BRACKETED.findall(heading), *after_comma, last[0] if last and is_apart else ""]
    return next(filter(unit_named, candidates), "")


def unit_in(heading: str) -> str:
    """The unit of length named in a heading like "Width (mm)", "width_mm" or "Area in sq ft"."""
    return unit_named(_unit_text_in(heading))


def heading_above(table: Table, cell: Cell) -> str:
    """The nearest text over a cell."""
    row, column = cell
    codes = table.codes[:row, column]
    words = np.flatnonzero(table.values.kinds[codes] == TEXT)
    return table.text(int(words[-1]), column) if len(words) else ""


@dataclass(eq=False)
class Field:
    table: Table
    heading: str
    #: Its description in messages, such as "column B ('Area')".
    label: str
    #: The cell of the heading.
    head: Cell
    #: The cell of each facility.
    cells: list[Cell]

    @cached_property
    def codes(self) -> Matrix:
        return np.array([self.table.code(*cell) for cell in self.cells])

    @cached_property
    def numbers(self) -> Matrix:
        """Approximate numbers, which serve to choose a field. `numbers_of` reads it."""
        return self.table.approx(self.codes)

    @cached_property
    def is_filled(self) -> list[bool]:
        return [self.table.kind(*cell) not in (BLANK, MARK) for cell in self.cells]

    @cached_property
    def texts(self) -> list[str]:
        """Each cell's text, which is empty for a blank or a dash."""
        cells = zip(self.cells, self.is_filled, strict=True)
        return [self.table.text(*cell) if is_filled else "" for cell, is_filled in cells]

    @cached_property
    def spelt_out(self) -> dict[int, tuple[float, str]]:
        """The number and the unit of each cell like "650 sq ft", by its position."""
        return {
            at: measure
            for at, (cell, text) in enumerate(zip(self.cells, self.texts, strict=True))
            if self.table.kind(*cell) == TEXT or text.endswith(("'", "’"))
            if (measure := spelt_measure(text))
        }

    @cached_property
    def meanings(self) -> frozenset[str]:
        """The heading's meanings, without any brackets or unit. A square unit adds "area"."""
        found = meanings(outside_brackets(self.heading))
        without_unit = re.sub(r"[_ ]+[^\W_]+$", "", self.heading)
        bare = meanings(without_unit) if unit_in(self.heading) else found
        # In "Dimensions W" and "Dimensions D", only the last letter says which side it is.
        letter = meanings(self.heading.rpartition(" ")[2]) & SIDES
        if letter and "size" in found:
            found = found - SIDES | letter
        is_square = bool(self.unit and _SQUARE.search(self._unit_text))
        return found | bare | (frozenset({"area"}) if is_square else frozenset())

    @cached_property
    def _unit_text(self) -> str:
        units = (self.table.values.units.get(code, "") for code in self.codes.tolist())
        return next(filter(None, units), _unit_text_in(self.heading))

    @cached_property
    def unit(self) -> str:
        units = (unit_named(self.table.values.units.get(code, "")) for code in self.codes.tolist())
        spelt = (unit for _, unit in self.spelt_out.values())
        return next(filter(None, [*units, unit_in(self.heading), *spelt]), "")

    @property
    def is_area(self) -> bool:
        return "area" in self.meanings and not self.meanings & SIDES

    @property
    def is_numeric(self) -> bool:
        numbers = sum(self.table.kind(*cell) in (NUMBER, MEASURE) for cell in self.cells)
        return 0 < sum(self.is_filled) <= 2 * (numbers + len(self.spelt_out))

    @property
    def has_pairs(self) -> bool:
        """Whether some cells are like "4 x 2.5 m", and at least half are that or like "80 m²"."""
        pairs = sum(bool(re.search(rf"\d\D{{0,4}}{TIMES} ?\d", text)) for text in self.texts)
        if not pairs:
            return False
        areas = sum(bool(self.area_among_pairs(at)) for at in range(len(self.texts)))
        return 0 < sum(self.is_filled) <= 2 * (pairs + areas)

    def area_among_pairs(self, at: int) -> tuple[float, str] | None:
        """The number and the unit of length, if the cell is an area like "150 sq ft"."""
        is_square = _SQUARE.search(re.sub(r"^[\d.,]+", "", self.texts[at]))
        return spelt_measure(self.texts[at]) if is_square else None

    def pair(self, at: int) -> tuple[list[float], str]:
        """The two sides in a cell like "4 x 2.5 m", and their unit.

        A third, the height, is dropped.
        """
        if found := parse_lengths(self.texts[at], 2) or parse_lengths(self.texts[at], 3):
            return found[0][:2], found[1]
        sides = [spelt_measure(part.strip()) for part in re.split(TIMES, self.texts[at])]
        if len(sides) in (2, 3) and sides[0] and sides[1]:
            return [sides[0][0], sides[1][0] * factor(sides[1][1], sides[0][1])], sides[0][1]
        raise self.table.error(self.cells[at], "is not a width and a depth; write it like 4 x 2.5")


def fields_of(found: Listing, rows: Indices, columns: list[Column]) -> dict[Column, Field]:
    def field(column: Column) -> Field:
        cells = [(row, column.index) for row in rows.tolist()]
        return Field(found.table, column.heading, str(column), found.head(column), cells)

    return {column: field(column) for column in columns}


def numbers_of(fields: list[Field], log: ReadLog) -> list[list[float]]:
    """Each field's numbers, in that field's unit, with 0 for a blank."""
    if not fields:
        return []
    table, codes = fields[0].table, np.column_stack([field.codes for field in fields])
    notes: list[str] = []
    for column, field in enumerate(fields):
        codes[list(field.spelt_out), column] = 0
    numbers = read_numbers(table, codes, lambda k, f: fields[f].cells[k], notes, by_column=True)
    log.notes += [note for note in notes if not note.startswith("The numbers are in")]
    for field in fields:
        for cell, code in zip(field.cells, field.codes.tolist(), strict=True):
            if (unit := table.values.units.get(code)) and not unit_named(unit):
                raise table.error(cell, "is in no unit of length or area that is known")
    found = numbers.astype(np.float64).T.tolist()
    for own, field in zip(found, fields, strict=True):
        for at, (number, unit) in field.spelt_out.items():
            own[at] = number * factor(unit, field.unit) ** (1 + field.is_area)
    return found
