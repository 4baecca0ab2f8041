"""The floor plan as a picture: walls, labelled facilities, and flows drawn by weight."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Patch

from ..basics.checks import Layout, Points
from ..basics.names import column_letters
from ..model.floor_map import AISLE, BLOCKED, FloorMap
from ..model.sketch import Sketch
from .figures import NotebookFigure
from .plan import Plan, heaviest, number_text, printable
from .style import plain_style

_FILLS = {"stays": "#dce9f5", "moves": "#ffe0a8", "fixed": "#c9e5cf", "free": "#ffffff"}
_FILLS |= {"aisle": "#ececec", "wall": "#565d66"}
_INK, _FLOW, _KEEP_APART = "#1c2430", "#1f5fa8", "#c62828"
_LARGEST_PANEL_INCHES = 30
_MARGIN, _HEADER, _FOOTER = 0.4, 0.65, 0.7
_MOST_ARROWS = 100
#: Between neighbours, in cells.
_GAP = 0.12


@dataclass(frozen=True)
class _Scene:
    """What the panels of one plan share."""

    plan: Plan
    sketch: Sketch
    floor_map: FloorMap | None
    #: A cell's width and height in inches.
    cell: Points
    flows: list[tuple[int, int, float]]

    @classmethod
    def of(cls, plan: Plan) -> _Scene:
        sketch, floor_map, aspect = plan.workings.sketch(), plan.workings.floor_map(), 1.0
        if floor_map is not None:
            aspect = float(np.clip(floor_map.cell_size[1] / floor_map.cell_size[0], 0.6, 1.6))
        longest = max(map(len, plan.problem.flows.names))
        width = float(np.clip(0.45 + 0.035 * longest, 0.6, 1.25)) / min(aspect, 1) ** 0.5
        cell, extent = np.array([width, width * aspect]), sketch.bounds[1] - sketch.bounds[0]
        cell *= np.clip(4.5 / (cell * extent).max(), 1, 1.5)
        cell *= min(1, _LARGEST_PANEL_INCHES / (cell * extent).max())
        arrows = min(_MOST_ARROWS, 10 + 3 * len(plan.places) // 2)
        flows = heaviest(plan.traffic.ranked, arrows)
        return cls(plan, sketch, floor_map, cell, flows)


def panels(plan: Plan) -> list[tuple[str, Layout]]:
    """The title and the layout of each panel."""
    if plan.problem.current is None or plan.cost_before is None:
        return [(f"Cost {number_text(plan.cost)}", plan.layout)]
    saving = dict(plan.figures())["Saving"]
    return [
        (f"Before: cost {number_text(plan.cost_before)}", plan.problem.current),
        (f"After: cost {number_text(plan.cost)}, saving {saving}", plan.layout),
    ]


@plain_style()
def draw(plan: Plan, shown: list[tuple[str, Layout]] | None = None) -> Figure:
    """Draws the given panels, by default the layout beside the current one."""
    scene, shown = _Scene.of(plan), shown or panels(plan)
    drawing = scene.cell * (scene.sketch.bounds[1] - scene.sketch.bounds[0])
    slot = np.array([max(drawing[0], 3.6) + 2 * _MARGIN, drawing[1] + _HEADER + 0.1])
    across = 1 if drawing[0] > 3 * drawing[1] else min(len(shown), 2 + (len(shown) > 4))
    down = math.ceil(len(shown) / across)
    size = np.array([max(slot[0] * across, 5.2), slot[1] * down + _FOOTER])
    figure = NotebookFigure(figsize=(size[0], size[1]), facecolor="white")
    for index, (title, layout) in enumerate(shown):
        left = size[0] / across * (index % across + 0.5) - drawing[0] / 2
        bottom = size[1] - slot[1] * (index // across) - _HEADER - drawing[1]
        width, height = drawing / size
        axes = figure.add_axes((left / size[0], bottom / size[1], width, height))
        axes.set_title(title, fontsize=12, fontweight="bold", color=_INK, pad=22, y=1)
        _draw_floor(axes, scene)
        _draw_facilities(axes, scene, layout)
        _draw_flows(axes, scene, layout)
    _draw_key(figure, scene)
    return figure


def _rectangles(
    axes: Axes, centres: Points, sides: Points | float, fills: list[str], edge: str
) -> None:
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    halves = np.broadcast_to(sides, centres.shape)[:, None] * corners
    outlines = list(centres[:, None] + halves)
    axes.add_collection(PolyCollection(outlines, facecolors=fills, edgecolors=edge, linewidths=0.7))


def _draw_floor(axes: Axes, scene: _Scene) -> None:
    (low, high), floor_map = scene.sketch.bounds, scene.floor_map
    axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]), xticks=[], yticks=[])
    for spine in axes.spines.values():
        spine.set(visible=floor_map is not None, color=_FILLS["wall"], linewidth=1.5)
    if floor_map is not None:
        for mark, fill in ((AISLE, _FILLS["aisle"]), (BLOCKED, _FILLS["wall"])):
            cells = np.array(floor_map.cells(mark), dtype=np.float64).reshape(-1, 2)
            _rectangles(axes, cells[:, ::-1], 1, [fill], fill)
        step = math.ceil(0.3 / scene.cell.min())
        columns, rows = (range(math.ceil(low[k]), math.ceil(high[k]), step) for k in (0, 1))
        axes.set_xticks(columns, [column_letters(column) for column in columns])
        axes.set_yticks(rows, [str(row + 1) for row in rows])
        axes.tick_params(length=0, labelsize=9, labeltop=True, labelbottom=False, colors="#555555")
    _rectangles(axes, scene.sketch.slots, 1 - _GAP, [_FILLS["free"]], "#c9ced4")


def _role(plan: Plan, facility: int) -> str:
    if facility in plan.movers:
        return "moves"
    return "fixed" if facility in plan.workings.pinned() else "stays"


def _draw_facilities(axes: Axes, scene: _Scene, layout: Layout) -> None:
    plan, sketch = scene.plan, scene.sketch
    centres, sides = plan.workings.boxes(layout)
    fills = [_FILLS[_role(plan, facility)] for facility in range(len(centres))]
    _rectangles(axes, centres, sides - _GAP, fills, "#7d8794")
    if scene.cell.min() < 0.3:
        return
    for name, fill, (x, y), own in zip(
        plan.problem.flows.names, fills, centres, sides, strict=True
    ):
        text, size = _fitted(printable(name), scene.cell * own * 0.8)
        backing = {"facecolor": fill, "edgecolor": "none", "alpha": 0.9, "pad": 0.8}
        label = axes.text(x, y, text, ha="center", va="center", fontsize=size, bbox=backing)
        label.set(color=_INK, zorder=4, parse_math=False, usetex=False)
    for (x, y), name in zip(sketch.slots, sketch.tags, strict=False):
        shown = printable(name if len(name) <= 14 else name[:13] + "…")
        tag = axes.text(x - 0.41, y - 0.41, shown, va="top", fontsize=6.5, color="#555555")
        tag.set(zorder=4, parse_math=False, usetex=False)


def _fitted(name: str, room: Points) -> tuple[str, float]:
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


def _draw_flows(axes: Axes, scene: _Scene, layout: Layout) -> None:
    scale = min(1.0, float(scene.cell.min()) / 0.8)
    centres, _ = scene.plan.workings.boxes(layout)
    for source, target, flow in reversed(scene.flows):
        # Below linear, or one huge flow would make all the others look alike.
        weight = abs(flow / scene.flows[0][2]) ** 0.7
        start, end = centres[source], centres[target]
        clearance = 72 * 0.34 * float(scene.cell.min())
        thickness = scale * (0.6 + 4.4 * weight)
        head = f"-|>,head_length={scale * 3 + thickness},head_width={scale * 1.5 + thickness / 2}"
        arrow = FancyArrowPatch(
            (start[0], start[1]),
            (end[0], end[1]),
            arrowstyle="-" if scene.plan.problem.undirected or flow < 0 else head,
            # The bend parts the two directions, and lifts long flows off the labels in between.
            connectionstyle=f"arc3,rad={0.25 / max(1.0, math.dist(start, end)) ** 0.4}",
            shrinkA=clearance,
            shrinkB=clearance,
        )
        arrow.set(color=_FLOW if flow > 0 else _KEEP_APART, linestyle="-" if flow > 0 else ":")
        arrow.set(linewidth=thickness, alpha=0.35 + 0.45 * weight, zorder=3, clip_on=False)
        arrow.set(joinstyle="miter", capstyle="butt")
        axes.add_artist(arrow)


def _draw_key(figure: Figure, scene: _Scene) -> None:
    plan, floor_map = scene.plan, scene.floor_map
    marks = "".join(floor_map.rows) if floor_map else ""
    roles = {_role(plan, facility) for facility in range(len(plan.places))}
    present = {"free": len(plan.places) < len(scene.sketch.slots), "aisle": AISLE in marks}
    roles |= {role for role, found in (present | {"wall": BLOCKED in marks}).items() if found}
    words = {"stays": "facility"} if plan.problem.current is None else {}
    patches = [
        Patch(facecolor=fill, edgecolor="#7d8794", label=words.get(role, role))
        for role, fill in _FILLS.items()
        if role in roles
    ]
    height = figure.get_figheight()
    key = {"ncols": 6, "frameon": False, "fontsize": 9, "columnspacing": 1, "handlelength": 1.2}
    figure.legend(handles=patches, loc="center", bbox_to_anchor=(0.5, 0.55 / height), **key)
    total = len(plan.traffic.ranked[0])
    which = "" if total == len(scene.flows) else f"{len(scene.flows)} heaviest of {total} "
    notes = [f"Lines show the {which}flows; thicker is heavier."] * bool(total)
    notes += ["Dotted red: keep apart."] * any(flow < 0 for *_, flow in scene.flows)
    notes += ["Positions are schematic."] * (not scene.sketch.to_scale)
    if floor_map and (floor_map.unit or floor_map.cell_size != (1, 1)):
        width, depth = floor_map.cell_size
        size = f"{width:g} × {depth:g} {floor_map.unit}"
        notes.append(f"A cell is {size.strip()}.")
    caption = textwrap.fill(" ".join(notes), int(14 * figure.get_figwidth()))
    figure.text(0.5, 0.22 / height, caption, ha="center", va="center", fontsize=9, color="#555555")
