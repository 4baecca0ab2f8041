"""Decides whether a block is a chart or a list. The readers of all tables of pairs use this."""

from collections.abc import Callable

import numpy as np

from ...basics.errors import InputError
from ..column_roles import ColumnRoles
from ..lists import Listing
from ..read_log import ReadLog
from ..readings import GUESS, NoTableError, Reading, T, refusal
from ..sheets import Block
from .chart import Chart
from .corner import Corner, find_corner
from .labelled import LabelledChart
from .square import find_square


def chart_or_list(
    roles: ColumnRoles,
    read_chart: Callable[[Chart, ReadLog], T],
    judge_chart: Callable[[Reading[T], Chart], None],
    propose_list: Callable[[Listing], Reading[T] | None],
    block: Block,
) -> Reading[T] | None:
    """Tries a labelled chart, a square with an empty diagonal, a list, and any other square.

    `judge_chart` changes the score of a chart whose numbers do not suit, or rejects it.
    """

    def reading_of(chart: Chart, titles: list[str]) -> Reading[T]:
        def build(log: ReadLog) -> T:
            own = chart.log
            log.roles, log.notes = list(own.roles), list(own.notes)
            log.skipped_rows, log.skipped_columns = own.skipped_rows, own.skipped_columns
            return read_chart(chart, log)

        titles += block.titles(chart.area.top)
        reading = Reading(block, chart.area, "a chart", build, titles=titles)
        reading.score -= 2 * len(chart.rows) <= len(chart.names)
        judge_chart(reading, chart)
        return reading

    if roles.keys() - {"skip", "keep"}:  # A chart has no other roles.
        return propose_list(Listing(block, roles))
    if corner := find_corner(block):
        try:
            _check_labels(corner)
            return reading_of(LabelledChart(corner).chart(roles), [corner.text])
        except InputError as error:
            faulty = refusal(block, error)
            faulty.titles = [corner.text, *block.titles(corner.top)]
            return faulty
    square, fault = None, None
    try:
        square = None if roles else find_square(block)
    except InputError as error:
        fault = refusal(block, error, is_hint=isinstance(error, NoTableError))
    is_empty = square and not block.table.approx(square.codes[square.on_diagonal]).any()
    if not is_empty and (found := propose_list(Listing(block, roles))):
        return found
    if square is None:
        return fault
    reading = reading_of(square, [])
    reading.score -= 0 if is_empty else GUESS
    return reading


def _check_labels(corner: Corner) -> None:
    """Numbers beside a blank corner may be labels, or a matrix's with a blank diagonal."""
    table, size = corner.table, len(corner.above)
    has_diagonal = any(table.code(corner.top + k, corner.left + k) for k in range(1, size + 1))
    axes = table.codes[corner.top, corner.columns], table.codes[corner.rows[:size], corner.left]
    is_sorted = any((np.diff(x[x != 0]) > 0).all() for x in map(table.approx, axes))
    if corner.partners and corner.is_numbered and not (corner.text or has_diagonal or is_sorted):
        advice = "write From/To in it if they are, and 0 if they are flows"
        complaint = f"leaves it open whether the first row and column are labels; {advice}"
        raise table.error((corner.top, corner.left), complaint)
