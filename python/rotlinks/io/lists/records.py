"""Reads a list's cells by the roles of their columns, with all lengths in one unit."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from ...basics.errors import InputError
from ...basics.units import TIMES, factor, parse_lengths, unit_named
from ...basics.words import whole_meanings
from ..read_log import ReadLog
from ..sheets import MARK, Cell
from ..sheets.values import Values
from .column import Column, unit_in
from .listing import Listing
from .schema import Match
from .totals import pick_records


class Records:
    """The `rows` that hold data. The unused columns that are `explained` get no warning."""

    def __init__(
        self, listing: Listing, found: Match, log: ReadLog, explained: Iterable[Column] = ()
    ) -> None:
        self.listing, self.table, self.log = listing, listing.table, log
        self.columns, columns, table = found.columns, found.columns, listing.table
        has_sides = {"width", "depth"} <= columns.keys() - listing.assigned.keys()
        if has_sides and "length" in columns["depth"].meanings:
            # Of a Length and a Width, the first runs along x.
            sides = columns["width"], columns["depth"]
            columns["width"], columns["depth"] = sorted(sides, key=lambda column: column.index)
        found.settle(listing, log, list(explained))
        roles = (role for role in found.schema.roles if role.name in columns)
        powers = {role.name: role.power for role in roles if role.power is not None}
        numeric, name, rows = [columns[role] for role in powers], columns.get("name"), listing.rows
        if name:
            rows, _ = pick_records(listing, [name], [*numeric, None][0], log, knows_totals=False)
        self.rows: list[int] = rows.tolist()
        for index in (columns[role].index for role, power in powers.items() if power):
            units = [unit_named(table.values.units.get(x, "m")) for x in table.codes[rows, index]]
            table.refuse(rows[[not unit for unit in units]], index, "has an unknown unit")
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

    def error(self, row: int, roles: str, complaint: str) -> InputError:
        """The error for the row's cell in the first of these roles, such as "area size"."""
        return self.table.error(self.cell(row, *roles.split()), complaint)

    def text(self, role: str, row: int) -> str:
        """It is empty for a blank or a dash, and if no column has the role."""
        is_filled = role in self.columns and self.table.kind(*self.cell(row, role)) != MARK
        return self.table.text(*self.cell(row, role)) if is_filled else ""

    def number(self, role: str, row: int) -> float:
        """It is 0 where `text` is empty. A cell like "4 x 2" gives the width and the depth."""
        return self._numbers.get((role, row), 0)

    def is_yes(self, role: str, row: int) -> bool:
        said = whole_meanings(self.text(role, row) or "no")
        if not said & {"yes", "no", "fixed"}:
            raise self.error(row, role, "is neither yes nor no")
        return "no" not in said

    def check_filled(self, *roles: str) -> None:
        for role in (role for role in roles if role in self.columns):
            self.table.check_filled(np.array(self.rows), self.columns[role].index)

    def _pair(self, row: int) -> tuple[dict[str, float], str]:
        """The sides in a cell like "4 x 2.5 m", or the area in one like "150 m²"; and the unit."""
        text, column = self.text("size", row), self.columns["size"]
        if found := parse_lengths(text, 2) or parse_lengths(text, 3):
            return {"width": found[0][0], "depth": found[0][1]}, found[1] or column.unit
        parts = Values(["", *re.split(TIMES, text)])
        units, numbers = list(parts.units.values()), parts.numbers["."][1:].tolist()
        if len(units) == len(numbers) == 1 and units[0].endswith("²"):
            area = self.table.approx(self.table.codes[row, column.index])
            return {"area": float(area)}, unit_named(units[0])
        if not 1 < len(units) == len(numbers) < 4 or not all(map(unit_named, units)):
            raise self.error(row, "size", "is not two sides; write it like 4 x 2.5")
        return {"width": numbers[0], "depth": numbers[1] * factor(units[1], units[0])}, units[0]

    def _stated_unit(self) -> str:
        """The unit in a column of units, in a title like "Machines (in mm)", or in the JSON."""
        for column in (c for c in self.listing.unassigned if c not in self.columns.values()):
            if column.is_text and all(units := [unit_named(text) for text in column.texts]):
                own = {row: unit_named(self.table.text(row, column.index)) for row in self.rows}
                odd = np.array([row for row, unit in own.items() if unit not in ("", units[0])])
                self.table.refuse(odd, column.index, "is one of several units; use one")
                return units[0]
        titles = (unicodedata.normalize("NFKC", x).rstrip(")]") for x in self.listing.titles)
        stated = (unit_in(x) for x in titles if re.search(r"(?i)[(\[:]|\b(in|en|w) \w", x))
        return unit_named(next(filter(None, stated), self.table.unit))
