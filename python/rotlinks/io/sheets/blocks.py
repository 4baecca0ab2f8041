"""Cuts a sheet into blocks, each of which may be a table, at blank rows and columns.

A gap does not end a block if what follows it looks like more of the same table.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from .table import Area, Table
from .values import TEXT

#: This many rows on either side of a gap are compared.
_SAMPLE = 30
#: A sheet is cut by rows and by columns in turn, at most this many levels deep.
_DEEPEST = 4
#: If a sheet has more blocks than this, only the largest are read.
_MAX_BLOCKS = 200
_TITLE_ROWS, _TITLE_CELLS = 3, 3
ADDRESS = re.compile(r"[^\W\d]{0,12} ?-?\d+")


class Block:
    """A rectangle of a sheet that may hold one table, and its filled `rows` and `columns`."""

    def __init__(self, table: Table, area: Area) -> None:
        self.table, self.area, codes = table, area, table.codes[area.slices]
        self.rows: Indices = area.top + np.flatnonzero(codes.any(axis=1))
        self.columns: Indices = area.left + np.flatnonzero(codes.any(axis=0))

    def without(self, used: Area) -> list[Block]:
        """The blocks that remain above and below the area that a reading used."""
        rest = [self.area._replace(bottom=used.top - 1), self.area._replace(top=used.bottom + 1)]
        return [x for area in rest if area.top < area.bottom for x in find_blocks(self.table, area)]

    def titles(self, header: int) -> list[str]:
        """The texts in the few short rows just above the `header` row, nearest first."""
        table, left = self.table, max(0, self.area.left - 2)
        found: list[str] = []
        for row in range(header - 1, max(-1, header - 2 - _TITLE_ROWS), -1):
            columns = left + np.flatnonzero(table.codes[row, left : self.area.right + 1])
            if len(columns) > _TITLE_CELLS or (found and not len(columns)):
                break
            # The last record of a list above is not a title.
            is_like_above = row > 0 and len(columns) > 1 and table.codes[row - 1, columns].all()
            is_last = is_like_above and not table.codes[row + 1, left : self.area.right + 1].any()
            if is_last and table.are_numbers(table.codes[row, columns]).any():
                break
            found += [table.text(row, c) for c in columns.tolist() if table.kind(row, c) == TEXT]
        return found


def find_blocks(table: Table, within: Area | None = None) -> list[Block]:
    """The sheet's blocks, from the top down and then from left to right."""
    areas = list(_cut(table, within or table.area, 0))
    if len(areas) > _MAX_BLOCKS:
        largest = set(sorted(areas, key=lambda x: -table.codes[x.slices].size)[:_MAX_BLOCKS])
        areas = [area for area in areas if area in largest]
    return [Block(table, area) for area in areas]


def _cut(table: Table, area: Area, depth: int) -> Iterator[Area]:
    # Columns are tried first, since tables that stand side by side have different blank rows.
    sides = _column_bands(table, area) if not depth and table.codes[area.slices].any() else []
    if len(sides) > 1:
        yield from sorted(part for side in sides for part in _cut(table, side, 1))
        return
    for band in _row_bands(table, area):
        parts = _column_bands(table, band)
        if len(parts) == 1 or depth == _DEEPEST:
            yield from parts
        else:
            for part in parts:
                yield from _cut(table, part, depth + 1)


def _runs(filled: Indices, step: int = 1) -> list[tuple[int, int]]:
    """The first and last index of each run, in which indices are at most `step` apart."""
    breaks = np.flatnonzero(np.diff(filled) > step)
    firsts, lasts = filled[np.r_[0, breaks + 1]], filled[np.r_[breaks, len(filled) - 1]]
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))


def _row_bands(table: Table, area: Area) -> list[Area]:
    """Cuts an area at its blank rows, except where a table continues after them."""
    codes = table.codes[:, area.slices[1]]
    counts = np.count_nonzero(codes[area.slices[0]], axis=1)
    filled = area.top + np.flatnonzero(counts)
    if not len(filled):
        return []
    is_double_spaced = len(filled) > 1 and not (np.diff(filled) == 1).any()
    bands: list[list[int]] = []
    # A title or a note is a band of its own, unless the table before it continues after it.
    last_table, shape = -1, None
    for top, bottom in _runs(filled, 2 if is_double_spaced else 1):
        wide = top + np.flatnonzero(counts[top - area.top : bottom + 1 - area.top] > 1)
        if len(wide) and shape is not None and shape.goes_on(codes[wide[:_SAMPLE]]):
            del bands[last_table + 1 :]
            bands[-1][1] = bottom
            if len(shape.codes) < _SAMPLE:
                shape = _ColumnKinds(table, np.vstack([shape.codes, codes[wide[:_SAMPLE]]]))
        else:
            bands.append([top, bottom])
            if len(wide):
                last_table, shape = len(bands) - 1, _ColumnKinds(table, codes[wide[:_SAMPLE]])
    return [area._replace(top=top, bottom=bottom) for top, bottom in bands]


class _ColumnKinds:
    """Which columns of a table's first rows hold numbers, and which hold words."""

    def __init__(self, table: Table, codes: Matrix) -> None:
        self.table, self.codes = table, codes
        self.has_words = bool((table.values.kinds[codes] == TEXT).any())
        body = codes[1:] if len(codes) > 1 else codes
        numbers, words = table.are_numbers(body).sum(axis=0), self._are_words(body).sum(axis=0)
        self.numeric, self.verbal = (numbers >= words) & (numbers > 0), words > numbers

    def _are_words(self, codes: Matrix) -> Mask:
        return (self.table.values.kinds[codes] == TEXT) & ~np.isin(codes, self.table.diagonal_marks)

    def _keys(self, codes: Matrix) -> list[int]:
        values = self.table.values
        return list(values.key_ids(codes[values.kinds[codes] == TEXT][:1000]).tolist())

    def _is_chart_row(self, row: Matrix) -> bool:
        """Whether the row starts with a name that heads a column, and has no row so far."""
        columns = np.flatnonzero(self.table.values.kinds[row] == TEXT)
        if not 0 < len(columns) <= 3:
            return False
        keys, earlier = self._keys(row), self._keys(self.codes[:, columns[0]])
        heads = max(map(self._keys, self.codes[:3]), key=len)
        return set(keys).intersection(heads) == {keys[0]} and keys[0] not in earlier

    def goes_on(self, codes: Matrix) -> bool:
        """Whether these rows, which follow a gap, are more of the same table."""
        first, used, own = codes[0], codes.any(axis=0), self.codes.any(axis=0)
        if not self.has_words:
            return False
        if self._is_chart_row(first) or (self.codes[:3] == first).all(axis=1).any():
            return True
        if len(self.codes) <= 3 and not self.numeric.any():  # So far there is only a header.
            return 2 * int((used & own).sum()) >= int(used.sum())
        always = self.codes[1:].all(axis=0) & self.verbal
        is_known = not set(self._keys(self.codes[1:])).isdisjoint(self._keys(first[self.verbal]))
        is_number = self.table.are_numbers(codes[:2])
        is_misfit = (is_number & self.verbal) | (self._are_words(codes[:2]) & self.numeric)
        misfits = is_misfit.sum(axis=1)
        if misfits[0]:
            # This is a new header, unless it is a known record with a word in place of a number.
            return is_known and bool(first[always].all()) and misfits.sum() == 1
        # A list of locations has no figures, but addresses such as B1 on both sides of the gap.
        cells = np.array([self.codes[-1], first]).T[always].tolist()
        is_placed = any(all(ADDRESS.fullmatch(self.table.values.text(x)) for x in y) for y in cells)
        # Rooms with only areas may follow machines with only sides, and fill other columns.
        is_named = len(codes) == 1 or codes[:2, always][:, :1].any() or not always.any()
        has_figures = (is_number[0] & own).any() and is_named
        is_alike = is_placed or (not self.numeric.any() and is_known)
        return bool(has_figures or (is_alike and first[always].all()))


def _column_bands(table: Table, area: Area) -> list[Area]:
    """Cuts an area at its blank columns, where what follows them is a table of its own."""
    filled = table.codes[area.slices] != 0
    # A long title must not bridge the gap between two tables.
    wide = filled.sum(axis=1) > 1
    runs = _runs(area.left + np.flatnonzero((filled[wide] if wide.any() else filled).any(axis=0)))
    whole = area.left + np.flatnonzero(filled.any(axis=0))
    bands = [list(runs[0])]
    for left, right in runs[1:]:
        before = area._replace(left=bands[-1][0], right=bands[-1][1])
        if _stands_alone(table, before, area._replace(left=left, right=right)):
            bands.append([left, right])
        else:
            bands[-1][1] = right
    if len(bands) == 1:
        bands = [[int(whole[0]), int(whole[-1])]]
    return [area._replace(left=left, right=right) for left, right in bands]


def _stands_alone(table: Table, before: Area, after: Area) -> bool:
    """Whether the columns after a gap are a table of their own, or only more of the one before."""
    left, right = (table.codes[x.slices][: 3 * _SAMPLE] for x in (before, after))
    left_rows, right_rows = (np.flatnonzero((x != 0).sum(axis=1) > 1) for x in (left, right))
    if not len(right_rows):
        return False
    if not len(left_rows):
        return bool(abs(int(left.any(axis=1).argmax()) - right_rows[0]) > 1)
    values = table.values
    begins_with_names = 2 * (values.kinds[right[right_rows, 0]] == TEXT).sum() > len(right_rows)
    if begins_with_names and len(right_rows) > 1:
        is_level = np.array_equal(left_rows, right_rows)
        ends_with_numbers = bool(table.are_numbers(left[left_rows[1:], -1]).any())
        return not is_level or ends_with_numbers or left.shape[1] > 3 or right.shape[1] > 2
    # More of a chart begins with a name that has a row on the left, but no column there.
    header = values.key_ids(right[right_rows[0]])
    labels = np.setdiff1d(values.key_ids(left[:, 0]), values.key_ids(left[left_rows[0]]))
    if values.kinds[right[right_rows[0], 0]] == TEXT and int(header[0]) in labels:
        return False
    is_square = left.shape[1] >= min(len(left_rows), 3 * _SAMPLE) - 1
    return right.shape[1] > 2 and left.shape[1] > 2 and is_square
