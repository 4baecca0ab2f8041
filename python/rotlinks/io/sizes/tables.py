"""Finds the table of sizes or lengths in a file. Its facilities may run down or across."""

import contextlib
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ...basics import limits
from ...basics.errors import InputError, counted
from ...basics.errors import listing as listed
from ...basics.names import loose_key
from ...basics.words import label_meanings, meanings, whole_meanings
from ..column_roles import ColumnRoles
from ..lists import SIDES, Column, Listing, Match, Records, Schema, unit_in
from ..name_table import check_names
from ..read_log import ReadLog
from ..readings import GUESS, SURE, NoTableError, Reading, TableKind
from ..sheets import Area, Block
from ..sources import Source
from .measures import SizeList, length_in, size_in
from .schemas import LENGTHS
from .stated_hall import HallSheet, is_about_the_hall

_WORDS_FOR, _WORDS_AGAINST = {"area", "size"}, {"trips", "distance", "route", "cost"}


class SizeFinder:
    """`facilities` holds the `loose_key` of each known name."""

    def __init__(self, source: Source, schema: Schema, facilities: set[str]) -> None:
        self.source, self.schema, self.facilities = source, schema, facilities
        self.is_along = schema is LENGTHS
        self.roles = ColumnRoles(source.columns, "sizes", schema.role_names)
        self.hall_sheet = cache(lambda x: HallSheet(x, facilities, is_about_the_hall(x)))
        self._missing = (
            "found no lengths (an area gives none): expected a list headed Name, Length"
            if self.is_along
            else "found no sizes: expected a list headed Name, Area or Name, Width, Depth"
        )

    def read(self) -> tuple[SizeList[Any], ReadLog]:
        subject = TableKind("sizes", self._propose, _WORDS_FOR, _WORDS_AGAINST, self._missing)
        return self.source.read(replace(subject, names=lambda sizes: sizes.names or ()))

    def _propose(self, block: Block) -> Reading[SizeList[Any]] | None:
        table, hall, area = block.table, self.hall_sheet(block.table), block.area
        near = range(area.left - 1, area.right + 1)
        hall_rows = {row: what for (row, column), what in hall.labels.items() if column in near}
        if not set(block.rows.tolist()) - hall_rows.keys():
            return None
        is_one_line = table.codes.any(axis=1).sum() == 1
        rows = (row for row in block.rows[1 : limits.IN_ROWS].tolist() if row not in hall_rows)
        labels = (table.text(row, block.columns[0]) for row in rows)
        are_sizes = (label_meanings(x) & {"area", *SIDES} or "²" in unit_in(x) for x in labels)
        if is_one_line or any(are_sizes):
            across = Block(table.transposed(), Area(area.left, area.top, area.right, area.bottom))
            with contextlib.suppress(InputError):
                if (reading := self._reading(across, {})) and (reading.is_named or is_one_line):
                    return replace(reading, block=block, area=area, titles=block.titles(area.top))
        return self._reading(block, hall_rows)

    def _reading(self, block: Block, hall_rows: dict[int, str]) -> Reading[SizeList[Any]] | None:
        listing = Listing(block, self.roles, without=hall_rows)
        chart = self._chart_columns(listing)
        columns = [column for column in listing.unassigned if column not in chart]
        found = Match(self.schema, columns, listing.assigned, {"name": self.facilities})
        name, is_named = found.columns.get("name"), not found.is_by_position
        # Numbers under unknown headings must be in a file of their own, and alone if nameless.
        is_clear = is_named or (not self.source.taken and (name or len(columns) == 1))
        if found.is_complete and len(listing.rows) and is_clear:
            known = len(self.facilities & name.names) / max(1, len(self.facilities)) if name else 0
            build = partial(self._read, listing, found, chart, hall_rows)
            score = (SURE if is_named else GUESS) + 3 * known + bool(name)
            return listing.reading(build, is_named, score)
        if name and (hint := self._hint(listing, columns, name)):
            raise NoTableError(f"{self._missing}; {hint}")
        return None

    def _chart_columns(self, listing: Listing) -> list[Column]:
        """The columns that are headed by facilities, even if those are called B and D."""
        names = self.facilities.union(*(c.names for c in listing.columns[:3] if c.is_text))
        headings = {column: loose_key(column.heading) for column in listing.columns}
        names |= set("abcdefghijklmnopqrstuvwxyz") if set("abc") <= {*headings.values()} else set()
        found = [column for column, key in headings.items() if key in names]
        return found if len(found) > 1 else []

    def _hint(self, listing: Listing, columns: list[Column], name: Column) -> str:
        """The options that would take the list's first columns of numbers as its sizes."""
        figures = [c for c in columns if c.is_numeric and c is not name and not c.is_serial]
        figures.sort(key=lambda column: not column.meanings & {"size", "area"})
        if not figures or len(name.key_set) < name.is_filled.sum() or listing.meaning("from", "to"):
            return ""
        if len(figures) == 1 and figures[0].meanings & SIDES and not self.is_along:
            return f"{figures[0]} is only one side, so for rows give --rows 1"
        groups = (x for x in self.schema.needs[: 2 - self.is_along] if len(x) <= len(figures))
        options = (listing.options(group, figures) for group in groups)
        return f"name the columns in {listing.block.area}, as in {' or '.join(options)}"

    def _read(
        self,
        listing: Listing,
        found: Match,
        chart: list[Column],
        hall_rows: dict[int, str],
        log: ReadLog,
    ) -> SizeList[Any]:
        table, name = listing.table, found.columns.get("name")
        noun = "length" if self.is_along else "size"
        log.skipped_rows |= {k: x for k, x in hall_rows.items() if k in listing.block.rows}
        if name:
            self._drop_other_rows(listing, name, log)
        records = Records(listing, found, log, chart + self._settle_roles(listing, found))
        if len(rows := records.rows) > limits.IN_ROWS:
            raise InputError(f"{len(rows):,} sizes is more than the limit of {limits.IN_ROWS:,}")
        sizes: list[Any] = [(length_in if self.is_along else size_in)(records, row) for row in rows]
        unit = f", in {records.unit}" if records.unit else ""
        log.notes.append(f"{counted(len(sizes) - sizes.count(None), noun)}{unit}.")
        result = SizeList(None, sizes, records.unit)
        if not any(sizes) or (None in sizes and not name):
            complaint = f"must be a {noun} of more than 0"
            raise records.error(rows[sizes.index(None)], "area size width length", complaint)
        _check_units(records)
        if name:
            advice = f"; give each a name of its own, or list it once with its whole {noun}"
            table.check_distinct(((row, name.index) for row in rows), "facility", advice)
            result.names = [" ".join(table.text(row, name.index).split()) for row in rows]
            check_names(result.names, log)
            result.fixed = _fixed_corners(records, result.names, sizes)
            unsized = (x for x, size in zip(result.names, sizes, strict=True) if not size)
            if missing := [x for x in unsized if x not in result.fixed]:
                log.warn(f"No {noun} is given for {listed(missing)}.")
        if table.is_transposed:
            log.skipped_rows, log.skipped_columns = log.skipped_columns, log.skipped_rows
        return result

    def _settle_roles(self, listing: Listing, found: Match) -> list[Column]:
        """Drops the roles that others make needless. Returns the columns that need no warning."""
        columns = found.columns
        if {"size", "length"} <= columns.keys():
            del columns["length" if "length" in found.guessed else "size"]
        flat = SIDES - {"height"}
        sides = [c for c in listing.unassigned if c.is_numeric and whole_meanings(c.heading) & flat]
        if len(sides) > 2 and {"width", "depth"} <= columns.keys():
            options = listing.options(("width", "depth"), sides)
            raise InputError(f"{listed(sides)} are three sides; choose two, as in {options}")
        flows = {place for log in self.source.taken for place, _ in log.roles}
        explained = [column for column in listing.columns if str(column) in flows]
        count, whole = columns.get("count"), columns.get("area") or columns.get("length")
        has_sides = columns.keys() & {"width", "size"}
        if count and whole and not has_sides and "count" not in listing.assigned:
            totals, others = whole.numbers * count.is_filled, set(listing.columns) - {whole}
            each = [c for c in others if np.allclose(c.numbers * count.numbers, totals, 0.01)]
            # A count is in a total already. Beside a plain Area it is in doubt, and is not used.
            is_total = "total" in whole.meanings or bool(each)
            if is_total or not (self.is_along or whole.meanings & {"per", "unit"}):
                del columns["count"]
            explained += [count, *each] * is_total
        return explained

    def _drop_other_rows(self, listing: Listing, name: Column, log: ReadLog) -> None:
        """Skips rows like "Subtotal offices" or "Aisles 20%", unless the flows have such a name."""
        table = listing.table
        for row in listing.preamble[listing.preamble > (listing.header or 0)].tolist():
            if (text := table.text(row, name.index))[:1].isalnum() and not whole_meanings(text):
                log.warn(f"'{text}' in row {row + 1} has no size and was read as a heading.")
        for row in listing.rows[: 2 * limits.IN_ROWS].tolist():
            text = table.text(row, name.index)
            said = frozenset() if loose_key(text) in self.facilities else meanings(text)
            if "total" in said or ("remark" in said and table.is_transposed):
                log.skipped_rows[row] = f"a total or a remark ('{text}')"
            elif "%" in text and said & {"allowance", "obstacle"}:
                log.warn(f"'{text}' in row {row + 1} is not added; --clearance keeps room.")
                log.skipped_rows[row] = "an allowance"
        listing.rows = listing.rows[~np.isin(listing.rows, list(log.skipped_rows))]


def _fixed_corners(records: Records, names: list[str], sizes: list[Any]) -> dict[str, Any]:
    corners = {}
    for name, row, size in zip(names, records.rows, sizes, strict=True):
        given = [role for role in ("fixed_x", "fixed_y") if records.text(role, row)]
        if len(given) == 1 or (given and size and size.area):
            complaint = "needs both an X and a Y, and a Width and a Depth in place of any area"
            raise records.error(row, given[0], complaint)
        if given:
            corners[name] = records.number("fixed_x", row), records.number("fixed_y", row)
    return corners


def _check_units(records: Records) -> None:
    """Refuses sides without a unit that dwarf the areas, as mm do beside m²."""
    sides = [records.number("width", x) * records.number("depth", x) for x in records.rows]
    area, width = max(records.number("area", x) for x in records.rows), records.columns.get("width")
    if width and not width.unit and min(filter(None, sides), default=0) > 1000 * area > 0:
        complaint = "names no unit, and seems not to be in that of the areas; add it, as in W (mm)"
        raise records.table.error(records.listing.head(width), complaint)
