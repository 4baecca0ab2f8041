"""The floor plan as a picture: walls, labelled facilities, and flows drawn by weight."""

from __future__ import annotations

import math

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from rich.cells import cell_len

from ...basics.checks import Layout
from ..data import ReportData
from ..wording import printable
from .cell_scene import CellScene
from .drawing import INK
from .fonts import families_for
from .hall_scene import HallScene
from .rendering import NotebookFigure
from .row_scene import RowScene
from .style import plain_style

_MARGIN, _HEADING, _HEADER, _FOOTER = 0.4, 0.35, 0.65, 0.7


@plain_style()
def draw(
    plan: ReportData, shown: list[tuple[str, Layout]] | None = None, *, has_text: bool = False
) -> Figure:
    """Draws the given panels, by default the layout beside the current one.

    With `has_text` the names will stay text, for which a viewer finds its own fonts.
    """
    texts = [*plan.problem.flows.names, *plan.scene.sketch().tags, plan.flow_unit, plan.title]
    matplotlib.rcParams["font.family"] = families_for(map(printable, texts), warns=not has_text)
    shown, sketch = shown or plan.panels(), plan.scene.sketch()
    kind = RowScene if sketch.lanes else HallScene if plan.is_measured else CellScene
    scene = kind(plan, [layout for _, layout in shown])
    drawing = scene.unit * scene.extent
    slot = np.array(
        [max(drawing[0], 3.6) + 2 * _MARGIN, drawing[1] + _HEADER + 0.1 + scene.footing]
    )
    across = (
        1 if drawing[0] > 3 * drawing[1] or sketch.lanes else min(len(shown), 2 + (len(shown) > 4))
    )
    down = math.ceil(len(shown) / across)
    heading = printable(plan.problem.flows.title)
    top = _HEADING * bool(heading)
    size = np.array([max(slot[0] * across, 5.2), top + slot[1] * down + _FOOTER])
    figure = NotebookFigure(figsize=(size[0], size[1]), facecolor="white")
    if heading:
        points = min(14, 110 * size[0] / cell_len(heading + " "))
        figure.suptitle(heading, y=1 - 0.12 / size[1], fontsize=points, color=INK, parse_math=False)
    for index, (title, layout) in enumerate(shown):
        left = size[0] / across * (index % across + 0.5) - drawing[0] / 2
        bottom = size[1] - top - slot[1] * (index // across) - _HEADER - drawing[1]
        width, height = drawing / size
        axes = figure.add_axes((left / size[0], bottom / size[1], width, height))
        size_that_fits = min(12, 110 * (size[0] / across - 0.2) / max(len(x) for x, _ in shown))
        axes.set_title(title, fontsize=size_that_fits, fontweight="bold", color=INK, pad=22, y=1)
        scene.draw(axes, layout)
    scene.draw_key(figure)
    return figure
