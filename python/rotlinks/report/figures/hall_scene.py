"""A hall as a picture to scale."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.transforms import offset_copy
from rich.cells import cell_len

from ...basics.checks import Layout, Points
from ...basics.units import number_text
from ..framing import FILLS
from ..wording import printable
from .drawing import draw_label, draw_rectangles
from .scaled_scene import LETTER, ScaledScene

#: A blocked area is a pillar below the first size, and is drawn no smaller than the second.
_PILLAR_INCHES, _SPECK_INCHES = 0.15, 0.06


class HallScene(ScaledScene):
    @property
    def _hall(self) -> Points:
        return self.sketch.bounds[1]

    def draw(self, axes: Axes, layout: Layout) -> None:
        self._draw_hall(axes)
        self.draw_scale_bar(axes)
        (centres, sides), fills = self.plan.scene.boxes(layout), self.draw_boxes(axes, layout)
        for name, at, own, fill in zip(
            self.plan.problem.flows.names, centres, sides, fills, strict=True
        ):
            if own.all():
                self.draw_name(axes, printable(name), at, own, fill)
            else:
                self._draw_door(axes, printable(name), at, fill)
        self.draw_flows(axes, layout)

    def _draw_hall(self, axes: Axes) -> None:
        self.set_view(axes)
        axes.set(frame_on=False)
        walls = draw_rectangles(axes, self._hall[None] / 2, self._hall, ["none"], FILLS["wall"])
        walls.set(linewidth=2, zorder=2.4, clip_on=False, joinstyle="miter")
        self.draw_rulers(axes, axes.xaxis, axes.yaxis)
        inside = Rectangle((0, 0), *self._hall, transform=axes.transData)
        for ground, areas in self.sketch.grounds.items():
            centres, fill = areas[:, :2] + areas[:, 2:] / 2, FILLS[ground]
            draw_rectangles(axes, centres, areas[:, 2:], [fill], fill).set_clip_path(inside)
            # A pillar would be lost under an arrow.
            is_small = (self.unit * areas[:, 2:]).max(axis=1) < _PILLAR_INCHES
            pillars = centres[is_small], np.maximum(areas[is_small, 2:], _SPECK_INCHES / self.unit)
            draw_rectangles(axes, *pillars, [FILLS["wall"]], "none").set(zorder=3.5)

    def _draw_door(self, axes: Axes, name: str, at: Points, fill: str) -> None:
        """Its name stands outside the wall that it is in, or else above it."""
        marker: dict[str, Any] = {
            "color": "#2e7d43",
            "markersize": 7,
            "clip_on": False,
            "zorder": 5,
        }
        axes.plot(*at, "D", scalex=False, scaley=False, **marker)
        to_walls = self.unit[0] * np.array([at[0], self._hall[0] - at[0], self._hall[1] - at[1]])
        wall = int(to_walls.argmin()) if to_walls.min() < 0.1 else 3
        x, y = [(-0.16, 0), (0.16, 0), (0, -0.14), (0, 0.14)][wall]
        beside = offset_copy(axes.transData, axes.get_figure(), x, y)  # type: ignore[arg-type]
        text = name if len(name) <= 24 else name[:23] + "…"
        draw_label(axes, at, text, 9, fill, transform=beside, zorder=5, rotation=90 * (wall < 2))
        if wall == 0:
            self._clear_ruler(axes, at[1], LETTER * 9 * cell_len(text) / 72)

    def _clear_ruler(self, axes: Axes, y: float, inches: float) -> None:
        """A number that is partly covered would read as another."""
        for at, label in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
            own = LETTER * 8 * len(number_text(at)) / 72
            if abs(at - y) * self.unit[1] < (inches + own) / 2 + 0.03:
                label.set_visible(False)
