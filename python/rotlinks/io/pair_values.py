"""Reads tables with one value for each pair, as a chart or a list: distances and unit costs."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..basics.checks import Mask, Matrix
from ..basics.errors import InputError
from ..basics.errors import listing as listed
from ..basics.names import cell_address
from ..kinds.cells.floor import Floor, floor_with_missing
from ..model.flows import Flows
from . import files
from .charts.chart import Chart, are_distances
from .charts.proposals import chart_or_list
from .column_roles import ColumnRoles
from .lists import Listing, Match, Role, Schema, numbers
from .lists.amounts import FLOW, UNIT_COST
from .lists.edges import evident_ends, named_ends
from .name_table import product, same_flows, with_names
from .published.formats import checked_kind
from .read_log import ReadLog
from .readings import Reading, T, TableKind
from .sheets import Block
from .sources import Source

COST_ROLES = ("from", "to", "unit_cost", "keep")
#: A diagonal value such as 9999 that exceeds this many times the longest distance is a placeholder.
_PLACEHOLDER_RATIO = 2
_DISTANCE = Role("distance", numbers, {"distance", "length"}, unless={"cost"}, weak={"time"})


def _list_reading(
    role: Role, build: Callable[[Matrix, Mask, list[str], ReadLog], T], listing: Listing
) -> Reading[T] | None:
    """`build` gets the matrix, a mask of the pairs that are given, and the names."""
    if not (ends := named_ends(listing) or evident_ends(listing)):
        return None
    found = Match(Schema((role,), ((role.name,),)), ends.others, listing.assigned)
    if not (column := found.columns.get(role.name)):
        return None

    def read(log: ReadLog) -> T:
        found.columns |= {"from": ends.source, "to": ends.target}
        found.settle(listing, log, list(filter(FLOW.is_named_by, listing.columns)))
        rows, name_table, pairs = ends.read(column, log)
        listing.table.check_filled(rows, column.index)
        listing.check_one_unit(column, rows)
        values, size = listing.numbers(rows, [column], log)[:, 0], len(name_table.names)
        matrix, known = np.zeros((size, size), values.dtype), np.zeros((size, size), np.bool_)
        cells, firsts = np.unique(pairs[:, 0] * size + pairs[:, 1], return_index=True)
        matrix.flat[cells], known.flat[cells] = values[firsts], True
        complaint = "differs from what is given above for that pair"
        listing.table.refuse(rows[matrix[tuple(pairs.T)] != values], column.index, complaint)
        return build(matrix, known, name_table.names, log)

    return listing.reading(read, is_named=not found.guessed and role is _DISTANCE)


def read_unit_costs(source: Source, flows: ReadLog) -> Flows:
    """Reads the costs, and notes their place in the log of the `flows`."""
    propose = partial(
        chart_or_list,
        ColumnRoles(source.columns, "costs", COST_ROLES),
        lambda chart, log: Flows(chart.numbers(log), chart.names),
        lambda *_: None,
        partial(_list_reading, UNIT_COST, lambda x, _, names, __: Flows(x, names)),
    )
    against = {"trips", "quantity", "route", "distance", "time"}
    missing = "found no unit costs: expected a chart, or a list of From, To, Cost"
    with files.about(source.path):
        checked_kind(source, "unit costs")
        subject = TableKind("unit costs", propose, {"cost"}, against, missing, same_flows)
        costs, own = source.read(subject)
    sheet = f"sheet '{own.sheet}' in " if own.sheet else ""
    place = f"{own.area} of {sheet}{source.path.name}"
    flows.roles.append((place, "unit costs"))
    flows.notes += [f"The unit costs are in {place}.", *own.warnings()]
    for column in (cells for cells, role in flows.roles if role == "unit cost"):
        flows.warn(f"The flows were multiplied by {column} too; see --column unit_cost=none.")
    return costs


def weighted(flows: Flows, costs: Flows) -> Matrix:
    """Each flow times its unit cost. A cost that is given in only one direction holds for both."""
    rows, columns = np.nonzero(flows.matrix)
    given = with_names(costs, flows.names).matrix
    prices = np.where(given[rows, columns] != 0, given[rows, columns], given[columns, rows])
    if len(unpriced := np.flatnonzero((prices == 0) & (rows != columns))):
        pair = f"{flows.names[rows[unpriced[0]]]} to {flows.names[columns[unpriced[0]]]}"
        raise InputError(f"the unit costs have nothing for {pair}; add a cost, or delete that flow")
    costs_of_flows = product(flows.matrix[rows, columns], prices)
    matrix = np.zeros(flows.matrix.shape, costs_of_flows.dtype)
    matrix[rows, columns] = costs_of_flows
    return matrix


def distance_reading(
    block: Block, roles: ColumnRoles, other_lists: Callable[[Listing], Reading[Floor] | None]
) -> Reading[Floor] | None:
    """Proposes the block as distances. A list of anything else is passed to `other_lists`."""

    as_list = partial(_list_reading, _DISTANCE, _from_list)
    return chart_or_list(roles, _from_chart, _judge, lambda x: as_list(x) or other_lists(x), block)


def _judge(reading: Reading[Floor], chart: Chart) -> None:
    is_sparse = chart.share_of_pairs() < 0.6
    reading.score += are_distances(chart.sample) - 2 * is_sparse
    given = chart.codes[(chart.codes != 0) & ~chart.on_diagonal]
    if is_sparse and not chart.table.approx(given).all():
        reading.rejection = "has 0 for many pairs, as flows do and distances do not"


def _from_chart(chart: Chart, log: ReadLog) -> Floor:
    def place(source: int, target: int) -> str:
        row, column = (target, source) if chart.is_transposed else (source, target)
        at = (chart.row_names == row).argmax(), (chart.column_names == column).argmax()
        return f" in cell {cell_address(*chart.cell(*map(int, at)))}"

    matrix, known = chart.numbers(log), chart.squared(chart.codes != 0)
    has_cell = chart.squared(np.ones(chart.codes.shape, np.bool_))
    # Only a triangle is mirrored. In a full table, a blank may mean a one-way aisle.
    if not np.triu(matrix, 1).any() or not np.tril(matrix, -1).any():
        half = np.triu(known, 1) if np.triu(matrix, 1).any() else np.tril(known, -1)
        matrix, known = np.where(half.T, matrix.T, matrix), half | half.T
    return _floor(matrix, known, has_cell, chart.names, place, log)


def _from_list(matrix: Matrix, known: Mask, names: list[str], log: ReadLog) -> Floor:
    if (matrix == matrix.T)[known & known.T].all():
        matrix, known = np.where(known, matrix, matrix.T), known | known.T
    may_be_given = np.logical_and.outer(known.any(axis=1), known.any(axis=0))
    return _floor(matrix, known, may_be_given, names, lambda *_: "", log)


def _floor(
    matrix: Matrix,
    known: Mask,
    has_cell: Mask,
    names: list[str],
    place: Callable[[int, int], str],
    log: ReadLog,
) -> Floor:
    """Checks the distances and makes a floor of them.

    `known` marks the pairs that have a distance, and `has_cell` those for which the table has room.
    A blank cell is an error. A pair without a cell is allowed: a dock that has only a row is never
    a destination, so distances to it may never be needed. `place` names a pair's cell.
    """
    matrix, own = matrix.copy(), matrix.diagonal()
    is_pair = ~np.eye(len(names), dtype=np.bool_)
    missing = ~known & is_pair
    if len(blanks := np.argwhere(missing & has_cell)):
        source, target = blanks[0].tolist()
        pair = f"{names[source]} to {names[target]}"
        raise InputError(f"the distance from {pair} is missing{place(source, target)}")
    marks, longest = set(own.tolist()) - {0}, (matrix - np.diag(own)).max()
    if len(marks) == 1 and len(names) > 1 and min(marks) > _PLACEHOLDER_RATIO * longest:
        log.notes.append(f"The {min(marks)} on the diagonal is taken as a mark, not a distance.")
        np.fill_diagonal(matrix, 0)
    if len(too_short := np.argwhere((matrix <= 0) & known & is_pair)):
        i, j = too_short[0]
        log.warn(f"The distance from {names[i]} to {names[j]} is {matrix[i, j]}.")
    if not missing.any():
        return Floor.from_distances(matrix, names=names)
    ends = (names[k] for k in np.flatnonzero(~has_cell.any(axis=0) | ~has_cell.any(axis=1)))
    log.notes.append(f"Distances to or from {listed(ends)} are missing; fix what stands there.")
    # A missing distance is filled with that of the way back, or else with the longest one.
    filled = np.where(missing, np.where(missing.T, matrix.max(), matrix.T), matrix)
    return floor_with_missing(Floor.from_distances(filled, names=names), missing)
