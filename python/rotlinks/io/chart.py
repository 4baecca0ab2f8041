"""Finds a chart in a sheet: labels above and at the left, or a bare square of numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..basics import limits
from ..basics.errors import InputError
from ..basics.names import cell_address, name_key
from .numbers import DASHES, is_number, read_numbers
from .table import Cell, NoTableError, Table, Value

_DIAGONAL_MARKS = DASHES | {"x", "X", "×", "/", "\\", "*"}
_REMARKS = r"notes?|comments?|remarks?|description|bemerkung(en)?"


@dataclass
class Chart:
    table: Table
    names: list[str]
    #: The index in `names` of each sheet row, and of each sheet column, that holds data.
    rows: dict[int, int]
    columns: dict[int, int]

    def entries(self) -> Iterator[tuple[int, int, Cell]]:
        """From, to and cell of everything that is filled in."""
        for row, source in self.rows.items():
            for column, value in enumerate(self.table.rows[row] if self.table.filled(row) else []):
                target = self.columns.get(column)
                empty_marks = _DIAGONAL_MARKS if source == target else DASHES
                if target is not None and value != "" and value not in empty_marks:
                    yield source, target, (row, column)


def find_chart(table: Table) -> Chart:
    corners = [
        (row, column)
        for row in table.possible_headers()
        for column in sorted({c - 1 for c in table.filled(row)[:4] if c > 0})
    ]
    for corner in corners:
        if _labels_agree(table, corner):
            return _labelled(table, corner)
    if chart := _unlabelled(table):
        return chart
    for corner in corners:
        if _heads_other_facilities(table, corner):
            return _labelled(table, corner)
    raise NoTableError(
        "found no table: expected a chart with the same names above and at the left, a square of "
        "numbers, a list headed From, To, Flow, or routings headed Part, Volume, Route"
    )


def _is_data(value: Value) -> bool:
    return value in _DIAGONAL_MARKS or is_number(value)


def _margins(table: Table, corner: Cell) -> tuple[list[str], list[str]]:
    """The unbroken runs of labels to the right of a corner, and below it."""
    top, left = corner
    above: list[str] = []
    while label := table.key(top, left + 1 + len(above)):
        above.append(label)
    beside: list[str] = []
    for row in table.filled_rows(top + 1):
        if not table.key(row, left) or len(beside) > limits.LOCATIONS:
            break
        beside.append(table.key(row, left))
    return above, beside


def _labels_agree(table: Table, corner: Cell) -> bool:
    above, beside = _margins(table, corner)
    shared = {label for label in set(above) & set(beside) if label not in _DIAGONAL_MARKS}
    if any(not is_number(label) for label in shared):
        # A title cell may name a facility by chance, but then the real header follows it.
        below = next(table.filled_rows(corner[0] + 1))
        next_row = {table.key(below, c) for c in table.filled(below) if c > corner[1]}
        echoed = {label for label in next_row & set(beside) if len(label) > 1}
        return len([label for label in echoed if not is_number(label)]) <= len(shared)
    if len(shared) < 2 or _is_data(table.value(*corner)):
        return False
    numbers = [label for label in above if is_number(label)]
    if table.value(*corner) != "":
        return len(set(numbers)) == len(numbers) and 2 * len(shared) >= len(numbers)
    # A bare square with a blank diagonal looks just like a chart with numbers for labels.
    sides = [[int(x) for x in side if x.isdecimal() and len(x) < 19] for side in (above, beside)]
    sides[1] = sides[1][: len(sides[0])]
    if any(len(set(side)) < len(side) for side in sides) or 2 * len(shared) <= len(numbers):
        return False
    diagonal = (table.value(corner[0] + k, corner[1] + k) for k in range(1, len(numbers) + 1))
    if any(side == sorted(side) for side in sides) or any(value != "" for value in diagonal):
        table.notes.append(f"The numbers beside and below {cell_address(*corner)} are labels.")
        return True
    raise table.error(
        corner,
        "leaves it open whether the first row and column are labels; "
        "write From/To in it if they are, and 0 if they are flows",
    )


def _heads_other_facilities(table: Table, corner: Cell) -> bool:
    """Whether this is a chart whose senders and receivers have no name in common."""
    above, beside = _margins(table, corner)
    corner_fits = table.heading(*corner) in ("", "from", "from to", "to from")
    if len(above) < 2 or not beside or not corner_fits or any(map(is_number, above)):
        return False
    rows = list(table.filled_rows(corner[0] + 1))[: len(beside)]
    diagonal = [table.value(row, corner[1] + 1 + k) for k, row in enumerate(rows)]
    if len(above) == len(beside) and all(v in _DIAGONAL_MARKS | {"", "0", 0} for v in diagonal):
        raise table.error(
            (corner[0], corner[1] + 1),
            "matches no row's label, nor does any other column; use the same names on both sides",
        )
    return any(is_number(table.value(r, c)) for r in rows for c in table.filled(r) if c > corner[1])


def _labelled(table: Table, corner: Cell) -> Chart:
    top, left = corner
    columns = _data_columns(table, corner)
    rows = _data_rows(table, corner, columns)
    row_keys = {table.key(row, left) for row in rows}
    for column in [c for c in columns if table.key(top, c) not in row_keys]:
        values = [value for row in rows if (value := table.value(row, column)) != ""]
        is_prose = values and all(not is_number(v) and len(str(v)) > 3 for v in values)
        if (is_prose and len(values) > 1) or _sums_the_rows(table, rows, columns, column):
            columns.remove(column)
    names: dict[str, str] = {}
    for labels in ([(row, left) for row in rows], [(top, column) for column in columns]):
        seen: dict[str, Cell] = {}
        for cell in labels:
            first = seen.setdefault(table.key(*cell), cell)
            if first != cell:
                raise table.error(cell, f"repeats the label in {cell_address(*first)}")
            names.setdefault(table.key(*cell), " ".join(table.text(*cell).split()))
    limits.check_size(len(names), "facilities")
    index = {key: position for position, key in enumerate(names)}
    table.note_skipped([top, *rows], [left, *columns])
    return Chart(
        table,
        list(names.values()),
        {row: index[table.key(row, left)] for row in rows},
        {column: index[table.key(top, column)] for column in columns},
    )


def _data_columns(table: Table, corner: Cell) -> list[int]:
    top, left = corner
    above, beside = _margins(table, corner)
    senders, run_end = set(beside), left + len(above)
    remarks = table.columns_headed(top, _REMARKS)
    columns: dict[int, str] = {}
    for column in (c for c in table.filled(top) if c > left):
        key = table.key(top, column)
        is_aside = key not in senders and (column in remarks or table.is_area(top, column))
        # Past a gap, only a facility that has a row but no column yet belongs to the chart.
        belongs = column <= run_end or (key in senders and key not in columns.values())
        if belongs and not is_aside and not table.is_total(top, column):
            columns[column] = key
    return list(columns)


def _data_rows(table: Table, corner: Cell, columns: list[int]) -> list[int]:
    top, left = corner
    headed = set(columns)
    receivers = {table.key(top, column) for column in columns}
    span = range(left + 1, max(columns, default=left) + 2)
    unheaded = [column for column in span if table.value(top, column) == ""]
    rows: list[int] = []
    seen: set[str] = set()
    for row in table.filled_rows(top + 1):
        label, filled = table.key(row, left), table.filled(row)
        body = [table.rows[row][column] for column in filled if column in headed]
        after_gap = row > (rows[-1] if rows else top) + 1
        words = [name_key(str(value)) for value in body if not _is_data(value)]
        if len(words) > 1 and label not in receivers and set(words) <= receivers | seen:
            break
        if table.is_total(row, left) or (label not in receivers and table.is_area(row, left)):
            continue
        if not label and body and not words and not after_gap:
            if _sums_the_columns(table, rows, columns, row):
                continue
            raise table.error((row, left), "should name the facility that this row's flows leave")
        if not label and not body:
            continue
        is_heading = label not in receivers and not any(map(is_number, body))
        if after_gap and (not label or label in seen or (is_heading and not _is_rated(body))):
            if receivers <= seen or label in seen or body:
                break
            continue
        _check_unheaded(table, top, row, columns, unheaded)
        rows.append(row)
        seen.add(label)
    # A closing line that has neither flows nor a column is a footnote.
    while rows and table.key(rows[-1], left) not in receivers and table.filled(rows[-1]) == [left]:
        rows.pop()
    return rows


def _is_rated(body: list[Value]) -> bool:
    return bool(body) and all(len(str(value)) == 1 for value in body)


def _check_unheaded(
    table: Table, top: int, row: int, columns: list[int], unheaded: list[int]
) -> None:
    """A number under no label, in or next to the chart, is a flow that would be lost."""
    for column in unheaded:
        if not is_number(table.value(row, column)):
            continue
        is_beyond = all(c < column for c in columns)
        if not (is_beyond and _is_sum(table, (row, column), [(row, c) for c in columns])):
            raise table.error((row, column), f"has no label in {cell_address(top, column)}")


def _is_sum(table: Table, total: Cell, parts: list[Cell]) -> bool:
    cells = [cell for cell in parts if is_number(table.value(*cell))]
    if not is_number(table.value(*total)):
        return not cells
    stated, *values = read_numbers(table, [total, *cells])
    return abs(stated - sum(values)) <= 1e-9 * abs(stated)


def _sums_the_columns(table: Table, rows: list[int], columns: list[int], row: int) -> bool:
    return all(_is_sum(table, (row, c), [(r, c) for r in rows]) for c in columns)


def _sums_the_rows(table: Table, rows: list[int], columns: list[int], column: int) -> bool:
    others = columns[:-1]
    if column != columns[-1] or len(rows) < 3:
        return False
    return all(_is_sum(table, (row, column), [(row, c) for c in others]) for row in rows)


def _unlabelled(table: Table) -> Chart | None:
    """A square of numbers, with names on one side at most."""

    def is_numeric(row: int) -> bool:
        values = [table.value(row, column) for column in table.filled(row)]
        return 2 * sum(map(_is_data, values)) >= len(values) + (len(values) == 2)

    rows: list[int] = []
    for row in table.filled_rows():
        if is_numeric(row):
            rows.append(row)
        elif rows:
            break
    columns = sorted({c for r in rows for c in table.filled(r) if _is_data(table.value(r, c))})
    if not any(is_number(table.value(r, c)) for r in rows for c in table.filled(r)):
        return None
    left, right = columns[0], columns[-1]
    header = next((r for r in reversed(range(rows[0])) if table.filled(r)), -1)
    above = [table.text(header, column) for column in range(left, right + 1)]
    beside = [table.text(row, left - 1) for row in rows]
    if all(above) and all(beside):
        return None
    rows, left = _square(table, rows, left, right)
    size = len(rows)
    limits.check_size(size, "facilities")
    names = next((x for x in (above, beside) if len(x) == size > 1 and all(x)), None)
    if names is None:
        table.notes.append(f"The chart has no labels, so the names are 1 to {size}.")
    named_above = [header] * (names is above)
    table.note_skipped(rows + named_above, range(left - (names is beside), left + size))
    return Chart(
        table,
        names or [str(number) for number in range(1, size + 1)],
        {row: index for index, row in enumerate(rows)},
        {left + index: index for index in range(size)},
    )


def _square(table: Table, rows: list[int], left: int, right: int) -> tuple[list[int], int]:
    """The square's rows and first column. A triangle without its diagonal lacks one of each."""
    width = right + 1 - left
    cells = [
        (k, c - left) for k, r in enumerate(rows) for c in table.filled(r) if left <= c <= right
    ]
    if len(rows) != width:
        raise NoTableError(
            f"the numbers from {cell_address(rows[0], left)} on fill {len(rows)} rows and {width} "
            "columns, which is not a square; label the rows and columns, or head a list From, To, "
            "Flow"
        )
    marked = any(
        table.value(r, left + k) in _DIAGONAL_MARKS | {"", "0", 0} for k, r in enumerate(rows)
    )
    if width > 1 and not marked:
        if all(column >= row for row, column in cells):
            return [*rows, len(table.rows)], left - 1
        if all(column <= row for row, column in cells):
            return [len(table.rows), *rows], left
    lengths = {len(table.rows[row]) for row in rows}
    if len(lengths) > 1 and any(c > r for r, c in cells) and any(c < r for r, c in cells):
        short = min(rows, key=lambda row: len(table.rows[row]))
        if len(table.rows[short]) < right + (short != rows[-1]):
            raise InputError(f"row {short + 1} is shorter than the others; fill it with zeros")
    return rows, left
