"""What the pictures of all kinds of floor share: colours, labels, arrows and the key."""

from __future__ import annotations

import math
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Patch

from ..basics.checks import Layout, Points
from .plan import Plan, heaviest

FILLS = {"stays": "#dce9f5", "moves": "#ffe0a8", "fixed": "#c9e5cf", "free": "#ffffff"}
FILLS |= {"aisle": "#ececec", "blocked": "#b9bec5", "wall": "#565d66"}
INK, FAINT_INK, OUTLINE = "#1c2430", "#555555", "#7d8794"
LARGEST_PANEL_INCHES = 30
_FLOW, ALARM = "#1f5fa8", "#c62828"
_MOST_ARROWS = 100


class Scene(ABC):
    """What the panels of one plan share."""

    #: The inches that a drawing unit takes each way.
    unit: Points
    #: Inches that the scene needs under each panel.
    footing = 0.0
    #: The flows' place among the layers. Facilities are at 2, and names at 4.
    flow_layer = 3.0

    def __init__(self, plan: Plan, layouts: Sequence[Layout]) -> None:
        """The plan's own layout and today's count beside these, so that all panels are alike."""
        self.layouts = [x for x in (plan.layout, plan.workings.current, *layouts) if x is not None]
        self.plan, self.sketch = plan, plan.workings.sketch(self.layouts)
        self.extent = self.sketch.bounds[1] - self.sketch.bounds[0]
        arrows = min(_MOST_ARROWS, 10 + 3 * len(plan.places) // 2)
        self.flows = heaviest(plan.traffic.ranked, arrows)

    @abstractmethod
    def draw(self, axes: Axes, layout: Layout) -> None: ...

    @abstractmethod
    def grounds(self) -> set[str]:
        """The fills that the floor itself has."""

    @abstractmethod
    def remarks(self) -> list[str]: ...

    def fills(self, layout: Layout) -> list[str]:
        return [FILLS[role] for role in self.plan.roles(layout)]

    def draw_flows(
        self, axes: Axes, centres: Points, gaps: Callable[[int, int], Points], side: float
    ) -> None:
        """`gaps` gives how many points short of its two facilities' centres an arrow ends.
        A facility is about `side` units wide.
        """
        scale = min(1.0, side * float(self.unit.min()) / 0.8)
        for source, target, flow in reversed(self.flows):
            ends = centres[[source, target]]
            # The bend parts the two directions, and lifts long flows off the labels in between.
            bend = 0.25 / max(1.0, math.dist(*ends) / side) ** 0.4
            self.draw_flow(axes, flow, scale, ends, bend, gaps(source, target))

    def draw_flow(
        self, axes: Axes, flow: float, scale: float, ends: Points, bend: float, gaps: Any = (0, 0)
    ) -> None:
        # Below linear, or one huge flow would make all the others look alike.
        weight = abs(flow / self.flows[0][2]) ** 0.7
        thickness = scale * (0.6 + 4.4 * weight)
        head = f"-|>,head_length={scale * 3 + thickness},head_width={scale * 1.5 + thickness / 2}"
        is_link = self.plan.has_links or flow < 0
        arrow = FancyArrowPatch(
            *map(tuple, ends),
            arrowstyle="-" if is_link else head,
            connectionstyle=f"arc3,rad={bend}",
            shrinkA=gaps[0],
            shrinkB=gaps[1],
        )
        arrow.set(color=_FLOW if flow > 0 else ALARM, linestyle="-" if flow > 0 else ":")
        arrow.set(linewidth=thickness, alpha=0.35 + 0.45 * weight, clip_on=False)
        arrow.set(joinstyle="miter", capstyle="butt", zorder=self.flow_layer)
        axes.add_artist(arrow)

    def draw_key(self, figure: Figure) -> None:
        plan = self.plan
        roles = self.grounds().union(*map(plan.roles, self.layouts))
        words = {"stays": "facility"} if plan.workings.current is None else {}
        patches = [
            Patch(facecolor=fill, edgecolor=OUTLINE, label=words.get(role, role))
            for role, fill in FILLS.items()
            if role in roles
        ]
        height = figure.get_figheight()
        key = {"ncols": 6, "frameon": False, "fontsize": 9, "columnspacing": 1, "handlelength": 1.2}
        figure.legend(handles=patches, loc="center", bbox_to_anchor=(0.5, 0.55 / height), **key)
        total = len(plan.traffic.ranked[0])
        which = "" if total == len(self.flows) else f"{len(self.flows)} heaviest of {total} "
        notes = [f"Lines show the {which}flows; thicker is heavier."] * bool(total)
        notes += ["Dotted red: keep apart."] * any(flow < 0 for *_, flow in self.flows)
        caption = textwrap.fill(" ".join(notes + self.remarks()), int(14 * figure.get_figwidth()))
        figure.text(
            0.5, 0.22 / height, caption, ha="center", va="center", fontsize=9, color=FAINT_INK
        )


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
