"""How many trips each part of a routing makes, and the flows that come of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.errors import InputError
from ...basics.names import loose_key
from ...model.flows import Flows
from ..name_table import NameTable
from ..read_log import ReadLog
from .amounts import Amount, find_amount
from .column import Column
from .listing import Listing
from .records import records


class Volumes:
    """`lists` gives the file's lists, since the volumes may stand in a table of their own."""

    def __init__(self, lists: Callable[[], Iterable[Listing]]) -> None:
        self._lists = lists

    def of(
        self, listing: Listing, amount: Amount, rows: Indices, parts: list[Column], log: ReadLog
    ) -> Matrix:
        """The trips for each of these rows. Any of `parts` may name the parts."""
        if not amount.parts and "flow" not in listing.wished:
            for part in parts:
                for other, column in self._tables_of(listing, part):
                    roles = [c.role for c in other.columns if c.is_numeric and c is not column]
                    if (
                        {"quantity", "trips"} & set(roles)
                        or roles.count("") == 1
                        or roles.count("period") > 1
                    ):
                        return self._looked_up(listing, part, rows, other, column, log)
            log.warn("The routings have no volumes, so each part counts once.")
        rule = "volume / batch size" if amount.batch else "volume" if amount.parts else "part"
        log.notes.append(
            f"Routings; each step carries the {rule}, and the parts are added together."
        )
        return _trips(listing, amount, rows, log)

    def _tables_of(self, listing: Listing, part: Column) -> Iterable[tuple[Listing, Column]]:
        for other in self._lists():
            if other.block != listing.block and other.header is not None:
                for column in other.columns:
                    mine, theirs = ({loose_key(x) for x in c.texts()} for c in (part, column))
                    is_like = column.is_numeric == part.is_numeric and (
                        not part.is_numeric or "part" in column.meanings
                    )
                    if is_like and 2 * len(mine & theirs) > len(mine):
                        yield other, column

    @staticmethod
    def _looked_up(
        listing: Listing,
        part: Column,
        rows: Indices,
        other: Listing,
        column: Column,
        log: ReadLog,
    ) -> Matrix:
        table, sheet = listing.table, other.table.name
        place = f"{other.block.area}" + f" of sheet '{sheet}'" * (other.table is not table)
        try:
            amount = find_amount(other, [column], None)
            listed, codes = records(other, [column], amount.first, ReadLog())
            trips = _trips(other, amount, listed, log)
        except InputError as error:
            raise InputError(f"the volumes in {place}: {error}") from None
        if not (amount.first and amount.first.role):
            log.warn(f"The volumes were taken from {place}, which does not call them so.")
        totals: dict[str, float] = {}
        for code, own in zip(codes[:, 0].tolist(), trips.tolist(), strict=True):
            key = loose_key(other.table.values.text(code))
            totals[key] = totals.get(key, 0) + own
        found = []
        for row in rows.tolist():
            if (key := loose_key(table.values.text(table.spread[row, part.index]))) not in totals:
                raise table.error((row, part.index), f"has no volume in {place}")
            found.append(totals[key])
        rule = " / ".join(map(str, amount.roles("")))
        log.notes.append(
            f"Routings; each step carries {rule} of {place}, and the parts are added together."
        )
        volumes = np.array(found)
        batch = next((c for c in listing.open if c.role == "batch" and c.is_numeric), None)
        if batch is not None and amount.batch is None:
            volumes = volumes * Amount(batch=batch).read(listing, rows, log, True)
        return volumes


def _trips(listing: Listing, amount: Amount, rows: Indices, log: ReadLog) -> Matrix:
    trips = amount.read(listing, rows, log, True)
    for row in rows[trips < 0][:1]:
        column = (amount.first or listing.columns[0]).index
        raise listing.table.error((row, column), "is not a volume; it must not be negative")
    return trips


def flows_along(name_table: NameTable, stops: Indices, routes: Indices, trips: Matrix) -> Flows:
    """Each stop has a route's number, and the trips that leave it for that route's next stop."""
    moves = (routes[:-1] == routes[1:]) & (stops[:-1] != stops[1:])
    return name_table.flows(stops[:-1][moves], stops[1:][moves], trips[:-1][moves])
