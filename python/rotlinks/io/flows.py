"""Reads flows: proposes each block of a file as a chart or a list, and checks the result."""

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
from .lists.edges import edge_readings, find_endpoints
from .lists.listing import Listing
from .lists.operations import operation_readings
from .lists.routings import routing_readings
from .name_table import NameTable, same_flows, warn_of_look_alikes
from .ratings import Scale, are_coded_ratings, are_ratings, checked_scale, letters, rated_flows
from .read_log import ReadLog, raise_warnings
from .readings import CERTAIN, HINT, LIKELY, PLAIN, Reading, TableKind, refusal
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
    """Reads flows from a from-to chart, an edge list, a log of moves, routings or a REL chart.

    The table is found among titles, totals and other tables. Anything doubtful issues a
    `UserWarning`.

    Args:
        path: A CSV, TSV, text, xlsx, xls, ods or JSON file. "plant.xlsx#Flows!B4:H10" is short for
            giving `sheet` and `cell_range`.
        sheet: A sheet's name or zero-based index. By default, the one most like flows is read.
        cell_range: The cells to read, labels included, such as "B4:H10".
        unit_costs: A chart or list of costs by which the flows are multiplied, pair by pair.
        rel_scale: Values for REL letters, to replace any of A=16, E=8, I=4, O=2, U=0, X=-16.
        decimal: The decimal mark, "." or ",". By default it is inferred.
        encoding: A text file's encoding, such as "cp1250". By default it is inferred.
        columns: Roles for columns, by heading or letter, as in `{"from": "Z", "flow": "C"}`. The
            roles are from, to, flow, unit_cost, batch, route, steps, part, sequence, facility, skip
            and keep.

    Returns:
        The flows between the named facilities. Their `notes` say what was inferred or skipped.

    Raises:
        InputError: The file cannot be read, holds no flows, has a faulty cell, or can be understood
            in more than one way. The message names the cell, or the option that would settle it.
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
        flows, log = source.read(_FlowFinder(source, ColumnRoles(columns), scale).subject())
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
class _FlowFinder:
    """Proposes readings of a file's blocks as flows."""

    source: Source
    user_roles: ColumnRoles
    scale: Scale
    #: The lists seen so far. Routings may take their volumes from one of them.
    lists: list[Listing] = field(default_factory=list)

    def subject(self) -> TableKind[Flows]:
        return TableKind("flows", self._propose, _FLOW_WORDS, _OTHER_WORDS, _MISSING, same_flows)

    def _propose(self, block: Block) -> Iterator[Reading[Flows]]:
        wants_a_list = self.user_roles.wants_a_list()
        charts = [] if wants_a_list else chart_readings(block, self.user_roles, self._read_chart)
        for reading, chart in charts:
            if chart is not None:
                self._check_for_distances(reading, chart)
            yield reading
            if reading.score >= CERTAIN:
                return
        try:
            found = Listing(block, self.user_roles)
        except InputError as error:
            yield refusal(block, error, HINT + 0.5 * (len(block.rows) > 1))
            return
        self.lists.append(found)
        for reading in self._list_readings(found):
            if not reading.is_named and self._says_distance(reading):
                reading.rejection = reading.rejection or "is called a table of distances"
            yield reading

    def _list_readings(self, found: Listing) -> Iterator[Reading[Flows]]:
        """Proposes an edge list, and routings unless the edge list is convincing."""
        is_route = "route" in self.user_roles or "steps" in self.user_roles
        is_operation = "facility" in self.user_roles or "sequence" in self.user_roles
        ends = [] if is_route or is_operation else list(find_endpoints(found))
        yield from edge_readings(ends, self.scale)
        if "from" in self.user_roles or "to" in self.user_roles:
            return
        best = max((x.score for x in ends), default=0)
        if best < PLAIN and not is_operation:
            yield from routing_readings(found, self.lists, best >= LIKELY)
        if best < LIKELY + 1.5 and not is_route:
            yield from operation_readings(found, self.lists)

    def _says_distance(self, reading: Reading[Flows]) -> bool:
        vote, title = self.subject().title_vote([*reading.titles, reading.block.table.name or ""])
        return vote < 0 and "distance" in meanings(title)

    def _check_for_distances(self, reading: Reading[Flows], chart: Chart) -> None:
        """Penalises or rejects a chart whose title or numbers suggest distances, and not flows."""
        titles = [*reading.titles, chart.table.name or "", self.source.path.stem]
        vote, title = self.subject().title_vote(titles)
        is_metric, is_full = chart.looks_like_distances(), chart.share_of_pairs() > 0.9
        # With four facilities or fewer, a triangle of flows often looks like distances by chance.
        is_triangle = is_metric and chart.is_triangle()
        is_likely = is_metric and not (is_triangle and len(chart.names) < 5)
        is_called_so = vote < 0 and "distance" in meanings(title)
        reading.bonus -= (0.9 if is_triangle else 1.5) * is_likely + 4 * (not chart.codes.any())
        if is_called_so and (
            is_metric or (is_full and (chart.is_symmetric() or self._says_distance(reading)))
        ):
            reading.rejection = f"is a table of distances ('{title}')"
        elif is_called_so and self._says_distance(reading):
            chart.log.warn(f"{reading.area} was read as flows, but stands under '{title}'.")
        elif is_likely and (vote <= 0 or not meanings(title) & _FLOW_WORDS - {"from_to"}):
            doubt = "looks like distances: every pair has one number, and no detour is shorter"
            if chart.must_be_distances() and not is_triangle:
                reading.rejection = doubt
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
        """Reads a REL chart.

        `after` marks its upper triangle; `halves` has both triangles' codes.
        """
        table, is_used = chart.table, (chart.codes != 0) & ~chart.on_diagonal
        for half, codes, other in ((after, *halves), (~after, *halves[::-1])):
            is_filler = table.are_numbers(codes).all() or set(letters(table, codes)) == {"U"}
            is_rated = are_ratings(table, other) and set(letters(table, other)) != {"U"}
            if len(codes) and is_filler and is_rated:
                is_used &= ~half
                log.notes.append("One half of the chart has only U or numbers, and is not read.")
        rows, columns = np.nonzero(is_used)
        pairs = chart.row_names[rows], chart.column_names[columns]
        cells = chart.rows[rows], chart.columns[columns]
        return rated_flows(table, chart.names, pairs, cells, self.scale, log)


def _with_nodes(flows: Flows, nodes: list[str]) -> Flows:
    """Orders the facilities as a JSON graph's list of nodes does, and adds those without edges."""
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
