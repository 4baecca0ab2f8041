"""Reads the cost of moving one unit between each pair, and multiplies the flows by it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..basics.checks import Matrix
from ..basics.errors import InputError
from ..basics.names import NameIndex
from ..model.flows import Flows
from . import files
from .charts.chart import Chart
from .charts.proposals import chart_readings
from .column_roles import ColumnRoles
from .lists.column import Column
from .lists.edges import Endpoints, pair_value_readings
from .lists.listing import Listing
from .name_table import product, same_flows
from .read_log import ReadLog
from .readings import CERTAIN, Reading, TableKind
from .sheets.blocks import Block
from .sources import Source

_MISSING = "found no unit costs: expected a chart, or a list of From, To, Cost"
_OTHER_WORDS = frozenset({"trips", "quantity", "route", "distance", "time"})


def read_unit_costs(source: Source, flows: ReadLog) -> Flows:
    """Reads the costs from a chart or a list, and notes their place in the log of the `flows`."""
    subject = TableKind("unit costs", _propose, {"cost"}, _OTHER_WORDS, _MISSING, same_flows)
    with files.about(source.path):
        costs, own = source.read(subject)
    sheet = f"sheet '{own.sheet}' in " if own.sheet else ""
    place = f"{own.area} of {sheet}{source.path.name}"
    flows.roles.append((place, "unit costs"))
    flows.notes += [f"The unit costs are in {place}.", *own.warnings()]
    for column in (cells for cells, role in flows.roles if role == "unit cost"):
        flows.warn(f"The flows were multiplied by {column} too; see --column unit_cost=none.")
    return costs


def _propose(block: Block) -> Iterator[Reading[Flows]]:
    for reading, _ in chart_readings(block, ColumnRoles(), _from_chart):
        yield reading
        if reading.score >= CERTAIN:
            return
    listing = Listing(block, ColumnRoles())
    for reading, _ in pair_value_readings(listing, "costs", "unit_cost", ("cost",), _from_list):
        yield reading


def _from_chart(chart: Chart, log: ReadLog) -> Flows:
    return Flows(chart.numbers(log), chart.names)


def _from_list(ends: Endpoints, column: Column, log: ReadLog) -> Flows:
    matrix, _, names = ends.read_values(column, log)
    return Flows(matrix, names)


def weighted(flows: Flows, costs: Flows) -> Matrix:
    """Each flow times its unit cost. A cost that is given in only one direction holds for both."""
    index = NameIndex(costs.names, "facility")
    found = np.array([-1 if (at := index.find(name)) is None else at for name in flows.names])
    rows, columns = np.nonzero(flows.matrix)
    sources, targets = found[rows], found[columns]
    there, back = costs.matrix[sources, targets], costs.matrix[targets, sources]
    prices = np.where(there != 0, there, back) * ((sources >= 0) & (targets >= 0))
    if len(unpriced := np.flatnonzero((prices == 0) & (rows != columns))):
        pair = f"{flows.names[rows[unpriced[0]]]} to {flows.names[columns[unpriced[0]]]}"
        raise InputError(f"the unit costs have nothing for {pair}; add a cost, or delete that flow")
    costs_of_flows = product(flows.matrix[rows, columns], prices)
    matrix = np.zeros(flows.matrix.shape, costs_of_flows.dtype)
    matrix[rows, columns] = costs_of_flows
    return matrix
