"""Works out each part's trips, and turns routes into flows, for `routings` and `operations`."""

from collections import defaultdict
from itertools import product

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.errors import InputError
from ...basics.names import loose_key
from ...model.flows import Flows
from ..name_table import NameTable
from ..read_log import ReadLog
from .amounts import BATCH, FLOW, Amount, find_amount
from .column import Column
from .listing import Listing
from .totals import pick_records


def trips_of(
    listing: Listing,
    amount: Amount,
    rows: Indices,
    parts: list[Column],
    lists: list[Listing],
    log: ReadLog,
) -> Matrix:
    """The number of trips for each of these rows.

    If the routings have no volumes, those are looked up in the file's other `lists`, by the names
    in any of the columns `parts`.
    """
    if not amount.parts and "flow" not in listing.assigned:
        for part, other in product(parts, lists):
            if other.block != listing.block and other.header is not None:
                for column in other.columns:
                    if _lists_volumes(other, column, part):
                        return _looked_up(listing, part, rows, other, column, log)
        log.warn("The routings have no volumes, so each part counts once.")
    rule = "volume / batch size" if amount.batch else "volume" if amount.parts else "part"
    log.notes.append(f"Routings; each step carries the {rule}, and the parts are added together.")
    return _trips(listing, amount, rows, log)


def _lists_volumes(other: Listing, column: Column, part: Column) -> bool:
    """Whether `column` of the other list has most of the parts, with volumes beside them."""
    if column.is_numeric != part.is_numeric or (part.is_numeric and "part" not in column.meanings):
        return False
    figures = [c for c in other.columns if c.is_numeric and c is not column]
    has_volumes = any(FLOW.is_named_by(c) or "period" in c.meanings for c in figures)
    return has_volumes and 2 * len(part.names & column.names) > len(part.names)


def _looked_up(
    listing: Listing, part: Column, rows: Indices, other: Listing, column: Column, log: ReadLog
) -> Matrix:
    """Each row's trips, found by matching its `part` with the `column` of the `other` list."""
    table, area = listing.table, other.block.area
    place = str(area) if other.table is table else f"{area} of sheet '{other.table.name}'"
    try:
        amount = find_amount(other, [column], True, False)
        listed, codes = pick_records(other, [column], amount.first, ReadLog())
        trips = _trips(other, amount, listed, log)
    except InputError as error:
        raise InputError(f"the volumes in {place}: {error}") from None
    totals: dict[str, float] = defaultdict(int)
    for code, own in zip(codes[:, 0].tolist(), trips.tolist(), strict=True):
        totals[loose_key(other.table.values.text(code))] += own
    keys = [loose_key(table.values.text(code)) for code in table.unmerged[rows, part.index]]
    table.refuse(rows[[key not in totals for key in keys]], part.index, f"has no volume in {place}")
    rule = " / ".join(map(str, amount.roles("")))
    log.notes.append(f"Routings; each step carries {rule} of {place}, and the parts are added.")
    volumes = np.array([totals[key] for key in keys])
    batch = next((c for c in listing.unassigned if BATCH.is_named_by(c) and c.is_numeric), None)
    if batch is not None and amount.batch is None:
        volumes = volumes * Amount(batch=batch).read(listing, rows, log, True)
    return volumes


def _trips(listing: Listing, amount: Amount, rows: Indices, log: ReadLog) -> Matrix:
    trips = amount.read(listing, rows, log, True)
    column = (amount.first or listing.columns[0]).index
    listing.table.refuse(rows[trips < 0], column, "is not a volume; it must not be negative")
    return trips


def flows_along(name_table: NameTable, stops: Indices, routes: Indices, trips: Matrix) -> Flows:
    """Adds up the moves between consecutive steps of each route.

    For each step, `stops` has its facility, `routes` its route, and `trips` the trips from it.
    """
    moves = (routes[:-1] == routes[1:]) & (stops[:-1] != stops[1:])
    return name_table.flows(stops[:-1][moves], stops[1:][moves], trips[:-1][moves])
