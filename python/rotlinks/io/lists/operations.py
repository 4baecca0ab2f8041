"""Reads routings with a row for each operation, as ERP systems export them.

The rows "Shaft, 10, Saw" and "Shaft, 20, Lathe" give a flow from Saw to Lathe. The three columns
are called the part, the sequence and the station.
"""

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
from .edges import is_one_to_one
from .listing import Listing
from .records import filled_down, records
from .volumes import flows_along, trips_of

_MAX_COLUMNS = 20
#: The roles that a column of parts or stations may have.
_NAMING_ROLES = ("", "identifier", "remark")


@dataclass
class _PartColumns:
    """A column of parts, and perhaps one that numbers each part's operations."""

    part: Column
    sequence: Column | None
    score: float


def operation_readings(listing: Listing, lists: list[Listing]) -> Iterator[Reading[Flows]]:
    """Proposes a reading for each column that may hold the stations. `lists` is for `trips_of`."""
    orders = sorted(_part_columns(listing), key=lambda order: -order.score)
    # The best choice may leave no column of stations, as when Op10 and Op20 are the machines.
    options = ((order, _stations(listing, order)) for order in orders[:3])
    order, stations = next((x for x in options if x[1]), (None, []))
    if order is None:
        return
    is_square = len(listing.rows) == len(listing.columns)
    for position, (station, score) in enumerate(stations):
        if any(is_one_to_one(station, other) for other, _ in stations[:position]):
            continue
        if order.sequence is None and score < 2:
            continue
        # In a small square of numbers, one column may look like a sequence by chance.
        if is_square and not listing.assigned and all(c.is_numeric for c in listing.columns):
            score = min(score, 0.5)
        roles = {"part": order.part, "sequence": order.sequence, "facility": station}
        what = f"the operations of each part, at the facilities in {station}"
        build = partial(_read, listing, order, station, lists)
        option = " ".join(listing.option(role, column) for role, column in roles.items())
        yield listing.reading(what, min(order.score, LIKELY + 1.5) + score, build, option, True)


def _part_columns(listing: Listing) -> Iterator[_PartColumns]:
    columns = listing.unassigned[:_MAX_COLUMNS]
    sequences = listing.assigned.get("sequence", [c for c in columns if _may_be_sequence(c)])
    parts = [c for c in columns if c.may_hold_names and c.is_filled[0]]
    is_assigned, has_sequence = "part" in listing.assigned, "sequence" in listing.assigned
    for part in listing.assigned.get("part", parts):
        keys = filled_down(part.keys)
        is_named = is_assigned or "part" in part.meanings or "order" in part.heading.casefold()
        is_other = part.meanings & {"place", "step"} or part.role not in _NAMING_ROLES
        rarely_recurs = len(set(keys.tolist())) * 1.5 > len(keys)
        if not is_assigned and (rarely_recurs or (is_other and not is_named)):
            continue
        for sequence in (c for c in sequences if c is not part):
            is_stated = has_sequence or bool(sequence.meanings & {"step", "route"})
            shape = _sequence_score(keys, sequence)
            is_headed = is_stated and is_named and (shape or sequence.meanings & {"step"})
            if shape >= 2 or is_headed or (is_assigned and has_sequence):
                score = LIKELY - 2 + max(shape, 0.5) + is_named + is_stated + 0.1 * part.is_text
                yield _PartColumns(part, sequence, score)
        if is_named and not listing.assigned.get("sequence"):
            yield _PartColumns(part, None, LIKELY - 1)


def _ordinals(table: Table, codes: Matrix) -> Matrix | None:
    """Returns 10, 20, … for cells like Op10, Op20, …; `None` unless all the cells are like that."""
    distinct, which = np.unique(codes, return_inverse=True)
    texts = (table.values.text(code) or "0" for code in distinct.tolist())
    found = [re.fullmatch(r"(\D*)(\d{1,9})", text) for text in texts]
    if not all(found) or len({x[1].casefold() for x in found if x and x[0] != "0"}) != 1:
        return None
    return np.array([int(x[2]) for x in found if x])[which]


def _may_be_sequence(column: Column) -> bool:
    if not column.is_numeric:
        is_stated = "step" in column.meanings and "place" not in column.meanings
        return is_stated and _ordinals(column.table, column.codes) is not None
    is_other = column.role not in ("", "identifier") and not column.meanings & {"route"}
    is_whole = not (column.numbers % 1).any() and column.is_filled.mean() > 0.6
    return bool(is_whole) and not is_other and not column.meanings & {"place", "part"}


def _sequence_score(parts: Matrix, sequence: Column) -> float:
    """Scores how much a column looks like the numbers of each part's operations.

    It is 2 if they differ within a part and most parts start alike, as with 10, 20, 30. It is 1.5
    if they start again within a part, 1 if they merely differ, and otherwise 0.
    """
    written = None if sequence.is_numeric else _ordinals(sequence.table, sequence.codes)
    numbers = (sequence.numbers if written is None else written)[sequence.is_filled]
    parts = parts[sequence.is_filled]
    if len(parts) < 2:
        return 0
    order = np.lexsort((numbers, parts))
    is_first = np.r_[True, np.diff(parts[order]) != 0]
    if not (np.diff(numbers[order])[~is_first[1:]] > 0).all():
        # A part may be listed again for another order, and its numbers then start again.
        restarts = np.r_[True, (np.diff(parts) != 0) | (np.diff(numbers) <= 0)]
        restart_alike = (numbers[restarts] == numbers.min()).all()
        return 1.5 if restart_alike and 2 * restarts.sum() <= len(parts) else 0
    firsts = numbers[order][is_first]
    begin_alike = (firsts == numbers.min()).mean() >= 0.8 and numbers.min() <= 100
    is_stepped = len(firsts) > 1 or (len(set(np.diff(numbers).tolist())) == 1 and numbers[0] == 10)
    return 2 if begin_alike and is_stepped else 1


def _stations(listing: Listing, order: _PartColumns) -> list[tuple[Column, float]]:
    """The columns that may hold the stations, best first, with their scores.

    A station changes within a part's route, and recurs in other parts' routes.
    """
    if assigned := listing.one("facility"):
        return [(assigned, 5)]
    parts, found = filled_down(order.part.keys), []
    for column in listing.unassigned[:_MAX_COLUMNS]:
        is_named = "place" in column.meanings and column.role in _NAMING_ROLES
        if column in (order.part, order.sequence) or column.is_filled.mean() < 0.5:
            continue
        if not (column.is_text or (is_named and column.may_hold_names)) or column.share(DATE):
            continue
        visits = set(zip(parts[column.is_filled], column.keys[column.is_filled], strict=True))
        changes = len(visits) > 1.2 * len({part for part, _ in visits})
        recurs = len(visits) > len(column.key_set)
        is_step = "step" in column.meanings and column.role != "remark"
        if changes and (is_named or is_step or recurs):
            score = recurs + (2.5 if is_named else 1.1 * is_step - 1.1 * (column.role == "remark"))
            found.append((column, score + 0.1 * column.is_text))
    return sorted(found, key=lambda entry: -entry[1])


def _read(
    listing: Listing, order: _PartColumns, station: Column, lists: list[Listing], log: ReadLog
) -> Flows:
    table, part, sequence = listing.table, order.part, order.sequence
    roles = {part: "part", station: "facility"} | ({sequence: "sequence"} if sequence else {})
    sampled = filled_down(part.keys)[station.is_filled]
    # A volume is the same in all of a part's rows, whereas a processing time varies.
    unknown = [c for c in listing.unassigned if c.is_numeric and not c.role and c not in roles]
    varying = [c for c in unknown if not _is_constant_per_part(c, sampled, station)]
    amount = find_amount(listing, [*roles, *varying], None)
    amount.reasons |= dict.fromkeys(varying, "it changes within a part, as a time does")
    rows, codes = records(listing, [station], sequence, log, advice="should name the facility")
    # A blank part repeats the one above it, so only the first row must name one.
    for column, needed in [(part, rows[:1])] + ([(sequence, rows)] if sequence else []):
        table.refuse(needed[table.unmerged[needed, column.index] == 0], column.index)
    parts = filled_down(table.values.key_ids(table.unmerged[rows, part.index]))
    ranks = _ranks(listing, rows, sequence, log)
    position, routes = _routes(listing, rows, parts, ranks, sequence)
    name_table = NameTable(log)
    stops = name_table.add_cells(table, codes, locator(rows, [station.index]))[position, 0]
    # A volume that is given only in a part's first row holds for its other rows too.
    given = table.unmerged[rows[position], (amount.first or part).index] != 0
    given[np.r_[True, np.diff(routes) != 0]] = True
    volume_rows = filled_down(given * (rows[position] + 1)) - 1
    trips = trips_of(listing, amount, volume_rows, [part], lists, log)
    if (np.diff(trips)[np.diff(routes) == 0] != 0).any():
        log.notes.append(
            "The volume changes along a route; each move carries that of the operation it leaves."
        )
    if sequence is None:
        log.notes.append("Each part's operations are taken in the order of the rows.")
    listing.log_columns(log, roles | amount.roles("volume"), amount.reasons)
    return flows_along(name_table, stops, routes, trips)


def _ranks(listing: Listing, rows: Indices, sequence: Column | None, log: ReadLog) -> Matrix:
    if sequence is None:
        return np.arange(len(rows))
    codes = listing.table.codes[rows, sequence.index]
    written = None if sequence.is_numeric else _ordinals(listing.table, codes)
    return listing.numbers(rows, [sequence], log)[:, 0] if written is None else written


def _is_constant_per_part(column: Column, parts: Matrix, station: Column) -> bool:
    """Whether the column has a single value for each part."""
    filled = column.is_filled[station.is_filled]
    values = set(zip(parts[filled], column.numbers[station.is_filled][filled], strict=True))
    return len(values) == len(set(parts[filled]))


def _routes(
    listing: Listing, rows: Indices, parts: Matrix, ranks: Matrix, sequence: Column | None
) -> tuple[Indices, Indices]:
    """Returns the order that sorts the rows by part and step, and then each row's route."""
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
