"""A hall as a picture to scale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.transforms import offset_copy
from rich.cells import cell_len

from ..basics.checks import Layout, Points
from ..basics.units import length_text, with_unit
from .drawing import (
    FILLS,
    LARGEST_PANEL_INCHES,
    draw_label,
    draw_rectangles,
)
from .plan import Plan, printable
from .scaled_scene import LETTER, ScaledScene

#: The side that a small facility gets if the picture can be that large, and the least panel.
_SMALL_INCHES, _LEAST_PANEL_INCHES = 0.7, 7.0
#: A blocked area is a pillar below the first size, and is drawn no smaller than the second.
_PILLAR_INCHES, _SPECK_INCHES = 0.15, 0.06


class HallScene(ScaledScene):
    def __init__(self, plan: Plan, layouts: Sequence[Layout]) -> None:
        super().__init__(plan, layouts)
        self._hall = self.extent
        given = np.vstack(self.layouts)
        # What sticks out of the hall is in view too, within reason.
        self._low = given[:, :2].min(axis=0).clip(-self._hall / 2, 0)
        high = (given[:, :2] + given[:, 2:]).max(axis=0).clip(self._hall, 2 * self._hall)
        self.extent = high - self._low
        roots = np.sqrt(plan.workings.boxes(plan.layout)[1].prod(axis=1))
        roots = roots[roots > 0] if roots.any() else self.extent / 10
        self._side = float(np.median(roots))
        wanted = _SMALL_INCHES * self.extent.max() / np.quantile(roots, 0.2)
        most = min(LARGEST_PANEL_INCHES, 10 + 1.4 * len(roots) ** 0.5)
        self.unit = np.full(2, np.clip(wanted, _LEAST_PANEL_INCHES, most) / self.extent.max())

    def draw(self, axes: Axes, layout: Layout) -> None:
        self._draw_hall(axes)
        self.draw_scale_bar(axes, self._low[1] + self.extent[1])
        (centres, sides), fills = self.plan.workings.boxes(layout), self.draw_boxes(axes, layout)
        entries = zip(self.plan.problem.flows.names, centres, sides, fills, strict=True)
        labels = [
            self._draw_name(axes, printable(x), at, own, fill) for x, at, own, fill in entries
        ]

        def gaps(source: int, target: int) -> Points:
            """To the edges of the labels, but never all of the way."""
            way = 72 * self.unit * np.abs(centres[target] - centres[source])
            shares = np.array([np.min(labels[x] / 2 / (way + 1e-9)) for x in (source, target)])
            lengths: Points = np.hypot(*way) * shares * min(1, 0.84 / shares.sum())
            return lengths

        self.draw_flows(axes, centres, gaps, self._side)

    def _draw_hall(self, axes: Axes) -> None:
        low, high = self._low, self._low + self.extent
        axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]), frame_on=False)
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

    def _draw_name(self, axes: Axes, name: str, centre: Points, sides: Points, fill: str) -> Points:
        if sides.all():
            return self.draw_name(axes, name, centre, sides, fill)
        self._draw_door(axes, name, centre, fill)
        return np.full(2, 10.0)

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
            own = LETTER * 8 * len(length_text(at)) / 72
            if abs(at - y) * self.unit[1] < (inches + own) / 2 + 0.03:
                label.set_visible(False)

    def grounds(self) -> set[str]:
        return {ground for ground, areas in self.sketch.grounds.items() if len(areas)}

    def remarks(self) -> list[str]:
        width, depth = map(length_text, self._hall)
        hall = f"The hall is {with_unit(f'{width} × {depth}', self.sketch.unit or '')}."
        return [hall, *super().remarks()]
