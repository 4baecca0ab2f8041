"""Paints one layout on Matplotlib axes: the floor, the rulers, the facilities and the flows."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Transform, offset_copy
from rich.cells import cell_len

from ...basics.checks import Layout, Points
from ...basics.units import number_text, round_length, with_unit
from ...model.scene import WALL_GREY, View
from ..colours import ALARM, BUSIEST, DOOR, FAINT_INK, FILLS, FLOW, INK, OUTLINE, TRAFFIC
from ..data import ReportData
from ..lines import Lines
from ..wording import printable, ruler_labels, shortened
from .labels import LETTER, Label, captioned_label, plain_label

#: The room under a panel that the scale bar takes, in inches.
SCALE_BAR_INCHES = 0.35
#: An obstacle below the first size is a pillar, and is drawn no smaller than the second size.
_PILLAR_INCHES, _LEAST_INCHES = 0.15, 0.06


@dataclass(frozen=True)
class Painter:
    """By Matplotlib's `zorder`, the floor is at 1, boxes are at 2 and names are at 4."""

    report: ReportData
    view: View
    axes: Axes

    def paint(self, layout: Layout, lines: Lines) -> None:
        (left, top), (right, bottom) = self.view.low, self.view.low + self.view.extent
        self.axes.set(xlim=(left, right), ylim=(bottom, top), frame_on=False)
        self._floor()
        self._rulers()
        if self.view.has_scale_bar:
            self._scale_bar()
        self._facilities(layout)
        self._flows(lines)

    def _rectangles(
        self, centres: Points, sides: Points | float, fills: Any, edge: str, **style: Any
    ) -> None:
        if not len(centres):
            return
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
        outlines = centres[:, None] + np.broadcast_to(sides, centres.shape)[:, None] * corners
        drawn = PolyCollection(list(outlines), facecolors=fills, edgecolors=edge, linewidths=0.7)
        self.axes.add_collection(drawn).set(**style)

    def _text(self, at: Any, text: str, size: float, **style: Any) -> None:
        style = {"color": INK, "ha": "center", "va": "center", "zorder": 4, **style}
        self.axes.text(at[0], at[1], text, fontsize=size, parse_math=False, usetex=False, **style)

    def _label(self, at: Points, label: Label, fill: str, **style: Any) -> None:
        style["bbox"] = {"facecolor": fill, "edgecolor": "none", "alpha": 0.9, "pad": 0.8}
        self._text(at, label.text, label.font_size, rotation=90 * label.is_turned, **style)

    def _shifted(self, right: float, up: float) -> Transform:
        """The transform of drawing units, shifted by so many inches."""
        return offset_copy(self.axes.transData, self.axes.get_figure(), right, up)  # type: ignore[arg-type]

    def _floor(self) -> None:
        view, (low, high) = self.view, self.view.bounds
        floor = Rectangle(tuple(low), *(high - low), transform=self.axes.transData)
        if view.has_walls:
            style = {"zorder": 2.4, "clip_on": False, "joinstyle": "miter"}
            style["linewidth"] = 1.5 if self.report.scene.grid else 2
            self._rectangles((low + high)[None] / 2, high - low, "none", WALL_GREY, **style)
        for _, colour, rectangles, is_solid in view.areas:
            centres, sides = rectangles[:, :2] + rectangles[:, 2:] / 2, rectangles[:, 2:]
            self._rectangles(centres, sides, colour, colour, clip_path=floor)
            # Pillars are drawn again on top, or they would be lost under the flow lines.
            is_pillar = is_solid & ((view.scale * sides).max(axis=1) < _PILLAR_INCHES)
            sides = np.maximum(sides[is_pillar], _LEAST_INCHES / view.scale)
            self._rectangles(centres[is_pillar], sides, WALL_GREY, "none", zorder=3.5)
        self._rectangles(view.slots, 1 - view.gap, FILLS["free"], "#c9ced4")
        if view.scale[0] >= view.least_named:
            for corner, name in zip(view.slots - 0.41, view.slot_labels, strict=False):
                self._text(corner, shortened(name, 14), 6.5, ha="left", va="top", color=FAINT_INK)
        if len(view.guides) > 1:
            self.axes.hlines(view.guides, low[0], high[0], OUTLINE, ":", linewidth=0.6, zorder=1)

    def _rulers(self) -> None:
        view, axes = self.view, self.axes
        for k, axis in enumerate((axes.xaxis, axes.yaxis)):
            if (ruler := view.rulers[k]) is None:
                count = max(1, int(view.scale[k] * view.extent[k] / 0.7))
                axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))
                axis.set_major_formatter(lambda at, _: number_text(at))
            else:
                labels = ruler_labels(ruler, 0.3 / view.scale[k])
                axis.set_ticks(list(labels), list(labels.values()))
        axes.tick_params(bottom=False, labeltop=True, labelbottom=False, colors=FAINT_INK)
        if view.has_scale_bar:
            axes.tick_params(top=True, length=3, labelsize=8, pad=2)
            for label in axes.get_yticklabels():
                label.set(rotation=90, va="center")
        else:
            axes.tick_params(length=0, labelsize=9)

    def _scale_bar(self) -> None:
        view, below = self.view, self._shifted(0, -0.32)
        length, y = round_length(1.8 / view.scale[0]), view.low[1] + view.extent[1]
        xs = view.bounds[0][0] + np.array([0, length / 2, length])
        self.axes.plot(xs, [y] * 3, "|-", markersize=7, color=INK, transform=below, clip_on=False)
        text = with_unit(f"  {number_text(length)}", view.unit)
        self._text((xs[-1], y), text, 9, ha="left", transform=below)

    def _facilities(self, layout: Layout) -> None:
        view, scene = self.view, self.report.scene
        centres, sides = scene.boxes(layout)
        fills = [FILLS[role] for role in self.report.roles(layout)]
        # Boxes that touch need a darker outline, which must not be all that shows of narrow ones.
        edge, width = "#4a5563", min(0.9, 12 * view.scale[0] * sides.max())
        if view.gap:
            edge, width = OUTLINE, 0.7
        style = {"linewidth": width, "zorder": 2, "clip_on": False}
        self._rectangles(centres, sides - view.gap, fills, edge, **style)
        faulty, style = sorted(scene.faulty(layout)), style | {"linewidth": 1.5, "zorder": 2.5}
        self._rectangles(centres[faulty], sides[faulty] - view.gap, ALARM + "22", ALARM, **style)
        names, captions = map(printable, self.report.names), scene.captions(layout)
        for name, caption, centre, inches, fill in zip(
            names, captions, centres, view.scale * sides, fills, strict=True
        ):
            if not inches.all():
                self._door(shortened(name, 24), centre, fill)
            elif inches[0] < view.least_named:
                continue
            elif scene.has_slots:
                self._label(centre, plain_label(name, 0.8 * inches), fill)
            else:
                self._label(centre, captioned_label(name, caption, inches), fill)

    def _door(self, name: str, at: Points, fill: str) -> None:
        """The name stands outside the left, right or bottom wall if the door is in it, or above."""
        axes, scale, (low, high) = self.axes, self.view.scale, self.view.bounds
        axes.plot(*at, "D", color=DOOR, markersize=7, clip_on=False, zorder=5)
        to_walls = scale[0] * np.array([at[0] - low[0], *(high - at)])
        wall = int(to_walls.argmin()) if to_walls.min() < 0.1 else 3
        beside = self._shifted(*[(-0.16, 0), (0.16, 0), (0, -0.14), (0, 0.14)][wall])
        self._label(at, Label(name, 9, is_turned=wall < 2), fill, transform=beside, zorder=5)
        if wall == 0:
            # A ruler's number that the name partly covers would read as another number.
            for y, label in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
                inches = LETTER * (9 * cell_len(name) + 8 * len(number_text(y))) / 72
                if abs(y - at[1]) * scale[1] < inches / 2 + 0.03:
                    label.set_visible(False)

    def _flows(self, lines: Lines) -> None:
        view, layer = self.view, 1.5 if self.view.lines_behind else 3
        if lines.traffic:
            drawn = LineCollection([x.ends for x in lines.traffic], zorder=layer)
            drawn.set(linewidth=[72 * x.width for x in lines.traffic], capstyle="projecting")
            drawn.set(color=[BUSIEST if x.is_busiest else TRAFFIC for x in lines.traffic])
            self.axes.add_collection(drawn, autolim=False)
            text = textwrap.fill(lines.busiest, max(50, int(15 * view.scale[0] * view.extent[0])))
            below = self._shifted(0, -0.06 - SCALE_BAR_INCHES * view.has_scale_bar)
            middle = view.low + view.extent * [0.5, 1]
            self._text(middle, text, 9, va="top", color=BUSIEST, transform=below)
        for curve in lines.curves:
            width = 72 * curve.width
            head = f"-|>,head_length={2.5 + width},head_width={1.2 + width / 2}"
            path = Path(curve.points / view.scale, [Path.MOVETO, Path.CURVE3, Path.CURVE3])
            arrow = FancyArrowPatch(path=path, arrowstyle=head if curve.has_arrowhead else "-")
            colour, dashes = (ALARM, ":") if curve.keeps_apart else (FLOW, "-")
            arrow.set(color=colour, linestyle=dashes, linewidth=width, alpha=curve.opacity)
            arrow.set(joinstyle="miter", capstyle="butt", zorder=layer, clip_on=False)
            self.axes.add_artist(arrow)
