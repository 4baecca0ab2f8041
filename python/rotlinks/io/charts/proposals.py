"""Proposes readings of a block as a chart. The caller says what its numbers are built into.

The readers of flows, distances and unit costs all use this.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from ...basics.errors import InputError
from ...basics.names import cell_address
from ...basics.words import meanings
from ..column_roles import ColumnRoles
from ..ratings import are_ratings
from ..read_log import ReadLog
from ..readings import CERTAIN, HINT, LIKELY, PLAIN, POSSIBLE, NoTableError, Reading, refusal
from ..sheets.blocks import Block
from ..sheets.table import Area
from .chart import Chart
from .corner import Corner, find_corner, find_unmatched_corner, possible_headings
from .extent import Extent
from .labelled import labelled_chart
from .square import SURE_SIZE, find_square

T = TypeVar("T")
Build = Callable[[Chart, ReadLog], T]

#: Column labels with these meanings suggest a table of facts about facilities, and not a chart.
_FACTS = {"area", "size", "x", "y", "cost", "quantity", "time", "batch", "period", "step", "part"}


def chart_readings(
    block: Block, user_roles: ColumnRoles, build: Build[T]
) -> Iterator[tuple[Reading[T], Chart | None]]:
    """Yields each reading with its chart, which is `None` if the chart is faulty."""
    corner = find_corner(block)
    if corner and (not corner.is_numbered or corner.text or _are_labels(corner)):
        yield _labelled(corner, user_roles, _score_of_matched(corner), build)
        return
    try:
        if found := find_square(block):
            chart, area = found
            is_empty = not block.table.approx(chart.codes[chart.on_diagonal]).any()
            score = LIKELY + 2 if is_empty else POSSIBLE + 1
            if is_empty and chart.log.roles and len(chart.names) >= SURE_SIZE and not corner:
                score = PLAIN + 1.5
            reading = _reading(block, "a square of numbers", score, chart, area, build)
            if corner and is_empty and not np.diagonal(chart.codes).any():
                advice = "write From/To in it if they are, and 0 if they are flows"
                complaint = f"leaves it open whether the first row and column are labels; {advice}"
                raise block.table.error((corner.top, corner.left), complaint)
            yield reading, chart
    except InputError as error:
        yield refusal(block, error, HINT if isinstance(error, NoTableError) else LIKELY), None
    if corner := find_unmatched_corner(block):
        yield from _unmatched(corner, user_roles, build)


def _score_of_matched(corner: Corner) -> float:
    """Scores a chart whose rows and columns share labels. Words are surer labels than numbers."""
    if corner.is_numbered:
        self_flows = corner.self_flow_share()
        is_stated = (corner.is_mirrored or not self_flows) and "place" in meanings(corner.text)
        is_clean = len(corner.partners) > 2 and not self_flows
        if is_stated or is_clean or _is_from_to(corner):
            return PLAIN + 1.5
        return LIKELY + 3 * (self_flows <= 0.5)
    if len(corner.partners) > 1 and corner.share_of_data > 0.5:
        return CERTAIN
    is_bare = not corner.text or corner.says_from_to
    return PLAIN + 1.5 if is_bare and corner.share_of_data > 0.99 else LIKELY + 1


def _is_from_to(corner: Corner) -> bool:
    return bool(meanings(corner.text) & {"from", "from_to"})


def _are_labels(corner: Corner) -> bool:
    """Whether numbers along the top and the left, with a blank corner, are labels.

    They could also be the first row and column of a matrix whose diagonal is blank.
    """
    labels = corner.above, corner.beside
    axes = [[int(x) for x in axis if x.isdecimal() and len(x) < 19] for axis in labels]
    axes[1] = axes[1][: len(axes[0])]
    if any(len(set(axis)) < len(axis) for axis in axes):
        return False
    places = range(1, len(axes[0]) + 1)
    is_marked = any(corner.table.code(corner.top + k, corner.left + k) for k in places)
    is_rated = are_ratings(corner.table, corner.table.part(corner.rows, corner.columns), 0.1)
    return is_marked or is_rated or any(axis == sorted(axis) for axis in axes)


def _reading(
    block: Block, what: str, score: float, chart: Chart, area: Area, build: Build[T]
) -> Reading[T]:
    def built(log: ReadLog) -> T:
        own = chart.log
        log.roles, log.notes = list(own.roles), list(own.notes)
        log.skipped_rows, log.skipped_columns = own.skipped_rows, own.skipped_columns
        return build(chart, log)

    titles = block.titles(area.top)
    return Reading(block, what, score, built, "write From/To in its corner", area, titles)


def _labelled(
    corner: Corner, user_roles: ColumnRoles, score: float, build: Build[T]
) -> tuple[Reading[T], Chart | None]:
    extent, chart = Extent(corner), None
    reading: Reading[T]
    try:
        chart = labelled_chart(extent, user_roles)
        if corner.partners and corner.is_numbered and not corner.text:
            place = cell_address(corner.top, corner.left)
            chart.log.notes.append(f"The numbers beside and below {place} are labels.")
        reading = _reading(corner.block, "a chart", score, chart, extent.area, build)
        if 2 * len(chart.rows) <= len(chart.names):
            reading.bonus -= 1
    except InputError as error:
        reading = refusal(corner.block, error, score)
    reading.part, reading.titles = extent.area, [corner.text, *corner.block.titles(corner.top)]
    return reading, chart


def _unmatched(
    corner: Corner, user_roles: ColumnRoles, build: Build[T]
) -> Iterator[tuple[Reading[T], Chart | None]]:
    """Proposes a chart whose rows and columns share no label.

    One axis may number or abbreviate the other's names, or no sender may also be a receiver.
    """
    reading, chart = _labelled(corner, user_roles, LIKELY, build)
    if chart is not None and chart.on_diagonal.any():
        yield reading, chart
        return
    said = meanings(corner.text)
    is_from_to = _is_from_to(corner) or ("trips" in said and "quantity" not in said)
    facts = sum(bool(meanings(label) & _FACTS) for label in possible_headings(corner.above[:20]))
    if (corner.text and not is_from_to) or 2 * facts >= len(corner.above[:20]):
        return
    reading.score = PLAIN + 1.5 if "from_to" in said else LIKELY if is_from_to else POSSIBLE
    reading.bonus = 0
    if chart is not None and not is_from_to:
        doubt = "has no name that is both a row and a column"
        # Columns like "Line 1" and "Line 2" may be facilities; unlike ones may be measures.
        are_alike = len({label.split()[0] for label in corner.above}) == 1
        if not are_alike and corner.table.approx(chart.codes).all():
            doubt, reading.bonus = f"{doubt}, and no gaps, like a table of sizes", -1
        chart.log.warn(f"{reading.area} {doubt}; check that it is a from-to chart.")
    yield reading, chart
