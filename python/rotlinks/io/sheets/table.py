"""A sheet of cells, in the same form whichever kind of file it came from.

Each different value is stored once, in `Values`, and a cell holds that value's index, its "code".
Whole tables can then be examined with NumPy.
"""

from __future__ import annotations

import copy
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, count, islice
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...basics import limits
from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError
from ...basics.names import cell_address, column_letters, loose_key
from .values import BLANK, MEASURE, NUMBER, Values

Cell: TypeAlias = tuple[int, int]

MUST_BE_FILLED = "must be filled in, or its row deleted"

RANGE = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,7}):\$?([A-Z]{1,3})\$?([1-9]\d{0,7})")
#: Rows are encoded this many at a time, so that a large file is never held as strings.
_CHUNK = 64
#: A row with more cells than this belongs to a chart, and holds hardly any names.
_WIDE_ROW = 200
#: The limit after short rows are padded. It is higher because a blank costs only four bytes.
_MAX_PADDED_CELLS = 5 * limits.SHEET_CELLS


class Area(NamedTuple):
    """A rectangle of cells, its last row and column included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def named(cls, cell_range: str) -> Area:
        match = RANGE.fullmatch(str(cell_range).strip().upper())
        if not match:
            raise InputError(f"'{cell_range}' is not a range of cells; write it like B4:H10")
        top, bottom = sorted((int(match[2]) - 1, int(match[4]) - 1))
        left, right = sorted((column_number(match[1]), column_number(match[3])))
        return cls(top, left, bottom, right)

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom + 1), slice(self.left, self.right + 1)

    def __str__(self) -> str:
        return f"{cell_address(self.top, self.left)}:{cell_address(self.bottom, self.right)}"


def locator(rows: Indices, columns: Iterable[int]) -> Callable[[int, int], Cell]:
    """A function from a position among these rows and columns to the sheet's cell."""
    indices = list(columns)
    return lambda row, column: (int(rows[row]), int(indices[column]))


def column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _coded(rows: Iterator[Sequence[Any]]) -> tuple[list[Any], Matrix, list[int]]:
    """Returns the different values, each cell's code in a flat array, and the rows' lengths."""
    code_of: dict[Any, int] = defaultdict(count(1).__next__, {"": 0})
    chunks, cells = [np.zeros(0, np.int32)], 0
    lengths: list[int] = []
    # If a wide chart's numbers hardly repeat, looking for repeats is a waste of time. Each later
    # cell then gets a code of its own, and its value goes into this list.
    unshared: list[Any] | None = None
    while chunk := list(islice(rows, _CHUNK)):
        lengths += map(len, chunk)
        values, known = chain.from_iterable(chunk), len(code_of)
        if unshared is None:
            codes = np.fromiter(map(code_of.__getitem__, values), np.int32)
            if len(codes) > _WIDE_ROW * len(chunk) and 4 * (len(code_of) - known) > 3 * len(codes):
                unshared = []
        else:
            first = known + len(unshared)
            unshared += values
            codes = np.arange(first, known + len(unshared), dtype=np.int32)
        chunks.append(codes)
        cells += max(len(codes), len(chunk))
        if cells > limits.SHEET_CELLS:
            raise InputError(f"the table has more than {limits.SHEET_CELLS:,} cells")
    return [*code_of, *(unshared or ())], np.concatenate(chunks), lengths


class Table:
    """A sheet. `codes[row, column]` is an index into `values`, and 0 is a blank."""

    def __init__(
        self,
        rows: Iterable[Sequence[Any]],
        name: str | None = None,
        separator: str | None = None,
        decimal: str | None = None,
    ) -> None:
        """The cells in `rows` are strings, floats, dates or `Failure`s."""
        #: The sheet's name; `None` for a text file.
        self.name = name
        #: The character between the cells of a text file.
        self.separator = separator
        #: Whether a text file was split by position, so that a missing cell shifts no other.
        self.is_aligned = False
        #: The decimal mark, if the user or the file's format has settled it.
        self.decimal = decimal
        #: The unit of length that a JSON document states for this part of it.
        self.unit = ""
        self.is_transposed = False
        self.merged: list[Area] = []
        #: The rows and the columns that a workbook does not show.
        self.hidden: tuple[list[range], list[range]] = [], []
        #: Whether a workbook shows any of these cells with a currency.
        self.has_money_format: Callable[[list[Cell]], bool] = lambda cells: False
        raw, flat, lengths = _coded(iter(rows))
        #: How many cells each row was written with.
        self.lengths = np.array(lengths, np.int64)
        width = int(self.lengths.max(initial=0))
        if len(lengths) * width > _MAX_PADDED_CELLS:
            last = f"{column_letters(width - 1)} in row {self.lengths.argmax() + 1}"
            raise InputError(f"the table is too long to reach as far as column {last}")
        self.values = Values(raw)
        flat[self.values.kinds[flat] == BLANK] = 0
        self.codes: Matrix = np.zeros((len(lengths), width), np.int32)
        self.codes[np.arange(width) < self.lengths[:, None]] = flat

    @property
    def area(self) -> Area:
        return Area(0, 0, self.codes.shape[0] - 1, self.codes.shape[1] - 1)

    @cached_property
    def kinds(self) -> Matrix:
        return self.values.kinds[self.codes]

    @cached_property
    def unmerged(self) -> Matrix:
        """The codes, with each merged cell's value copied into all the cells that it covers."""
        codes = self.codes.copy() if self.merged else self.codes
        for area in self.merged:
            if code := self.code(area.top, area.left):
                codes[area.slices] = code
        return codes

    @cached_property
    def diagonal_marks(self) -> list[int]:
        """The codes of marks such as x and n/a, which charts have on their diagonal."""
        return self.values.codes_of({*"xX×*/\\∞", "inf", "Inf", "n/a", "N/A"})

    @cached_property
    def _approx_numbers(self) -> Matrix:
        dot, comma = self.values.numbers["."], self.values.numbers[","]
        needs_comma = (np.isnan(dot) & ~np.isnan(comma)).any()
        needs_dot = (np.isnan(comma) & ~np.isnan(dot)).any()
        usual = "," if needs_comma or (self.separator == ";" and not needs_dot) else "."
        first, second = (comma, dot) if (self.decimal or usual) == "," else (dot, comma)
        # The numbers are capped, so that sums and products of them cannot overflow.
        return np.clip(np.nan_to_num(np.where(np.isnan(first), second, first)), -1e100, 1e100)

    def approx(self, codes: Matrix) -> Matrix:
        """The cells' numbers with a guessed decimal mark, and 0 for anything else.

        This never fails, and serves to recognise a table. Results come from `read_numbers`.
        """
        return self._approx_numbers[codes]

    def are_numbers(self, codes: Matrix) -> Mask:
        kinds = self.values.kinds[codes]
        return np.logical_or(kinds == NUMBER, kinds == MEASURE)

    def part(self, rows: Indices | Sequence[int], columns: Indices | Sequence[int]) -> Matrix:
        return self.codes[np.ix_(np.asarray(rows, np.int64), np.asarray(columns, np.int64))]

    def code(self, row: int, column: int) -> int:
        inside = 0 <= row < self.codes.shape[0] and 0 <= column < self.codes.shape[1]
        return int(self.codes[row, column]) if inside else 0

    def kind(self, row: int, column: int) -> int:
        return int(self.values.kinds[self.code(row, column)])

    def text(self, row: int, column: int) -> str:
        return self.values.text(self.code(row, column))

    def key(self, row: int, column: int) -> str:
        return loose_key(self.text(row, column))

    def transposed(self) -> Table:
        """The sheet with its rows as columns. Messages still give the sheet's own addresses."""
        other = copy.copy(self)
        vars(other).update(codes=self.codes.T, kinds=self.kinds.T, unmerged=self.unmerged.T)
        other.is_transposed = True
        return other

    def address(self, cell: Cell) -> str:
        return cell_address(*(cell[::-1] if self.is_transposed else cell))

    def quoted(self, cell: Cell) -> str:
        content = self.text(*cell)
        return f"{self.address(cell)} " + (f"('{content[:60]}')" if content else "(empty)")

    def error(self, cell: Cell, complaint: str) -> InputError:
        return InputError(f"cell {self.quoted((int(cell[0]), int(cell[1])))} {complaint}")

    def refuse(self, rows: Indices, column: int, complaint: str = MUST_BE_FILLED) -> None:
        """If there are any `rows`, raises the error for the first one's cell in this column."""
        if len(rows):
            raise self.error((rows[0], column), complaint)

    def check_filled(self, rows: Indices, column: int, complaint: str = MUST_BE_FILLED) -> None:
        self.refuse(rows[self.codes[rows, column] == 0], column, complaint)

    def check_distinct(self, cells: Iterable[Cell], noun: str, advice: str = "") -> None:
        """Refuses a cell that has the same name as an earlier one."""
        seen: dict[str, Cell] = {}
        for cell in cells:
            if (first := seen.setdefault(self.key(*cell), cell)) != cell:
                raise self.error(cell, f"repeats the {noun} in {self.address(first)}{advice}")

    def keep_only(self, area: Area) -> None:
        """Blanks all cells outside the area. Addresses stay as they were."""
        self.codes = self.codes[: area.bottom + 1, : area.right + 1]
        self.codes[: area.top], self.codes[:, : area.left] = 0, 0
        self.lengths = np.minimum(self.lengths, area.right + 1)
