"""Proposes readings of a block as distances between locations, for `floors`."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ..basics.checks import Mask, Matrix
from ..basics.errors import InputError
from ..basics.errors import listing as listed
from ..basics.names import cell_address
from ..kinds.cells.floor import Floor, floor_with_missing
from .charts.chart import Chart
from .charts.proposals import chart_readings
from .column_roles import ColumnRoles
from .lists.column import FLOW_ROLES, Column
from .lists.edges import Endpoints, pair_value_readings
from .lists.listing import Listing
from .read_log import ReadLog
from .readings import POSSIBLE, Reading
from .sheets.blocks import Block

#: A diagonal value such as 9999 that exceeds this many times the longest distance is a placeholder.
_PLACEHOLDER_RATIO = 2


def distance_charts(block: Block) -> Iterator[Reading[Floor]]:
    """Proposes the block as a chart, scored higher if its numbers behave like distances."""
    for reading, chart in chart_readings(block, ColumnRoles(), _from_chart):
        if chart is not None:
            reading.bonus += chart.looks_like_distances()
            numbers = chart.table.approx(chart.codes[(chart.codes != 0) & ~chart.on_diagonal])
            if reading.score <= POSSIBLE and not chart.on_diagonal.any():
                reading.rejection = "has no name that is both a row and a column"
            if chart.share_of_pairs() < 0.6:
                reading.bonus -= 2
                if (numbers == 0).any():
                    reading.rejection = "has 0 for many pairs, as flows do and distances do not"
        yield reading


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


def distance_lists(listing: Listing) -> Iterator[Reading[Floor]]:
    """Proposes the list as from, to and distance."""
    roles = "distance", ("size", "time")
    for reading, column in pair_value_readings(listing, "distances", *roles, _from_list):
        if column.role in FLOW_ROLES:
            reading.rejection = f"has flows in {column}, and no distances"
        yield reading


def _from_list(ends: Endpoints, column: Column, log: ReadLog) -> Floor:
    listing = ends.listing
    matrix, known, names = ends.read_values(column, log)
    if (matrix == matrix.T)[known & known.T].all():
        matrix, known = np.where(known, matrix, matrix.T), known | known.T
    listing.log_columns(log, {ends.source: "from", ends.target: "to", column: "distance"}, {})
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
