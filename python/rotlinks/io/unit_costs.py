"""What it costs to move one unit between each pair, from a chart or a list of its own."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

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
from .lists.edges import Ends, find_ends
from .lists.listing import Listing
from .name_table import product, same_flows
from .read_log import ReadLog
from .readings import CERTAIN, Reading, Subject
from .sheets.blocks import Block
from .sources import Source

_MISSING = "found no unit costs: expected a chart, or a list of From, To, Cost"
_OTHER_WORDS = frozenset({"trips", "quantity", "route", "distance", "time"})


def read_unit_costs(source: Source, flows: ReadLog) -> Flows:
    """Adds to the account of the flows that they are for."""
    subject = Subject(
        "unit costs", _propose, frozenset({"cost"}), _OTHER_WORDS, _MISSING, same_flows
    )
    with files.about(source.path):
        costs, own = source.read(subject)
    place = f"{own.area} of " + f"sheet '{own.sheet}' in " * bool(own.sheet) + source.path.name
    flows.roles.append((place, "unit costs"))
    flows.notes += [f"The unit costs are in {place}.", *own.warnings()]
    for column in (cells for cells, role in flows.roles if role == "unit cost"):
        flows.warn(f"The flows were multiplied by {column} too; see --column unit_cost=none.")
    return costs


def _propose(block: Block) -> Iterator[Reading[Flows]]:
    for reading, _ in chart_readings(block, ColumnRoles(), _from_chart):
        yield reading
        if reading.fit >= CERTAIN:
            return
    listing = Listing(block, ColumnRoles())
    for ends in find_ends(listing):
        numeric = [c for c in listing.open if c.is_numeric and c not in (ends.source, ends.target)]
        named = [c for c in numeric if c.role == "unit_cost"] or [
            c for c in numeric if c.role == "cost"
        ]
        for column in named or [
            c for c in numeric if len(numeric) == 1 or not (c.role or c.is_serial)
        ]:
            build, titles = partial(_from_list, ends, column), [column.heading, *listing.titles]
            option = "delete or rename the others"
            yield Reading(
                block,
                f"costs in {column}",
                ends.fit,
                build,
                option,
                titles=titles,
                is_named=bool(named),
            )


def _from_chart(chart: Chart, log: ReadLog) -> Flows:
    return Flows(chart.numbers(log), chart.names)


def _from_list(ends: Ends, column: Column, log: ReadLog) -> Flows:
    matrix, _, names = ends.read_values(column, log)
    return Flows(matrix, names)


def weighted(flows: Flows, costs: Flows) -> Matrix:
    """A pair whose cost is given in one direction only has that cost in both."""
    index = NameIndex(costs.names, "facility")
    found = np.array([-1 if (at := index.find(name)) is None else at for name in flows.names])
    rows, columns = np.nonzero(flows.matrix)
    there, back = (
        costs.matrix[found[rows], found[columns]],
        costs.matrix[found[columns], found[rows]],
    )
    prices = np.where(there != 0, there, back) * ((found[rows] >= 0) & (found[columns] >= 0))
    for k in np.flatnonzero((prices == 0) & (rows != columns))[:1]:
        raise InputError(
            f"the unit costs have nothing for {flows.names[rows[k]]} to {flows.names[columns[k]]}; "
            "add a cost, or delete that flow"
        )
    costs_of_flows = product(flows.matrix[rows, columns], prices)
    matrix = np.zeros(flows.matrix.shape, costs_of_flows.dtype)
    matrix[rows, columns] = costs_of_flows
    return matrix
