"""A block as a list: its header, its records, and what each column looks like."""

from __future__ import annotations

import re

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.errors import InputError
from ...basics.errors import listing as listed
from ...basics.words import whole_meanings
from ..column_roles import ColumnRoles, option
from ..read_log import ReadLog
from ..sheets.blocks import Block
from ..sheets.numbers import read_numbers
from ..sheets.table import Cell, locator
from ..sheets.values import DATE
from .column import Column
from .header import HeaderSearch, heading

#: Evidence comes from this many records; all of them are read.
_SAMPLE = 3000
_WIDEST = 400
_UNIT = re.compile(r"[kcm]?m|ft|k?g|t|lbs?|pcs|ea", re.IGNORECASE)
_REASONS = {
    "distance": "distances",
    "time": "times",
    "price": "prices",
    "area": "areas",
    "size": "sizes",
    "remark": "remarks",
    "identifier": "codes",
    "period": "periods",
    "total_cost": "costs in all",
}


class Listing:
    def __init__(
        self, block: Block, wishes: ColumnRoles, of_sizes: bool = False, header: int | None = None
    ) -> None:
        """`header` says which of the block's rows that is, if it is known."""
        self.block, self.table = block, block.table
        rows, indices = block.rows, block.columns[:_WIDEST]
        if header is None:
            header, first = HeaderSearch(block, indices, wishes.names(), of_sizes).find()
        else:
            first = header + 1
        self.header = None if header is None else int(rows[header])
        self.preamble, self.rows = rows[:first], rows[first:]
        #: The rows where the header stands again.
        self.repeats: Indices = rows[:0]
        if self.header is not None and len(self.rows):
            codes = self.table.codes[:, block.area.slices[1]]
            headed = np.flatnonzero(codes[self.header])[:8]
            again = (codes[:, headed][self.rows] == codes[self.header, headed]).all(axis=1)
            self.repeats, self.rows = self.rows[again], self.rows[~again]
        # Headings between the records say nothing of the columns, even if they are merged across.
        sampled = self.rows[:_SAMPLE]
        is_wide = np.count_nonzero(self.table.part(sampled, indices), axis=1) > 1
        sampled = sampled[is_wide] if is_wide.any() else sampled
        self.columns = [
            Column(self.table, index, self._heading(index), self.table.spread[sampled, index])
            for index in indices.tolist()
        ]
        by_index = {column.index: column for column in self.columns}
        #: As they stand in the header's own row, which is how users name them.
        self._headings = {
            c: "" if self.header is None else self.table.text(self.header, c) for c in by_index
        }
        named = wishes.resolve(self._headings)
        self.wished = {role: [by_index[c] for c in found] for role, found in named.items()}
        given = {column for columns in self.wished.values() for column in columns}
        #: The columns whose role the user has left open.
        self.open = [column for column in self.columns if column not in given]

    def _heading(self, column: int) -> str:
        others = self.preamble.tolist()
        return "" if self.header is None else heading(self.table, self.header, others, column)

    def one(self, role: str) -> Column | None:
        """The column that the user gave this role."""
        return next(iter(self.wished.get(role, [])), None)

    def meaning(self, *meanings: str) -> list[Column]:
        return [column for column in self.open if column.meanings.intersection(meanings)]

    def option(self, role: str, column: Column | None) -> str:
        return option(role, None if column is None else column.index, self._headings)

    def head(self, column: Column) -> Cell:
        return int(self.rows[0] if self.header is None else self.header), column.index

    def undecided(self, role: str, columns: list[Column], what: str) -> InputError:
        cells = listed(self.table.quoted(self.head(column)) for column in columns)
        options = " or ".join(self.option(role, column) for column in columns[:4])
        verb = "head" if self.header is not None else "begin"
        return InputError(f"cells {cells} could each {verb} the {what}; choose with {options}")

    @property
    def titles(self) -> list[str]:
        return self.block.titles(int(self.block.rows[0] if self.header is None else self.header))

    def numbers(
        self, rows: Indices, columns: list[Column], log: ReadLog, spread: bool = False
    ) -> Matrix:
        """Rows × columns. Each column may have a unit of its own; all share the decimal mark."""
        indices = np.array([column.index for column in columns])
        codes = (self.table.spread if spread else self.table.codes)[np.ix_(rows, indices)]
        return read_numbers(self.table, codes, locator(rows, indices), log.notes, by_column=True)

    def check_one_unit(self, column: Column, rows: Indices) -> None:
        """A column beside the numbers may give each row's unit, and those must not differ."""
        for other in (c for c in self.open if c.index == column.index + 1 and c.is_verbal):
            are_units = all(_UNIT.fullmatch(text) for text in other.texts())
            if (
                are_units
                or whole_meanings(other.heading) & {"unit", "per"}
                or "unit of" in other.heading.lower()
            ):
                keys = self.table.values.key_ids(self.table.spread[rows, other.index])
                for row in rows[(keys != keys.max()) & (keys != 0)][:1]:
                    advice = f"convert the numbers to one, or give {self.option('skip', other)}"
                    raise self.table.error((row, other.index), f"is one of several units; {advice}")

    def account_for(
        self, log: ReadLog, roles: dict[Column, str], reasons: dict[Column, str]
    ) -> None:
        """Every column has a role, or a reason to be skipped."""
        for column in self.columns:
            if column in roles:
                log.roles.append((str(column), roles[column]))
                continue
            reason = reasons.get(column) or _REASONS.get(column.role, "not needed")
            reason = "dates" if column.share(DATE) > 0.5 else reason
            reason = "as asked" if column in self.wished.get("skip", []) else reason
            named = f" ('{column.heading}')" if column.heading else ""
            log.skipped_columns[column.index] = reason + named
        header = -1 if self.header is None else self.header
        log.skip_rows(self.preamble[self.preamble < header], "above the table")
        log.skip_rows(self.preamble[self.preamble > header], "units or headings")
        log.skip_rows(self.repeats, "the header again")
        if len(self.repeats):
            log.warn(
                f"The header stands again in row {self.repeats[0] + 1}, and all "
                f"{len(self.repeats) + 1} sections were read as one list; choose one with --range."
            )
