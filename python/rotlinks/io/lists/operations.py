"""Routings with a row for each operation, as ERP systems export them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...basics.checks import Indices, Matrix
from ...model.flows import Flows
from ..name_table import NameTable
from ..read_log import ReadLog
from ..readings import LIKELY, Reading
from ..sheets.table import Table, locator
from ..sheets.values import DATE
from .amounts import find_amount
from .column import Column
from .edges import is_twin
from .listing import Listing
from .records import filled_down, records
from .volumes import Volumes, flows_along

_MOST_COLUMNS = 20


@dataclass
class _Order:
    """A column of parts, and perhaps one that numbers each part's operations."""

    part: Column
    sequence: Column | None
    fit: float


def operation_readings(listing: Listing, volumes: Volumes) -> Iterator[Reading[Flows]]:
    orders = sorted(_orders(listing), key=lambda order: -order.fit)
    # Where Op10 and Op20 are the only facilities, they are no sequence.
    options = ((order, _stations(listing, order)) for order in orders[:3])
    order, stations = next((x for x in options if x[1]), (None, []))
    if order is None:
        return
    for position, (station, fit) in enumerate(stations):
        if any(is_twin(station, other) for other, _ in stations[:position]):
            continue
        if order.sequence is None and fit < 2:
            continue
        # In a small square of numbers, any column numbers some other by chance.
        if (
            len(listing.rows) == len(listing.columns)
            and not listing.wished
            and all(column.is_numeric for column in listing.columns)
        ):
            fit = min(fit, 0.5)
        roles = {"part": order.part, "sequence": order.sequence, "facility": station}
        yield Reading(
            listing.block,
            f"the operations of each part, at the facilities in {station}",
            min(order.fit, LIKELY + 1.5) + fit,
            partial(_read, listing, order, station, volumes),
            " ".join(listing.option(role, column) for role, column in roles.items()),
            titles=listing.titles,
            is_named=True,
        )


def _orders(listing: Listing) -> Iterator[_Order]:
    columns = listing.open[:_MOST_COLUMNS]
    sequences = listing.wished.get("sequence", [c for c in columns if _may_be_sequence(c)])
    for part in listing.wished.get(
        "part", [c for c in columns if c.may_hold_names and c.is_filled[0]]
    ):
        keys, is_wished = filled_down(part.keys), "part" in listing.wished
        is_named = is_wished or bool(part.meanings & {"part"}) or "order" in part.heading.casefold()
        is_other = part.meanings & {"place", "step"} or part.role not in (
            "",
            "identifier",
            "remark",
        )
        if not is_wished and (
            len(set(keys.tolist())) * 1.5 > len(keys) or (is_other and not is_named)
        ):
            continue
        for sequence in (c for c in sequences if c is not part):
            is_said = "sequence" in listing.wished or bool(sequence.meanings & {"step", "route"})
            shape = _shape_of_sequence(keys, sequence)
            if (
                shape >= 2
                or (is_said and is_named and (shape or sequence.meanings & {"step"}))
                or (is_wished and "sequence" in listing.wished)
            ):
                yield _Order(
                    part,
                    sequence,
                    LIKELY - 2 + max(shape, 0.5) + is_named + is_said + 0.1 * part.is_verbal,
                )
        if is_named and not listing.wished.get("sequence"):
            yield _Order(part, None, LIKELY - 1)


def _ordinals(table: Table, codes: Matrix) -> Matrix | None:
    """The numbers in Op10, Op20 and so on, if that is what all these cells are."""
    distinct, which = np.unique(codes, return_inverse=True)
    found = [
        re.fullmatch(r"(\D*)(\d{1,9})", table.values.text(x) or "0") for x in distinct.tolist()
    ]
    if not all(found) or len({x[1].casefold() for x in found if x and x[0] != "0"}) != 1:
        return None
    return np.array([int(x[2]) for x in found if x])[which]


def _may_be_sequence(column: Column) -> bool:
    if not column.is_numeric:
        is_said = "step" in column.meanings and "place" not in column.meanings
        return is_said and _ordinals(column.table, column.codes) is not None
    is_other = column.role not in ("", "identifier") and not column.meanings & {"route"}
    is_whole = not (column.numbers % 1).any() and column.is_filled.mean() > 0.6
    return bool(is_whole) and not is_other and not column.meanings & {"place", "part"}


def _shape_of_sequence(parts: Matrix, sequence: Column) -> float:
    """2 if each part's numbers differ and begin alike, as 10, 20, 30 do; 1 if they only differ."""
    written = None if sequence.is_numeric else _ordinals(sequence.table, sequence.codes)
    numbers = (sequence.numbers if written is None else written)[sequence.is_filled]
    parts = parts[sequence.is_filled]
    if len(parts) < 2:
        return 0
    order = np.lexsort((numbers, parts))
    is_first = np.r_[True, np.diff(parts[order]) != 0]
    if not (np.diff(numbers[order])[~is_first[1:]] > 0).all():
        # The same part may come again, in another order or another routing.
        restarts = np.r_[True, (np.diff(parts) != 0) | (np.diff(numbers) <= 0)]
        return (
            1.5
            if (numbers[restarts] == numbers.min()).all() and 2 * restarts.sum() <= len(parts)
            else 0
        )
    firsts = numbers[order][is_first]
    begin_alike = (firsts == numbers.min()).mean() >= 0.8 and numbers.min() <= 100
    is_stepped = len(firsts) > 1 or (len(set(np.diff(numbers).tolist())) == 1 and numbers[0] == 10)
    return 2 if begin_alike and is_stepped else 1


def _stations(listing: Listing, order: _Order) -> list[tuple[Column, float]]:
    """Columns that change within a part, and whose names come again in other parts."""
    if wished := listing.one("facility"):
        return [(wished, 5)]
    parts, found = filled_down(order.part.keys), []
    for column in listing.open[:_MOST_COLUMNS]:
        is_named = "place" in column.meanings and column.role in ("", "identifier", "remark")
        if column in (order.part, order.sequence) or column.is_filled.mean() < 0.5:
            continue
        if not (column.is_verbal or (is_named and column.may_hold_names)) or column.share(DATE):
            continue
        visits = set(
            zip(
                parts[column.is_filled].tolist(),
                column.keys[column.is_filled].tolist(),
                strict=True,
            )
        )
        changes, recurs = (
            len(visits) > 1.2 * len({x for x, _ in visits}),
            len(visits) > len(column.pool),
        )
        is_step = "step" in column.meanings and column.role != "remark"
        if changes and (is_named or is_step or recurs):
            fit = (
                2.5 * is_named
                + 1.1 * (is_step and not is_named)
                + recurs
                - 1.1 * (column.role == "remark" and not is_named)
            )
            found.append((column, fit + 0.1 * column.is_verbal))
    return sorted(found, key=lambda entry: -entry[1])


def _read(
    listing: Listing, order: _Order, station: Column, volumes: Volumes, log: ReadLog
) -> Flows:
    table, part, sequence = listing.table, order.part, order.sequence
    roles = {part: "part", station: "facility"} | ({sequence: "sequence"} if sequence else {})
    sampled = filled_down(part.keys)[station.is_filled]
    # A volume is the same in all of a part's rows, and a time is not.
    varying = [
        c
        for c in listing.open
        if c.is_numeric and not c.role and c not in roles and not _is_steady(c, sampled, station)
    ]
    amount = find_amount(listing, [*roles, *varying], None)
    amount.reasons |= dict.fromkeys(varying, "it changes within a part, as a time does")
    rows, codes = records(listing, [station], sequence, log, advice="should name the facility")
    for column in filter(None, (part, sequence)):
        blanks = table.spread[rows, column.index] == 0
        for row in rows[blanks if column is sequence else blanks & (rows == rows[0])][:1]:
            raise table.error((row, column.index), "must be filled in, or its row deleted")
    parts = filled_down(table.values.key_ids(table.spread[rows, part.index]))
    ranks = _ranks(listing, rows, sequence, log)
    position, routes = _routes(listing, rows, parts, ranks, sequence)
    name_table = NameTable(log)
    stops = name_table.add_cells(table, codes, locator(rows, [station.index]))[position, 0]
    # Where only a part's first row has the volume, it holds for the rest.
    given = table.spread[rows[position], (amount.first or part).index] != 0
    given[np.r_[True, np.diff(routes) != 0]] = True
    trips = volumes.of(listing, amount, filled_down(given * (rows[position] + 1)) - 1, [part], log)
    if (np.diff(trips)[np.diff(routes) == 0] != 0).any():
        log.notes.append(
            "The volume changes along a route; each move carries that of the operation it leaves."
        )
    if sequence is None:
        log.notes.append("Each part's operations are taken in the order of the rows.")
    listing.account_for(log, roles | amount.roles("volume"), amount.reasons)
    return flows_along(name_table, stops, routes, trips)


def _ranks(listing: Listing, rows: Indices, sequence: Column | None, log: ReadLog) -> Matrix:
    if sequence is None:
        return np.arange(len(rows))
    codes = listing.table.codes[rows, sequence.index]
    written = None if sequence.is_numeric else _ordinals(listing.table, codes)
    return listing.numbers(rows, [sequence], log)[:, 0] if written is None else written


def _is_steady(column: Column, parts: Matrix, station: Column) -> bool:
    filled = column.is_filled[station.is_filled]
    values = set(
        zip(parts[filled].tolist(), column.numbers[station.is_filled][filled].tolist(), strict=True)
    )
    return len(values) == len(set(parts[filled].tolist()))


def _routes(
    listing: Listing, rows: Indices, parts: Matrix, ranks: Matrix, sequence: Column | None
) -> tuple[Indices, Indices]:
    """The rows in the order of work, and the number of each one's route."""
    position = np.lexsort((ranks, parts))
    is_same = np.diff(parts[position]) == 0
    repeats = np.flatnonzero(is_same & (np.diff(ranks[position]) == 0))
    if not len(repeats) or sequence is None:
        return position, np.cumsum(np.r_[0, ~is_same])
    restarts = np.r_[True, (np.diff(parts) != 0) | (np.diff(ranks) <= 0)]
    if (ranks[restarts] != ranks.min()).any():
        cell = rows[position[repeats[0] + 1]], sequence.index
        raise listing.table.error(cell, "numbers an operation that this part has already")
    return np.arange(len(rows)), np.cumsum(restarts)
