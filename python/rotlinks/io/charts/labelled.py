"""Reads the chart at a corner. Every row and column of it is used, or skipped for a reason."""

from __future__ import annotations

import re

import numpy as np

from ...basics import limits
from ...basics.errors import InputError
from ...basics.names import cell_address
from ...basics.words import meanings, tokens
from ..column_roles import ColumnRoles, option, option_by_label
from ..ratings import are_ratings, letters
from ..sheets.table import Area, Cell
from ..sheets.values import TEXT
from .chart import Chart
from .extent import Extent
from .margins import AFTER_TOTALS, AREAS, ASKED, sort_out
from .means import MEANS, is_called_a_statistic
from .naming import name_lines
from .side import Side

_AXES = frozenset({"from", "to", "rows", "columns"})


def labelled_chart(extent: Extent, wishes: ColumnRoles) -> Chart:
    limits.check_size(max(len(extent.rows), len(extent.columns)) - 10, "facilities")
    rows, columns = _facilities(extent, wishes) if extent.rows and extent.columns else ([], [])
    if not rows or not columns:
        raise extent.table.error(extent.beside(extent.corner.top), "begins an empty chart")
    _check_short_rows(extent, rows, columns)
    names, row_names, column_names = name_lines(extent, rows, columns)
    is_transposed = _is_transposed(extent)
    ends = ("to", "from") if is_transposed else ("from", "to")
    extent.log.roles += [
        (str(Area(*extent.beside(rows[0]), *extent.beside(rows[-1]))), ends[0]),
        (str(Area(*extent.above(columns[0]), *extent.above(columns[-1]))), ends[1]),
    ]
    lines = np.array(rows), np.array(columns), row_names, column_names
    return Chart(extent.table, names, *lines, is_transposed, extent.log)


def _sides(extent: Extent) -> tuple[Side, Side]:
    table = extent.table
    cells = list(map(extent.beside, extent.rows)), list(map(extent.above, extent.columns))
    row_keys = [table.key(*cell) for cell in cells[0]]
    column_keys = [extent.corner.partners.get(table.key(*cell)) for cell in cells[1]]
    row_of, column_of = ({key: k for k, key in enumerate(x)} for x in (row_keys, column_keys))
    codes = table.part(extent.rows, extent.columns)
    words = ((table.values.kinds[codes] == TEXT) & (letters(table, codes) == "")).sum(axis=0)
    is_prose = (words > 1) & (words > table.are_numbers(codes).sum(axis=0))
    numbers = table.rough(codes)
    labels = [[table.text(*cell) for cell in side] for side in cells]
    return (
        Side(cells[0], labels[0], [column_of.get(key, -1) for key in row_keys], numbers),
        Side(
            cells[1], labels[1], [row_of.get(key, -1) for key in column_keys], numbers.T, is_prose
        ),
    )


def _facilities(extent: Extent, wishes: ColumnRoles) -> tuple[list[int], list[int]]:
    """The rows and the columns that are left when the margins are sorted out."""
    table, log = extent.table, extent.log
    rows, columns = _sides(extent)
    headings = dict(zip(extent.columns, columns.labels, strict=True))
    row_keys = [table.key(*cell) for cell in rows.cells]
    wished = wishes.resolve(headings, set(row_keys) - {table.key(*x) for x in columns.cells})
    for role in ("keep", "skip"):
        across = {extent.columns.index(column) for column in wished.get(role, [])}
        down = {
            k
            for k, key in enumerate(row_keys)
            if rows.partners[k] < 0 and key in wishes.names(role)
        }
        for side, lines in (
            (columns, across),
            (rows, down | {columns.partners[k] for k in across} - {-1}),
        ):
            if role == "keep":
                side.kept |= lines
            else:
                side.dropped |= dict.fromkeys(lines, ASKED)
    _drop_scores(extent, rows, columns)
    sort_out(rows, columns)
    for line in (line for line in rows.open_lines() if not rows.labels[line]):
        raise table.error(rows.cells[line], "should name the facility that this row's flows leave")
    for line in (line for line in columns.open_lines() if not columns.labels[line]):
        column = extent.columns[line]
        row = extent.rows[int(table.are_numbers(table.codes[extent.rows, column]).argmax())]
        raise table.error((row, column), f"has no label in {cell_address(*columns.cells[line])}")

    def option_for(role: str, side: Side, line: int) -> str:
        if side is columns:
            return option(role, extent.columns[line], headings)
        return option_by_label(role, side.labels[line])

    for side in (columns, rows):
        for line, doubt in side.doubts.items():
            skip, keep = (option_for(role, side, line) for role in ("skip", "keep"))
            advice = f"give {skip} to leave it out, or {keep} if it is a facility"
            raise table.error(side.cells[line], f"{doubt}; {advice}")
        for line in side.unproven:
            log.warn(
                f"{table.quoted(side.cells[line])} was left out for its name; if it is a facility, "
                f"give {option_for('keep', side, line)}."
            )
        for line in (k for k, why in side.dropped.items() if why == MEANS):
            if not is_called_a_statistic(side.labels[line]):
                log.warn(
                    f"{table.quoted(side.cells[line])} was left out, as it holds the means of the "
                    f"others; if it is a facility, give {option_for('keep', side, line)}."
                )
        for line in (k for k, why in side.dropped.items() if why == AFTER_TOTALS):
            log.warn(
                f"{table.quoted(side.cells[line])} was left out, as it stands after the totals; if "
                f"it is a facility, give {option_for('keep', side, line)}."
            )
        for line in side.namesakes:
            log.warn(
                f"{table.quoted(side.cells[line])} was taken for a facility, as its numbers do not "
                f"follow from the others; if it is none, give {option_for('skip', side, line)}."
            )
        for line in side.stale:
            log.warn(f"The totals at {table.quoted(side.cells[line])} do not add up.")
        for place in (
            cell_address(*side.cells[k]) for k, why in side.dropped.items() if why == AREAS
        ):
            log.notes.append(
                f"The areas at {place} are not used: every facility takes one location."
            )
    log.skipped_rows |= {extent.rows[k]: why for k, why in rows.dropped.items()}
    log.skipped_columns |= {extent.columns[k]: why for k, why in columns.dropped.items()}
    return [extent.rows[k] for k in rows.open_lines()], [
        extent.columns[k] for k in columns.open_lines()
    ]


def _drop_scores(extent: Extent, rows: Side, columns: Side) -> None:
    """Beside ratings, a line of numbers without a partner adds them up."""
    codes = extent.table.part(extent.rows, extent.columns)
    if not (extent.table.values.kinds[codes] == TEXT).any():
        return
    for side, lines in ((rows, codes), (columns, codes.T)):
        scores = [k for k in side.singles() if side.numbers[k].any()]
        scores = [k for k in scores if not (letters(extent.table, lines[k]) != "").any()]
        if not scores:
            continue
        rest = np.delete(lines, scores, axis=0)
        if are_ratings(extent.table, rest[rest != 0], 0.4):
            side.dropped |= dict.fromkeys(scores, "scores")


def _check_short_rows(extent: Extent, rows: list[int], columns: list[int]) -> None:
    """In a text file, a cell that is left out moves the rest of its row to the wrong columns."""
    table = extent.table
    filled = np.count_nonzero(table.part(rows, columns), axis=1)
    is_short = (table.lengths[rows] <= columns[-1]) & (filled > 0)
    if not table.separator or table.is_aligned or not is_short.any():
        return
    lengths, others = table.lengths[rows][filled > 0], filled[~is_short]
    is_triangle = len(lengths) > 1 and (np.diff(lengths) > 0).all()
    omits_diagonal = is_short.sum() == 1 and is_short[-1] and (others < len(columns)).all()
    are_full = len(others) > is_short.sum() and others.min() >= len(columns) - 1 > 1
    if (are_full or table.separator == " ") and not is_triangle and not omits_diagonal:
        raise short_row(rows[int(is_short.argmax())])


def short_row(row: int) -> InputError:
    return InputError(
        f"row {row + 1} is shorter than the others, which are full; fill it with zeros"
    )


def _is_transposed(extent: Extent) -> bool:
    """Whether the corner, or words along the two sides, put the senders above."""
    corner, table = extent.corner, extent.table

    def says(end: str, cells: list[Cell]) -> bool:
        texts = {table.values.text(table.spread[cell]) for cell in cells if min(cell) >= 0}
        return any(meanings(x) & {"from", "to"} == {end} and len(tokens(x)) < 4 for x in texts)

    over = [(corner.top - 1, column) for column in extent.columns[:50]]
    at_left = [(row, corner.left - 1) for row in extent.rows[:50]]
    at_left += map(extent.beside, [corner.top, *{corner.top + 1} & extent.log.skipped_rows.keys()])
    if says("from", over) and not says("to", over) and says("to", at_left):
        return True
    for text in [corner.text, *corner.block.titles(corner.top)]:
        # As in "From (columns), To (rows)", or "rows = to".
        said = [x for word in tokens(text) if len(word) > 1 for x in meanings(word) & _AXES]
        if len(said) == len(set(said)) == 4:
            return set(said[:2]) in ({"from", "columns"}, {"to", "rows"})
    first, *rest = re.split(r"(\\+|[/／|↓▼→►\n])", corner.text)
    last = next((text for text in rest[1::2] if text.strip()), "")
    if "from" in meanings(first) and "to" in meanings(last):
        return rest[0] in "→►" and bool({"↓", "▼"} & set(rest))
    if "to" not in meanings(first) or "from" not in meanings(last):
        return False
    if rest[0] in "/／|":
        extent.log.warn(
            f"The corner says '{corner.text}', and flows were read from the row to the column; "
            "if they go the other way, write To \\ From."
        )
    return rest[0][0] in "\\↓▼"
