"""A floor of equal locations as a picture."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...basics.checks import Layout
from ...basics.names import column_letters
from ...model.floor_map import AISLE, BLOCKED
from ..data import ReportData
from ..framing import CELL_GAP, FILLS
from ..wording import printable
from .drawing import FAINT_INK, OUTLINE, Scene, draw_label, draw_rectangles, fitted


class CellScene(Scene):
    def __init__(self, plan: ReportData, layouts: Sequence[Layout]) -> None:
        super().__init__(plan, layouts)
        self._map = plan.scene.floor_map()
        self.footing = 0.3 * bool(self._map and self._map.distance == "walk")

    def draw(self, axes: Axes, layout: Layout) -> None:
        self._draw_floor(axes)
        self._draw_facilities(axes, layout)
        self.draw_flows(axes, layout)

    def _draw_floor(self, axes: Axes) -> None:
        (low, high), floor_map = self.sketch.bounds, self._map
        self.set_view(axes)
        axes.set(xticks=[], yticks=[])
        for spine in axes.spines.values():
            spine.set(visible=floor_map is not None, color=FILLS["wall"], linewidth=1.5)
        if floor_map is not None:
            for mark, fill in ((AISLE, FILLS["aisle"]), (BLOCKED, FILLS["wall"])):
                cells = np.array(floor_map.cells(mark), dtype=np.float64).reshape(-1, 2)
                draw_rectangles(axes, cells[:, ::-1], 1, [fill], fill)
            step = math.ceil(0.3 / self.unit.min())
            columns, rows = (range(math.ceil(low[k]), math.ceil(high[k]), step) for k in (0, 1))
            axes.set_xticks(columns, [column_letters(column) for column in columns])
            axes.set_yticks(rows, [str(row + 1) for row in rows])
            axes.tick_params(
                length=0, labelsize=9, labeltop=True, labelbottom=False, colors=FAINT_INK
            )
        draw_rectangles(axes, self.sketch.slots, 1 - CELL_GAP, [FILLS["free"]], "#c9ced4")

    def _draw_facilities(self, axes: Axes, layout: Layout) -> None:
        centres, sides = self.plan.scene.boxes(layout)
        fills = self.fills(layout)
        draw_rectangles(axes, centres, sides - CELL_GAP, fills, OUTLINE).set(zorder=2)
        if self.unit.min() < 0.3:
            return
        names = self.plan.problem.flows.names
        for name, fill, centre, own in zip(names, fills, centres, sides, strict=True):
            draw_label(axes, centre, *fitted(printable(name), self.unit * own * 0.8), fill)
        for (x, y), name in zip(self.sketch.slots, self.sketch.tags, strict=False):
            shown = printable(name if len(name) <= 14 else name[:13] + "…")
            tag = axes.text(x - 0.41, y - 0.41, shown, va="top", fontsize=6.5, color=FAINT_INK)
            tag.set(zorder=4, parse_math=False, usetex=False)
