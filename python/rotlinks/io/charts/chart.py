"""A chart that has been found: its names, its cells, and whether they look like distances."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from ..read_log import ReadLog
from ..sheets.numbers import read_numbers
from ..sheets.table import Cell, Table
from ..sheets.values import BLANK, MARK, NUMBER

#: The triangle inequality is tried on this many facilities.
_METRIC_SAMPLE = 40


@dataclass
class Chart:
    table: Table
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

    @cached_property
    def on_diagonal(self) -> Mask:
        return np.equal.outer(self.row_names, self.column_names)

    @cached_property
    def codes(self) -> Matrix:
        """The cells' codes, with blanks for dashes and for diagonal marks such as x, inf or n/a."""
        codes = self.table.part(self.rows, self.columns)
        kinds = self.table.values.kinds[codes]
        codes[(kinds == MARK) | (self.on_diagonal & (kinds != NUMBER))] = BLANK
        return codes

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
    def _both_ways(self) -> Matrix:
        """The approximate matrix for the first few names. A triangle is mirrored."""
        rows, columns = (x < _METRIC_SAMPLE for x in (self.row_names, self.column_names))
        size = min(len(self.names), _METRIC_SAMPLE)
        square = np.zeros((size, size))
        sample = self.table.approx(self.codes[np.ix_(rows, columns)])
        square[np.ix_(self.row_names[rows], self.column_names[columns])] = sample
        np.fill_diagonal(square, 0)
        is_triangle = not np.triu(square).any() or not np.tril(square).any()
        return square + square.T if is_triangle else square

    def share_of_pairs(self) -> float:
        """The share of the pairs with a cell whose number is above zero."""
        size = len(self._both_ways)
        cells = [np.isin(np.arange(size), x) for x in (self.row_names, self.column_names)]
        pairs = np.logical_and.outer(*cells) & ~np.eye(size, dtype=np.bool_)
        return float((self._both_ways[pairs] > 0).mean()) if pairs.any() else 0.0

    def is_symmetric(self) -> bool:
        """Whether most entries are symmetric. One-way aisles make some distances differ."""
        return bool((self._both_ways == self._both_ways.T).mean() > 0.8)

    def _share_metric(self, slack: float) -> float:
        """The share of pairs with d[i, j] <= slack × (d[i, k] + d[k, j]) for every k."""
        square = self._both_ways
        return float((square <= slack * (square[:, :, None] + square[None]).min(axis=1)).mean())

    def _range(self) -> float:
        return float(self._both_ways.max() / self._both_ways[self._both_ways > 0].min())

    def allows_any_shape(self) -> bool:
        """Whether there are three or more names, and every pair has a mostly symmetric number."""
        size = len(self._both_ways)
        return size > 2 and (self._both_ways > 0).sum() == size * (size - 1) and self.is_symmetric()

    def looks_like_distances(self) -> bool:
        """Whether the chart is complete and nearly obeys the triangle inequality.

        Numbers within a factor of two of each other always obey it, so the range must be wider.
        """
        least = 0.9 if len(self._both_ways) > 5 else 1
        return self.allows_any_shape() and self._range() > 2 and self._share_metric(1.15) >= least

    def must_be_distances(self) -> bool:
        """For a chart that looks like distances: whether it is too large and regular for chance."""
        return len(self._both_ways) > 4 and self._range() >= 3.5 and self._share_metric(1.05) == 1

    def is_triangle(self) -> bool:
        filled = self.squared(self.table.approx(self.codes) != 0)
        return not np.triu(filled, 1).any() or not np.tril(filled, -1).any()
