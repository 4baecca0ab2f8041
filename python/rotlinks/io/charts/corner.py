"""Finds a chart's corner: the cell where the row of labels meets the column of labels.

The main sign is that both have the same names, so no heading needs to be understood.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...basics import limits
from ...basics.checks import Indices, Mask
from ...basics.names import loose_key
from ...basics.words import meanings, tokens, whole_meanings
from ..ratings import letters
from ..sheets.blocks import Block
from ..sheets.table import Cell, Table
from ..sheets.values import BLANK, DATE, ERROR, MARK, MEASURE, NUMBER, TEXT

#: A corner is looked for in this many of a block's first rows, and of its first columns.
_ROWS, _COLUMNS = 30, 4
_SAMPLE = 60
#: Headings with any of these sets of meanings show a list. So do two headings from `_FIGURES`.
_LISTS = ({"from", "to"}, {"x", "y"}, {"step", "quantity"}, {"step", "part"}, {"route", "part"})
_FIGURES = {"area", "size", "trips", "quantity", "weight", "distance", "cost", "batch"}
#: These match a label with a code: "1. Saw", "A - Saw", "1 Saw" or "Saw (1)".
_CODE_FIRST = re.compile(
    r"\(?([^\W_]{1,6}?)(?:\s*[.):、]\s*|\s*[-–=]\s+|\s+|(?<=\d)[-_]?(?=[^\W\d]))(.+)"
)
_CODE_LAST = re.compile(r"(.+?)\s*[(\[]([^\W_]{1,6})[)\]]|(\D+?)[\s_-]*0*(\d+)")


@dataclass(frozen=True)
class Corner:
    """A possible corner. `above` has the column labels' keys, and `beside` the row labels'."""

    block: Block
    top: int
    left: int
    #: 1 if the header lacks a cell for the corner, and so stands one column too far to the left.
    shift: int = 0

    @property
    def table(self) -> Table:
        return self.block.table

    @cached_property
    def columns(self) -> Indices:
        """The sheet's columns that have a label."""
        columns = self.block.columns[self.block.columns > self.left]
        return columns[self.table.codes[self.top, columns - self.shift] != 0]

    @cached_property
    def rows(self) -> Indices:
        rows = self.block.rows[self.block.rows > self.top][: 2 * limits.LOCATIONS + 10]
        return rows[self.table.codes[rows, self.left] != 0]

    @cached_property
    def above(self) -> list[str]:
        return [self.table.key(self.top, column - self.shift) for column in self.columns.tolist()]

    @cached_property
    def beside(self) -> list[str]:
        rows = self.rows[: 2 * len(self.above) + 200].tolist()
        return [self.table.key(row, self.left) for row in rows]

    @cached_property
    def partners(self) -> dict[str, str]:
        """Maps each column label to the row label of the same facility, such as "1" to "1. saw"."""
        shared = set(self.above) & set(self.beside)
        direct = {key: key for key in shared if any(map(str.isalnum, key))}
        if 2 * len(direct) > len(self.above):
            return direct
        by_code = _by_part(self.beside, self.above)
        by_name = {long: short for short, long in _by_part(self.above, self.beside).items()}
        indirect = max(by_code, by_name, key=len)
        return indirect | direct if len(indirect) > max(1, len(direct)) else direct

    @cached_property
    def is_matched(self) -> Mask:
        return np.array([key in self.partners for key in self.above], np.bool_)

    @cached_property
    def is_numbered(self) -> bool:
        """Whether all shared labels are numbers. They might then be flows that agree by chance."""
        columns = self.columns[self.is_matched] - self.shift
        rows = self.rows[: len(self.beside)][np.isin(self.beside, list(self.partners.values()))]
        kinds = np.r_[self.table.kinds[self.top, columns], self.table.kinds[rows, self.left]]
        return bool((kinds == NUMBER).all())

    @cached_property
    def share_of_data(self) -> float:
        """The share of the filled cells under the labels that could be flows.

        Up to two columns of names or remarks are not counted.
        """
        rows = self.rows[: min(_SAMPLE, len(self.above) + 2)]
        codes = self.table.part(rows, self.columns[:_SAMPLE])
        for row, column in self.diagonal[:_SAMPLE]:
            at = int(np.searchsorted(self.rows, row)), int(np.searchsorted(self.columns, column))
            if at[0] < len(codes) and at[1] < _SAMPLE and self.table.kind(row, column) == TEXT:
                codes[at] = BLANK
        is_data = np.isin(self.table.values.kinds[codes], (NUMBER, MEASURE, MARK, ERROR))
        data = (is_data | (letters(self.table, codes) != "")).sum(axis=0)
        filled = np.count_nonzero(codes, axis=0)
        text_columns = np.flatnonzero((2 * data < filled) & ~self.is_matched[:_SAMPLE])
        filled[text_columns[: min(2, len(data) // 3)]] = 0
        return float(data[filled > 0].sum() / max(1, filled.sum()))

    @property
    def text(self) -> str:
        code = 0 if self.shift else self.table.unmerged[self.top, self.left]
        return self.table.values.text(code)

    @cached_property
    def says_from_to(self) -> bool:
        """Whether the corner is like "From/To", and not a title like "Flows from saws to mills"."""
        return "from_to" in meanings(self.text) and len(tokens(self.text)) < 5

    @property
    def is_mirrored(self) -> bool:
        """Whether the rows and the columns have the same labels in the same order."""
        return len(self.above) > 1 and self.above == self.beside[: len(self.above)]

    @cached_property
    def diagonal(self) -> list[Cell]:
        """The cells where a facility's row meets its own column."""
        rows = self.rows[: len(self.beside)].tolist()
        row_of = dict(zip(self.beside[::-1], rows[::-1], strict=True))
        pairs = zip(self.above, self.columns.tolist(), strict=True)
        return [(row_of[self.partners[key]], c) for key, c in pairs if key in self.partners]

    def self_flow_share(self) -> float:
        """The share of the diagonal that has numbers other than 0."""
        codes = np.array([self.table.code(*cell) for cell in self.diagonal])
        return float(np.mean(self.table.approx(codes) != 0))

    @property
    def is_indirect(self) -> bool:
        """Whether some label is matched only by a code or a part of it."""
        return any(key != partner for key, partner in self.partners.items())

    def is_plain(self) -> bool:
        """Whether most rows have a column of the same name, and the diagonal suits a chart."""
        least = max(2, 0.6 * len(self.beside[: 4 * len(self.above)]))
        is_zero_diagonal = self.self_flow_share() <= 0.5 or self.is_mirrored
        return not self.is_indirect and is_zero_diagonal and len(self.partners) >= least

    def is_plausible(self) -> bool:
        """Whether the labels and the cells under them could be a chart's."""
        shared, above = len(self.partners), self.above
        if not shared or 4 * len(set(above)) < 3 * len(above):
            return False
        first_labels = self.beside[: len(above)]
        if 10 * len(set(first_labels)) < 7 * len(first_labels):
            return False
        # A row that begins with numbers is a list's record, and not a header.
        if (self.table.kinds[self.top, self.block.area.left : self.left] == NUMBER).any():
            return False
        kinds = self.table.kinds[self.top, self.columns - self.shift]
        strays = int(np.isin(kinds[~self.is_matched], (NUMBER, DATE)).sum())
        if self.is_indirect and (self.self_flow_share() > 0.5 or 2 * shared <= len(above)):
            return False
        if self.is_numbered:
            # In a matrix without labels, an x in the first cell is part of the diagonal.
            if self.text and self.table.key(self.top + 1, self.left + 1) == loose_key(self.text):
                return False
            is_free = self.table.kind(self.top, self.left) not in (NUMBER, MARK) or self.shift
            is_evident = shared > max(1, strays) or self.says_from_to
            return bool(is_free) and is_evident and "part" not in meanings(self.text)
        # A single shared name may just be two records of a list: "Saw, Mill" over "Mill, Paint".
        if shared == 1 and self.text and self.top > self.block.area.top and not meanings(self.text):
            return False
        is_whole = shared > 1 and 4 * shared >= 3 * len(above)
        if is_whole and self.share_of_data <= 0.5:
            body = self.table.part(self.rows[:_SAMPLE], self.columns)
            # If only one or two cells hold words, it is a faulty chart, and should be refused as
            # one.
            is_bare = self.block.area.top == self.top or not self.text
            return bool(np.count_nonzero(body) <= 2 and is_bare)
        least = 0.99 if shared == 1 else 0.5 if is_whole or not self.text else 0.7
        return shared > strays and self.share_of_data > least


def _by_part(long: list[str], short: list[str]) -> dict[str, str]:
    """Maps a short label like "1" or "saw" to the one long label like "1. saw" that has it."""
    wanted, found = set(short), dict[str, list[str]]()
    for label in dict.fromkeys(long):
        matches = (pattern.fullmatch(label) for pattern in (_CODE_FIRST, _CODE_LAST))
        parts = {loose_key(x) for match in matches if match for x in match.groups() if x}
        for part in parts & wanted:
            found.setdefault(part, []).append(label)
    single = {part: labels[0] for part, labels in found.items() if len(labels) == 1}
    return single if len(set(single.values())) == len(single) else {}


def _corners(block: Block, top: int) -> Iterator[Corner]:
    table = block.table
    filled = block.columns[table.codes[top, block.columns] != 0]
    for left in sorted({*block.columns[:_COLUMNS].tolist(), int(filled[0]) - 1} - {-1}):
        if left >= block.area.left and left < filled[-1] and table.kind(top, left) != NUMBER:
            yield Corner(block, top, left)
    if table.separator and filled[0] == block.area.left and filled[-1] == block.area.right - 1:
        shifted = Corner(block, top, block.area.left, shift=1)
        if len(filled) > 1 and shifted.above == shifted.beside[: len(filled)]:
            yield shifted


def _best_in_row(block: Block, top: int) -> Corner | None:
    plausible = [corner for corner in _corners(block, top) if corner.is_plausible()]
    return max(plausible, key=_strength, default=None)


def _strength(corner: Corner) -> tuple[int, bool]:
    return len(corner.partners), not corner.is_numbered


def possible_headings(labels: list[str]) -> list[str]:
    """The labels that may be headings. Single letters are only names, except for X and Y alone."""
    letters = {label.casefold() for label in labels if len(label) == 1}
    return [label for label in labels if len(label) > 1 or letters - {"z"} == {"x", "y"}]


def heads_a_list(block: Block, row: int) -> bool:
    """Whether the row is a list's header, so that no chart can begin below it."""
    table, columns = block.table, block.columns[:_SAMPLE]
    below = block.rows[block.rows > row][:_SAMPLE]
    texts = [table.text(row, c) for c in columns.tolist() if table.kind(row, c) == TEXT]
    if len(texts) < 3 or not len(below):
        return False
    if len(texts) < np.median(np.count_nonzero(table.part(below, columns), axis=1)):
        return False
    words = possible_headings(texts)
    said = frozenset[str]().union(*(x for x in map(meanings, words) if not x >= {"from", "to"}))
    figures = sum(bool(whole_meanings(x) & _FIGURES) for x in words)
    return figures > 1 or any(said >= shape for shape in _LISTS)


def find_corner(block: Block) -> Corner | None:
    """The corner of a chart whose rows and columns share names; `None` if there is none.

    The first match may be a title, or a row of numbers above the names, so the next two rows are
    tried as well.
    """
    tops = block.rows[:-1][:_ROWS].tolist()
    for position, top in enumerate(tops):
        best = _best_in_row(block, top)
        # Facilities called Source and Sink look like a list's header, so a clear chart wins.
        if heads_a_list(block, top) and not (best and best.is_plain()):
            return None
        if best:
            for later in tops[position + 1 : position + 3]:
                is_record = block.table.key(later, best.left) in best.partners.values()
                other = None if is_record else _best_in_row(block, later)
                if other and _strength(other) >= _strength(best):
                    best = other
            return _with_later_rows(best)
    return None


def _with_later_rows(corner: Corner) -> Corner:
    """Extends the block past blank rows, to the rows of names that have only a column so far."""
    table, area = corner.table, corner.block.area
    names, bottom = set(corner.above), area.bottom
    missing_rows = names - corner.partners.keys()
    if not missing_rows or corner.is_numbered:
        return corner
    later = table.codes[bottom + 1 : bottom + 3 * len(names) + 5, area.slices[1]]
    for row in (bottom + 1 + np.flatnonzero(later.any(axis=1))).tolist():
        label = table.key(row, corner.left)
        words = corner.columns[table.kinds[row, corner.columns] == TEXT].tolist()
        is_header = len(names.intersection(table.key(row, column) for column in words)) > 1
        # Rows that directly follow such a row, as totals do, are taken too.
        is_next = row == bottom + 1 and bottom > area.bottom
        if not is_header and (label in missing_rows or is_next):
            missing_rows.discard(label)
            bottom = row
        # A facility that only has a row may come first, so such a row does not end the search.
        elif words or label in ("", *corner.beside) or not table.codes[row, corner.columns].any():
            break
    return replace(corner, block=Block(table, area._replace(bottom=bottom)))


def find_unmatched_corner(block: Block) -> Corner | None:
    """The corner of a table of numbers whose rows and columns have no label in common."""
    for top in block.rows[:-1][:_ROWS].tolist():
        corners = [x for x in _corners(block, top) if not x.shift and len(x.rows)]
        # "From-To" may also head a list's column of pairs, but that has only one column beside it.
        for corner in (x for x in corners if x.says_from_to and x.share_of_data > 0.9):
            if len(corner.above) > 1 or "\\" in corner.text:
                return corner
        if heads_a_list(block, top):
            return None
        for corner in corners:
            if _has_totals_both_ways(corner):
                return corner
            if len(corner.above) > 1 and _has_two_sets_of_labels(corner):
                return corner
    return None


def _has_two_sets_of_labels(corner: Corner) -> bool:
    """Whether one axis has distinct names, and the other has too or counts 1, 2, 3."""
    kinds, top, left = corner.table.kinds, corner.top, corner.left
    cells = kinds[top, corner.columns], kinds[corner.rows[:_SAMPLE], left]
    is_named = [np.isin(x, (TEXT, MEASURE)).all() for x in cells]
    axes = zip((corner.above, corner.beside), is_named, strict=True)
    are_labels = all(len(set(x)) == len(x) if named else is_count(x) for x, named in axes)
    return any(is_named) and are_labels and corner.share_of_data > 0.9


def _has_totals_both_ways(corner: Corner) -> bool:
    """Whether both axes end in "Total", which shows a chart even if its labels are numbers."""
    axes = corner.above, corner.beside
    are_labels = all(len(set(axis)) == len(axis) > 1 for axis in axes)
    if not are_labels or not all("total" in whole_meanings(axis[-1]) for axis in axes):
        return False
    return corner.share_of_data > 0.9


def is_count(labels: list[str]) -> bool:
    """Whether the labels count 1, 2, 3 or 0, 1, 2 or a, b, c, except perhaps for a last "Total"."""
    for own in (labels, labels[:-1]):
        series = [[str(first + k) for k in range(len(own))] for first in (0, 1)]
        if len(own) > 1 and own in (*series, list("abcdefghijklmnopqrstuvwxyz"[: len(own)])):
            return True
    return False


def is_short_for(short: str, long: str) -> bool:
    """Whether one label abbreviates or misspells the other, as "Rcv" does "Receiving"."""
    import difflib

    short, long = sorted(("".join(tokens(x)) for x in (short, long)), key=len)
    if not short or re.sub(r"\D", "", short) != re.sub(r"\D", "", long):
        return False
    rest = iter(long)
    is_within = short[0] == long[0] and all(letter in rest for letter in short)
    return is_within or difflib.SequenceMatcher(None, short, long).ratio() >= 0.8
