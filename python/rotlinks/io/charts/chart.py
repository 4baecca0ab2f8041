"""A chart that has been found: its names, its cells, and whether they look like distances."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError
from ..read_log import ReadLog
from ..sheets import BLANK, MARK, NUMBER, Area, Cell, Table, read_numbers

#: The triangle inequality is tried on this many facilities.
_METRIC_SAMPLE = 40


@dataclass
class Chart:
    table: Table
    area: Area
    names: list[str]
    #: The sheet's rows and columns that hold data. `row_names` and `column_names` have the index in
    #: `names` of each.
    rows: Indices
    columns: Indices
    row_names: Indices
    column_names: Indices
    #: Whether flows go from the column to the row.
    is_transposed: bool = False
    log: ReadLog = field(default_factory=ReadLog)

    def __post_init__(self) -> None:
        self.on_diagonal: Mask = np.equal.outer(self.row_names, self.column_names)
        #: The cells' codes, with blanks for dashes and for diagonal marks such as x, inf or n/a.
        self.codes = self.table.part(self.rows, self.columns)
        kinds = self.table.values.kinds[self.codes]
        self.codes[(kinds == MARK) | (self.on_diagonal & (kinds != NUMBER))] = BLANK

    def cell(self, row: int, column: int) -> Cell:
        return int(self.rows[row]), int(self.columns[column])

    def squared(self, entries: Matrix) -> Matrix:
        """Rearranges an array shaped like `codes` into a square that is indexed by from and to."""
        square = np.zeros((len(self.names), len(self.names)), entries.dtype)
        square[np.ix_(self.row_names, self.column_names)] = entries
        return square.T if self.is_transposed else square

    def numbers(self, log: ReadLog) -> Matrix:
        return self.squared(read_numbers(self.table, self.codes, self.cell, log.notes))

    @cached_property
    def sample(self) -> Matrix:
        """The approximate matrix for the first few names. A triangle is mirrored."""
        rows, columns = (x < _METRIC_SAMPLE for x in (self.row_names, self.column_names))
        size = min(len(self.names), _METRIC_SAMPLE)
        square = np.zeros((size, size))
        numbers = self.table.approx(self.codes[np.ix_(rows, columns)])
        square[np.ix_(self.row_names[rows], self.column_names[columns])] = numbers
        np.fill_diagonal(square, 0)
        is_triangle = not np.triu(square).any() or not np.tril(square).any()
        return square + square.T if is_triangle else square

    def share_of_pairs(self) -> float:
        """The share of the pairs with a cell whose number is above zero."""
        size = len(self.sample)
        cells = [np.isin(np.arange(size), x) for x in (self.row_names, self.column_names)]
        pairs = np.logical_and.outer(*cells) & ~np.eye(size, dtype=np.bool_)
        return float((self.sample[pairs] > 0).mean()) if pairs.any() else 0.0

    def is_triangle(self) -> bool:
        filled = self.squared(self.table.approx(self.codes) != 0)
        return not np.triu(filled, 1).any() or not np.tril(filled, -1).any()


def are_distances(square: Matrix, surely: bool = False) -> bool:
    """Whether every pair has a mostly symmetric number, and hardly any detour is shorter.

    Numbers within a factor of two of each other pass that anyway, so their range must be wider.
    With `surely`, the matrix must be too large and too regular for chance.
    """
    square = square[:_METRIC_SAMPLE, :_METRIC_SAMPLE].astype(float)
    size, positive = len(square), square[square > 0]
    if size < (5 if surely else 3) or len(positive) != size * (size - 1):
        return False
    detours = (square[:, :, None] + square[None]).min(axis=1)
    share = (square <= (1.05 if surely else 1.15) * detours).mean()
    is_wide = positive.max() > (3.4 if surely else 2) * positive.min()
    is_metric = share >= (0.9 if size > 5 and not surely else 1)
    return bool(is_wide and is_metric and (square == square.T).mean() > 0.8)


def short_row(row: int) -> InputError:
    return InputError(f"row {row + 1} is shorter than the others; fill it with zeros")
