"""Splits a block into a header, columns and rows. Every reader of a list starts from this."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from typing import TypeVar

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.errors import WARNING, InputError
from ...basics.errors import listing as listed
from ...basics.words import whole_meanings
from ..column_roles import ColumnRoles, column_name
from ..read_log import ReadLog
from ..readings import SURE, Reading
from ..sheets import Block, Cell, locator, read_numbers
from .column import Column
from .header import HeaderSearch, heading

#: Columns are judged by this many rows. The reading that is chosen then reads all of them.
_SAMPLE = 3000
_WIDEST = 400
_UNIT = re.compile(r"[kcm]?m|ft|k?g|t|lbs?|pcs|ea", re.IGNORECASE)

T = TypeVar("T")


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
        if header is None:
            header, first = HeaderSearch(self.table, rows, indices, roles.names()).find()
        else:
            header, first = None if header < 0 else header, header + 1
        self.header = None if header is None else int(rows[header])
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
        text = "" if self.header is None else heading(self.table, self.header, others, index)
        return Column(self.table, index, text, self.table.unmerged[sampled, index])

    def one(self, role: str) -> Column | None:
        """The column that the user gave this role."""
        return next(iter(self.assigned.get(role, [])), None)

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
        options = " or ".join(self.option(role, column) for column in columns[:4])
        return InputError(f"cells {cells} could each head the {role}; choose with {options}")

    def unused_warning(self, columns: list[Column]) -> str:
        options = " ".join(self.option("skip", column) for column in columns[:8])
        return (
            f"{WARNING}In the {self._roles.table}, {listed(columns)} "
            f"{'are' if columns[1:] else 'is'} not used; if that is right, give {options}."
        )

    @property
    def titles(self) -> list[str]:
        return self.block.titles(int(self.block.rows[0] if self.header is None else self.header))

    def reading(
        self, build: Callable[[ReadLog], T], is_named: bool, score: float = SURE
    ) -> Reading[T]:
        return Reading(self.block, "a list", build, score, self.titles, is_named)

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
            else:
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
