"""Finds how far a chart reaches from its corner, down and to the right."""

from __future__ import annotations

import numpy as np

from ...basics import limits
from ...basics.checks import Indices
from ...basics.words import label_meanings, whole_meanings
from ..ratings import letters
from ..read_log import ReadLog
from ..sheets.table import Cell
from ..sheets.values import MARK, TEXT
from .corner import Corner, is_count, is_short_for


class Extent:
    """The chart's `rows` and `columns`, totals included. `log` says which lines were skipped."""

    def __init__(self, corner: Corner) -> None:
        self.corner, self.table, self.log = corner, corner.table, ReadLog()
        self.rows: list[int] = []
        #: The labels of the rows that have data.
        self._seen: set[str] = set()
        self.area = corner.block.area._replace(top=corner.top, bottom=self._take_rows())
        self._drop_headings()
        self.columns = self._columns()

    def above(self, column: int) -> Cell:
        return self.corner.top, column - self.corner.shift

    def beside(self, row: int) -> Cell:
        return row, self.corner.left

    def _take_rows(self) -> int:
        """Collects the rows up to a second header, or to another table. Returns the last row."""
        corner, table, rows, seen = self.corner, self.table, self.rows, self._seen
        below = corner.block.rows[corner.block.rows > corner.top][: 2 * limits.LOCATIONS + 10]
        shared = corner.columns[corner.is_matched] if corner.partners else corner.columns
        codes, inner = table.part(below, corner.columns), table.part(below, shared)
        words = ((table.values.kinds[inner] == TEXT) & (letters(table, inner) == "")).sum(axis=1)
        has_numbers = np.any(table.are_numbers(codes), axis=1)
        has_data = has_numbers | (np.count_nonzero(inner, axis=1) > words)
        is_header = np.all(inner == table.codes[corner.top, shared - corner.shift], axis=1)
        receivers, bottom = set(corner.partners.values()), corner.top
        for k, row in enumerate(below.tolist()):
            label, is_empty = table.key(row, corner.left), not codes[k].any()
            is_known = label in receivers
            after_gap = row > bottom + (2 if len(rows) < 2 else rows[1] - rows[0])
            is_repeat = is_header[k] and (label in seen or not is_known)
            is_over = label in seen or (is_empty and bool(receivers) and receivers <= seen)
            is_other_header = not is_known and words[k] > 1 and not has_data[k]
            if rows and (is_repeat or is_other_header or (after_gap and is_over)):
                break
            bottom, reason = row, None
            if table.kind(row, corner.left) == MARK and not has_numbers[k]:
                reason = "a rule"
            elif not is_known and not has_data[k]:
                if not label or not is_empty or after_gap or whole_meanings(label) & {"from", "to"}:
                    reason = "a remark" if rows else "units or headings"
            elif not rows and not is_known and self._numbers_the_columns(row, shared):
                reason = "the columns' numbers"
            elif label or has_numbers[k]:
                seen.add(label)
            else:
                reason = "a remark"
            if reason:
                self.log.skip_rows([row], reason)
            else:
                rows.append(row)
        return bottom

    def _numbers_the_columns(self, row: int, columns: Indices) -> bool:
        """Whether the row only numbers the columns 1, 2, 3, under their names."""
        label = self.table.text(row, self.corner.left)
        is_unnamed = not label or bool(
            label_meanings(label) & {"identifier", "from", "to", "place"}
        )
        return is_unnamed and is_count([self.table.key(row, column) for column in columns.tolist()])

    def _drop_headings(self) -> None:
        """Drops rows with neither data nor a column, if they seem to be footnotes or headings."""
        corner, rows = self.corner, self.rows
        unpaired = [key for key in corner.above if key not in corner.partners]
        allows_any_shape = len(unpaired) < 2 and set(corner.partners.values()) <= self._seen
        for row in rows[::-1]:
            label = self.table.key(row, corner.left)
            if label in self._seen or (not corner.partners and len(rows) <= len(corner.above)):
                continue
            is_misspelt = any(is_short_for(key, label) for key in unpaired[:20])
            if (row == rows[-1] or allows_any_shape) and not is_misspelt:
                rows.remove(row)
                self.log.skip_rows([row], "a remark")

    def _columns(self) -> list[int]:
        """The columns with a label or with numbers.

        After a gap, only those with a partner count.
        """
        corner, table, skipped = self.corner, self.table, self.log.skipped_columns
        filled = corner.block.area.left + np.flatnonzero(table.codes[self.area.slices].any(axis=0))
        columns: list[int] = []
        seen: set[str] = set()
        previous, is_past_gap = corner.left, False
        for column in filled[filled > corner.left].tolist():
            label = table.key(*self.above(column))
            is_past_gap |= bool(columns) and column > previous + (columns[0] - corner.left)
            previous = column
            if is_past_gap and (label not in corner.partners or label in seen):
                skipped[column] = "beside the table"
            elif label or table.are_numbers(table.codes[self.rows, column]).any():
                columns.append(column)
                seen.add(label)
            else:
                skipped[column] = "remarks"
        skipped.update(dict.fromkeys(filled[filled < corner.left].tolist(), "before the labels"))
        return columns
