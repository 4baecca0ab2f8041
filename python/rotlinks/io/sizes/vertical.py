"""Proposes and reads a list of sizes with a facility in each row, such as "Saw, 4, 2"."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...basics import limits
from ...basics.checks import Indices
from ...basics.errors import InputError
from ...basics.names import loose_key
from ...basics.units import unit_named
from ...basics.words import meanings, whole_meanings
from ..column_roles import SIZE_ROLES
from ..lists.column import Column
from ..lists.listing import Listing
from ..lists.records import records, warn_of_wrong_totals
from ..lists.totals import are_sums
from ..read_log import ReadLog
from ..readings import CERTAIN, POSSIBLE, Reading, refusal
from ..sheets.blocks import Block, find_blocks
from ..sheets.values import TEXT
from .fields import SIDES, Field, fields_of, unit_in
from .obstacles import obstacles_in_sheet
from .roles import SizeRoles, is_about_sizes
from .schema import Schema
from .size_list import SizeList, size_list
from .stated_hall import names_the_hall

BLOCKED, HALL = "a blocked area", "the hall"
_ONE_SIDE = "heads one side, but no column has the other or an area; for rows, give --rows"


def list_reading(
    listing: Listing, facilities: set[str], needs_headings: bool, schema: Schema
) -> Reading[SizeList[Any]] | None:
    """Proposes the list as sizes: by its headings or, unless `needs_headings`, by its numbers.

    `facilities` holds the `loose_key` of each known name.
    """
    titles = [listing.table.name or "", *listing.titles[:1]]
    if not len(listing.rows) or (len(listing.rows) < 3 and any(map(names_the_hall, titles))):
        return None
    if _runs_across(listing, facilities):
        return None
    # In a chart, a heading like "Paint area" also labels a row, and is a facility's name.
    labels = {loose_key(x) for c in listing.columns[:3] if c.is_text for x in c.texts()}
    others = [x for x in listing.unassigned if loose_key(x.heading) not in labels]
    columns = _with_assigned_roles(listing, others)
    apart = _rows_of_the_hall(listing, facilities)
    sizes = _VerticalList(listing, columns, True, apart, schema)
    sample = listing.rows[~np.isin(listing.rows, list(apart))][: limits.IN_ROWS]
    if not len(sample):
        return None
    name = listing.one("name") or _names(listing, sizes.roles(sample)[1], facilities)
    if not sizes.roles(sample)[0].gives_sizes:
        numeric = [x for x in listing.columns if x is not name and x.is_numeric and not x.is_serial]
        for column in numeric:
            if column.meanings & {"width", "length", "depth"} and column.role == "size":
                return refusal(listing.block, listing.table.error(listing.head(column), _ONE_SIDE))
        has_others = any(x.role or x.meanings & {"x", "y"} for x in numeric)
        is_bare = sum(x.is_text for x in listing.columns) < 2 and not has_others
        sizes = _VerticalList(listing, numeric, False, apart, schema)
        if needs_headings or not is_bare or name is None or not sizes.roles(sample)[0].gives_sizes:
            return None
    known = facilities.intersection(map(loose_key, name.texts() if name else ()))
    score = CERTAIN if sizes.is_headed else POSSIBLE + 1
    read = partial(sizes.read, name, facilities)
    bonus = 3 * len(known) / max(1, len(facilities)) + bool(name)
    return listing.reading("a list of sizes", score, read, is_named=sizes.is_headed, bonus=bonus)


def with_later_groups(listing: Listing, facilities: set[str]) -> Block:
    """Extends the list's block over later groups of rows that use the same header.

    Machines with widths and depths may be followed, after a blank row, by rooms with only areas.
    Those fill other columns, so `find_blocks` takes them for another table.
    """
    table, area = listing.table, listing.block.area
    measured = [x.index for x in listing.meaning("area", *SIDES) if not x.is_text]
    names = [x.index for x in listing.columns if x.is_text][:1]
    below = area._replace(top=area.bottom + 1, bottom=len(table.codes) - 1)
    if not measured or not names or below.top > below.bottom:
        return listing.block
    for block in find_blocks(table, below):
        rows = block.rows[np.count_nonzero(table.codes[block.rows, area.slices[1]], axis=1) > 1]
        if not len(rows):
            continue
        first = table.codes[rows[0], measured]
        keys = {table.key(row, names[0]) for row in rows[: limits.IN_ROWS].tolist()}
        is_record = first.any() and table.are_numbers(first[first != 0]).all()
        is_named = table.kind(int(rows[0]), names[0]) == TEXT
        if not (is_record and is_named and (not facilities or keys & facilities)):
            break
        area = area._replace(bottom=max(area.bottom, block.area.bottom))
    return Block(table, area)


def _runs_across(listing: Listing, facilities: set[str]) -> bool:
    """Whether headings such as B and D are facilities, and not short for breadth and depth.

    They are if A and C are headings too, or if a row is labelled like "Area".
    """
    numeric = {loose_key(x.heading): x for x in listing.columns if x.is_numeric}
    sides = [key for key, column in numeric.items() if is_about_sizes(column.meanings)]
    labels = (text for x in listing.columns if x.is_text for text in x.texts())
    if not sides or not all(len(key) == 1 or key in facilities for key in sides):
        return False
    has_size_row = any(len(x) > 1 and whole_meanings(x) & {"area", *SIDES} for x in labels)
    return has_size_row or numeric.keys() >= set("abcd")


def _rows_of_the_hall(listing: Listing, facilities: set[str]) -> dict[int, str]:
    """The rows that describe the hall and not a facility, each marked `HALL` or `BLOCKED`."""
    table, rows = listing.table, listing.rows[: 3 * limits.IN_ROWS].tolist()
    apart = dict.fromkeys(obstacles_in_sheet(table, facilities).keys() & rows, BLOCKED)
    for row in rows:
        # Only a row's first text counts, since a later column may name the facility's hall.
        labels = (x.index for x in listing.columns[:3] if table.kind(row, x.index) == TEXT)
        cell = row, next(labels, listing.columns[0].index)
        if names_the_hall(table.text(*cell)) and table.key(*cell) not in facilities:
            apart[row] = HALL
    # If many rows say Hall, it is the name of a group of facilities.
    is_grouped = list(apart.values()).count(HALL) > 3
    return {row: why for row, why in apart.items() if why == BLOCKED or not is_grouped}


def _with_assigned_roles(listing: Listing, others: list[Column]) -> list[Column]:
    """The columns to read: those that the user chose, and the `others` that do not compete.

    A chosen column's heading is replaced by its role, so that it is recognised like any other.
    """
    assigned = {role: x for role in SIZE_ROLES if role != "name" and (x := listing.one(role))}
    for role, column in assigned.items():
        if role not in column.meanings:
            unit = unit_in(column.heading)
            column.heading = f"{role} ({unit})" if unit else role
            del column.meanings  # This was cached for the old heading.
    limiting = {"least", "most", "aspect", "rotate", "count"}

    def is_rival(column: Column) -> bool:
        is_size = is_about_sizes(column.meanings) or unit_in(column.heading) or column.is_text
        return bool(assigned and is_size and not column.meanings & limiting)

    return [*assigned.values(), *(x for x in others if not is_rival(x))]


def _names(listing: Listing, used: dict[Column, str], facilities: set[str]) -> Column | None:
    """The column that most likely holds the facilities' names."""

    def may_name(column: Column) -> bool:
        is_label = column is listing.columns[0] or column.meanings & {"identifier", "place", "name"}
        is_number = column.may_hold_names and len(column.key_set) == column.is_filled.sum()
        is_side = bool(column.is_numeric and is_about_sizes(column.meanings - {"area"}))
        is_name = bool(column.is_text or (is_label and is_number))
        return is_name and not is_side and column not in used

    def evidence(column: Column) -> tuple[int, ...]:
        keys = list(map(loose_key, column.texts()))
        is_distinct = 4 * len(set(keys)) > 3 * len(keys)
        is_stated = bool(column.meanings & {"name", "place", "area"})
        known = len(facilities.intersection(keys)) * (column.is_text or is_distinct)
        is_name = not column.meanings & {"identifier", "remark"}
        return known, is_distinct, column.is_text, is_name, is_stated

    return max(filter(may_name, listing.columns), key=evidence, default=None)


@dataclass
class _VerticalList:
    listing: Listing
    #: The columns that may give sizes.
    columns: list[Column]
    is_headed: bool
    #: The rows that are not facilities, and what each is.
    apart: dict[int, str]
    schema: Schema

    def roles(self, rows: Indices) -> tuple[SizeRoles, dict[Column, str]]:
        fields = fields_of(self.listing, rows, self.columns)
        find = self.schema.by_heading if self.is_headed else self.schema.by_numbers
        roles = find(list(fields.values()))
        named = roles.named()
        return roles, {column: named[own] for column, own in fields.items() if own in named}

    def read(self, name: Column | None, facilities: set[str], log: ReadLog) -> SizeList[Any]:
        listing, rows = self.listing, self._records(name, facilities, log)
        roles, used = self.roles(rows)
        unused = (x for x in listing.columns if x not in used and x is not name)
        for column in (x for x in unused if x.is_filled.any()):
            if column.meanings & {"fixed", "movable"}:
                log.warn(f"Among the sizes, {column} is not used; it belongs to --current.")
            elif "clearance" in column.meanings:
                log.warn(f"Among the sizes, {column} is not used; --clearance sets one for all.")
            elif column.meanings & {"least", "most", "aspect"} and is_about_sizes(column.meanings):
                log.warn(f"Among the sizes, {column} is not used.")
        if name:
            self._warn_of_names_in_header(name, log)
        # The default reasons, such as "areas", only make sense in a list of flows.
        reasons = dict.fromkeys(listing.columns, "not needed")
        listing.log_columns(log, used | ({name: "name"} if name else {}), reasons)
        titles = [*(f"({unit})" for unit in self._units(rows, name)), *listing.titles]
        names: Field | None = fields_of(listing, rows, [name])[name] if name else None
        return size_list(names, roles, titles, log)

    def _units(self, rows: Indices, name: Column | None) -> Iterator[str]:
        """The unit in each column that holds nothing but units. Mixed units are refused."""
        columns = [x for x in self.listing.columns if x.is_text and x is not name]
        for own in fields_of(self.listing, rows, columns).values():
            units = {unit_named(x): at for x, at in zip(own.texts, own.cells, strict=True) if x}
            if "" not in units:
                if len(units) > 1:
                    second = list(units.values())[1]
                    raise own.table.error(
                        second, "is one of several units; convert the sizes to one"
                    )
                yield from units

    def _records(self, name: Column | None, facilities: set[str], log: ReadLog) -> Indices:
        listing = self.listing
        log.skipped_rows.update(self.apart)
        listing.rows = listing.rows[~np.isin(listing.rows, list(self.apart))]
        measured = list(self.roles(listing.rows[: limits.IN_ROWS])[1])
        if name is None:
            return listing.rows
        amount = next((column for column in measured if column.is_numeric), None)
        self._drop_others(name, amount, facilities, log)
        advice = "must name the facility, or its row be deleted"
        rows, _ = records(listing, [name], amount, log, fills_down=False, advice=advice)
        if len(rows) > limits.IN_ROWS:
            raise InputError(f"{len(rows):,} sizes is more than the limit of {limits.IN_ROWS:,}")
        return rows

    def _warn_of_names_in_header(self, name: Column, log: ReadLog) -> None:
        """Warns if a first record like "Saw, large" was taken for a second row of the header."""
        listing = self.listing
        for row in listing.preamble.tolist():
            text = listing.table.text(row, name.index)
            is_name = text[:1].isalnum() and not whole_meanings(text)
            if is_name and listing.header is not None and row > listing.header:
                log.warn(f"'{text}' in row {row + 1} has no size and was read as a heading.")

    def _drop_others(
        self, name: Column, amount: Column | None, facilities: set[str], log: ReadLog
    ) -> None:
        """Skips rows that are not facilities: "Hall", "Subtotal offices" or "Aisles 20%"."""
        listing, table = self.listing, self.listing.table
        rows = listing.rows[: 2 * limits.IN_ROWS].tolist()
        keys = {row: table.key(row, name.index) for row in rows}
        texts = {row: table.text(row, name.index) for row in rows if keys[row] not in facilities}
        halls = [row for row, text in texts.items() if names_the_hall(text)]
        sums = [row for row, text in texts.items() if "total" in meanings(text)]
        totals = [row for row in sums if "total" not in whole_meanings(texts[row])]
        numbers = table.approx(table.codes[listing.rows, (amount or name).index])
        is_sum = are_sums(numbers, ~np.isin(listing.rows, halls + sums))
        warn_of_wrong_totals(np.intersect1d(listing.rows[~is_sum & (numbers != 0)], totals), log)
        shares = [row for row, text in texts.items() if "%" in text and row not in sums]
        shares = [row for row in shares if meanings(texts[row]) & {"allowance", "aisle"}]
        for row in shares:
            log.warn(f"'{texts[row]}' in row {row + 1} is not added; --clearance keeps room.")
        log.skip_rows(halls, HALL)
        log.skip_rows(totals, "a total")
        log.skip_rows(shares, "an allowance")
        listing.rows = listing.rows[~np.isin(listing.rows, halls + totals + shares)]
