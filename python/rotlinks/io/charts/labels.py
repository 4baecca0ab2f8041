"""Finds a chart's corner: the row above and the column at the left draw on one set of names."""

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
#: The meanings that together head a list, and those that head its numbers.
_LISTS = ({"from", "to"}, {"x", "y"}, {"step", "quantity"}, {"step", "part"}, {"route", "part"})
_FIGURES = {"area", "size", "trips", "quantity", "weight", "distance", "cost", "batch"}
#: "1. Saw", "A - Saw", "1 Saw" or "Saw (1)".
_CODE_FIRST = re.compile(
    r"\(?([^\W_]{1,6}?)(?:\s*[.):、]\s*|\s*[-–=]\s+|\s+|(?<=\d)[-_]?(?=[^\W\d]))(.+)"
)
_CODE_LAST = re.compile(r"(.+?)\s*[(\[]([^\W_]{1,6})[)\]]|(\D+?)[\s_-]*0*(\d+)")


@dataclass(frozen=True)
class Corner:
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
        """Those that have a label."""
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
        return [
            self.table.key(row, self.left)
            for row in self.rows[: 2 * len(self.above) + 200].tolist()
        ]

    @cached_property
    def partners(self) -> dict[str, str]:
        """For each label above, the label at the left that means the same."""
        direct = {
            key: key for key in set(self.above) & set(self.beside) if any(map(str.isalnum, key))
        }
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
        """Whether only numbers are shared, which flows could be by chance."""
        columns = self.columns[self.is_matched] - self.shift
        rows = self.rows[: len(self.beside)][np.isin(self.beside, list(self.partners.values()))]
        kinds = np.r_[self.table.kinds[self.top, columns], self.table.kinds[rows, self.left]]
        return bool((kinds == NUMBER).all())

    @cached_property
    def share_of_data(self) -> float:
        """Of the filled cells under the labels, those that could be flows.

        A column or two of names or remarks may stand among them.
        """
        codes = self.table.part(
            self.rows[: min(_SAMPLE, len(self.above) + 2)], self.columns[:_SAMPLE]
        )
        for row, column in self.diagonal[:_SAMPLE]:
            at = int(np.searchsorted(self.rows, row)), int(np.searchsorted(self.columns, column))
            if at[0] < len(codes) and at[1] < _SAMPLE and self.table.kind(row, column) == TEXT:
                codes[at] = BLANK
        is_data = np.isin(self.table.values.kinds[codes], (NUMBER, MEASURE, MARK, ERROR))
        data = (is_data | (letters(self.table, codes) != "")).sum(axis=0)
        filled = np.count_nonzero(codes, axis=0)
        asides = np.flatnonzero((2 * data < filled) & ~self.is_matched[:_SAMPLE])
        filled[asides[: min(2, len(data) // 3)]] = 0
        return float(data[filled > 0].sum() / max(1, filled.sum()))

    @property
    def text(self) -> str:
        return "" if self.shift else self.table.values.text(self.table.spread[self.top, self.left])

    @cached_property
    def says_from_to(self) -> bool:
        """As From/To does; a title such as "Flows from saws to mills" is no corner."""
        return "from_to" in meanings(self.text) and len(tokens(self.text)) < 5

    @property
    def is_mirrored(self) -> bool:
        """Whether both sides have the same labels in the same order."""
        return len(self.above) > 1 and self.above == self.beside[: len(self.above)]

    @cached_property
    def diagonal(self) -> list[Cell]:
        """Where a label's row meets its column."""
        rows = self.rows[: len(self.beside)].tolist()
        row_of = dict(zip(self.beside[::-1], rows[::-1], strict=True))
        pairs = zip(self.above, self.columns.tolist(), strict=True)
        return [(row_of[self.partners[key]], c) for key, c in pairs if key in self.partners]

    def loops(self) -> float:
        """The share of the diagonal that has numbers other than 0."""
        codes = np.array([self.table.code(*cell) for cell in self.diagonal])
        return float(np.mean(self.table.rough(codes) != 0))

    @property
    def is_indirect(self) -> bool:
        """Whether some label is matched only by a code or a part of it."""
        return any(key != partner for key, partner in self.partners.items())

    def is_plain(self) -> bool:
        """Whether most rows have a column of the very same name, and few a flow to themselves."""
        least = max(2, 0.6 * len(self.beside[: 4 * len(self.above)]))
        is_hollow = self.loops() <= 0.5 or self.is_mirrored
        return not self.is_indirect and is_hollow and len(self.partners) >= least

    def is_plausible(self) -> bool:
        shared, above = len(self.partners), self.above
        if not shared or 4 * len(set(above)) < 3 * len(above):
            return False
        first_labels = self.beside[: len(above)]
        if 10 * len(set(first_labels)) < 7 * len(first_labels):
            return False
        # A record of a list may begin with numbers, and a header does not.
        if (self.table.kinds[self.top, self.block.area.left : self.left] == NUMBER).any():
            return False
        kinds = self.table.kinds[self.top, self.columns - self.shift]
        strays = int(np.isin(kinds[~self.is_matched], (NUMBER, DATE)).sum())
        if self.is_indirect and (self.loops() > 0.5 or 2 * shared <= len(above)):
            return False
        if self.is_numbered:
            # A mark on a bare square's diagonal is no corner.
            if self.text and self.table.key(self.top + 1, self.left + 1) == loose_key(self.text):
                return False
            is_free = self.table.kind(self.top, self.left) not in (NUMBER, MARK) or self.shift
            is_shown = shared > max(1, strays) or self.says_from_to
            return bool(is_free) and is_shown and "part" not in meanings(self.text)
        # One shared name may be any record of a list, with the record below it.
        if shared == 1 and self.text and self.top > self.block.area.top and not meanings(self.text):
            return False
        is_whole = shared > 1 and 4 * shared >= 3 * len(above)
        if is_whole and self.share_of_data <= 0.5:
            body = self.table.part(self.rows[:_SAMPLE], self.columns)
            # With a word or two where flows should be, it is a chart with a fault.
            is_bare = self.block.area.top == self.top or not self.text
            return bool(np.count_nonzero(body) <= 2 and is_bare)
        return shared > strays and self.share_of_data > (
            0.99 if shared == 1 else 0.5 if is_whole or not self.text else 0.7
        )


def _by_part(long: list[str], short: list[str]) -> dict[str, str]:
    """For each short label, the one long label that has it as its code or as its name."""
    wanted, found = set(short), dict[str, list[str]]()
    for label in dict.fromkeys(long):
        matches = (pattern.fullmatch(label) for pattern in (_CODE_FIRST, _CODE_LAST))
        for part in {
            loose_key(x) for match in matches if match for x in match.groups() if x
        } & wanted:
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


def telling(labels: list[str]) -> list[str]:
    """Those that may be words. In A, B, C or W, X, Y, Z the letters are only names."""
    letters = {label.casefold() for label in labels if len(label) == 1}
    return [label for label in labels if len(label) > 1 or letters - {"z"} == {"x", "y"}]


def heads_a_list(block: Block, row: int) -> bool:
    """Whether known words head all of the rows below, so that none of those begins a chart."""
    table, columns = block.table, block.columns[:_SAMPLE]
    below = block.rows[block.rows > row][:_SAMPLE]
    texts = [table.text(row, c) for c in columns.tolist() if table.kind(row, c) == TEXT]
    if len(texts) < 3 or not len(below):
        return False
    if len(texts) < np.median(np.count_nonzero(table.part(below, columns), axis=1)):
        return False
    words = telling(texts)
    said = frozenset[str]().union(*(x for x in map(meanings, words) if not x >= {"from", "to"}))
    return (
        any(said >= shape for shape in _LISTS)
        or sum(bool(whole_meanings(x) & _FIGURES) for x in words) > 1
    )


def find_corner(block: Block) -> Corner | None:
    """A title may name a facility by chance, and numbers may head the names, so it looks on."""
    tops = block.rows[:-1][:_ROWS].tolist()
    for position, top in enumerate(tops):
        best = _best_in_row(block, top)
        # Facilities may be called Source and Sink, but then the chart is a plain one.
        if heads_a_list(block, top) and not (best and best.is_plain()):
            return None
        if best:
            for later in tops[position + 1 : position + 3]:
                is_record = block.table.key(later, best.left) in best.partners.values()
                other = None if is_record else _best_in_row(block, later)
                if other and _strength(other) >= _strength(best):
                    best = other
            return _with_awaited_rows(best)
    return None


def _with_awaited_rows(corner: Corner) -> Corner:
    """A chart goes on past any gap for as long as rows come that only have a column so far."""
    table, area = corner.table, corner.block.area
    names, bottom = set(corner.above), area.bottom
    awaited = names - corner.partners.keys()
    if not awaited or corner.is_numbered:
        return corner
    later = table.codes[bottom + 1 : bottom + 3 * len(names) + 5, area.slices[1]]
    for row in (bottom + 1 + np.flatnonzero(later.any(axis=1))).tolist():
        label = table.key(row, corner.left)
        words = corner.columns[table.kinds[row, corner.columns] == TEXT].tolist()
        is_header = len(names.intersection(table.key(row, column) for column in words)) > 1
        # Totals follow the last row without a gap.
        if not is_header and (label in awaited or (row == bottom + 1 and bottom > area.bottom)):
            awaited.discard(label)
            bottom = row
        # One that only sends may stand between the gap and a row that is awaited.
        elif words or label in ("", *corner.beside) or not table.codes[row, corner.columns].any():
            break
    return replace(corner, block=Block(table, area._replace(bottom=bottom)))


def find_unmatched_corner(block: Block) -> Corner | None:
    """Labels above and at the left of numbers, with no name in common."""
    table = block.table
    for top in block.rows[:-1][:_ROWS].tolist():
        corners = [x for x in _corners(block, top) if not x.shift and len(x.rows)]
        # From-To may also head a list's column of pairs, with one column of flows beside it.
        for corner in (x for x in corners if x.says_from_to and x.share_of_data > 0.9):
            if len(corner.above) > 1 or "\\" in corner.text:
                return corner
        if heads_a_list(block, top):
            return None
        for corner in corners:
            if _has_totals_both_ways(corner):
                return corner
            sides = (
                table.kinds[top, corner.columns],
                table.kinds[corner.rows[:_SAMPLE], corner.left],
            )
            is_named = [bool(np.isin(kinds, (TEXT, MEASURE)).all()) for kinds in sides]
            labels = [
                x if named else []
                for x, named in zip((corner.above, corner.beside), is_named, strict=True)
            ]
            if (
                len(corner.above) > 1
                and any(is_named)
                and all(len(set(x)) == len(x) for x in labels)
            ):
                is_counted = [is_count(x) for x in (corner.above, corner.beside)]
                if all(map(max, is_named, is_counted)) and corner.share_of_data > 0.9:
                    return corner
    return None


def _has_totals_both_ways(corner: Corner) -> bool:
    """Then even numbers for labels are labels."""
    sides = corner.above, corner.beside
    are_labels = all(len(set(side)) == len(side) > 1 for side in sides)
    if not are_labels or not all("total" in whole_meanings(side[-1]) for side in sides):
        return False
    return corner.share_of_data > 0.9


def is_count(labels: list[str]) -> bool:
    """1, 2, 3 or 0, 1, 2 or a, b, c; a last label may be a total's."""
    for own in (labels, labels[:-1]):
        series = [[str(first + k) for k in range(len(own))] for first in (0, 1)]
        if len(own) > 1 and own in (*series, list("abcdefghijklmnopqrstuvwxyz"[: len(own)])):
            return True
    return False


def is_short_for(short: str, long: str) -> bool:
    """As Rcv is for Receiving, and Recieving too."""
    import difflib

    short, long = sorted(("".join(tokens(x)) for x in (short, long)), key=len)
    if not short or re.sub(r"\D", "", short) != re.sub(r"\D", "", long):
        return False
    rest = iter(long)
    is_within = short[0] == long[0] and all(letter in rest for letter in short)
    return is_within or difflib.SequenceMatcher(None, short, long).ratio() >= 0.8
