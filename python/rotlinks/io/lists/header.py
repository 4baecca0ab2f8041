"""Finds a list's header row, if it has one, between any titles above it and units below it."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from ...basics.checks import Indices
from ...basics.names import loose_key
from ...basics.words import meanings
from ..sheets import BLANK, DATE, MARK, MEASURE, NUMBER, TEXT, Table
from .column import FIGURES, PAIR

_SEARCHED, _SAMPLE, _MAX_WORDS = 40, 240, 40
_WORDS = FIGURES | {"remark", "identifier", "from", "to", "route", "part", "place", "step"}
_WORDS |= {"location", "x", "y", "calendar", "width", "length", "depth"}


class HeaderSearch:
    """The search for the header among some `rows`, which it numbers from 0.

    `wanted` holds the headings that the user named.
    """

    def __init__(
        self, table: Table, rows: Indices, columns: Indices, wanted: Collection[str]
    ) -> None:
        self._values, self._wanted = table.values, wanted
        self._codes = table.part(rows[:_SAMPLE], columns)
        kinds = self._values.kinds[self._codes]
        # A cell like "4 x 2" counts as a number in a row that has no other.
        words = np.unique(self._codes[kinds == TEXT]).tolist()
        pairs = [code for code in words if PAIR.match(self._values.text(code))]
        has_number = np.isin(kinds, (NUMBER, MEASURE)).any(axis=1, keepdims=True)
        kinds[np.isin(self._codes, pairs) & ~has_number] = MEASURE
        self._is_number, self._is_word = np.isin(kinds, (NUMBER, MEASURE, DATE)), kinds == TEXT
        self._filled = np.count_nonzero(self._codes, axis=1)
        # Columns are judged by their later rows, so that titles do not count.
        late = slice(min(len(kinds) // 2, _SEARCHED), None)
        self._numeric = self._is_number[late].sum(axis=0) > self._is_word[late].sum(axis=0)
        #: Words that stand over numbers are the surest sign of a header.
        self._words_over_numbers = self._is_word[:, self._numeric].sum(axis=1)

    def find(self) -> tuple[int | None, int]:
        """Returns the header's row, or `None`, and the row of the first record."""
        filled, has_numbers = self._filled, bool(self._numeric.any())
        typical = min(3, np.median(filled[filled > 1])) if (filled > 1).any() else 1
        is_record = self._is_number[:, self._numeric].any(axis=1) & (self._words_over_numbers == 0)
        is_record &= filled >= typical
        first = int(is_record.argmax()) if is_record.any() else len(filled)
        least = min(typical, 2, len(self._numeric) - 1) if has_numbers else typical
        may_head = (filled >= least) & self._is_word.any(axis=1)
        rows = np.flatnonzero(may_head[: min(first, _SEARCHED)]).tolist()
        if first == 0 and self._is_clear_header(0):
            rows = [0]
        if not rows:
            return None, first if is_record.any() and (filled[:first] < 2).all() else 0
        if has_numbers:
            header = max(rows, key=self._evidence)
        else:
            header = max(rows[:5], key=lambda k: (self._is_clear_header(k) * self._known(k), -k))
        over, known = self._words_over_numbers[header], self._known(header)
        # A row like "Saw, Mill, many" is a faulty record and no header, if its names recur.
        if self._recurs_below(header) and known < 2 and (not over or (over == 1 and not known)):
            return None, rows[0]
        first = header + 1
        while first < min(len(filled), header + 3) and self._continues(header, first):
            first += 1
        return header, first

    def _evidence(self, row: int) -> tuple[int, ...]:
        known, is_over_numbers = self._known(row), bool(self._words_over_numbers[row])
        is_unique = not self._recurs_below(row)
        return is_over_numbers, known > 1, is_unique, self._filled[row], known, -row

    def _known(self, row: int) -> int:
        """Counts the different known meanings in the row. One that the user named counts 3."""
        texts = [self._values.text(x) for x in self._codes[row][self._is_word[row]][:_MAX_WORDS]]
        named = sum(len(text) > 2 and loose_key(text) in self._wanted for text in texts)
        return 3 * named + len({meanings(text) & _WORDS for text in texts} - {frozenset()})

    def _is_clear_header(self, row: int) -> bool:
        return self._known(row) > 1 and not self._recurs_below(row)

    def _recurs_below(self, row: int) -> bool:
        """Whether any of the row's words recurs below it, as names do and headings do not."""
        codes, key_ids = self._codes, self._values.key_ids
        below = ~np.all(codes == codes[row], axis=1) & (np.arange(len(codes)) > row)
        later = key_ids(codes[below][self._is_word[below]])
        return bool(np.isin(key_ids(codes[row][self._is_word[row]]), later).any())

    def _continues(self, header: int, row: int) -> bool:
        """Whether the row is more of the header: units, step numbers, or a translation."""
        if self._is_number[row, self._numeric].any() or self._recurs_below(row):
            return False
        texts = [self._values.text(code) for code in self._codes[row, ~self._numeric] if code]
        if self._words_over_numbers[row]:
            is_generic = (x[0] in "([-" or meanings(x) & {"filler", "place", "unit"} for x in texts)
            return self._known(row) > 1 or all(is_generic)
        is_counted = all(re.sub(r"\D", "", x) == str(k) for k, x in enumerate(texts, 1))
        is_under_gap = not self._codes[header][self._codes[row] != 0].all()
        is_apart = self._numeric.any() and not self._codes[row, self._numeric].any()
        return is_under_gap and bool(is_counted or is_apart)


def heading(table: Table, header: int, others: list[int], column: int) -> str:
    """A column's heading, joined with its cells in the header's `others` rows.

    "Weight" above "kg" gives "Weight (kg)", and a merged "Step" above "2" gives "Step 2".
    """
    text = table.values.text(table.unmerged[header, column])
    if header - 1 in others and table.kind(header, column) in (BLANK, NUMBER):
        over = table.values.text(table.unmerged[header - 1, column])
        text = f"{over} {text}".strip() if over != text else text
    for row in (x for x in others if x > header and table.kind(x, column) not in (BLANK, MARK)):
        # A heading that spans several columns stands in the first of them.
        first = column
        while first and not table.code(header, first) and table.code(row, first - 1):
            first -= 1
        goes_on = table.code(row, column + 1) and not table.code(header, column + 1)
        text, below = text or table.text(header, first), table.text(row, column).strip("()[]")
        is_shared = first < column or goes_on or not text
        text = f"{text} {below}".strip() if is_shared else f"{text} ({below})"
    return text
