"""The floor drawn in the cells of a sheet. If it has slots, the sheet reads back as a layout."""

from __future__ import annotations

import functools
import warnings
from typing import Any

import numpy as np

from ...basics.checks import Points
from ...basics.units import number_text, round_length, with_unit
from ...io.layouts.layout_file import AT_LOCATION, FLOOR_SHEET, ONLY_A_PICTURE
from ...model.floor_map import AISLE, BLOCKED, USABLE
from ...model.scene import AISLE_GREY, WALL_GREY, View
from ..colours import FAINT_INK, FILLS, OUTLINE
from ..data import ReportData

#: In a drawing to scale: the fewest cells across a small facility, and the most along the floor.
_SMALL_CELLS, _MAX_CELLS = 4, 400
_EXCEL_COLUMNS = 16_384


def add_floor_sheet(book: Any, report: ReportData) -> None:
    sheet, view = _Sheet(book), report.view
    if not report.scene.has_slots:
        _draw_to_scale(sheet, report, view)
    elif (columns := int(view.bounds[1][0] + 1)) <= _EXCEL_COLUMNS:
        _draw_slots(sheet, report, view)
    else:
        why = f"The floor is {columns:,} cells wide, and a sheet has only {_EXCEL_COLUMNS:,}"
        sheet.cells.write_string(0, 0, f"{ONLY_A_PICTURE} {why} columns, so it is not drawn.")
        warnings.warn(f"{why} columns, so the sheet {FLOOR_SHEET} is left empty.", stacklevel=2)


class _Sheet:
    def __init__(self, book: Any) -> None:
        self.cells = book.add_worksheet(FLOOR_SHEET)
        self.cells.hide_gridlines(2)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 1)
        centred = {"align": "center", "valign": "vcenter", "num_format": "@"}
        self._format = functools.cache(lambda **style: book.add_format(centred | style))

    def ground_format(self, colour: str) -> Any:
        """The text has the colour of the ground, so that a map's marks do not show."""
        return self._format(bg_color=colour, font_color=colour)

    def box_format(self, role: str, **more: Any) -> Any:
        style = {"border": 1, "border_color": OUTLINE, "text_wrap": True, "font_size": 9}
        return self._format(bg_color=FILLS[role], **style | more)

    def set_pixels(self, rows: int, columns: int, width: float, height: float) -> None:
        self.cells.set_column_pixels(0, columns - 1, round(width))
        for row in range(rows):
            self.cells.set_row_pixels(row, round(height))


def _draw_slots(sheet: _Sheet, report: ReportData, view: View) -> None:
    """A slot is one cell. If slots have labels, each label takes the cell above its slot."""
    label_rows = 1 if view.slot_labels else 0

    def cells(centres: Points) -> Any:
        nearest = np.floor(centres[:, ::-1] + 0.5 + 1e-6).astype(int)
        return (nearest * [1 + label_rows, 1] + [label_rows, 0]).tolist()

    formats = {AISLE: sheet.ground_format(AISLE_GREY), BLOCKED: sheet.ground_format(WALL_GREY)}
    for r, marks in enumerate(report.scene.grid):
        for c, mark in enumerate(marks):
            if mark in formats:
                sheet.cells.write_string(r, c, mark, formats[mark])
    slots, free = cells(view.slots), sheet.box_format("free")
    for r, c in slots:
        sheet.cells.write_string(r, c, "" if label_rows else USABLE, free)
    taken = cells(report.scene.boxes(report.layout)[0])
    for name, cell, role in zip(report.names, taken, report.roles(report.layout), strict=True):
        sheet.cells.write_string(*cell, name, sheet.box_format(role))
    rows, columns = np.floor(view.bounds[1][::-1] + 1).astype(int).tolist()
    sheet.set_pixels(rows * (1 + label_rows), columns, 92, 58 * view.scale[1] / view.scale[0])
    style = sheet.box_format("free", border=0, font_color=FAINT_INK, valign="bottom")
    for (r, c), label in zip(slots, view.slot_labels, strict=False):
        sheet.cells.write_string(r - 1, c, AT_LOCATION + label, style)
    for row in range(rows * label_rows):
        sheet.cells.set_row_pixels(2 * row, 22)


def _draw_to_scale(sheet: _Sheet, report: ReportData, view: View) -> None:
    """Edges are rounded to the nearest cell. The first row states the scale."""
    (low, high), (centres, sides) = view.bounds, report.scene.boxes(report.layout)
    extent, shortest = high - low, sides[sides.all(axis=1)].min(axis=1)
    wanted = np.quantile(shortest, 0.2) / _SMALL_CELLS if len(shortest) else extent.max() / 40
    step = round_length(max(wanted, 2.5 * extent.max() / _MAX_CELLS))
    steps = step * view.scale[0] / view.scale
    columns, rows = np.maximum(np.rint(extent / steps), 1).astype(int).tolist()
    is_taken = np.zeros((rows + 1, columns), np.bool_)

    def span(corner: Points, size: Points) -> tuple[int, int, int, int]:
        """The first row and column of a rectangle, and the last."""
        corner, limit = corner - low, [columns - 1, rows - 1]
        first = np.rint(corner / steps + 1e-6).clip(0, limit)
        last = (np.rint((corner + size) / steps + 1e-6) - 1).clip(first, limit)
        return int(first[1]) + 1, int(first[0]), int(last[1]) + 1, int(last[0])

    def paint(top: int, left: int, bottom: int, right: int, style: Any) -> None:
        for r, c in np.argwhere(~is_taken[top : bottom + 1, left : right + 1]).tolist():
            sheet.cells.write_blank(top + r, left + c, None, style)

    if view.has_walls:
        paint(1, 0, rows, columns - 1, sheet.ground_format("#f6f7f8"))
    for area in view.areas:
        for rectangle in area.rectangles:
            paint(*span(rectangle[:2], rectangle[2:]), sheet.ground_format(area.colour))
    roles = report.roles(report.layout)
    # Only the first of merged cells can have a comment. This array leads from any cell to that.
    firsts = np.moveaxis(np.indices(is_taken.shape), 0, 2)
    comments: dict[tuple[int, ...], list[str]] = {}
    for k in np.argsort(-sides.prod(axis=1), kind="stable").tolist():
        name = report.names[k]
        top, left, bottom, right = cells = span(centres[k] - sides[k] / 2, sides[k])
        is_tall = bottom - top > right - left < min(len(name) / 2, 4)
        style = sheet.box_format(roles[k], rotation=90 * is_tall)
        covered = is_taken[top : bottom + 1, left : right + 1]
        if covered.size == 1 or covered.any():
            # These cells cannot be merged, so the name becomes a comment on their corner.
            paint(*cells, style)
            comments.setdefault(tuple(firsts[top, left].tolist()), []).append(name)
        else:
            sheet.cells.merge_range(*cells, "", style)
            sheet.cells.write_string(top, left, name, style)
            firsts[top : bottom + 1, left : right + 1] = top, left
        covered[:] = True
    for cell, names in comments.items():
        sheet.cells.write_comment(*cell, "\n".join(names))
    sheet.set_pixels(rows + 1, columns, 14, 14)
    sheet.cells.set_row_pixels(0, 22)
    width = with_unit(number_text(step), view.unit)
    scale = f"A cell is {width} wide, and edges are rounded to it."
    sheet.cells.write_string(0, 0, " ".join([ONLY_A_PICTURE, scale, *view.caveats, *view.remarks]))
