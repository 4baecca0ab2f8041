"""What the pictures to scale share: the ruler, the scale bar, and facilities with their names."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy
from rich.cells import cell_len

from ...basics.checks import Layout, Points
from ...basics.units import number_text, round_length, with_unit
from ..lines import ALARM
from ..wording import side_text
from .drawing import FAINT_INK, INK, Scene, draw_label, draw_rectangles, fitted

#: Of a letter and of a line, as shares of the type's size.
LETTER, _LINE = 0.62, 1.25
#: From the best label down: whether it has the measure, whether it is turned, and its type's size.
_STYLES = [
    *((True, False, size) for size in (9, 8, 7)),
    *((True, is_turned, size) for is_turned, size in ((True, 8), (True, 7), (False, 6), (True, 6))),
    *((False, is_turned, size) for size in (8, 7, 6, 5) for is_turned in (False, True)),
]


class ScaledScene(Scene):
    footing = 0.35

    def draw_rulers(self, axes: Axes, *rulers: Axis) -> None:
        """That of x, and perhaps that of y."""
        for axis, inches in zip(rulers, self.unit * self.extent, strict=False):
            axis.set_major_locator(MaxNLocator(max(1, int(inches / 0.7)), steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda at, _: number_text(at)))
        axes.tick_params(top=True, bottom=False, labeltop=True, labelbottom=False, pad=2)
        axes.tick_params(length=3, labelsize=8, colors=FAINT_INK)
        axes.tick_params("y", labelrotation=90)
        for label in axes.get_yticklabels():
            label.set(va="center")

    def draw_scale_bar(self, axes: Axes) -> None:
        length, bottom = round_length(1.8 / self.unit[0]), self.frame.low[1] + self.extent[1]
        below = offset_copy(axes.transData, axes.get_figure(), y=-0.32)  # type: ignore[arg-type]
        style: dict[str, Any] = {"transform": below, "clip_on": False, "color": INK}
        ticks: dict[str, Any] = {"marker": "|", "markersize": 7, "scalex": False, "scaley": False}
        marks = self.sketch.bounds[0][0] + np.array([0, length / 2, length])
        axes.plot(marks, [bottom] * 3, **ticks, **style)
        text = with_unit(f"  {number_text(length)}", self.sketch.unit or "")
        axes.text(marks[-1], bottom, text, va="center", fontsize=9, **style)

    def draw_boxes(self, axes: Axes, layout: Layout) -> list[str]:
        """Returns their fills."""
        centres, sides = self.plan.scene.boxes(layout)
        fills = self.fills(layout)
        drawn = draw_rectangles(axes, centres, sides, fills, "#4a5563")
        # Outlines must not be all that shows of narrow facilities.
        drawn.set(linewidth=min(0.9, 12 * self.unit[0] * sides.max()), zorder=2, clip_on=False)
        if faulty := sorted(self.plan.scene.at_fault(layout)):
            marks = draw_rectangles(axes, centres[faulty], sides[faulty], [ALARM + "22"], ALARM)
            marks.set(linewidth=1.5, zorder=2.5, clip_on=False)
        return fills

    def draw_name(self, axes: Axes, name: str, centre: Points, sides: Points, fill: str) -> None:
        room, known = 72 * self.unit * sides - 5, sides[: 1 + self.sketch.to_scale]
        measure = with_unit(" × ".join(map(side_text, known)), self.sketch.unit or "")
        # A lone number under a name says nothing.
        measure *= self.sketch.to_scale or bool(self.sketch.unit)
        for has_measure, is_turned, size in _STYLES:
            across, along = (room[::-1] if is_turned else room) / size
            if lines := _lines(name, measure * has_measure, across / LETTER, along / _LINE):
                break
        else:
            # A small facility's name may stand out over its edges.
            is_turned = room[1] > 1.5 * room[0]
            text, _ = fitted(name, np.maximum(np.sort(room)[::-1] / 72, [0.6, 0.1]))
            lines = text.split("\n")
        draw_label(axes, centre, "\n".join(lines), size, fill, rotation=90 * is_turned)


def _lines(name: str, measure: str, letters: float, rows: float) -> list[str]:
    """The name in whole words, and the measure under it; nothing if they do not fit."""
    lines = textwrap.wrap(name, max(1, int(letters)), break_long_words=False) + [measure] * bool(
        measure
    )
    return lines if len(lines) <= rows and all(cell_len(x) <= letters for x in lines) else []
