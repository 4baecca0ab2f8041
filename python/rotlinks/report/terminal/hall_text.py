"""A hall to scale in characters."""

from __future__ import annotations

import numpy as np
from rich.text import Text

from ...basics.checks import Matrix
from ..data import ReportData
from ..wording import printable
from .canvas import Canvas

#: A character is about twice as high as it is wide.
_HEIGHT = 2
_SHADES = {"aisle": "·", "blocked": "▒"}
_MOST_ROWS = 60
#: The columns that a small facility gets, if there are enough.
_SMALL_COLUMNS = 13


def drawn_hall(plan: ReportData, width: int) -> Text:
    """A facility that has no room for its name shows its number in the list of them."""
    sketch, (centres, sides) = plan.scene.sketch(), plan.scene.boxes(plan.layout)
    extent, roots = sketch.bounds[1], np.sqrt(sides.prod(axis=1))
    small = np.quantile(roots[roots > 0], 0.2) if roots.any() else extent.max()
    scale = max(_SMALL_COLUMNS / small, 60 / extent.max())
    scale = min(scale, (max(width, 12) - 2) / extent[0], _HEIGHT * _MOST_ROWS / extent[1])
    steps = np.array([scale, scale / _HEIGHT])

    def corners(lows: Matrix, highs: Matrix) -> list[list[int]]:
        # The nudge keeps two edges that meet from being rounded apart.
        ends = (np.floor(x.clip(0, extent) * steps + 0.5001) for x in (lows, highs))
        found: list[list[int]] = np.hstack(list(ends)).astype(int).tolist()
        return found

    (hall,) = corners(np.zeros((1, 2)), extent[None])
    walls = max(hall[2], 1), max(hall[3], 1)
    canvas = Canvas(*walls)
    canvas.outline(0, 0, *walls)
    for ground, areas in sketch.grounds.items():
        for area in corners(areas[:, :2], areas[:, :2] + areas[:, 2:]):
            canvas.shade(_SHADES[ground], *area)
    boxes = corners(centres - sides / 2, centres + sides / 2)
    for box in (box for box, own in zip(boxes, sides, strict=True) if own.all()):
        canvas.outline(*box)
    names = map(printable, plan.problem.flows.names)
    for number, (name, box, own) in enumerate(zip(names, boxes, sides, strict=True), 1):
        if own.all():
            canvas.label(
                name,
                " × ".join(f"{x:.0f}" if x >= 100 else f"{x:.3g}" for x in own),
                str(number),
                *box,
            )
        else:
            canvas.write(f"◆{number}", box[0], box[1])
    return canvas.with_scale_bar(scale, sketch.unit or "")
