"""Floors given as distances between named locations, in a chart or in a list."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..basics.checks import Mask, Matrix
from ..basics.errors import InputError
from ..basics.errors import listing as listed
from ..basics.names import cell_address
from ..kinds.cells.floor import Floor, floor_with_gaps
from .charts.chart import Chart
from .charts.proposals import chart_readings
from .column_roles import ColumnRoles
from .lists.column import FLOW_ROLES, Column
from .lists.edges import Ends, find_ends
from .lists.listing import Listing
from .read_log import ReadLog
from .readings import POSSIBLE, Reading
from .sheets.blocks import Block

#: A diagonal such as 9999 that is so many times the longest distance only says "never".
_MARK = 2


def distance_charts(block: Block) -> Iterator[Reading[Floor]]:
    for reading, chart in chart_readings(block, ColumnRoles(), _from_chart):
        if chart is not None:
            reading.merit += chart.looks_like_distances()
            has_zeros = (
                chart.table.rough(chart.codes[(chart.codes != 0) & ~chart.on_diagonal]) == 0
            ).any()
            if reading.fit <= POSSIBLE and not chart.on_diagonal.any():
                reading.objection = "has no name that is both a row and a column"
            if chart.share_of_pairs() < 0.6:
                reading.merit -= 2
                if has_zeros:
                    reading.objection = "has 0 for many pairs, as flows do and distances do not"
        yield reading


def _from_chart(chart: Chart, log: ReadLog) -> Floor:
    def place(source: int, target: int) -> str:
        row, column = (target, source) if chart.is_transposed else (source, target)
        rows, columns = (
            np.flatnonzero(chart.row_names == row),
            np.flatnonzero(chart.column_names == column),
        )
        return f" in cell {cell_address(*chart.cell(rows[0], columns[0]))}"

    matrix, known = chart.numbers(log), chart.squared(chart.codes != 0)
    has_cell = chart.squared(np.ones(chart.codes.shape, np.bool_))
    # Only a triangle stands for both directions: a gap in a full table may be a one-way aisle.
    if not np.triu(matrix, 1).any() or not np.tril(matrix, -1).any():
        half = np.triu(known, 1) if np.triu(matrix, 1).any() else np.tril(known, -1)
        matrix, known = np.where(half.T, matrix.T, matrix), half | half.T
    return _floor(matrix, known, has_cell, chart.names, place, log)


def distance_lists(listing: Listing) -> Iterator[Reading[Floor]]:
    for ends in find_ends(listing):
        numeric = [c for c in listing.open if c.is_numeric and c not in (ends.source, ends.target)]
        named = [c for c in numeric if c.role == "distance"] or [
            c for c in numeric if c.role in ("size", "time")
        ]
        for column in named or [
            c for c in numeric if (not c.role and not c.is_serial) or len(numeric) == 1
        ]:
            build = partial(_from_list, ends, column)
            reading = Reading(
                listing.block,
                f"distances in {column}",
                ends.fit,
                build,
                "delete or rename the others",
            )
            reading.titles, reading.is_named = [column.heading, *listing.titles], bool(named)
            if column.role in FLOW_ROLES:
                reading.objection = f"has flows in {column}, and no distances"
            yield reading


def _from_list(ends: Ends, column: Column, log: ReadLog) -> Floor:
    listing = ends.listing
    matrix, known, names = ends.read_values(column, log)
    if (matrix == matrix.T)[known & known.T].all():
        matrix, known = np.where(known, matrix, matrix.T), known | known.T
    listing.account_for(log, {ends.source: "from", ends.target: "to", column: "distance"}, {})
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
    """A location that is only left, or only reached, lacks distances that may never be needed."""
    matrix, own = matrix.copy(), matrix.diagonal()
    missing = ~known & ~np.eye(len(names), dtype=np.bool_)
    for source, target in np.argwhere(missing & has_cell)[:1].tolist():
        pair = f"{names[source]} to {names[target]}"
        raise InputError(f"the distance from {pair} is missing{place(source, target)}")
    marks = set(own.tolist()) - {0}
    if len(marks) == 1 and len(names) > 1 and min(marks) > _MARK * (matrix - np.diag(own)).max():
        log.notes.append(f"The {min(marks)} on the diagonal is taken as a mark, not a distance.")
        np.fill_diagonal(matrix, 0)
    for source, target in np.argwhere(
        (matrix <= 0) & ~missing & ~np.eye(len(names), dtype=np.bool_)
    )[:1].tolist():
        log.warn(
            f"The distance from {names[source]} to {names[target]} is {matrix[source, target]}."
        )
    if not missing.any():
        return Floor.from_distances(matrix, names=names)
    ends = (names[k] for k in np.flatnonzero(~has_cell.any(axis=0) | ~has_cell.any(axis=1)))
    log.notes.append(f"Distances to or from {listed(ends)} are missing; fix what stands there.")
    # A gap holds the way back, or else the longest distance.
    filled = np.where(missing, np.where(missing.T, matrix.max(), matrix.T), matrix)
    return floor_with_gaps(Floor.from_distances(filled, names=names), missing)
