"""Reads flows from whatever shape of table holds them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Cost
from ..basics.errors import InputError, listing
from ..basics.frozen import read_from
from ..basics.names import NameIndex, cell_address
from ..model.flows import Flows, matrix_of_pairs
from . import files, lists
from .chart import Chart, find_chart
from .numbers import read_numbers
from .sources import Source
from .table import Cell, Table

REL_SCALE = {"A": 16, "E": 8, "I": 4, "O": 2, "U": 0, "X": -16}
BOTH_DIRECTIONS = (
    "The flows are symmetric, and both directions count; give --undirected to count each pair once."
)
#: A rating may carry reason codes, as in A1 or E/2,3.
_RATING = re.compile(r"([AEIOUX])[\s/(-]*[\d,;\s]*\)?", re.IGNORECASE | re.ASCII)


def read_flows(
    path: files.PathArgument,
    *,
    sheet: str | int | None = None,
    cell_range: str | None = None,
    unit_costs: files.PathArgument | Flows | None = None,
    rel_scale: Mapping[str, float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Flows:
    """Reads a from-to chart, an edge list, part routings or a REL chart.

    The file may be CSV, TSV, xlsx, xls, ods or a JSON list of edges. What was inferred is in the
    result's `notes`; what is ambiguous is refused.

    Args:
        sheet: Its name or zero-based index. By default the first that holds flows.
        cell_range: Such as "B4:H10", labels included.
        unit_costs: A chart or list to multiply the flows by, pair by pair.
        rel_scale: Values to replace those of A=16, E=8, I=4, O=2, U=0, X=-16.
        decimal: "." or ",".
        encoding: Of a text file that is neither Unicode nor Windows-1252.
    """
    source = Source.at(path)
    source.sheet = source.sheet if sheet is None else sheet
    source.cell_range = cell_range or source.cell_range
    source.decimal, source.encoding = decimal, encoding
    scale = _scale(rel_scale)
    flows, notes = _read(source, scale, r"flow|from.?to|routing|trips|\brel\b")
    matrix, sources = flows.matrix, [source.path]
    if unit_costs is not None:
        if not isinstance(unit_costs, Flows):
            costs_source = Source.at(unit_costs)
            costs_source.decimal, costs_source.encoding = decimal, encoding
            sources.append(costs_source.path)
            unit_costs, _ = _read(costs_source, scale, "cost")
        matrix = _weighted(flows, unit_costs)
        notes.append("Each flow is multiplied by its unit cost.")
    count = np.count_nonzero(matrix)
    notes.append(f"{len(flows.names)} facilities, {count} flows.")
    if count > np.count_nonzero(matrix.diagonal()) and np.array_equal(matrix, matrix.T):
        notes.append(BOTH_DIRECTIONS)
    return read_from(Flows(matrix, flows.names, notes), *sources)


def _scale(changes: Mapping[str, float] | None) -> dict[str, Cost]:
    if not isinstance(changes, Mapping | None):
        raise InputError(f"rel_scale must be a dict such as {{'A': 81}}, not {changes!r}")
    scale: dict[str, Cost] = dict(REL_SCALE)
    for letter, value in (changes or {}).items():
        if str(letter).upper() not in scale:
            raise InputError(f"the REL scale has no letter '{letter}'; it has {listing(scale)}")
        number = checks.real_number(value, f"the value of {letter}", -1e15, 1e15)
        scale[letter.upper()] = int(number) if number.is_integer() else number
    return scale


def _read(source: Source, scale: dict[str, Cost], likely_sheet: str) -> tuple[Flows, list[str]]:
    def from_table(table: Table) -> Flows:
        listed = lists.read_edge_list(table) or lists.read_routings(table)
        return listed or _from_chart(find_chart(table), scale)

    with files.about(source.path):
        if source.holds_json():
            return _from_json(files.parse_json(source.text or ""))
        return source.read(from_table, likely_sheet)


def _from_chart(chart: Chart, scale: dict[str, Cost]) -> Flows:
    table, entries = chart.table, list(chart.entries())
    texts = [value for *_, cell in entries if isinstance(value := table.value(*cell), str)]
    ratings = [text for text in texts if text[0].isalpha() and _RATING.fullmatch(text)]
    if 2 * len(ratings) > len(entries) and any(text not in "xX" for text in ratings):
        totals = _ratings(table, entries, scale)
        values = ", ".join(f"{letter}={value}" for letter, value in scale.items())
        table.notes.append(f"A REL chart; each pair counts once, with {values} (see --rel-scale).")
    else:
        numbers = read_numbers(table, [cell for *_, cell in entries])
        totals = {(i, j): number for (i, j, _), number in zip(entries, numbers, strict=True)}
        table.notes.append("A from-to chart; flows go from the row to the column.")
        senders, receivers = set(chart.rows.values()), set(chart.columns.values())
        for side, only in (("row", senders - receivers), ("column", receivers - senders)):
            if only:
                table.notes.append(
                    f"Only a {side}: {listing(chart.names[i] for i in sorted(only))}."
                )
    return Flows(matrix_of_pairs(totals, len(chart.names)), chart.names)


def _ratings(
    table: Table, entries: list[tuple[int, int, Cell]], scale: dict[str, Cost]
) -> dict[tuple[int, int], Cost]:
    rated: dict[tuple[int, int], tuple[str, Cell]] = {}
    for i, j, cell in entries:
        match = _RATING.fullmatch(table.text(*cell))
        if not match:
            raise table.error(cell, f"is not one of the REL letters {listing(scale)}")
        letter, first = rated.setdefault((min(i, j), max(i, j)), (match[1].upper(), cell))
        if letter != match[1].upper():
            raise table.error(cell, f"contradicts {letter} in {cell_address(*first)}; keep one")
    return {(i, j): scale[letter] for (i, j), (letter, _) in rated.items() if i != j}


def _from_json(document: Any) -> tuple[Flows, list[str]]:
    tally = lists.Tally()
    edges = document
    if isinstance(document, dict):
        edges = next(
            (document[key] for key in ("edges", "links", "flows") if key in document), None
        )
        nodes = document.get("nodes")
        for node in nodes if isinstance(nodes, list) else []:
            tally.facility(_json_name(node.get("id") if isinstance(node, dict) else node, "nodes"))
    if not isinstance(edges, list):
        raise InputError('expected a list of edges like {"from": "Saw", "to": "Mill", "flow": 5}')
    for number, edge in enumerate(edges, 1):
        source, target, factors = _json_edge(edge, f"edge {number}")
        amount: Cost = 1
        for factor in factors:
            checks.real_number(factor, f"the flow of edge {number}")
            amount *= factor
        tally.add(source, target, amount)
    return tally.flows(), [f"A list of {len(edges)} flows."]


def _json_edge(edge: Any, place: str) -> tuple[str, str, list[Any]]:
    if isinstance(edge, list) and 2 <= len(edge) <= 4:
        return _json_name(edge[0], place), _json_name(edge[1], place), edge[2:]
    if not isinstance(edge, dict):
        raise InputError(f"{place} must be an object, or a list of from, to and flow")
    keys, values = Table([list(edge)]), list(edge.values())
    patterns = (lists.SOURCE, lists.TARGET, lists.AMOUNT, lists.UNIT_COST)
    sources, targets, amounts, costs = (keys.columns_headed(0, pattern) for pattern in patterns)
    unexplained = len(edge) > 2 and not amounts + costs
    if len(sources) != 1 or len(targets) != 1 or len(amounts) > 1 or len(costs) > 1 or unexplained:
        raise InputError(f"{place} has the keys {listing(edge)}; use from, to, flow and unit_cost")
    ends = _json_name(values[sources[0]], place), _json_name(values[targets[0]], place)
    return *ends, [values[column] for column in amounts + costs]


def _json_name(value: Any, place: str) -> str:
    if type(value) not in (str, int) or not str(value).strip():
        raise InputError(f"{place}: {value!r} is not a facility's name")
    return str(value).encode(errors="replace").decode()


def _weighted(flows: Flows, costs: Flows) -> Any:
    """A pair whose cost is given in one direction only has that cost in both."""
    index = NameIndex(costs.names, "facility")
    found = [index.find(name) for name in flows.names]
    totals = {}
    for i, j in np.argwhere(flows.matrix).tolist():
        a, b = found[i], found[j]
        cost = 0 if a is None or b is None else (costs.matrix[a, b] or costs.matrix[b, a]).item()
        if not cost and i != j:
            raise InputError(
                f"the unit costs have nothing for {flows.names[i]} to {flows.names[j]}; "
                "add a cost, or delete that flow"
            )
        totals[i, j] = flows.matrix[i, j].item() * cost
    return matrix_of_pairs(totals, len(flows.names))
