"""Reads a square matrix with names on one side or on neither, so row k is column k."""

from __future__ import annotations

import numpy as np

from ...basics import limits
from ...basics.checks import Indices, Mask
from ...basics.names import cell_address
from ...basics.words import meanings
from ..name_table import NameTable
from ..read_log import ReadLog
from ..readings import NoTableError
from ..sheets.blocks import Block
from ..sheets.table import Area, Cell
from ..sheets.values import BLANK, ERROR, MARK, MEASURE, NUMBER, TEXT
from .chart import Chart
from .corner import heads_a_list, is_count
from .labelled import short_row

_MAX_ROWS_ABOVE = 5
#: From this size on, a square with an empty diagonal is a chart, whatever its headings say.
SURE_SIZE = 4


def find_square(block: Block) -> tuple[Chart, Area] | None:
    """The block's square as a chart, and its area; `None` if the block is something else.

    Raises `NoTableError` if its numbers are not square, and `InputError` if the square is faulty.
    """
    table = block.table
    kinds = table.kinds[block.rows[: 2 * limits.LOCATIONS], block.area.slices[1]]
    is_data = np.isin(kinds, (NUMBER, MEASURE, MARK, ERROR))
    data, filled = is_data.sum(axis=1), np.count_nonzero(kinds, axis=1)
    first_is_word = kinds[np.arange(len(kinds)), (kinds != BLANK).argmax(axis=1)] == TEXT
    # A name and one number is a row of a sparse chart, unless it comes before all fuller rows.
    is_sparse = (filled == 2) & (data == 1) & first_is_word & (np.cumsum(data > 1) > 0)
    is_numeric = (2 * data >= filled + (filled == 2)) | is_sparse
    if not (kinds[is_numeric] == NUMBER).any():
        return None
    first, end = _numbers(block, is_numeric, is_data)
    rows = block.rows[first:end]
    used = block.area.left + np.flatnonzero(is_data[first:end].any(axis=0))
    columns = np.arange(used[0], used[-1] + 1)
    if len(rows) == len(columns) == 1:
        return None
    is_large = len(rows) == len(columns) >= SURE_SIZE
    is_zero_diagonal = is_large and not table.approx(table.codes[rows, columns]).any()
    above = block.rows[: min(first, _MAX_ROWS_ABOVE)].tolist()
    if not is_zero_diagonal and any(heads_a_list(block, row) for row in above):
        return None
    # A known word in the first cell, but none in the next on the diagonal, is a labelled chart's.
    is_word = kinds[first : first + 2, columns[:2] - block.area.left].diagonal() == TEXT
    if is_word.tolist() == [True, False] and meanings(table.text(rows[0], columns[0])):
        return None
    inside = kinds[first:end, columns - block.area.left] == TEXT
    if inside.sum() > len(columns) + max(1, inside.size // 10):
        return None
    log = ReadLog()
    # A first row may only state the matrix's size.
    is_size = table.key(rows[0], used[0]) == str(len(columns)) and len(rows) == len(columns) + 1
    if filled[first] == 1 and is_size:
        first, rows = first + 1, rows[1:]
    header = int(block.rows[first - 1]) if first and not is_numeric[first - 1] else None
    found = _labels(block, rows, columns, header)
    if found is None:
        return None
    labels, rows, columns = found
    row_names, column_names = _positions(block, rows, columns, bool(labels))
    size = int(max(row_names[-1], column_names[-1])) + 1
    limits.check_size(size, "facilities")
    name_table = NameTable(log)
    for number in range(size):
        if name_table.add(table.text(*labels[number]) if labels else str(number + 1)) != number:
            raise table.error(labels[number], "repeats a label")
    if labels:
        log.roles.append((str(Area(*labels[0], *labels[-1])), "names"))
    else:
        log.notes.append(f"The chart has no labels, so the names are 1 to {size}.")
        axes = [(rows[0], c) for c in columns], [(r, columns[0]) for r in rows]
        if size > 3 and all(is_count([table.key(int(r), int(c)) for r, c in x]) for x in axes):
            log.warn(
                "The first row and column count up, but were read as numbers; if they are labels, "
                f"write From/To in {cell_address(rows[0], columns[0])}."
            )
    top, left = labels[0] if labels else (int(rows[0]), int(columns[0]))
    area = Area(top, left, int(rows[-1]), int(columns[-1]))
    return Chart(table, name_table.names, rows, columns, row_names, column_names, log=log), area


def _labels(
    block: Block, rows: Indices, columns: Indices, header: int | None
) -> tuple[list[Cell], Indices, Indices] | None:
    """The names' cells, and the rows and columns without them; `None` if both axes have names."""
    table = block.table

    def are_filled(cells: list[Cell]) -> bool:
        return len(cells) > 1 and all(table.code(*cell) for cell in cells)

    def count_up(cells: list[Cell]) -> bool:
        return is_count([table.key(*cell) for cell in cells])

    above = [] if header is None else [(header, column) for column in columns.tolist()]
    beside = [(row, int(columns[0]) - 1) for row in rows.tolist()]
    first_row = [(int(rows[0]), column) for column in columns.tolist()]
    first_column = [(row, int(columns[0])) for row in rows.tolist()]

    def are_numbers_for(names: list[Cell], cells: list[Cell]) -> bool:
        """Whether the cells count 1, 2, 3 as labels, while the other axis has these names."""
        starts_at_zero = not table.approx(table.codes[cells[0]])
        return are_filled(names[1:]) and count_up(cells) and not starts_at_zero

    has_both = are_filled(above) and are_filled(beside)
    if has_both or are_numbers_for(beside, first_row) or are_numbers_for(above, first_column):
        return None
    at_right = {table.key(row, int(columns[-1]) + 1) for row in rows[:_MAX_ROWS_ABOVE].tolist()}
    if len(at_right & {table.key(*cell) for cell in above} - {""}) > 1:
        raise table.error((rows[0], columns[-1] + 1), "labels its row; put the labels at the left")
    if are_filled(above) or are_filled(beside):
        return above if are_filled(above) else beside, rows, columns
    is_even = len(set(table.lengths[rows].tolist())) == 1 or not table.separator
    if len(rows) == len(columns) + 1 and count_up(first_row) and is_even:
        return first_row, rows[1:], columns
    if len(rows) + 1 == len(columns) and count_up(first_column):
        return first_column, rows, columns[1:]
    return [], rows, columns


def _numbers(block: Block, is_numeric: Mask, is_data: Mask) -> tuple[int, int]:
    """The range of the square's rows, as positions among the block's rows.

    A program's input file may have counts and sizes just above the matrix, so the square is located
    by its empty diagonal.
    """
    edges = np.flatnonzero(np.diff(is_numeric, prepend=False, append=False)).reshape(-1, 2).tolist()
    runs = [(first, end, np.flatnonzero(is_data[first:end].any(axis=0))) for first, end in edges]
    for first, end, used in runs:
        width = int(np.ptp(used)) + 1 if len(used) else 0
        left = block.area.left + int(used[0]) if width else 0
        is_counted = is_count([block.table.key(block.rows[first], left + k) for k in range(width)])
        if width < 4 or end - first < width or (is_counted and end - first == width + 1):
            continue
        for top in range(first, min(end - width, first + _MAX_ROWS_ABOVE) + 1):
            diagonal = block.table.codes[block.rows[top : top + width], left + np.arange(width)]
            is_rest_square = (end - top) % width == 0
            if is_rest_square and not block.table.approx(diagonal).any():
                return top, top + width
    first, end, _ = max(runs, key=lambda run: is_data[run[0] : run[1]].sum())
    return first, end


def _positions(
    block: Block, rows: Indices, columns: Indices, is_named: bool
) -> tuple[Indices, Indices]:
    """The facility of each row and each column.

    A triangle that is written without its diagonal has one row and one column too few.
    """
    table, order = block.table, np.arange(len(rows))
    if len(rows) != len(columns):
        raise NoTableError(
            f"the numbers from {cell_address(rows[0], columns[0])} on fill {len(rows)} rows and "
            f"{len(columns)} columns, which is not a square; label the rows and columns, or head "
            "a list From, To, Flow"
        )
    codes = table.part(rows, columns)
    has_upper, has_lower = np.triu(codes, 1).any(), np.tril(codes, -1).any()
    if len(rows) > 1 and table.approx(codes.diagonal()).all() and not is_named:
        if not has_lower:
            return order, order + 1
        if not has_upper:
            return order + 1, order
    lengths = table.lengths[rows]
    if table.separator and has_upper and has_lower and lengths.min() < lengths.max():
        short = int(lengths.argmin())
        if lengths[short] < columns[-1] + (short != len(rows) - 1):
            raise short_row(int(rows[short]))
    return order, order
