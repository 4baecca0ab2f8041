"""Lists of sizes with a facility in each row."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...basics import limits
from ...basics.checks import Indices
from ...basics.errors import InputError
from ...basics.names import loose_key
from ...basics.units import unit_named
from ...basics.words import meanings, whole_meanings
from ..lists.column import Column
from ..lists.listing import Listing
from ..lists.records import records
from ..lists.totals import are_sums
from ..read_log import ReadLog
from ..readings import CERTAIN, POSSIBLE, Reading, refusal
from ..sheets.blocks import Block, find_blocks
from ..sheets.values import TEXT
from .fields import SIDES, Field, fields_of, unit_in
from .obstacles import obstacles_in_sheet
from .roles import Roles, is_about_sizes
from .schema import Schema
from .size_list import SizeList, size_list
from .stated_hall import names_the_hall

BLOCKED, HALL = "a blocked area", "the hall"


def list_reading(
    found: Listing, facilities: set[str], needs_headings: bool, schema: Schema
) -> Reading[SizeList[Any]] | None:
    """`facilities` has the loose keys of the names that are known already."""
    titles = [found.table.name or "", *found.titles[:1]]
    if not len(found.rows) or (len(found.rows) < 3 and any(map(names_the_hall, titles))):
        return None
    if _runs_across(found, facilities):
        return None
    # Over a chart, Paint area is a name.
    labels = {
        loose_key(x) for column in found.columns[:3] if column.is_verbal for x in column.texts()
    }
    columns = _as_wished(found, [x for x in found.open if loose_key(x.heading) not in labels])
    apart = _rows_of_the_hall(found, facilities)
    sizes, sample = (
        _List(found, columns, True, apart, schema),
        found.rows[~np.isin(found.rows, list(apart))],
    )
    if not len(sample := sample[: limits.IN_ROWS]):
        return None
    name = found.one("name") or _names(found, sizes.roles(sample)[1], facilities)
    if not sizes.roles(sample)[0].gives_sizes:
        numeric = [x for x in found.columns if x is not name and x.is_numeric and not x.is_serial]
        for column in (
            x for x in numeric if x.meanings & {"width", "length", "depth"} and x.role == "size"
        ):
            complaint = (
                "heads one side, but no column has the other or an area; for rows, give --rows"
            )
            return refusal(found.block, found.table.error(found.head(column), complaint))
        is_bare = sum(x.is_verbal for x in found.columns) < 2 and not any(
            x.role or x.meanings & {"x", "y"} for x in numeric
        )
        sizes = _List(found, numeric, False, apart, schema)
        if needs_headings or not is_bare or name is None or not sizes.roles(sample)[0].gives_sizes:
            return None
    known = facilities.intersection(map(loose_key, name.texts() if name else ()))
    return Reading(
        found.block,
        "a list of sizes",
        CERTAIN if sizes.is_headed else POSSIBLE + 1,
        lambda log: sizes.read(name, facilities, log),
        titles=found.titles,
        is_named=sizes.is_headed,
        merit=3 * len(known) / max(1, len(facilities)) + bool(name),
    )


def with_later_groups(found: Listing, facilities: set[str]) -> Block:
    """Areas may follow footprints after a blank row, and so fill other columns under one header."""
    table, area = found.table, found.block.area
    measured = [x.index for x in found.meaning("area", *SIDES) if not x.is_verbal]
    names = [x.index for x in found.columns if x.is_verbal][:1]
    below = area._replace(top=area.bottom + 1, bottom=len(table.codes) - 1)
    if not measured or not names or below.top > below.bottom:
        return found.block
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


def _runs_across(found: Listing, facilities: set[str]) -> bool:
    """Among A and C, or over a row of areas, B and D are facilities and no breadth and depth."""
    numeric = {loose_key(x.heading): x for x in found.columns if x.is_numeric}
    sides = [key for key, column in numeric.items() if is_about_sizes(column.meanings)]
    labels = (text for x in found.columns if x.is_verbal for text in x.texts())
    return (
        bool(sides)
        and all(len(key) == 1 or key in facilities for key in sides)
        and (
            numeric.keys() >= set("abcd")
            or any(len(text) > 1 and whole_meanings(text) & {"area", *SIDES} for text in labels)
        )
    )


def _rows_of_the_hall(found: Listing, facilities: set[str]) -> dict[int, str]:
    """Those that give its size or its obstacles, and which."""
    table, rows = found.table, found.rows[: 3 * limits.IN_ROWS].tolist()
    apart = dict.fromkeys(obstacles_in_sheet(table, facilities).keys() & rows, BLOCKED)
    for row in rows:
        # A later column may say in which hall a facility stands.
        labels = (x.index for x in found.columns[:3] if table.kind(row, x.index) == TEXT)
        cell = row, next(labels, found.columns[0].index)
        if names_the_hall(table.text(*cell)) and table.key(*cell) not in facilities:
            apart[row] = HALL
    is_grouped = list(apart.values()).count(HALL) > 3
    return {row: why for row, why in apart.items() if why == BLOCKED or not is_grouped}


def _as_wished(found: Listing, others: list[Column]) -> list[Column]:
    """The columns that the user gave a role, headed by it, and all that are not their rivals."""
    wished = {role: x for role in ("area", "length", "width", "depth") if (x := found.one(role))}
    for role, column in wished.items():
        if role not in column.meanings:
            column.heading = role + f" ({unit_in(column.heading)})" * bool(unit_in(column.heading))
            vars(column).pop("meanings")
    limiting = {"least", "most", "aspect", "rotate", "count"}

    def is_rival(column: Column) -> bool:
        is_size = is_about_sizes(column.meanings) or unit_in(column.heading) or column.is_verbal
        return bool(wished and is_size and not column.meanings & limiting)

    return [*wished.values(), *(x for x in others if not is_rival(x))]


def _names(found: Listing, used: dict[Column, str], facilities: set[str]) -> Column | None:
    def may_name(column: Column) -> bool:
        is_label = column is found.columns[0] or column.meanings & {"identifier", "place", "name"}
        is_number = column.may_hold_names and len(column.pool) == column.is_filled.sum()
        is_side = bool(column.is_numeric and is_about_sizes(column.meanings - {"area"}))
        return (
            column not in used
            and not is_side
            and bool(column.is_verbal or (is_label and is_number))
        )

    def evidence(column: Column) -> tuple[int, ...]:
        keys = list(map(loose_key, column.texts()))
        is_distinct = 4 * len(set(keys)) > 3 * len(keys)
        is_said = bool(column.meanings & {"name", "place", "area"})
        known = len(facilities.intersection(keys)) * (column.is_verbal or is_distinct)
        is_name = not column.meanings & {"identifier", "remark"}
        return known, is_distinct, column.is_verbal, is_name, is_said

    return max(filter(may_name, found.columns), key=evidence, default=None)


@dataclass
class _List:
    found: Listing
    #: Those that may give sizes.
    columns: list[Column]
    is_headed: bool
    #: The rows that are no facilities, and what they are.
    apart: dict[int, str]
    schema: Schema

    def roles(self, rows: Indices) -> tuple[Roles, dict[Column, str]]:
        fields = fields_of(self.found, rows, self.columns)
        find = self.schema.by_heading if self.is_headed else self.schema.by_numbers
        roles = find(list(fields.values()))
        named = roles.named()
        return roles, {column: named[own] for column, own in fields.items() if own in named}

    def read(self, name: Column | None, facilities: set[str], log: ReadLog) -> SizeList[Any]:
        found, rows = self.found, self._records(name, facilities, log)
        roles, used = self.roles(rows)
        for column in (
            x for x in found.columns if x not in used and x is not name and x.is_filled.any()
        ):
            if column.meanings & {"fixed", "movable"}:
                log.warn(f"Among the sizes, {column} is not used; it belongs to --current.")
            elif "clearance" in column.meanings:
                log.warn(f"Among the sizes, {column} is not used; --clearance sets one for all.")
            elif column.meanings & {"least", "most", "aspect"} and is_about_sizes(column.meanings):
                log.warn(f"Among the sizes, {column} is not used.")
        if name:
            self._warn_of_names_in_header(name, log)
        # What a column would mean among flows is no reason here.
        reasons = dict.fromkeys(found.columns, "not needed")
        found.account_for(log, used | ({name: "name"} if name else {}), reasons)
        titles = [*(f"({unit})" for unit in self._units(rows, name)), *found.titles]
        names: Field | None = fields_of(found, rows, [name])[name] if name else None
        return size_list(names, roles, titles, log)

    def _units(self, rows: Indices, name: Column | None) -> Iterator[str]:
        """From each column that has a unit in every row."""
        for own in fields_of(
            self.found, rows, [x for x in self.found.columns if x.is_verbal and x is not name]
        ).values():
            units = {
                unit_named(text): cell
                for text, cell in zip(own.texts, own.cells, strict=True)
                if text
            }
            if units and "" not in units:
                for cell in list(units.values())[1:]:
                    raise own.table.error(cell, "is one of several units; convert the sizes to one")
                yield from units

    def _records(self, name: Column | None, facilities: set[str], log: ReadLog) -> Indices:
        found = self.found
        log.skipped_rows.update(self.apart)
        found.rows = found.rows[~np.isin(found.rows, list(self.apart))]
        measured = list(self.roles(found.rows[: limits.IN_ROWS])[1])
        if name is None:
            return found.rows
        amount = next((column for column in measured if column.is_numeric), None)
        self._drop_others(name, amount, facilities, log)
        advice = "must name the facility, or its row be deleted"
        rows, _ = records(found, [name], amount, log, fills_down=False, advice=advice)
        if len(rows) > limits.IN_ROWS:
            raise InputError(f"{len(rows):,} sizes is more than the limit of {limits.IN_ROWS:,}")
        return rows

    def _warn_of_names_in_header(self, name: Column, log: ReadLog) -> None:
        """A first record with a word for its size looks like a second line of the header."""
        found = self.found
        for row in found.preamble.tolist():
            text = found.table.text(row, name.index)
            is_name = text[:1].isalnum() and not whole_meanings(text)
            if is_name and found.header is not None and row > found.header:
                log.warn(f"'{text}' in row {row + 1} has no size and was read as a heading.")

    def _drop_others(
        self, name: Column, amount: Column | None, facilities: set[str], log: ReadLog
    ) -> None:
        """The hall may have a row, and a total may be called Total area or Subtotal offices."""
        found, table = self.found, self.found.table
        rows = found.rows[: 2 * limits.IN_ROWS].tolist()
        texts = {
            row: table.text(row, name.index)
            for row in rows
            if table.key(row, name.index) not in facilities
        }
        halls = [row for row, text in texts.items() if names_the_hall(text)]
        sums = [row for row, text in texts.items() if "total" in meanings(text)]
        totals = [row for row in sums if "total" not in whole_meanings(texts[row])]
        numbers = table.rough(table.codes[found.rows, (amount or name).index])
        is_sum = are_sums(numbers, ~np.isin(found.rows, halls + sums))
        for row in (row for row in found.rows[~is_sum & (numbers != 0)].tolist() if row in totals):
            log.warn(
                f"Row {row + 1} was left out as a total, but the rows near it do not add up to it."
            )
        shares = [row for row, text in texts.items() if "%" in text and row not in sums]
        shares = [row for row in shares if meanings(texts[row]) & {"allowance", "aisle"}]
        for row in shares:
            log.warn(f"'{texts[row]}' in row {row + 1} is not added; --clearance keeps room.")
        log.skip_rows(halls, HALL)
        log.skip_rows(totals, "a total")
        log.skip_rows(shares, "an allowance")
        found.rows = found.rows[~np.isin(found.rows, halls + totals + shares)]
