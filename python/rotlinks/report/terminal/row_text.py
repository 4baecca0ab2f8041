"""Rows to scale in characters."""

from __future__ import annotations

import numpy as np
from rich.text import Text

from ...basics.units import length_text, with_unit
from ..data import ReportData
from ..wording import printable
from .canvas import Canvas

#: The lines of a facility's box, and those from one row to the next.
_DEPTH, _PITCH = 3, 4
#: The columns that a short facility gets if there are enough, and the fewest for a drawing.
_SMALL_COLUMNS, _LEAST_COLUMNS = 13, 2


def drawn_rows(plan: ReportData, width: int) -> Text:
    """A facility that has no room for its name shows its number in the list of them."""
    sketch, (centres, sides) = plan.scene.sketch([plan.layout]), plan.scene.boxes(plan.layout)
    centres -= sketch.bounds[0]
    length, lengths = sketch.bounds[1][0] - sketch.bounds[0][0], sides[:, 0]
    scale = min(_SMALL_COLUMNS / np.quantile(lengths, 0.2), (max(width, 12) - 2) / length)
    if scale * np.median(lengths) < _LEAST_COLUMNS:
        return Text("The rows are too long to draw here; see --plot.")
    # The nudge keeps two edges that meet from being rounded apart.
    edges = np.floor((centres[:, :1] + np.outer(lengths, [-0.5, 0.5])) * scale + 0.5001).astype(int)
    tops = _PITCH * np.searchsorted(sketch.lanes, centres[:, 1])
    canvas = Canvas(int(edges.max()), _PITCH * (len(sketch.lanes) - 1) + _DEPTH)
    for name, own, (left, right), top in zip(
        plan.problem.flows.names, lengths, edges.tolist(), tops.tolist(), strict=True
    ):
        box = left, top, right, top + _DEPTH
        canvas.outline(*box)
        # A number in place of a name that is one itself would read as another's name.
        mark = name if name.isdecimal() else str(plan.numbers[name])
        if right - left > len(mark):
            measure = with_unit(length_text(own), plan.unit) * bool(plan.unit)
            canvas.label(printable(name), measure, mark, *box)
    for empty in set(range(0, _PITCH * len(sketch.lanes), _PITCH)) - set(tops.tolist()):
        canvas.write(f"Row {empty // _PITCH + 1} is empty.", 0, empty + _DEPTH // 2)
    return canvas.with_scale_bar(scale, sketch.unit or "")
