"""Reads flows from whatever shape of table holds them, and checks what came of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Matrix
from ..basics.errors import InputError, counted, listing
from ..basics.frozen import replaced
from ..basics.words import meanings
from ..model.flows import Flows
from . import files
from .captions import flow_unit
from .charts.chart import Chart
from .charts.proposals import chart_readings
from .column_roles import ColumnRoles
from .lists.edges import edge_readings, find_ends
from .lists.listing import Listing
from .lists.operations import operation_readings
from .lists.routings import routing_readings
from .lists.volumes import Volumes
from .name_table import NameTable, same_flows, warn_of_look_alikes
from .ratings import Scale, are_coded_ratings, are_ratings, checked_scale, letters, rated_flows
from .read_log import ReadLog, raise_warnings
from .readings import CERTAIN, HINT, LIKELY, PLAIN, Reading, Subject, refusal
from .sheets.blocks import Block
from .sheets.json_sections import JsonSections
from .sources import Source
from .unit_costs import read_unit_costs, weighted

BOTH_DIRECTIONS = (
    "The flows are symmetric, and both directions count; give --undirected to count each pair once."
)
_FLOW_WORDS = frozenset({"trips", "quantity", "route", "rating", "from_to"})
_OTHER_WORDS = frozenset({"distance", "area", "size", "time", "cost", "assembly"})
_MISSING = (
    "found no table of flows: expected a chart with the same names above and at the left, a square "
    "of numbers, a list of from, to and flow, or routings. Name a list's columns with --column"
)


def read_flows(
    path: files.PathArgument,
    *,
    sheet: str | int | None = None,
    cell_range: str | None = None,
    unit_costs: files.PathArgument | Flows | None = None,
    rel_scale: Mapping[str, float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> Flows:
    """Reads a from-to chart, an edge list, a log of moves, part routings or a REL chart.

    The file may be CSV, TSV, xlsx, xls, ods or JSON. What was inferred is in the result's `notes`.
    What is doubtful also raises a `UserWarning`, and what is ambiguous is refused.

    Args:
        sheet: Its name or zero-based index. By default the one that best looks like flows.
        cell_range: Such as "B4:H10", labels included.
        unit_costs: A chart or list to multiply the flows by, pair by pair.
        rel_scale: Values to replace those of A=16, E=8, I=4, O=2, U=0, X=-16.
        decimal: "." or ",".
        encoding: Of a text file that is not Unicode, if the guess is wrong.
        columns: Roles for columns, by header or letter, as in `{"from": "Z", "flow": "C"}`. The
            roles are from, to, flow, unit_cost, batch, route, steps, part, sequence, facility,
            skip and keep.
    """
    source = Source.at(path, decimal, encoding)
    source.sheet = source.sheet if sheet is None else sheet
    source.cell_range = cell_range or source.cell_range
    flows, _ = flows_with_log(source, unit_costs, rel_scale, columns)
    raise_warnings(flows.notes)
    return flows


def flows_with_log(
    source: Source,
    unit_costs: files.PathArgument | Flows | None = None,
    rel_scale: Mapping[str, float] | None = None,
    columns: Mapping[str, Any] | None = None,
) -> tuple[Flows, ReadLog]:
    scale = checked_scale(rel_scale)
    with files.about(source.path):
        flows, log = source.read(_Search(source, ColumnRoles(columns), scale).subject())
        if isinstance(source.book, JsonSections):
            flows = _with_nodes(flows, source.book.nodes())
        _check(flows, log)
    matrix, paths = flows.matrix, [source.path]
    if unit_costs is not None:
        if not isinstance(unit_costs, Flows):
            costs = Source.at(unit_costs, source.decimal, source.encoding)
            costs.avoid(source, log)
            paths.append(costs.path)
            unit_costs = read_unit_costs(costs, log)
        matrix = weighted(flows, unit_costs)
        log.notes.append("Each flow is multiplied by its unit cost.")
    count = int(np.count_nonzero(matrix))
    log.notes.append(f"{len(flows.names)} facilities, {counted(count, 'flow')}.")
    if count > np.count_nonzero(matrix.diagonal()) and np.array_equal(matrix, matrix.T):
        log.notes.append(BOTH_DIRECTIONS)
    read = replaced(
        flows,
        matrix=checks.matrix(matrix, "flows", kept=False),
        notes=tuple(log.all_notes()),
        title=log.title,
        unit=flow_unit(log, unit_costs is not None),
        files=tuple(path.resolve() for path in paths),
    )
    return read, log


@dataclass
class _Search:
    """Proposes the readings of one file as flows."""

    source: Source
    wishes: ColumnRoles
    scale: Scale
    lists: list[Listing] = field(default_factory=list)

    def subject(self) -> Subject[Flows]:
        return Subject("flows", self._propose, _FLOW_WORDS, _OTHER_WORDS, _MISSING, same_flows)

    def _propose(self, block: Block) -> Iterator[Reading[Flows]]:
        charts = (
            []
            if self.wishes.wants_a_list()
            else chart_readings(block, self.wishes, self._read_chart)
        )
        for reading, chart in charts:
            if chart is not None:
                self._judge(reading, chart)
            yield reading
            if reading.fit >= CERTAIN:
                return
        try:
            found = Listing(block, self.wishes)
        except InputError as error:
            yield refusal(block, error, HINT + 0.5 * (len(block.rows) > 1))
            return
        self.lists.append(found)
        for reading in self._list_readings(found):
            if not reading.is_named and self._says_distance(reading):
                reading.objection = reading.objection or "is called a table of distances"
            yield reading

    def _list_readings(self, found: Listing) -> Iterator[Reading[Flows]]:
        def is_wished(*roles: str) -> bool:
            return any(role in self.wishes for role in roles)

        volumes = Volumes(lambda: self.lists)
        is_route, is_operation = is_wished("route", "steps"), is_wished("facility", "sequence")
        ends = [] if is_route or is_operation else list(find_ends(found))
        yield from edge_readings(found, ends, self.scale)
        best = max((x.fit for x in ends), default=0)
        if best < PLAIN and not is_operation and not is_wished("from", "to"):
            yield from routing_readings(found, volumes, best >= LIKELY)
        if best < LIKELY + 1.5 and not is_route and not is_wished("from", "to"):
            yield from operation_readings(found, volumes)

    def _says_distance(self, reading: Reading[Flows]) -> bool:
        verdict, title = self.subject().verdict([*reading.titles, reading.block.table.name or ""])
        return verdict < 0 and "distance" in meanings(title)

    def _judge(self, reading: Reading[Flows], chart: Chart) -> None:
        """Distances make as good a chart as flows do, so titles and the numbers must tell."""
        titles = [*reading.titles, chart.table.name or "", self.source.path.stem]
        verdict, title = self.subject().verdict(titles)
        is_metric, is_full = chart.looks_like_distances(), chart.share_of_pairs() > 0.9
        # Among a few facilities, flows that are listed one way are often like that by chance.
        is_triangle = is_metric and chart.is_triangle()
        is_likely = is_metric and not (is_triangle and len(chart.names) < 5)
        is_called_so = verdict < 0 and "distance" in meanings(title)
        reading.merit -= (0.9 if is_triangle else 1.5) * is_likely + 4 * (not chart.codes.any())
        if is_called_so and (
            is_metric or (is_full and (chart.is_symmetric() or self._says_distance(reading)))
        ):
            reading.objection = f"is a table of distances ('{title}')"
        elif is_called_so and self._says_distance(reading):
            chart.log.warn(f"{reading.area} was read as flows, but stands under '{title}'.")
        elif is_likely and (verdict <= 0 or not meanings(title) & _FLOW_WORDS - {"from_to"}):
            doubt = "looks like distances: every pair has one number, and no detour is shorter"
            if chart.must_be_distances() and not is_triangle:
                reading.objection = doubt
            else:
                chart.log.warn(f"{reading.area} {doubt}.")

    def _read_chart(self, chart: Chart, log: ReadLog) -> Flows:
        table, codes = chart.table, chart.codes
        after = np.less.outer(chart.row_names, chart.column_names)
        halves = [codes[half & (codes != 0)] for half in (after, ~after & ~chart.on_diagonal)]
        if any(are_ratings(table, half) or are_coded_ratings(table, half) for half in halves):
            return self._read_ratings(chart, after, halves, log)
        ends = ("column", "row") if chart.is_transposed else ("row", "column")
        log.notes.append(f"A from-to chart; flows go from the {ends[0]} to the {ends[1]}.")
        senders, receivers = set(chart.row_names.tolist()), set(chart.column_names.tolist())
        for side, only in (("row", senders - receivers), ("column", receivers - senders)):
            if only:
                log.notes.append(f"Only a {side}: {listing(chart.names[i] for i in sorted(only))}.")
        return Flows(chart.numbers(log), chart.names)

    def _read_ratings(
        self, chart: Chart, after: Matrix, halves: list[Matrix], log: ReadLog
    ) -> Flows:
        table, is_used = chart.table, (chart.codes != 0) & ~chart.on_diagonal
        for half, codes, other in ((after, *halves), (~after, *halves[::-1])):
            is_filler = table.are_numbers(codes).all() or set(letters(table, codes)) == {"U"}
            if (
                len(codes)
                and is_filler
                and are_ratings(table, other)
                and set(letters(table, other)) != {"U"}
            ):
                is_used &= ~half
                log.notes.append("One half of the chart has only U or numbers, and is not read.")
        rows, columns = np.nonzero(is_used)
        pairs = chart.row_names[rows], chart.column_names[columns]
        return rated_flows(
            table,
            chart.names,
            pairs,
            chart.codes[is_used],
            lambda k: chart.cell(rows[k], columns[k]),
            self.scale,
            log,
        )


def _with_nodes(flows: Flows, nodes: list[str]) -> Flows:
    """In the order of a graph's own list of nodes, with those that have no edge."""
    name_table = NameTable(ReadLog())
    indices = [name_table.add(name) for name in [*nodes, *flows.names]][len(nodes) :]
    if not nodes or len(name_table.names) == len(nodes) + len(flows.names):
        return flows
    sources, targets = np.nonzero(flows.matrix)
    return name_table.flows(
        np.take(indices, sources), np.take(indices, targets), flows.matrix[sources, targets]
    )


def _check(flows: Flows, log: ReadLog) -> None:
    if len(flows.names) < 2:
        raise InputError(
            f"{log.area} gives only one facility ({listing(flows.names)}), which needs no "
            "layout; point at the table of flows with --sheet or --range"
        )
    if np.count_nonzero(flows.matrix) == np.count_nonzero(flows.matrix.diagonal()):
        log.warn(
            f"{log.area} has no flow between any two facilities, so all layouts are equal; "
            "if the flows are elsewhere, point at them with --sheet or --range."
        )
    warn_of_look_alikes(flows.names, log)
