"""Rows as a picture to scale. Flows arch over and under a row, and run straight to the next."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..basics.checks import Layout, Points
from ..basics.units import length_text, with_unit
from .drawing import LARGEST_PANEL_INCHES, OUTLINE
from .plan import Plan, printable
from .scaled_scene import ScaledScene

#: The length that a short facility gets if the picture can be that large, and the least panel.
_SMALL_INCHES, _LEAST_PANEL_INCHES = 0.6, 7.0
#: The depth of facilities whose own is not known, and the height of the highest arch.
_DEPTH_INCHES, _ARCH_INCHES = 0.85, 1.0
#: A facility that is drawn shorter has no name.
_NAMED_INCHES = 0.07
#: More flows than so many are drawn thinner.
_BOLD_FLOWS = 30


class RowScene(ScaledScene):
    flow_layer = 1.5

    def __init__(self, plan: Plan, layouts: Sequence[Layout]) -> None:
        super().__init__(plan, layouts)
        sides, (length, depth) = plan.workings.boxes(plan.layout)[1], self.extent
        wanted = _SMALL_INCHES * length / np.quantile(sides[:, 0], 0.2)
        most = min(LARGEST_PANEL_INCHES, 9 + 0.2 * len(sides) / len(self.sketch.lanes))
        along = np.clip(wanted, _LEAST_PANEL_INCHES, most) / length
        tallest = min(LARGEST_PANEL_INCHES, 5 + 1.5 * len(self.sketch.lanes)) / depth
        if self.sketch.to_scale:
            self.unit = np.full(2, min(along, tallest))
        else:
            self.unit = np.array([along, min(_DEPTH_INCHES / sides[0, 1], tallest)])
        self._arch = _ARCH_INCHES / self.unit[1]
        self._is_one_sided = len(self.sketch.lanes) == 1 and plan.has_links
        self.extent = self.extent + np.array([0, (2 - self._is_one_sided) * self._arch])

    def draw(self, axes: Axes, layout: Layout) -> None:
        lanes, bottom = self.sketch.lanes, self.extent[1] - self._arch
        axes.set(xlim=(0, self.extent[0]), ylim=(bottom, -self._arch), frame_on=False)
        shown = lanes * (len(lanes) > 1)
        axes.set_yticks(shown, [f"Row {k + 1}" for k in range(len(shown))])
        self.draw_rulers(axes, axes.xaxis)
        axes.hlines(shown, 0, self.extent[0], OUTLINE, ":", linewidth=0.6, zorder=1)
        self.draw_scale_bar(axes, bottom)
        (centres, sides), fills = self.plan.workings.boxes(layout), self.draw_boxes(axes, layout)
        for name, at, own, fill in zip(
            self.plan.problem.flows.names, centres, sides, fills, strict=True
        ):
            if own[0] * self.unit[0] >= _NAMED_INCHES:
                self.draw_name(axes, printable(name), at, own, fill)
        scale = float(np.clip(np.median(sides[:, 0]) * self.unit[0] / 0.8, 0.45, 0.8))
        scale *= min(1, _BOLD_FLOWS / max(len(self.flows), 1)) ** 0.5
        used = np.unique(centres[:, 1]).tolist()
        for source, target, flow in reversed(self.flows):
            pair = [source, target]
            self.draw_flow(axes, flow, scale, *self._course(centres[pair], sides[pair], used))

    def _course(self, centres: Points, sides: Points, lanes: list[float]) -> tuple[Points, float]:
        """A flow's two ends on the facilities' edges, and its bend. `lanes` are those in use."""
        along, across = centres[1] - centres[0]
        # The ends lean towards each other, so that what comes and what goes are apart.
        lean = np.clip(along, -0.3 * sides[:, 0], 0.3 * sides[:, 0]) * [0.5, -0.5]
        if across:
            edges = np.sign(across) * np.array([0.5, -0.5]) * sides[:, 1]
            return centres + np.c_[lean, edges], 0.1 * min(
                1, abs(across) * self.unit[1] / (abs(along) * self.unit[0] + 1e-9)
            )
        lane = lanes.index(centres[0, 1])
        is_above = lane + 1 < len(lanes) or (len(lanes) == 1 and (along > 0 or self._is_one_sided))
        is_inner, way = 0 < lane < len(lanes) - 1, abs(along + lean[1] - lean[0])
        room = 0.35 * (lanes[1] - lanes[0]) if is_inner else 0.92 * self._arch
        inches = min(
            room * self.unit[1] * math.sqrt(way / self.extent[0]) + 0.04,
            0.6 * way * self.unit[0] + 0.04,
        )
        side = -1 if is_above else 1
        bend = 2 * inches / max(way * self.unit[0], 1e-6) * side * np.sign(along)
        return centres + np.c_[lean, side * sides[:, 1] / 2], bend

    def grounds(self) -> set[str]:
        return set()

    def remarks(self) -> list[str]:
        lanes, gap, unit = self.sketch.lanes, self.sketch.lane_gap, self.sketch.unit or ""
        notes = ["Lengths are to scale, depths are not."] * (not self.sketch.to_scale)
        if len(lanes) > 1 and not gap:
            notes.append("Only the way along the rows counts.")
        elif len(lanes) > 1:
            is_true = self.sketch.to_scale and math.isclose(lanes[1] - lanes[0], gap)
            told = with_unit(length_text(gap), unit)
            notes.append(f"The rows {'are' if is_true else 'count as'} {told} apart.")
        elif self.flows and not self._is_one_sided:
            notes.append("Flows to the right are above, flows to the left below.")
        return notes + super().remarks()
