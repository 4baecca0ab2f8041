"""A hall as a picture to scale."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy
from rich.cells import cell_len

from ..basics.checks import Layout, Points
from ..basics.units import length_text, round_length, with_unit
from .drawing import (
    ALARM,
    FAINT_INK,
    FILLS,
    INK,
    LARGEST_PANEL_INCHES,
    Scene,
    draw_label,
    draw_rectangles,
    fitted,
)
from .plan import Plan, printable

#: The side that a small facility gets if the picture can be that large, and the least panel.
_SMALL_INCHES, _LEAST_PANEL_INCHES = 0.7, 7.0
#: A blocked area is a pillar below the first size, and is drawn no smaller than the second.
_PILLAR_INCHES, _SPECK_INCHES = 0.15, 0.06
#: Of a letter and of a line, as shares of the type's size.
_LETTER, _LINE = 0.62, 1.25
#: From the best label down: whether it has the measure, whether it is turned, and its type's size.
_STYLES = [
    *((True, False, size) for size in (9, 8, 7)),
    *((True, is_turned, size) for is_turned, size in ((True, 8), (True, 7), (False, 6), (True, 6))),
    *((False, is_turned, size) for size in (8, 7, 6, 5) for is_turned in (False, True)),
]


class HallScene(Scene):
    footing = 0.35

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self._hall = self.extent
        given = np.vstack([x for x in (plan.layout, plan.problem.current) if x is not None])
        self._has_faults = any(
            x is not None and plan.workings.at_fault(x) for x in (plan.layout, plan.problem.current)
        )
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
        self._draw_scale_bar(axes)
        centres, sides = self.plan.workings.boxes(layout)
        fills = [FILLS[self.role(facility)] for facility in range(len(centres))]
        drawn = draw_rectangles(axes, centres, sides, fills, "#4a5563")
        drawn.set(linewidth=0.9, zorder=2, clip_on=False)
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
        if faulty := sorted(self.plan.workings.at_fault(layout)):
            marks = draw_rectangles(axes, centres[faulty], sides[faulty], [ALARM + "22"], ALARM)
            marks.set(linewidth=1.5, zorder=2.5, clip_on=False)

    def _draw_hall(self, axes: Axes) -> None:
        low, high = self._low, self._low + self.extent
        axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]), frame_on=False)
        walls = draw_rectangles(axes, self._hall[None] / 2, self._hall, ["none"], FILLS["wall"])
        walls.set(linewidth=2, zorder=2.4, clip_on=False, joinstyle="miter")
        for axis, inches in zip((axes.xaxis, axes.yaxis), self.unit * self.extent, strict=True):
            axis.set_major_locator(MaxNLocator(max(1, int(inches / 0.7)), steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda at, _: length_text(at)))
        axes.tick_params(top=True, bottom=False, labeltop=True, labelbottom=False, pad=2)
        axes.tick_params(length=3, labelsize=8, colors=FAINT_INK)
        axes.tick_params("y", labelrotation=90)
        for label in axes.get_yticklabels():
            label.set(va="center")
        inside = Rectangle((0, 0), *self._hall, transform=axes.transData)
        for ground, areas in self.sketch.grounds.items():
            centres, fill = areas[:, :2] + areas[:, 2:] / 2, FILLS[ground]
            draw_rectangles(axes, centres, areas[:, 2:], [fill], fill).set_clip_path(inside)
            # A pillar would be lost under an arrow.
            is_small = (self.unit * areas[:, 2:]).max(axis=1) < _PILLAR_INCHES
            pillars = centres[is_small], np.maximum(areas[is_small, 2:], _SPECK_INCHES / self.unit)
            draw_rectangles(axes, *pillars, [FILLS["wall"]], "none").set(zorder=3.5)

    def _draw_scale_bar(self, axes: Axes) -> None:
        length, bottom = round_length(1.8 / self.unit[0]), self._low[1] + self.extent[1]
        below = offset_copy(axes.transData, axes.get_figure(), y=-0.32)  # type: ignore[arg-type]
        style: dict[str, Any] = {"transform": below, "clip_on": False, "color": INK}
        axes.plot(
            [0, length / 2, length],
            [bottom] * 3,
            marker="|",
            markersize=7,
            scalex=False,
            scaley=False,
            **style,
        )
        text = with_unit(f"  {length_text(length)}", self.sketch.unit or "")
        axes.text(length, bottom, text, va="center", fontsize=9, **style)

    def _draw_name(self, axes: Axes, name: str, centre: Points, sides: Points, fill: str) -> Points:
        """Returns the label's width and height in points."""
        if not sides.all():
            self._draw_door(axes, name, centre, fill)
            return np.full(2, 10.0)
        room = 72 * self.unit * sides - 5
        measure = with_unit(" × ".join(map(_side_text, sides)), self.sketch.unit or "")
        for has_measure, is_turned, size in _STYLES:
            across, along = (room[::-1] if is_turned else room) / size
            if lines := _lines(name, measure * has_measure, across / _LETTER, along / _LINE):
                break
        else:
            # A small facility's name may stand out over its edges.
            is_turned = room[1] > 1.5 * room[0]
            text, _ = fitted(name, np.maximum(np.sort(room)[::-1] / 72, [0.6, 0.1]))
            lines = text.split("\n")
        draw_label(axes, centre, "\n".join(lines), size, fill, rotation=90 * is_turned)
        extent: Points = (
            size * np.array([_LETTER * max(map(cell_len, lines)), _LINE * len(lines)]) + 4
        )
        return extent[::-1] if is_turned else extent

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
            self._clear_ruler(axes, at[1], _LETTER * 9 * cell_len(text) / 72)

    def _clear_ruler(self, axes: Axes, y: float, inches: float) -> None:
        """A number that is partly covered would read as another."""
        for at, label in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
            own = _LETTER * 8 * len(length_text(at)) / 72
            if abs(at - y) * self.unit[1] < (inches + own) / 2 + 0.03:
                label.set_visible(False)

    def grounds(self) -> set[str]:
        return {ground for ground, areas in self.sketch.grounds.items() if len(areas)}

    def remarks(self) -> list[str]:
        width, depth = map(length_text, self._hall)
        hall = f"The hall is {with_unit(f'{width} × {depth}', self.sketch.unit or '')}."
        return [hall, *["Red frames break a rule."] * self._has_faults]


def _side_text(side: float) -> str:
    return f"{side:.0f}" if side >= 100 else f"{side:.3g}" if side >= 10 else f"{side:.2g}"


def _lines(name: str, measure: str, letters: float, rows: float) -> list[str]:
    """The name in whole words, and the measure under it; nothing if they do not fit."""
    lines = textwrap.wrap(name, max(1, int(letters)), break_long_words=False) + [measure] * bool(
        measure
    )
    return lines if len(lines) <= rows and all(cell_len(x) <= letters for x in lines) else []
