"""Proposes a block of a file as a chart or a list of flows, for `flows`."""

from functools import partial

import numpy as np

from ..basics.errors import InputError, listing
from ..basics.words import meanings
from ..model.flows import Flows
from .charts.chart import Chart, are_distances
from .charts.proposals import chart_or_list
from .column_roles import ColumnRoles
from .lists import Listing
from .lists.edges import edge_reading, evident_ends, guessed_ends, named_ends
from .lists.operations import operation_reading
from .lists.routings import routing_reading
from .name_table import same_flows
from .ratings import Scale, are_ratings, letters, rated_flows
from .read_log import ReadLog
from .readings import Reading, TableKind, refusal
from .sources import Source

#: The roles that the user may give to columns.
FLOW_ROLES = (
    *("from", "to", "route", "steps", "facility", "part", "sequence"),
    *("flow", "unit_cost", "batch", "keep"),
)
_WORDS_FOR = frozenset({"trips", "quantity", "route", "rating", "from_to"})
_WORDS_AGAINST = frozenset({"distance", "area", "size", "time", "cost", "assembly"})
_MISSING = (
    "found no table of flows: expected a list headed From, To, Flow, routings, a square of "
    "numbers, or a chart with the same names above and at the left or From/To in its corner. Name "
    "a list's columns with --column: from and to; route; steps; or part, sequence and facility. "
    "For a workbook to fill in, run rotlinks template plant.xlsx"
)


class FlowFinder:
    def __init__(self, source: Source, scale: Scale) -> None:
        self.source, self.scale = source, scale
        self.roles = ColumnRoles(source.columns, "flows", FLOW_ROLES)
        #: The lists seen so far. Routings may take their volumes from one of them.
        self.lists: list[Listing] = []
        propose = partial(chart_or_list, self.roles, self._read_chart, self._judge, self._as_list)
        self.subject = TableKind("flows", propose, _WORDS_FOR, _WORDS_AGAINST, _MISSING, same_flows)

    def _as_list(self, found: Listing) -> Reading[Flows] | None:
        self.lists.append(found)
        try:
            reading = self._list_reading(found)
        except InputError as error:
            return refusal(found.block, error)
        titles = [*reading.titles, found.table.name or ""] if reading else []
        if reading and not reading.is_named and self._says_distance(titles):
            reading.rejection = reading.rejection or "is called a table of distances"
        return reading

    def _list_reading(self, found: Listing) -> Reading[Flows] | None:
        """Tries the forms that the user or the headings name, then those that the cells show."""
        given, lists = self.roles.keys(), self.lists
        if given & {"route", "steps"}:
            return routing_reading(found, lists)
        if given & {"facility", "sequence"}:
            return operation_reading(found, lists)
        ends = named_ends(found)
        if not ends and not given & {"from", "to"}:
            routings = routing_reading(found, lists) or operation_reading(found, lists)
            if routings:
                return routings
        ends = ends or evident_ends(found) or guessed_ends(found)
        return edge_reading(ends, self.scale) if ends else None

    def _says_distance(self, titles: list[str]) -> str:
        vote, title = self.subject.title_vote(titles)
        return title if vote < 0 and "distance" in meanings(title) else ""

    def _judge(self, reading: Reading[Flows], chart: Chart) -> None:
        """Penalises or rejects a chart whose title or numbers suggest distances, and not flows."""
        titles = [*reading.titles, chart.table.name or "", self.source.path.stem]
        is_metric = are_distances(chart.sample)
        # With four facilities or fewer, a triangle of flows often looks like distances by chance.
        is_triangle = is_metric and chart.is_triangle()
        is_likely = is_metric and not (is_triangle and len(chart.names) < 5)
        reading.score -= (0.9 if is_triangle else 1.5) * is_likely + 4 * (not chart.codes.any())
        doubt = "looks like distances: every pair has one number, and no detour is shorter"
        said = meanings(self.subject.title_vote(titles)[1])
        if title := self._says_distance(titles if is_metric else titles[:-1]):
            if is_metric or chart.share_of_pairs() > 0.9:
                reading.rejection = f"is a table of distances ('{title}')"
            else:
                chart.log.warn(f"{reading.area} was read as flows, but stands under '{title}'.")
        elif is_likely and not said & (_WORDS_FOR - {"from_to"}):
            is_minor = 2 * chart.codes.size < np.count_nonzero(chart.table.codes)
            if (is_minor or are_distances(chart.sample, surely=True)) and not is_triangle:
                reading.rejection = doubt
            else:
                chart.log.warn(f"{reading.area} {doubt}.")

    def _read_chart(self, chart: Chart, log: ReadLog) -> Flows:
        table, codes = chart.table, chart.codes
        is_used = (codes != 0) & ~chart.on_diagonal
        upper = np.less.outer(chart.row_names, chart.column_names)
        if not any(are_ratings(table, codes[is_used & half]) for half in (upper, ~upper)):
            ends = ("column", "row") if chart.is_transposed else ("row", "column")
            log.notes.append(f"A from-to chart; flows go from the {ends[0]} to the {ends[1]}.")
            lone = set(chart.row_names.tolist()) ^ set(chart.column_names.tolist())
            if names := [chart.names[index] for index in sorted(lone)]:
                log.notes.append(f"With only a row or only a column: {listing(names)}.")
            return Flows(chart.numbers(log), chart.names)
        for half in (upper, ~upper):
            own, other = codes[is_used & half], codes[is_used & ~half]
            is_filler = table.are_numbers(own).all() or set(letters(table, own)) == {"U"}
            if len(own) and is_filler and set(letters(table, other)) - {"U", ""}:
                is_used &= ~half
                log.notes.append("One half of the chart has only U or numbers, and is not read.")
        rows, columns = np.nonzero(is_used)
        pairs = chart.row_names[rows], chart.column_names[columns]
        cells = chart.rows[rows], chart.columns[columns]
        return rated_flows(table, chart.names, pairs, cells, self.scale, log)
