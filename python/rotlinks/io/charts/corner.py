"""Finds a chart's corner: the cell where the row of labels meets the column of labels.

The main sign is that both have the same names, so no heading needs to be understood.
"""

import re
from string import ascii_lowercase

import numpy as np

from ...basics.words import meanings, tokens, whole_meanings
from ..ratings import letters
from ..sheets import ERROR, MARK, MEASURE, NUMBER, TEXT, Block

#: A corner is looked for in this many of a block's first rows, and of its first columns.
_ROWS, _COLUMNS = 30, 4
_SAMPLE = 60
#: Headings with any of these sets of meanings show a list. So do two headings from `_FIGURES`.
_LISTS = ({"from", "to"}, {"x", "y"}, {"step", "quantity"}, {"step", "part"}, {"route", "part"})
_FIGURES = {"area", "size", "trips", "quantity", "weight", "distance", "cost", "batch"}


class Corner:
    """A possible corner. With a `shift` of 1, the header lacks a cell for the corner."""

    def __init__(self, block: Block, top: int, left: int, shift: int = 0) -> None:
        self.block, self.top, self.left, self.shift = block, top, left, shift
        table = self.table = block.table
        columns, rows = block.columns[block.columns > left], block.rows[block.rows > top]
        #: The sheet's columns and rows that have a label, and the labels' keys.
        self.columns = columns[table.codes[top, columns - shift] != 0]
        self.rows = rows[table.codes[rows, left] != 0][: 2 * len(self.columns) + 200]
        self.above = [table.key(top, column - shift) for column in self.columns.tolist()]
        self.beside = [table.key(row, left) for row in self.rows.tolist()]
        self.text = table.values.text(0 if shift else table.unmerged[top, left])
        self.partners = self._partners()
        #: Whether all shared labels are numbers. They might then be flows that agree by chance.
        self.is_numbered = all(re.fullmatch(r"[-\d.,]+", a + b) for a, b in self.partners.items())

    def _partners(self) -> dict[str, str]:
        """Maps each column label to the row label of the same facility, such as "1" to "1. saw"."""
        shared = {x: x for x in set(self.above) & set(self.beside) if any(map(str.isalnum, x))}
        may_count = {*self.above[:1], *self.beside[:1]} & set("01a")
        if 2 * len(shared) > len(self.above) or not may_count:
            return shared
        above = [x for x in self.above if "total" not in meanings(x)]
        beside = [x for x in self.beside if "total" not in meanings(x)]
        if not 1 < len(above) == len(beside):
            return shared
        # One side may only count 1, 2, 3. The diagonal then shows that the orders agree.
        loops = self.table.codes[self.rows[: len(above)], self.columns[: len(above)]]
        is_counted = is_count(above) != is_count(beside) and not self.table.approx(loops).any()
        return shared | dict(zip(above, beside, strict=True)) if is_counted else shared

    def _share_of_data(self) -> float:
        """The share of the filled cells that could be flows, apart from two columns of remarks."""
        rows, columns = self.rows[: min(_SAMPLE, len(self.above) + 2)], self.columns[:_SAMPLE]
        codes = self.table.part(rows, columns)
        own = [self.partners.get(key) for key in self.above[:_SAMPLE]]
        is_diagonal = np.array([[key == x for x in own] for key in self.beside[: len(rows)]], bool)
        is_data = np.isin(self.table.values.kinds[codes], (NUMBER, MEASURE, MARK, ERROR))
        is_data |= (letters(self.table, codes) != "") | (is_diagonal & (codes != 0))
        data, filled = is_data.sum(axis=0), np.count_nonzero(codes, axis=0)
        remarks = np.flatnonzero((2 * data < filled) & [x is None for x in own])
        filled[remarks[: min(2, len(data) // 3)]] = 0
        return float(data[filled > 0].sum() / filled.sum()) if filled.any() else 1.0

    def is_plausible(self) -> bool:
        """Whether the labels and the cells under them could be a chart's."""
        table, shared, above = self.table, len(self.partners), self.above
        first_labels = self.beside[: len(above)]
        are_distinct = 4 * len(set(above)) >= 3 * len(above) > 0
        are_distinct = are_distinct and 10 * len(set(first_labels)) >= 7 * len(first_labels) > 0
        # A row that begins with numbers is a list's record, and not a header.
        before = table.codes[self.top, self.block.area.left : self.left + 1 - self.shift]
        if not are_distinct or table.are_numbers(before).any():
            return False
        # A longer text is a title. "From-To" with one column beside it heads a list of pairs.
        says_from_to = "from_to" in meanings(self.text) and len(tokens(self.text)) < 5
        if says_from_to and (len(above) > 1 or "\\" in self.text):
            return self._share_of_data() > 0.5 - bool(shared)
        is_figure = table.kinds[self.top, self.columns - self.shift] != TEXT
        strays = sum(is_figure & [key not in self.partners for key in above])
        if shared and self.is_numbered:
            # In a matrix without labels, a dash or an x in the first cell is part of the diagonal.
            is_mark = self.text and table.text(self.top + 1, self.left + 1) == self.text
            is_free = not is_mark and table.kind(self.top, self.left) != MARK
            return shared > max(1, strays) and is_free and "part" not in meanings(self.text)
        # A single shared name may just be two records of a list: "Saw, Mill" over "Mill, Paint".
        is_bare = not self.text or (self.top == self.block.area.top and self._share_of_data() == 1)
        least = 0.7 if self.text and 4 * shared < 3 * len(above) else 0.4
        return shared > max(strays, not is_bare) and self._share_of_data() > least


def is_count(labels: list[str]) -> bool:
    """Whether the labels count 1, 2, 3 or 0, 1, 2 or a, b, c."""
    series = [[str(first + k) for k in range(len(labels))] for first in (0, 1)]
    return len(labels) > 1 and labels in (*series, list(ascii_lowercase[: len(labels)]))


def heads_a_list(block: Block, row: int) -> bool:
    """Whether the row is a list's header, so that no chart can begin below it."""
    table, columns = block.table, block.columns[:_SAMPLE]
    below = table.part(block.rows[block.rows > row][:_SAMPLE], columns)
    texts = [table.text(row, c) for c in columns.tolist() if table.kind(row, c) == TEXT]
    if len(texts) < 3 or not len(below) or len(texts) < np.median(np.count_nonzero(below, axis=1)):
        return False
    # Single letters are only names, except for X and Y alone.
    is_axes = {x.casefold() for x in texts if len(x) == 1} - {"z"} == {"x", "y"}
    words = [text for text in texts if len(text) > 1 or is_axes]
    said = frozenset[str]().union(*(x for x in map(meanings, words) if not x >= {"from", "to"}))
    figures = sum(bool(whole_meanings(x) & _FIGURES) for x in words)
    return figures > 1 or any(said >= shape for shape in _LISTS)


def find_corner(block: Block) -> Corner | None:
    """The first match may be a title, or numbers above the names, so two more rows are tried."""
    tops = block.rows[:-1][:_ROWS].tolist()
    for position, top in enumerate(tops):
        best = _best_in_row(block, top)
        # Facilities called Source and Sink look like a list's header, so a clear chart wins.
        is_clear = best and _strength(best)[0] >= max(2, 0.6 * len(best.beside))
        if heads_a_list(block, top) and not is_clear:
            return None
        if best:
            own = best.rows[:2] if is_clear else ()
            others = (_best_in_row(block, x) for x in tops[position + 1 :][:2] if x not in own)
            return max([*filter(None, others), best], key=_strength)
    return None


def _best_in_row(block: Block, top: int) -> Corner | None:
    table, area = block.table, block.area
    filled = block.columns[table.codes[top, block.columns] != 0].tolist()
    lefts = sorted({*block.columns[:_COLUMNS].tolist(), filled[0] - 1})
    corners = [Corner(block, top, left) for left in lefts if area.left <= left < filled[-1]]
    if table.separator and filled[1:] and (filled[0], filled[-1]) == (area.left, area.right - 1):
        shifted = Corner(block, top, area.left, shift=1)
        corners += [shifted] * (shifted.above == shifted.beside[: len(filled)])
    return max(filter(Corner.is_plausible, corners), key=_strength, default=None)


def _strength(corner: Corner) -> tuple[int, int, bool]:
    shared = len(corner.partners.keys() & corner.beside)
    return shared, len(corner.partners), not corner.is_numbered
