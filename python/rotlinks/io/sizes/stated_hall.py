"""Finds the hall and its obstacles among the sheets of a file, as in a row "Hall, 60, 40"."""

import re
from collections.abc import Callable, Collection
from functools import partial
from itertools import takewhile

import numpy as np

from ...basics import limits
from ...basics.errors import InputError
from ...basics.units import factor, unit_named
from ...basics.words import meanings, outside_brackets, tokens, whole_meanings
from ...kinds.blocks.hall import Hall
from ...model.rectangles import Aisle, Rectangle
from .. import files
from ..column_roles import ColumnRoles
from ..lists import SIDES, Listing, Match, Records, Schema, X, Y, unit_in
from ..lists.column import PAIR, heading_meanings
from ..read_log import ReadLog
from ..sheets import TEXT, Block, Cell, Table
from ..template import HALL_HEADING
from .schemas import DEPTH, SIZE, WIDTH

_OUTLINE = Schema((SIZE, WIDTH, DEPTH), (("width", "depth"), ("size",)))
_OBSTACLE = Schema((X, Y, WIDTH, DEPTH), (Rectangle._fields,))
#: Matches the number at the end of "Pillar 2" or "Column C1".
_NUMBERED = re.compile(r"[\s_#-]*(\b[^\W\d_]{1,2})?[\d.-]*$")
#: At most this many labels of a sheet are tried for the hall's sides.
_FEW = 40


def _names_the_hall(text: str) -> bool:
    """True of "Hall width (m)" and "Building: 30 x 20", but not of "Plant room" or "Hall 2"."""
    words = tokens(outside_brackets(PAIR.split(text[:200])[0]).replace("_", " "))
    found = [meanings(word) for word in words[: len(words) - (unit_in(text) in words[-1:])]]
    allowed = SIDES | {"size", "side", "x", "y", "hall", "total", "whole"}
    allowed |= {"area"} if any("whole" in x for x in found) else set()
    return any("hall" in x for x in found) and all(x & allowed for x in found)


def _names_an_obstacle(text: str) -> bool:
    """True of "Pillar" and "Column C1", but not of "Column drill"."""
    return any("obstacle" in whole_meanings(x) for x in (text, _NUMBERED.sub("", text)))


def is_about_the_hall(table: Table) -> bool:
    """Whether a sheet's name says so. In JSON, "plant.size" does too."""
    keys = [key for key in (table.name or "").split(".") if "size" not in whole_meanings(key)]
    return any(_names_the_hall(key) or "premises" in whole_meanings(key) for key in keys[-1:])


class HallSheet:
    """What one sheet says of the hall. On the hall's `own` sheet, a label like "Width" is enough.

    `facilities` holds the `loose_key` of each known name, which is no hall and no obstacle.
    """

    def __init__(self, table: Table, facilities: Collection[str], is_own: bool) -> None:
        is_template = self._is_template = bool(table.values.codes_of([HALL_HEADING]))
        self.table, self._facilities = table, () if is_template else facilities
        #: The hall's and the obstacles' rectangles, each with its unit.
        self.outline: tuple[Rectangle, str] | None = None
        self._obstacles: list[tuple[Rectangle, str]] = []
        #: The labels of the rows that are about the hall, and what each is.
        self.labels: dict[Cell, str] = {}
        #: Whether the hall's depth is headed Height.
        self.is_guessed = False
        # Only a row's first text counts, since a later column may name each facility's hall.
        named = [x for x in self._cells(_names_the_hall) if table.kind(x[0], x[1] - 1) != TEXT]
        # If many rows say Hall, it is the name of a group of facilities.
        named = named[:_FEW] * (len({table.key(*cell) for cell in named}) >= len(named) - 2)
        for cell in (x for x in named if not heading_meanings(table.text(*x)) & SIDES):
            self.outline = self.outline or self._row(_OUTLINE, cell, "the hall")
        if not self.outline:
            labels = self._cells(bool)[:_FEW] if is_own else named
            sides = {cell: entry for cell in labels if (entry := self._labelled_side(cell))}
            first = next(iter(sides), (0, 0))
            self.outline = self._rectangle(_OUTLINE, list(sides.values()), first)
            self.labels |= dict.fromkeys(sides if self.outline else (), "the hall")
        cells = self._cells(_names_an_obstacle)
        if is_template or _names_an_obstacle((table.name or "").split(".")[-1].removesuffix("s")):
            rows = np.flatnonzero(table.are_numbers(table.codes).any(axis=1)).tolist()
            # The template has a label in column A. Elsewhere the numbers may begin there.
            cells = [(row, 0 if is_template else -1) for row in rows if (row, 0) not in self.labels]
        for cell in dict(cells[: limits.BLOCKED_AREAS + 1]).items():
            if found := self._row(_OBSTACLE, cell, "a blocked area"):
                is_aisle = "aisle" in meanings(table.text(*cell))
                self._obstacles.append((Aisle(*found[0]) if is_aisle else found[0], found[1]))
            elif is_template:
                raise InputError(f"sheet 'Hall': row {cell[0] + 1} needs X, Y, Width and Depth")
        for row in (row for (row, _), what in self.labels.items() if what == "the hall"):
            numbers = table.approx(table.codes[row])
            if is_template and (numbers[1:3].any() or (numbers.any() and not self.outline)):
                raise InputError("sheet 'Hall': give the hall a Width and a Depth, and no X or Y")

    def blocked(self, unit: str, usual: str) -> list[Rectangle]:
        """The obstacles in `unit`. Those that name no unit are in the `usual` one."""
        return [area.scaled(factor(own or usual, unit)) for area, own in self._obstacles]

    def _cells(self, is_wanted: Callable[[str], bool]) -> list[Cell]:
        """The cells with such a text, unless the cells up to it name a facility."""
        table, known = self.table, self._facilities
        codes = [code for code, text in table.values.words() if is_wanted(text)]
        found = []
        for row, column in np.argwhere(np.isin(table.codes, codes)).tolist():
            run = takewhile(partial(table.code, row), range(column, -1, -1))
            if not any(table.kind(row, x) == TEXT and table.key(row, x) in known for x in run):
                found.append((row, column))
        return found

    def _labelled_side(self, cell: Cell) -> tuple[str, str] | None:
        """A label like "Width", with the one number beside it or under it."""
        table, (row, column), label = self.table, cell, self.table.text(*cell)
        cells = (row, column + 1), (row, column + 2), (row + 1, column), (row + 2, column)
        right, beyond, below, further = table.are_numbers(np.array([table.code(*x) for x in cells]))
        unit = unit_named(table.text(*cells[1])) if right else ""
        if heading_meanings(label) & SIDES and ((right and not beyond) or (below and not further)):
            return label + f" ({unit})" * bool(unit), table.text(*cells[0 if right else 2])
        return None

    def _row(self, schema: Schema, label: Cell, what: str) -> tuple[Rectangle, str] | None:
        """Reads the numbers in a label's row, by the headings above them or in their order."""
        table, row, unit = self.table, label[0], unit_in(self.table.text(*label))
        texts = {at: table.text(row, at) for at in np.flatnonzero(table.codes[row])[:20].tolist()}
        near = (PAIR.search(text[:200]) for at, text in texts.items() if 0 <= at - label[1] < 4)
        numeric = [at for at in texts if table.are_numbers(table.codes[row, at])]
        above = {at: np.flatnonzero(table.kinds[:row, at] == TEXT)[-1:] for at in numeric}
        headed = [(f"{table.text(x, at)} ({unit})", texts[at]) for at in above for x in above[at]]
        unit = unit or (unit_named(unit_in(headed[0][0])) if headed else "")
        following, roles = [texts[at] for at in numeric if at > label[1]], schema.needs[0]
        in_order = [(f"{x} ({unit})", text) for x, text in zip(roles, following, strict=False)]
        pair = [(f"Size ({unit})", x.string[x.start() :]) for x in near if x][:1]
        tries = pair, headed, in_order * (len(following) == len(roles) and not self._is_template)
        found = next(filter(None, (self._rectangle(schema, x, label) for x in tries)), None)
        if found or (following and schema is _OUTLINE):
            self.labels[label] = what
        return found

    def _rectangle(
        self, schema: Schema, entries: list[tuple[str, str]], label: Cell
    ) -> tuple[Rectangle, str] | None:
        """Reads headings with a value each as a list of one row."""
        if not entries:
            return None
        table = Table(zip(*entries, strict=True), None, self.table.separator, self.table.decimal)
        listing = Listing(Block(table, table.area), ColumnRoles(None, "hall", ()), header=0)
        found = Match(schema, listing.columns, {})
        if not found.is_complete or found.ties or found.is_by_position:
            return None
        with files.about(f"the numbers in row {label[0] + 1}"):
            records = Records(listing, found, ReadLog())
        is_high = any("height" in column.meanings for column in found.columns.values())
        self.is_guessed |= schema is _OUTLINE and is_high
        numbers = (records.number(role, 1) for role in Rectangle._fields)
        return Rectangle(*numbers), records.unit or self.table.unit


def hall_of(sheets: list[HallSheet], unit: str) -> Hall | None:
    """The first hall that a sheet states, with all obstacles. `unit` applies if it names none."""
    for outline, own in (sheet.outline for sheet in sheets if sheet.outline):
        blocked = [area for sheet in sheets for area in sheet.blocked(own or unit, "")]
        return Hall(outline.width, outline.depth, blocked, unit=own or unit)
    return None
