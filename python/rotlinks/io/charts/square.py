"""Reads a square matrix with names on one side or on neither, so row k is column k."""

import numpy as np

from ...basics import limits
from ...basics.checks import Indices, Mask
from ...basics.words import meanings, whole_meanings
from ..name_table import NameTable
from ..read_log import ReadLog
from ..readings import NoTableError
from ..sheets import ERROR, MARK, MEASURE, NUMBER, TEXT, Area, Block
from .chart import Chart, short_row
from .corner import heads_a_list, is_count

_MAX_ROWS_ABOVE = 5


def find_square(block: Block) -> Chart | None:
    """Raises `NoTableError` if the numbers are not square, and `InputError` for a faulty square."""
    table = block.table
    kinds = table.kinds[block.rows[: 2 * limits.LOCATIONS], block.area.slices[1]]
    is_data = np.isin(kinds, (NUMBER, MEASURE, MARK, ERROR))
    data, filled = is_data.sum(axis=1), np.count_nonzero(kinds, axis=1)
    # A name and one number is a row of a sparse chart, unless it comes before all fuller rows.
    is_numeric = 2 * data >= filled + ((filled == 2) & (np.cumsum(data > 1) == 0))
    if not (kinds[is_numeric] == NUMBER).any():
        return None
    rows, columns = _numbers(block, is_numeric, is_data)
    earlier = block.rows[block.rows < rows[0]]
    above = [(row, column) for row in earlier[-1:] for column in columns]
    beside = [(row, columns[0] - 1) for row in rows]
    first_row, first_column = [(rows[0], x) for x in columns], [(x, columns[0]) for x in rows]
    sides = [x for x in (above, beside) if x[1:] and {table.kind(*y) for y in x} <= {TEXT, MEASURE}]
    is_evident = (
        len(rows) == len(columns) > 3 and not table.approx(table.codes[rows, columns]).any()
    )
    is_list = any(heads_a_list(block, row) for row in earlier[:_MAX_ROWS_ABOVE])
    has_corner = "from" in meanings(table.text(*first_row[0]))
    if sides[1:] or has_corner or len(rows) == len(columns) == 1 or (is_list and not is_evident):
        return None
    labels = sides[0] if sides else []
    counts = [is_count([table.key(*cell) for cell in line]) for line in (first_row, first_column)]
    if not labels and len(rows) == len(columns) + 1 and counts[0]:
        labels, rows = first_row, rows[1:]
    elif not labels and len(rows) + 1 == len(columns) and counts[1]:
        labels, columns = first_column, columns[1:]
    row_names, column_names = _positions(block, rows, columns, bool(labels))
    size, log = int(max(row_names[-1], column_names[-1])) + 1, ReadLog()
    limits.check_size(size, "facilities")
    table.check_distinct(labels, "label")
    for cell in (cell for cell in labels if "total" in whole_meanings(table.text(*cell))):
        raise table.error(cell, "is named like a total; label both sides, or delete the totals")
    name_table = NameTable(log)
    for number in range(size):
        name_table.add(table.text(*labels[number]) if labels else str(number + 1))
    if labels:
        log.roles.append((str(Area(*labels[0], *labels[-1])), "names"))
    else:
        log.notes.append(f"The chart has no labels, so the names are 1 to {size}.")
        if size > 3 and all(counts):
            advice = f"if they are labels, write From/To in {table.address(first_row[0])}"
            log.warn(f"The first row and column count up, but were read as numbers; {advice}.")
    top, left = labels[0] if labels else first_row[0]
    area = Area(int(top), int(left), int(rows[-1]), int(columns[-1]))
    return Chart(table, area, name_table.names, rows, columns, row_names, column_names, log=log)


def _numbers(block: Block, is_numeric: Mask, is_data: Mask) -> tuple[Indices, Indices]:
    """The sheet's rows and columns of the largest run of numbers.

    A program's input may have counts and sizes just above its matrices, so the first one is located
    by its empty diagonal.
    """
    table = block.table
    runs = np.flatnonzero(np.diff(is_numeric, prepend=False, append=False)).reshape(-1, 2).tolist()
    first, end = max(runs, key=lambda run: is_data[run[0] : run[1]].sum())
    used = block.area.left + np.flatnonzero(is_data[first:end].any(axis=0))
    rows, columns = block.rows[first:end], np.arange(used[0], used[-1] + 1)
    width = len(columns)
    for top in range(min(len(rows) - width, _MAX_ROWS_ABOVE) + 1):
        is_labels = top == 0 and is_count([table.key(rows[0], column) for column in columns])
        has_counts = not (is_data[first : first + top].sum(axis=1) > 1).any()
        is_empty = not table.approx(table.codes[rows[top : top + width], columns]).any()
        if is_labels or (is_empty and (width > 3 or has_counts)):
            # If rows are left over, it is open which are the spare ones.
            is_whole = (len(rows) - top) % width == 0 and not is_labels
            return rows[top : top + width] if is_whole else rows[top:], columns
    return rows, columns


def _positions(
    block: Block, rows: Indices, columns: Indices, is_named: bool
) -> tuple[Indices, ...]:
    """The facility of each row and column. A triangle without its diagonal lacks one of each."""
    table, order = block.table, np.arange(len(rows))
    if len(rows) != len(columns):
        raise NoTableError(
            f"the numbers from {table.address((rows[0], columns[0]))} on fill {len(rows)} rows and "
            f"{len(columns)} columns, which is not a square; label the rows and columns, or head "
            "a list From, To, Flow"
        )
    codes, lengths = table.part(rows, columns), table.lengths[rows]
    has_upper, has_lower = np.triu(codes, 1).any(), np.tril(codes, -1).any()
    if has_upper != has_lower and table.approx(codes.diagonal()).all() and not is_named:
        return (order, order + 1) if has_upper else (order + 1, order)
    short = int(lengths.argmin())
    is_short = lengths[short] < columns[-1] + (short != len(rows) - 1)
    if table.separator and has_upper and has_lower and is_short:
        raise short_row(int(rows[short]))
    return order, order
