"""The floor drawn in the cells of a sheet. For equal locations it reads back as a layout."""

from __future__ import annotations

import functools
import warnings
from typing import Any

import numpy as np

from ...basics.units import number_text, round_length, with_unit
from ...io.layout_lists import AT_LOCATION, FLOOR_SHEET, ONLY_A_PICTURE
from ...model.floor_map import AISLE, BLOCKED, USABLE
from ..data import ReportData
from ..framing import FILLS, Frame, frame_of

#: In pixels, of a cell that is part of a facility.
_SMALL_CELL = 14
#: The fewest cells across a small facility, and the most along the floor.
_SMALL_CELLS, _MOST_CELLS = 4, 400
_EXCEL_COLUMNS = 16_384


def add_floor_sheet(book: Any, plan: ReportData) -> None:
    sheet, frame = _Sheet(book), frame_of(plan)
    if plan.is_measured:
        _draw_to_scale(sheet, plan, frame)
    elif (columns := int(frame.sketch.bounds[1][0] + 1)) <= _EXCEL_COLUMNS:
        _draw_locations(sheet, plan, frame)
    else:
        why = (
            f"The floor is {columns:,} cells wide, and a sheet has only {_EXCEL_COLUMNS:,} columns"
        )
        sheet.cells.write_string(0, 0, f"{ONLY_A_PICTURE} {why}, so it is not drawn.")
        warnings.warn(f"{why}, so the sheet {FLOOR_SHEET} is left empty.", stacklevel=2)


class _Sheet:
    def __init__(self, book: Any) -> None:
        self.cells = book.add_worksheet(FLOOR_SHEET)
        self.cells.hide_gridlines(2)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 1)
        self.format = functools.cache(lambda fill, **more: book.add_format(_style(fill) | more))

    def set_size(self, rows: int, columns: int, width: float, height: float) -> None:
        """In pixels."""
        self.cells.set_column_pixels(0, columns - 1, round(width))
        for row in range(rows):
            self.cells.set_row_pixels(row, round(height))


def _style(fill: str) -> dict[str, Any]:
    style = {"bg_color": FILLS[fill], "align": "center", "valign": "vcenter", "num_format": "@"}
    if fill in ("aisle", "wall", "blocked"):
        return style | {"font_color": FILLS[fill]}
    return style | {"border": 1, "border_color": "#7d8794", "text_wrap": True, "font_size": 9}


def _draw_locations(sheet: _Sheet, plan: ReportData, frame: Frame) -> None:
    """On a map, a cell has the address of its location. Elsewhere the cell above it names that."""
    floor_map, sketch = plan.scene.floor_map(), frame.sketch
    labels = int(bool(sketch.tags))

    def cells(centres: Any) -> list[list[int]]:
        whole = np.floor(centres[:, ::-1] + 0.5 + 1e-6).astype(int)
        found: list[list[int]] = (whole * [1 + labels, 1] + [labels, 0]).tolist()
        return found

    slots, grounds = cells(sketch.slots), {AISLE: "aisle", BLOCKED: "wall"}
    for r, marks in enumerate(floor_map.rows if floor_map else ()):
        for c, mark in (x for x in enumerate(marks) if x[1] in grounds):
            sheet.cells.write_string(r, c, mark, sheet.format(grounds[mark]))
    for r, c in slots:
        sheet.cells.write_string(r, c, "" if labels else USABLE, sheet.format("free"))
    taken = cells(plan.scene.boxes(plan.layout)[0])
    for name, cell, role in zip(
        plan.problem.flows.names, taken, plan.roles(plan.layout), strict=True
    ):
        sheet.cells.write_string(*cell, name, sheet.format(role))
    rows, columns = np.floor(sketch.bounds[1][::-1] + 1).astype(int).tolist()
    sheet.set_size(rows * (1 + labels), columns, 92, 58 * frame.unit[1] / frame.unit[0])
    label = sheet.format("free", border=0, font_color="#555555", valign="bottom")
    for (r, c), tag in zip(slots, sketch.tags, strict=False):
        sheet.cells.write_string(r - 1, c, AT_LOCATION + tag, label)
    for row in range(rows * labels):
        sheet.cells.set_row_pixels(2 * row, 22)


def _draw_to_scale(sheet: _Sheet, plan: ReportData, frame: Frame) -> None:
    """Edges are rounded to the nearest cell. The first row has the scale."""
    sketch, (centres, sides) = plan.scene.sketch([plan.layout]), plan.scene.boxes(plan.layout)
    centres = centres - sketch.bounds[0]
    extent, shortest = sketch.bounds[1] - sketch.bounds[0], sides[sides.all(axis=1)].min(axis=1)
    wanted = np.quantile(shortest, 0.2) / _SMALL_CELLS if len(shortest) else extent.max() / 40
    step = round_length(max(wanted, 2.5 * extent.max() / _MOST_CELLS))
    steps = step * frame.unit[0] / frame.unit
    columns, rows = np.maximum(np.rint(extent / steps), 1).astype(int).tolist()
    is_taken = np.zeros((rows + 1, columns), np.bool_)

    def span(low: Any, size: Any) -> tuple[int, int, int, int]:
        first = np.rint(low / steps + 1e-6).clip(0, [columns - 1, rows - 1])
        last = (np.rint((low + size) / steps + 1e-6) - 1).clip(first, [columns - 1, rows - 1])
        return int(first[1]) + 1, int(first[0]), int(last[1]) + 1, int(last[0])

    def paint(top: int, left: int, bottom: int, right: int, style: Any) -> None:
        for r, c in np.argwhere(~is_taken[top : bottom + 1, left : right + 1]).tolist():
            sheet.cells.write_blank(top + r, left + c, None, style)

    if not sketch.lanes:
        paint(1, 0, rows, columns - 1, sheet.format("aisle", bg_color="#f6f7f8"))
    for ground, areas in frame.grounds.items():
        for area in areas:
            paint(*span(area[:2], area[2:]), sheet.format(ground))
    names, roles = plan.problem.flows.names, plan.roles(plan.layout)
    # Of merged cells, only the first can have a comment.
    firsts = np.moveaxis(np.indices(is_taken.shape), 0, 2)
    comments: dict[tuple[int, ...], list[str]] = {}
    for facility in np.argsort(-sides.prod(axis=1), kind="stable").tolist():
        top, left, bottom, right = cells = span(
            centres[facility] - sides[facility] / 2, sides[facility]
        )
        is_tall = bottom - top > right - left < min(len(names[facility]) / 2, 4)
        style, own = (
            sheet.format(roles[facility], rotation=90 * is_tall),
            is_taken[top : bottom + 1, left : right + 1],
        )
        if own.size == 1 or own.any():
            # Too small to merge, or under another: its name is a comment on its corner.
            paint(*cells, style)
            comments.setdefault(tuple(firsts[top, left].tolist()), []).append(names[facility])
        else:
            sheet.cells.merge_range(*cells, "", style)
            sheet.cells.write_string(top, left, names[facility], style)
            firsts[top : bottom + 1, left : right + 1] = top, left
        own[:] = True
    for cell, hidden in comments.items():
        sheet.cells.write_comment(*cell, "\n".join(hidden))
    sheet.set_size(rows + 1, columns, _SMALL_CELL, _SMALL_CELL)
    sheet.cells.set_row_pixels(0, 22)
    scale = (
        f"A cell is {with_unit(number_text(step), plan.unit)} wide, and edges are rounded to it."
    )
    sheet.cells.write_string(
        0, 0, " ".join([ONLY_A_PICTURE, scale, *(x for x in frame.remarks if "Flows" not in x)])
    )
