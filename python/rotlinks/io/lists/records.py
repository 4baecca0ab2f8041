"""Reads a list's cells by the roles of their columns, with all lengths in one unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from ...basics.units import TIMES, factor, parse_lengths, unit_named
from ...basics.words import whole_meanings
from ..read_log import ReadLog
from ..sheets.table import Cell
from ..sheets.values import BLANK, MARK, Values
from .column import Column
from .headings import unit_in
from .listing import Listing
from .schema import Match
from .totals import pick_records


class Records:
    """The `rows` that hold data. The unused columns that are `explained` get no warning."""

    def __init__(
        self, listing: Listing, found: Match, log: ReadLog, explained: Iterable[Column] = ()
    ) -> None:
        self.listing, self.table, self.log = listing, listing.table, log
        columns = self.columns = found.columns
        if {"width", "depth"} <= columns.keys() - listing.assigned.keys() and "length" in columns[
            "depth"
        ].meanings:
            # Of a Length and a Width, the first runs along x.
            sides = columns["width"], columns["depth"]
            columns["width"], columns["depth"] = sorted(sides, key=lambda column: column.index)
        found.settle(listing, log, list(explained))
        powers = {
            x.name: x.power for x in found.schema.roles if x.name in columns and x.power is not None
        }
        numeric, name, rows = [columns[role] for role in powers], columns.get("name"), listing.rows
        if name:
            rows = pick_records(
                listing, [name], next(iter(numeric), None), log, knows_totals=False
            )[0]
        self.rows: list[int] = rows.tolist()
        for index in (columns[role].index for role, power in powers.items() if power):
            units = [self.table.values.units.get(x, "m") for x in self.table.codes[rows, index]]
            self.table.refuse(
                rows[[not unit_named(x) for x in units]], index, "has an unknown unit"
            )
        pairs = {row: self._pair(row) for row in self.rows if self.text("size", row)}
        units = [unit for _, unit in pairs.values()] + [column.unit for column in numeric]
        self.unit = next(filter(None, units), "") or self._stated_unit()
        self._numbers: dict[tuple[str, int], float] = {}
        numbers = listing.numbers(rows, numeric, log).T.tolist() if numeric else []
        for (role, power), column, own in zip(powers.items(), numeric, numbers, strict=True):
            if (scale := factor(column.unit, self.unit) ** power) != 1:
                log.notes.append(f"Converted {column} from {column.unit} to {self.unit}.")
                own = [scale * number for number in own]
            self._numbers |= {(role, row): x for row, x in zip(self.rows, own, strict=True)}
        for row, (measures, unit) in pairs.items():
            for role, number in measures.items():
                scale = factor(unit, self.unit) ** (2 if role == "area" else 1)
                self._numbers[role, row] = self.number(role, row) or scale * number

    def cell(self, row: int, *roles: str) -> Cell:
        """The row's cell in the column of the first of these roles that has one."""
        return row, next(self.columns[role] for role in roles if role in self.columns).index

    def text(self, role: str, row: int) -> str:
        """It is empty for a blank or a dash, and if no column has the role."""
        is_blank = role not in self.columns or self.table.kind(*self.cell(row, role)) in (
            BLANK,
            MARK,
        )
        return "" if is_blank else self.table.text(*self.cell(row, role))

    def number(self, role: str, row: int) -> float:
        """It is 0 where `text` is empty. A cell like "4 x 2" gives the width and the depth."""
        return self._numbers.get((role, row), 0)

    def is_yes(self, role: str, row: int) -> bool:
        said = whole_meanings(self.text(role, row) or "no")
        if not said & {"yes", "no", "fixed"}:
            raise self.table.error(self.cell(row, role), "is neither yes nor no")
        return "no" not in said

    def check_filled(self, *roles: str) -> None:
        for row, role in (
            (row, role) for role in roles if role in self.columns for row in self.rows
        ):
            if not self.table.code(*self.cell(row, role)):
                raise self.table.error(
                    self.cell(row, role), "must be filled in, or its row deleted"
                )

    def _pair(self, row: int) -> tuple[dict[str, float], str]:
        """The sides in a cell like "4 x 2.5 m", or the area in one like "150 sq ft"; and the unit."""
        text = self.text("size", row)
        if found := parse_lengths(text, 2) or parse_lengths(text, 3):
            return dict(zip(("width", "depth"), found[0], strict=False)), found[1] or self.columns[
                "size"
            ].unit
        parts = Values(["", *re.split(TIMES, text)])
        units, numbers = list(parts.units.values()), parts.numbers["."][1:].tolist()
        if len(units) == len(numbers) == 1 and units[0].endswith("²"):
            return {
                "area": float(self.table.approx(self.table.code(*self.cell(row, "size"))))
            }, unit_named(units[0])
        if (
            len(units) != len(numbers)
            or len(units) not in (2, 3)
            or not all(map(unit_named, units))
        ):
            raise self.table.error(
                self.cell(row, "size"), "is not two sides; write it like 4 x 2.5"
            )
        return {"width": numbers[0], "depth": numbers[1] * factor(units[1], units[0])}, units[0]

    def _stated_unit(self) -> str:
        """The unit in a column of units, in a title like "Machines (in mm)", or in the JSON."""
        for column in (
            c for c in self.listing.unassigned if c.is_text and c not in self.columns.values()
        ):
            if all(units := [unit_named(text) for text in column.texts]):
                for row in self.rows:
                    if unit_named(self.table.text(row, column.index)) not in ("", units[0]):
                        raise self.table.error(
                            (row, column.index), "is one of several units; use one"
                        )
                return units[0]
        titles = (unicodedata.normalize("NFKC", title) for title in self.listing.titles)
        stated = (
            unit_in(x.rstrip(")]")) for x in titles if re.search(r"(?i)[(\[:]|\b(in|en|w) \w", x)
        )
        return unit_named(next(filter(None, stated), self.table.unit))
