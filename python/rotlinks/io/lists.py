"""Flows given a row at a time: edge lists and part routings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from ..basics.checks import Cost
from ..basics.errors import InputError, listing
from ..basics.names import cell_address, name_key
from ..model.flows import Flows, matrix_of_pairs
from .numbers import DASHES, is_number, read_numbers
from .table import Table

_PLACE = r"( (facility|machine|dept|department|station|node|work ?cent(er|re)|location|id|name))?"
_PER = r"( (per )?(an? )?(day|week|month|year|shift|hour))?"
SOURCE = rf"(from|source|src|origin|start|sender|von|quelle){_PLACE}"
TARGET = rf"(to|target|dest|destination|dst|sink|end|receiver|nach|ziel){_PLACE}"
AMOUNT = (
    r"((annual|daily|weekly|monthly|material|total|production|(no|number) of) )?"
    r"(flows?|trips|loads?|amount|volume|quantity|qty|demand|weight|count|frequency|moves|pallets"
    rf"|units|value|intensity|menge|anzahl){_PER}"
)
UNIT_COST = r"(unit |handling |transport )?costs?( (per )?\w+){0,3}|unitcost|rate|kosten"
_ROUTE = r"((process|machine|operation) )?(route|routing|sequence|path|steps|operations)"
_STEP = r"(step|op|operation|machine|station|stage|process) ?\d+"
_BATCH = r"(transfer )?(batch|lot|load|container)( ?size| qty| quantity)|batch|units per \w+"
_ROUTE_SEPARATORS = (r"[-=]*>+|→|⇒", ";", r"\|", ",", r"\s[-–]\s", "/", "[-–]", r"\s+")


class Tally:
    """Adds up flows between facilities named in any case and spacing."""

    def __init__(self) -> None:
        self._index: dict[str, int] = {}
        self._names: list[str] = []
        self._totals: dict[tuple[int, int], Cost] = {}
        self.repeats = 0

    def facility(self, name: str) -> int:
        index = self._index.setdefault(name_key(name), len(self._names))
        if index == len(self._names):
            self._names.append(" ".join(name.split()))
        return index

    def add(self, source: str, target: str, amount: Cost) -> None:
        pair = self.facility(source), self.facility(target)
        self.repeats += pair in self._totals
        self._totals[pair] = self._totals.get(pair, 0) + amount

    def flows(self) -> Flows:
        """Facilities come in order of appearance, or by number if all their names are numbers."""
        if not self._names:
            raise InputError("the list has no rows")
        order = list(range(len(self._names)))
        if all(name.isdecimal() and len(name) < 19 for name in self._names):
            order.sort(key=lambda index: int(self._names[index]))
        rank = {index: position for position, index in enumerate(order)}
        totals = {(rank[i], rank[j]): total for (i, j), total in self._totals.items()}
        return Flows(matrix_of_pairs(totals, len(order)), [self._names[i] for i in order])


def records(table: Table, header: int, columns: list[int], number: int | None) -> Iterator[int]:
    """The rows of a list, without totals and remarks, up to any second table below it."""
    previous = header
    for row in table.filled_rows(header + 1):
        filled = [column for column in columns if table.value(row, column) != ""]
        after_gap, previous = row > previous + 1, row
        first = table.filled(row)[0]
        is_remark = (
            after_gap and len(table.filled(row)) == 1 and not is_number(table.value(row, first))
        )
        if not filled or is_remark or (table.is_total(row, first) and len(filled) < len(columns)):
            previous = header if is_remark else row
            continue
        if after_gap and row > header + 2 and _is_header(table, row, header, number):
            return
        yield row


def _is_header(table: Table, row: int, header: int, number: int | None) -> bool:
    if any(is_number(table.value(row, column)) for column in table.filled(row)):
        return False
    # A row with a word for its number is an error, not a header, if it names something seen above.
    first = table.filled(row)[0]
    above = {table.key(r, c) for r in range(header + 1, row) for c in table.filled(r)}
    is_known = table.key(row, first) in above and first == table.filled(header)[0]
    return not is_known and (
        number is not None or table.key(row, first) == table.key(header, first)
    )


def read_edge_list(table: Table) -> Flows | None:
    for header in table.possible_headers():
        ends = table.columns_headed(header, f"{SOURCE}|{TARGET}")
        if len(ends) > 1 and _is_chart_header(table, header, ends):
            return None
        source = table.column_headed(header, SOURCE, "senders")
        target = table.column_headed(header, TARGET, "receivers")
        if source is not None and target is not None:
            cost = table.column_headed(header, UNIT_COST, "unit costs")
            amount = _amount_column(table, header, [source, target, cost])
            return _edges(
                table, header, source, target, [c for c in (amount, cost) if c is not None]
            )
    rows = list(table.filled_rows())
    if rows and all(_is_bare_edge(table, row) for row in rows):
        table.notes.append("The list has no header, so its columns are taken as from, to, flow.")
        return _edges(table, rows[0] - 1, 0, 1, [2])
    return None


def _is_bare_edge(table: Table, row: int) -> bool:
    named = all(any(map(str.isalpha, table.text(row, c))) for c in (0, 1))
    kinds = [is_number(table.value(row, column)) for column in table.filled(row)]
    return named and kinds == [False, False, True]


def _amount_column(table: Table, header: int, taken: list[int | None]) -> int | None:
    amount = table.column_headed(header, AMOUNT, "flows")
    if amount is not None:
        return amount
    first = next(table.filled_rows(header + 1), header)
    others = [c for c in table.filled(first) if c not in taken and not table.is_area(header, c)]
    numeric = [column for column in others if is_number(table.value(first, column))]
    if len(numeric) > 1:
        cells = listing(cell_address(header, column) for column in numeric)
        raise InputError(f"any of cells {cells} could head the flows; name the right one Flow")
    if numeric:
        table.notes.append(f"Took column '{table.text(header, numeric[0])}' as the flow.")
    elif others:
        raise table.error((header, others[0]), "is not understood; head the flows Flow")
    return numeric[0] if numeric else None


def _edges(table: Table, header: int, source: int, target: int, factors: list[int]) -> Flows:
    columns = [source, target, *factors]
    rows = list(records(table, header, columns, factors[0] if factors else None))
    headed = max(table.filled(header) if header >= 0 else [], default=max(columns))
    for row in rows:
        table.require_filled(row, columns)
        if table.separator == "," and table.text(row, headed + 1).isdecimal():
            raise table.error((row, headed + 1), "has no heading; quote numbers that hold a comma")
    cells = [(row, c) for row in rows for c in factors if table.value(row, c) not in DASHES]
    numbers = dict(zip(cells, read_numbers(table, cells), strict=True))
    tally = Tally()
    for row in rows:
        amount: Cost = 1
        for column in factors:
            amount *= numbers.get((row, column), 0)
        tally.add(table.text(row, source), table.text(row, target), amount)
    flows = tally.flows()
    details = ["flow times unit cost"] * (len(factors) == 2) + ["each row is one trip"] * (
        not factors
    )
    details += [f"{tally.repeats} repeated, and added"] * bool(tally.repeats)
    table.notes.append(f"A list of {len(rows)} flows{''.join(f'; {x}' for x in details)}.")
    table.note_skipped([max(header, 0), *rows], columns)
    return flows


def read_routings(table: Table) -> Flows | None:
    for header in table.possible_headers():
        steps = table.columns_headed(header, _STEP)
        route = None if len(steps) > 1 else table.column_headed(header, _ROUTE, "routes")
        volume = table.columns_headed(header, AMOUNT)
        if route is not None and volume:
            return _routings(table, header, [route])
        if len(steps) > 1 and not _is_chart_header(table, header, steps):
            steps.sort(key=lambda c: int(re.sub(r"\D", "", table.heading(header, c))[:9]))
            return _routings(table, header, steps)
    return None


def _is_chart_header(table: Table, header: int, columns: list[int]) -> bool:
    """Facilities may have names such as Source or Machine 1. They then label a row too."""
    left = min(columns)
    labels = {table.key(header, column) for column in columns}
    for row in table.filled_rows(header + 1):
        first = table.filled(row)[0]
        values = [table.value(row, column) for column in columns]
        is_data = all(value in DASHES | {"", "x", "X"} or is_number(value) for value in values)
        if first < left and table.key(row, first) in labels and is_data:
            return True
    return False


def _routings(table: Table, header: int, steps: list[int]) -> Flows:
    volume = table.column_headed(header, AMOUNT, "volumes")
    batch = table.column_headed(header, _BATCH, "batch sizes")
    if volume is None:
        raise InputError(f"the routings in row {header + 1} need a column headed Volume or Demand")
    rows = list(records(table, header, [volume, *steps], volume))
    # A long route may run on past the last heading.
    widest = max((len(table.rows[row]) for row in rows), default=0)
    while max(steps) + 1 < widest and table.value(header, max(steps) + 1) == "":
        if not any(table.value(row, max(steps) + 1) != "" for row in rows):
            break
        steps.append(max(steps) + 1)
    cells = [(row, volume) for row in rows]
    cells += [(row, batch) for row in rows if batch is not None and table.value(row, batch) != ""]
    numbers = dict(zip(cells, read_numbers(table, cells), strict=True))
    separator = _route_separator(table, rows, steps[0]) if len(steps) == 1 else None
    tally = Tally()
    for row in rows:
        size = 1 if batch is None else numbers.get((row, batch), 1)
        if batch is not None and size <= 0:
            raise table.error((row, batch), "is not a batch size; it must be above 0")
        if numbers[row, volume] < 0:
            raise table.error((row, volume), "is not a volume; it must not be negative")
        trips = (
            numbers[row, volume] / size
            if numbers[row, volume] % size
            else numbers[row, volume] // size
        )
        stops = [table.text(row, column) for column in steps]
        stops = re.split(separator, stops[0]) if separator else stops
        stops = [stop.strip() for stop in stops if stop.strip() not in DASHES | {""}]
        if not stops:
            raise table.error((row, steps[0]), "should give this part's route")
        tally.facility(stops[0])
        for here, there in pairwise(stops):
            if name_key(here) != name_key(there):
                tally.add(here, there, trips)
    flows = tally.flows()
    rule = "volume" if batch is None else "volume / batch size"
    table.notes.append(f"Routings of {len(rows)} parts; each step carries the {rule}.")
    part = table.filled(header)[0]
    table.note_skipped([header, *rows], [part, volume, *steps, *([] if batch is None else [batch])])
    return flows


def _route_separator(table: Table, rows: list[int], column: int) -> str:
    routes = [table.text(row, column) for row in rows]
    found = (s for s in _ROUTE_SEPARATORS if any(re.search(s, route) for route in routes))
    separator = next(found, _ROUTE_SEPARATORS[0])
    for row, route in zip(rows, routes, strict=True):
        if not re.search(separator, route) and re.search("|".join(_ROUTE_SEPARATORS[:5]), route):
            raise table.error(
                (row, column), "parts its steps unlike the others; put > between them"
            )
    if separator in _ROUTE_SEPARATORS[5:]:
        table.notes.append(f"Split routes like '{routes[0]}' into steps; > between steps is surer.")
    return separator
