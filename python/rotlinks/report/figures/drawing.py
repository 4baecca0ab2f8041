"""What the pictures of all kinds of floor share: colours, labels, arrows and the key."""

from __future__ import annotations

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path
from matplotlib.transforms import offset_copy

from ...basics.checks import Layout, Points
from ..data import ReportData
from ..framing import FILLS, frame_of
from ..lines import ALARM, BUSIEST, FLOW, busiest_text, lines_of

INK, FAINT_INK, OUTLINE = "#1c2430", "#555555", "#7d8794"
_TRAFFIC = "#5b8fcb"


class Scene(ABC):
    """What the panels of one plan share."""

    #: Inches that the scene needs under each panel.
    footing = 0.0

    def __init__(self, plan: ReportData, layouts: Sequence[Layout]) -> None:
        self.plan, self.layouts, self.frame = plan, layouts, frame_of(plan, layouts)
        self.sketch, self.unit, self.extent = self.frame.sketch, self.frame.unit, self.frame.extent
        self._remarks: list[str] = []

    @abstractmethod
    def draw(self, axes: Axes, layout: Layout) -> None: ...

    def set_view(self, axes: Axes) -> None:
        low, high = self.frame.low, self.frame.low + self.extent
        axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]))

    def fills(self, layout: Layout) -> list[str]:
        return [FILLS[role] for role in self.plan.roles(layout)]

    def draw_flows(self, axes: Axes, layout: Layout) -> None:
        """Facilities are in layer 2, and names in layer 4."""
        lines = lines_of(self.plan, self.frame, layout)
        layer, self._remarks = 1.5 if lines.is_behind else 3, lines.remarks
        if len(lines.traffic):
            ends = lines.traffic[:, :4].reshape(-1, 2, 2) / self.unit
            colours = np.where(lines.is_busiest, BUSIEST, _TRAFFIC).tolist()
            drawn = LineCollection(list(ends), linewidths=72 * lines.traffic[:, 5], colors=colours)
            drawn.set(capstyle="projecting", zorder=layer)
            axes.add_collection(drawn, autolim=False)
            under = offset_copy(axes.transAxes, axes.get_figure(), y=-0.06)  # type: ignore[arg-type]
            text = textwrap.fill(
                busiest_text(self.plan, self.frame, lines),
                max(50, int(15 * self.unit[0] * self.extent[0])),
            )
            axes.text(
                0.5,
                0,
                text,
                transform=under,
                ha="center",
                va="top",
                fontsize=9,
                color=BUSIEST,
                parse_math=False,
            )
        for curve in lines.curves:
            width = 72 * curve.width
            head = f"-|>,head_length={2.5 + width},head_width={1.2 + width / 2}"
            path = Path(curve.points / self.unit, [Path.MOVETO, Path.CURVE3, Path.CURVE3])
            arrow = FancyArrowPatch(path=path, arrowstyle=head if curve.has_head else "-")
            arrow.set(
                color=FLOW if curve.flow > 0 else ALARM, linestyle="-" if curve.flow > 0 else ":"
            )
            arrow.set(linewidth=width, alpha=0.35 + 0.45 * curve.weight, clip_on=False)
            arrow.set(joinstyle="miter", capstyle="butt", zorder=layer)
            axes.add_artist(arrow)

    def draw_key(self, figure: Figure) -> None:
        plan = self.plan
        roles = self.frame.floor_fills(len(plan.places)).union(*map(plan.roles, self.layouts))
        words = {"stays": "facility"} if plan.data.current is None else {}
        patches = [
            Patch(facecolor=fill, edgecolor=OUTLINE, label=words.get(role, role))
            for role, fill in FILLS.items()
            if role in roles
        ]
        height = figure.get_figheight()
        key = {"ncols": 6, "frameon": False, "fontsize": 9, "columnspacing": 1, "handlelength": 1.2}
        figure.legend(handles=patches, loc="center", bbox_to_anchor=(0.5, 0.55 / height), **key)
        notes = [*self._remarks, *self.frame.remarks]
        notes += ["Red frames break a rule."] * any(map(plan.scene.at_fault, self.layouts))
        caption = textwrap.fill(" ".join(notes), int(14 * figure.get_figwidth()))
        style: dict[str, Any] = {"fontsize": 9, "color": FAINT_INK, "parse_math": False}
        figure.text(0.5, 0.22 / height, caption, ha="center", va="center", **style)


def draw_rectangles(
    axes: Axes, centres: Points, sides: Points | float, fills: list[str], edge: str
) -> PolyCollection:
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    halves = np.broadcast_to(sides, centres.shape)[:, None] * corners
    outlines = list(centres[:, None] + halves)
    drawn = PolyCollection(outlines, facecolors=fills, edgecolors=edge, linewidths=0.7)
    axes.add_collection(drawn)
    return drawn


def draw_label(axes: Axes, at: Points, text: str, size: float, fill: str, **style: Any) -> None:
    backing = {"facecolor": fill, "edgecolor": "none", "alpha": 0.9, "pad": 0.8}
    label = axes.text(at[0], at[1], text, ha="center", va="center", fontsize=size, bbox=backing)
    label.set(**{"color": INK, "zorder": 4, "parse_math": False, "usetex": False} | style)


def fitted(name: str, room: Points) -> tuple[str, float]:
    """The name wrapped in the largest type that fits. As a last resort its middle is left out."""
    for size in (10, 9, 8, 7, 6):
        letters = max(2, int(room[0] * 72 / (0.6 * size)))
        rows = max(1, int(room[1] * 72 / (1.25 * size)))
        lines = textwrap.wrap(name, letters, break_long_words=size <= 8) or [""]
        if len(lines) <= min(rows, 3 if size > 8 else 9) and max(map(len, lines)) <= letters:
            return "\n".join(lines), size
    if rows == 1:
        return name[: letters - 1] + "…", size
    return "\n".join([*lines[: rows - 1], "…" + name[1 - letters :]]), size
