"""Splits a block into a header, columns and rows. Every reader of a list starts from this."""

import re
from collections.abc import Callable, Collection, Iterable

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.errors import WARNING, InputError
from ...basics.errors import listing as listed
from ...basics.names import loose_key
from ...basics.words import meanings, whole_meanings
from ..column_roles import ColumnRoles, column_name
from ..read_log import ReadLog
from ..readings import SURE, Reading, T
from ..sheets import (
    BLANK,
    DATE,
    MARK,
    MEASURE,
    NUMBER,
    TEXT,
    Block,
    Cell,
    Table,
    locator,
    read_numbers,
)
from .column import FIGURES, PAIR, Column

#: Columns are judged by this many rows. The reading that is chosen then reads all of them.
_SAMPLE = 3000
_WIDEST = 400
_SEARCHED, _HEADER_SAMPLE, _MAX_WORDS = 40, 240, 40
_WORDS = FIGURES | {"remark", "identifier", "from", "to", "route", "part", "place", "step"}
_WORDS |= {"location", "x", "y", "calendar", "width", "length", "depth"}
_UNIT = re.compile(r"[kcm]?m|ft|k?g|t|lbs?|pcs|ea", re.IGNORECASE)


class Listing:
    """A block seen as a list. `rows` has the sheet's rows below the header, totals included."""

    def __init__(
        self,
        block: Block,
        roles: ColumnRoles,
        header: int | None = None,
        without: Collection[int] = (),
    ) -> None:
        """`header` is the header's position among the block's rows, or -1 if there is none.

        By default it is searched for. The sheet's rows in `without` are no part of the list.
        """
        self.block, self.table, self._roles = block, block.table, roles
        rows, indices = block.rows, block.columns[:_WIDEST]
        if without:
            rows = np.setdiff1d(rows, list(without))
            indices = indices[self.table.part(rows, indices).any(axis=0)]
        first = 0 if header is None else header + 1
        if header is None:
            header, first = _HeaderSearch(self.table, rows, indices, roles.names()).find()
        self.header = None if header is None or header < 0 else int(rows[header])
        self.titles = block.titles(int(block.rows[0] if self.header is None else self.header))
        # The preamble is all the rows before the first record: titles, the header and units.
        self.preamble, self.rows = rows[:first], rows[first:]
        #: The rows that repeat the header, as on each page of a printed report.
        self.repeats: Indices = rows[:0]
        if self.header is not None and len(self.rows):
            codes = self.table.codes[:, block.area.slices[1]]
            headed = np.flatnonzero(codes[self.header])[:8]
            again = (codes[:, headed][self.rows] == codes[self.header, headed]).all(axis=1)
            self.repeats, self.rows = self.rows[again], self.rows[~again]
        # A row with a single cell is a group's heading, and says nothing about the columns.
        sampled = self.rows[:_SAMPLE]
        is_wide = np.count_nonzero(self.table.part(sampled, indices), axis=1) > 1
        sampled = sampled[is_wide] if is_wide.any() else sampled
        self.columns = [self._column(index, sampled) for index in indices.tolist()]
        by_index = {column.index: column for column in self.columns}
        #: The texts in the header's own row, without any units below. Users name columns by these.
        top = -1 if self.header is None else self.header
        self._headings = {index: self.table.text(top, index) for index in by_index}
        named = roles.resolve(self._headings)
        #: The columns to which the user gave each role.
        self.assigned = {role: [by_index[c] for c in found] for role, found in named.items()}
        given = {column for columns in self.assigned.values() for column in columns}
        #: The columns to which the user gave no role.
        self.unassigned = [column for column in self.columns if column not in given]

    def _column(self, index: int, sampled: Indices) -> Column:
        others = self.preamble.tolist()
        text = "" if self.header is None else _heading(self.table, self.header, others, index)
        return Column(self.table, index, text, self.table.unmerged[sampled, index])

    def meaning(self, *meanings: str) -> list[Column]:
        """The unassigned columns whose heading has any of these meanings."""
        return [column for column in self.unassigned if column.meanings.intersection(meanings)]

    def option(self, role: str, column: Column | None) -> str:
        """The option that gives a column this role, such as "--column flow=Trips"."""
        if column is None or (self.table.is_transposed and self._headings[column.index]):
            return self._roles.option(role, self._headings[column.index] if column else "none")
        return self._roles.option(role, column_name(column.index, self._headings))

    def options(self, roles: Iterable[str], columns: Iterable[Column]) -> str:
        """The options that give these columns these roles, one by one."""
        return " ".join(map(self.option, roles, columns))

    def head(self, column: Column) -> Cell:
        """The cell of the column's heading, or its first cell if there is no header."""
        return int(self.rows[0] if self.header is None else self.header), column.index

    def undecided(self, role: str, columns: list[Column]) -> InputError:
        """The error for several columns that could each have one role."""
        cells = listed(self.table.quoted(self.head(column)) for column in columns)
        options = " or ".join(self.option(role, column) for column in columns[:12])
        options += " (several are added up)" if role == "flow" else ""
        return InputError(f"cells {cells} could each head the {role}; choose with {options}")

    def unused_warning(self, columns: list[Column]) -> str:
        options = " ".join(self.option("skip", column) for column in columns[:8])
        return (
            f"{WARNING}In the {self._roles.table}, {listed(columns)} "
            f"{'are' if columns[1:] else 'is'} not used; if that is right, give {options}."
        )

    def reading(
        self, build: Callable[[ReadLog], T], is_named: bool, score: float = SURE
    ) -> Reading[T]:
        return Reading(self.block, self.block.area, "a list", build, score, self.titles, is_named)

    def numbers(
        self, rows: Indices, columns: list[Column], log: ReadLog, unmerged: bool = False
    ) -> Matrix:
        """Reads these cells. Each column may have its own unit, but not its own decimal mark."""
        indices = np.array([column.index for column in columns])
        codes = (self.table.unmerged if unmerged else self.table.codes)[np.ix_(rows, indices)]
        return read_numbers(self.table, codes, locator(rows, indices), log.notes, by_column=True)

    def check_one_unit(self, column: Column, rows: Indices) -> None:
        """Refuses mixed units, such as kg and t, in a column of units right after this one."""
        for other in (c for c in self.unassigned if c.index == column.index + 1 and c.is_text):
            heading = other.heading
            is_headed = whole_meanings(heading) & {"unit", "per"} or "unit of" in heading.lower()
            if is_headed or all(_UNIT.fullmatch(text) for text in other.texts):
                keys = self.table.values.key_ids(self.table.unmerged[rows, other.index])
                advice = f"convert the numbers to one, or give {self.option('skip', other)}"
                odd = rows[(keys != keys.max()) & (keys != 0)]
                self.table.refuse(odd, other.index, f"is one of several units; {advice}")

    def log_columns(self, log: ReadLog, roles: dict[Column, str]) -> None:
        """Logs each column's role, or why it was skipped. Also logs the rows around the header."""
        for column in self.columns:
            if column in roles:
                log.roles.append((str(column), roles[column]))
            elif column in self.assigned.get("skip", []):
                log.skipped_columns[column.index] = "as asked"
            elif column not in self.unassigned:
                role = next(k for k, columns in self.assigned.items() if column in columns)
                raise InputError(f"{self.option(role, column)} has no use in this kind of list")
            elif column.is_filled.any():
                named = f" ('{column.heading}')" if column.heading else ""
                log.skipped_columns[column.index] = f"not needed{named}"
        header = -1 if self.header is None else self.header
        log.skip_rows(self.preamble[self.preamble < header], "above the table")
        log.skip_rows(self.preamble[self.preamble > header], "units or headings")
        log.skip_rows(self.repeats, "the header again")
        if len(self.repeats):
            log.warn(
                f"The header stands again in row {self.repeats[0] + 1}, and all "
                f"{len(self.repeats) + 1} sections were read as one list; choose one with --range."
            )


class _HeaderSearch:
    """The search for the header among some `rows`, which it numbers from 0.

    `wanted` holds the headings that the user named.
    """

    def __init__(
        self, table: Table, rows: Indices, columns: Indices, wanted: Collection[str]
    ) -> None:
        self._values, self._wanted = table.values, wanted
        self._codes = table.part(rows[:_HEADER_SAMPLE], columns)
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
        is_apart = is_apart and not self._is_number[row].any()
        return is_under_gap and bool(is_counted or is_apart)


def _heading(table: Table, header: int, others: list[int], column: int) -> str:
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
