"""Rows as a picture to scale."""

from __future__ import annotations

from matplotlib.axes import Axes

from ...basics.checks import Layout
from ..wording import printable
from .drawing import OUTLINE
from .scaled_scene import ScaledScene

#: A facility that is drawn shorter has no name.
_NAMED_INCHES = 0.07


class RowScene(ScaledScene):
    def draw(self, axes: Axes, layout: Layout) -> None:
        self.set_view(axes)
        axes.set(frame_on=False)
        lanes = self.sketch.lanes * (len(self.sketch.lanes) > 1)
        axes.set_yticks(lanes, [f"Row {k + 1}" for k in range(len(lanes))])
        self.draw_rulers(axes, axes.xaxis)
        (left, _), (right, _) = self.sketch.bounds
        axes.hlines(lanes, left, right, OUTLINE, ":", linewidth=0.6, zorder=1)
        self.draw_scale_bar(axes)
        (centres, sides), fills = self.plan.scene.boxes(layout), self.draw_boxes(axes, layout)
        for name, at, own, fill in zip(
            self.plan.problem.flows.names, centres, sides, fills, strict=True
        ):
            if own[0] * self.unit[0] >= _NAMED_INCHES:
                self.draw_name(axes, printable(name), at, own, fill)
        self.draw_flows(axes, layout)
