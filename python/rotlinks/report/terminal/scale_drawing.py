"""A layout drawn to scale in characters."""

from __future__ import annotations

from typing import Any

import numpy as np
from rich.text import Text

from ...basics.checks import Matrix
from ...model.scene import box_sizes
from ..data import ReportData
from ..wording import printable
from .canvas import Canvas

#: A character is about twice as high as it is wide.
_ASPECT = 2
#: The columns that a small facility gets if there are enough, and the most lines for a floor.
_SMALL_COLUMNS, _MAX_LINES = 13, 60
#: Boxes on guide lines are not to scale in depth. They take 3 lines of text in every 4.
_DEPTH, _PITCH = 3, 4


def scale_drawing(report: ReportData, width: int) -> Text:
    """A facility that has no room for its name shows its number in the table of places."""
    view, (centres, sides) = report.view, report.scene.boxes(report.layout)
    low, extent, guides = view.bounds[0], view.bounds[1] - view.bounds[0], view.guides
    sizes = sides[:, 0] if guides else box_sizes(sides, extent)
    wanted, most = _SMALL_COLUMNS / np.quantile(sizes, 0.2), (max(width, 12) - 2) / extent[0]
    if not guides:
        wanted, most = max(wanted, 60 / extent.max()), min(most, _ASPECT * _MAX_LINES / extent[1])
    scale = min(wanted, most)
    if guides and scale * np.median(sizes) < 2:
        return Text("The rows are too long to draw here; see --plot.")

    def edges(corners: Matrix, sides: Matrix) -> Any:
        """The left, top, right and bottom of rectangles, in columns and lines."""
        ends = (np.hstack([corners, corners + sides]) - np.tile(low, 2)).clip(0, np.tile(extent, 2))
        # The extra 0.0001 keeps two edges that meet from being rounded apart.
        return np.floor(ends * np.tile([scale, scale / _ASPECT], 2) + 0.5001).astype(int)

    boxes, (columns, lines) = edges(centres - sides / 2, sides), edges(low, extent)[2:].clip(1)
    if guides:
        boxes[:, 1::2] = _PITCH * np.searchsorted(guides, centres[:, 1:]) + [0, _DEPTH]
        lines = _PITCH * (len(guides) - 1) + _DEPTH
    canvas = Canvas(int(columns), int(lines))
    if view.has_walls:
        canvas.outline(0, 0, columns, lines)
    for area in view.areas:
        for rectangle in edges(area.rectangles[:, :2], area.rectangles[:, 2:]):
            canvas.shade("▒" if area.is_solid else "·", *rectangle)
    numbers = {name: str(number) for number, name in enumerate(report.places, 1)}
    captions = report.scene.captions(report.layout, is_brief=True)
    for name, caption, box, size in zip(report.names, captions, boxes.tolist(), sides, strict=True):
        if not size.all():
            canvas.write(f"◆{numbers[name]}", box[0], box[1])
            continue
        canvas.outline(*box)
        # If a name is itself a number, another number would read as another facility's name.
        number = name if name.isdecimal() else numbers[name]
        if not guides or box[2] - box[0] > len(number):
            canvas.label(printable(name), caption, number, *box)
    for k, y in enumerate(guides):
        if y not in centres[:, 1]:
            canvas.write(f"Row {k + 1} is empty.", 0, _PITCH * k + _DEPTH // 2)
    return canvas.with_scale_bar(scale, view.unit)
