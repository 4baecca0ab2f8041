"""Builds a `Chart` from an `Extent`.

Each line is used, or is logged with a reason, or is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ...basics import limits
from ...basics.errors import InputError
from ...basics.names import cell_address
from ...basics.words import meanings, tokens
from ..column_roles import ColumnRoles, option, option_by_label
from ..ratings import are_ratings, letters
from ..sheets.table import Area, Cell
from ..sheets.values import TEXT
from .axis import Axis
from .chart import Chart
from .derived_lines import MEANS, is_called_a_statistic
from .extent import Extent
from .margins import AFTER_TOTALS, AREAS, ASKED, classify_lines
from .naming import name_lines

_AXES = frozenset({"from", "to", "rows", "columns"})


def labelled_chart(extent: Extent, user_roles: ColumnRoles) -> Chart:
    limits.check_size(max(len(extent.rows), len(extent.columns)) - 10, "facilities")
    rows, columns = _facilities(extent, user_roles) if extent.rows and extent.columns else ([], [])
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


def _axes(extent: Extent) -> tuple[Axis, Axis]:
    table = extent.table
    cells = list(map(extent.beside, extent.rows)), list(map(extent.above, extent.columns))
    row_keys = [table.key(*cell) for cell in cells[0]]
    column_keys = [extent.corner.partners.get(table.key(*cell)) for cell in cells[1]]
    row_of, column_of = ({key: k for k, key in enumerate(x)} for x in (row_keys, column_keys))
    codes = table.part(extent.rows, extent.columns)
    words = ((table.values.kinds[codes] == TEXT) & (letters(table, codes) == "")).sum(axis=0)
    is_prose = (words > 1) & (words > table.are_numbers(codes).sum(axis=0))
    numbers = table.approx(codes)
    labels = [[table.text(*cell) for cell in axis] for axis in cells]
    row_partners = [column_of.get(key, -1) for key in row_keys]
    column_partners = [row_of.get(key, -1) for key in column_keys]
    rows = Axis(cells[0], labels[0], row_partners, numbers)
    return rows, Axis(cells[1], labels[1], column_partners, numbers.T, is_prose)


def _facilities(extent: Extent, user_roles: ColumnRoles) -> tuple[list[int], list[int]]:
    """The sheet's rows and columns that are facilities, and not totals, sizes or remarks."""
    table, log = extent.table, extent.log
    rows, columns = _axes(extent)
    headings = dict(zip(extent.columns, columns.labels, strict=True))
    row_keys = [table.key(*cell) for cell in rows.cells]
    assigned = user_roles.resolve(headings, set(row_keys) - {table.key(*x) for x in columns.cells})
    for role in ("keep", "skip"):
        # A column that the user names takes its row with it. A row without a column goes by label.
        across = {extent.columns.index(column) for column in assigned.get(role, [])}
        names = user_roles.names(role)
        down = {k for k, key in enumerate(row_keys) if rows.partners[k] < 0 and key in names}
        down |= {columns.partners[k] for k in across} - {-1}
        for axis, lines in ((columns, across), (rows, down)):
            if role == "keep":
                axis.kept |= lines
            else:
                axis.dropped |= dict.fromkeys(lines, ASKED)
    _drop_scores(extent, rows, columns)
    classify_lines(rows, columns)
    if blank := [line for line in rows.remaining() if not rows.labels[line]]:
        complaint = "should name the facility that this row's flows leave"
        raise table.error(rows.cells[blank[0]], complaint)
    if blank := [line for line in columns.remaining() if not columns.labels[line]]:
        column, place = extent.columns[blank[0]], cell_address(*columns.cells[blank[0]])
        row = extent.rows[int(table.are_numbers(table.codes[extent.rows, column]).argmax())]
        raise table.error((row, column), f"has no label in {place}")
    _report(extent, columns, lambda role, line: option(role, extent.columns[line], headings))
    _report(extent, rows, lambda role, line: option_by_label(role, rows.labels[line]))
    log.skipped_rows |= {extent.rows[k]: why for k, why in rows.dropped.items()}
    log.skipped_columns |= {extent.columns[k]: why for k, why in columns.dropped.items()}
    kept_rows = [extent.rows[k] for k in rows.remaining()]
    return kept_rows, [extent.columns[k] for k in columns.remaining()]


def _report(extent: Extent, axis: Axis, option_for: Callable[[str, int], str]) -> None:
    """Refuses a doubtful line, and warns of each guess, with the option that overrules it."""
    table, log = extent.table, extent.log
    if axis.doubts:
        line, doubt = next(iter(axis.doubts.items()))
        skip, keep = option_for("skip", line), option_for("keep", line)
        advice = f"give {skip} to leave it out, or {keep} if it is a facility"
        raise table.error(axis.cells[line], f"{doubt}; {advice}")
    means = [k for k in axis.dropped_as(MEANS) if not is_called_a_statistic(axis.labels[k])]
    for lines, reason in (
        (axis.dropped_by_label, " for its name"),
        (means, ", as it holds the means of the others"),
        (axis.dropped_as(AFTER_TOTALS), ", as it stands after the totals"),
    ):
        for line in lines:
            advice = f"if it is a facility, give {option_for('keep', line)}"
            log.warn(f"{table.quoted(axis.cells[line])} was left out{reason}; {advice}.")
    for line in axis.kept_by_numbers:
        log.warn(
            f"{table.quoted(axis.cells[line])} was taken for a facility, as its numbers do not "
            f"follow from the others; if it is none, give {option_for('skip', line)}."
        )
    for line in axis.stale:
        log.warn(f"The totals at {table.quoted(axis.cells[line])} do not add up.")
    for line in axis.dropped_as(AREAS):
        place = cell_address(*axis.cells[line])
        log.notes.append(f"The areas at {place} are not used: every facility takes one location.")


def _drop_scores(extent: Extent, rows: Axis, columns: Axis) -> None:
    """In a REL chart, drops lines of numbers without a partner, which are closeness scores."""
    codes = extent.table.part(extent.rows, extent.columns)
    if not (extent.table.values.kinds[codes] == TEXT).any():
        return
    for axis, lines in ((rows, codes), (columns, codes.T)):
        scores = [k for k in axis.unpaired() if axis.numbers[k].any()]
        scores = [k for k in scores if not (letters(extent.table, lines[k]) != "").any()]
        if not scores:
            continue
        rest = np.delete(lines, scores, axis=0)
        if are_ratings(extent.table, rest[rest != 0], 0.4):
            axis.dropped |= dict.fromkeys(scores, "scores")


def _check_short_rows(extent: Extent, rows: list[int], columns: list[int]) -> None:
    """Refuses a text file's row that lacks a cell, since that shifts the cells after it."""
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
    """Whether labels say that flows go from the column to the row, as "From" above them does."""
    corner, table = extent.corner, extent.table

    def says(end: str, cells: list[Cell]) -> bool:
        texts = {table.values.text(table.unmerged[cell]) for cell in cells if min(cell) >= 0}
        return any(meanings(x) & {"from", "to"} == {end} and len(tokens(x)) < 4 for x in texts)

    over = [(corner.top - 1, column) for column in extent.columns[:50]]
    at_left = [(row, corner.left - 1) for row in extent.rows[:50]]
    at_left += map(extent.beside, [corner.top, *{corner.top + 1} & extent.log.skipped_rows.keys()])
    if says("from", over) and not says("to", over) and says("to", at_left):
        return True
    for text in [corner.text, *corner.block.titles(corner.top)]:
        # This matches "From (columns), To (rows)" or "rows = to, columns = from".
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
