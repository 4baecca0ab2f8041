"""Arranges a figure: its title, a panel for each layout, and the key."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from rich.cells import cell_len

from ..colours import FAINT_INK, FILLS, INK, OUTLINE, floor_key, role_key
from ..data import ReportData
from ..headline import cost_caption, panels
from ..lines import lines_of
from ..wording import printable
from .fonts import families_for
from .painter import SCALE_BAR_INCHES, Painter
from .rendering import NotebookFigure
from .style import plain_style

#: The inches beside a panel, and those for the figure's title, a panel's title and the key.
_MARGIN, _TITLE, _PANEL_TITLE, _KEY = 0.4, 0.35, 0.65, 0.7


@plain_style()
def draw(
    report: ReportData, alternatives: Sequence[ReportData] = (), *, has_text: bool = False
) -> Figure:
    """Draws the current layout if there is one, the report's layout, and its alternatives.

    With `has_text` the names will stay text, for which a viewer finds its own fonts.
    """
    shown = panels(report)
    shown += [(f"Layout {k}: {cost_caption(x)}", x.layout) for k, x in enumerate(alternatives, 2)]
    layouts = [layout for _, layout in shown]
    view = report.shared_view(layouts)
    texts = [*report.names, *view.slot_labels, report.flow_unit, report.title]
    matplotlib.rcParams["font.family"] = families_for(map(printable, texts), warns=not has_text)
    lines = [lines_of(report, view, layout) for layout in layouts]

    floor = view.scale * view.extent
    below = SCALE_BAR_INCHES * view.has_scale_bar + (0.3 if lines[-1].busiest else 0)
    panel = max(floor[0], 3.6) + 2 * _MARGIN, floor[1] + _PANEL_TITLE + 0.1 + below
    is_stacked = floor[0] > 3 * floor[1] or view.guides
    across = 1 if is_stacked else min(len(shown), 3 if len(shown) > 4 else 2)
    title = printable(report.data.flows.title)
    top = _TITLE if title else 0
    width = max(panel[0] * across, 5.2)
    height = top + panel[1] * math.ceil(len(shown) / across) + _KEY
    figure = NotebookFigure(figsize=(width, height), facecolor="white")
    if title:
        size = min(14, 110 * width / cell_len(title + " "))
        figure.suptitle(title, y=1 - 0.12 / height, fontsize=size, color=INK, parse_math=False)
    size = min(12, 110 * (width / across - 0.2) / max(len(caption) for caption, _ in shown))
    for k, (caption, layout) in enumerate(shown):
        left = width / across * (k % across + 0.5) - floor[0] / 2
        bottom = height - top - panel[1] * (k // across) - _PANEL_TITLE - floor[1]
        axes = figure.add_axes(tuple(np.array([left, bottom, *floor]) / ([width, height] * 2)))
        axes.set_title(caption, fontsize=size, fontweight="bold", color=INK, pad=22, y=1)
        Painter(report, view, axes).paint(layout, lines[k])

    roles = {role for layout in layouts for role in report.roles(layout)}
    key = {word: FILLS[role] for role, word in role_key(report).items() if role in roles}
    key |= floor_key(report, view)
    patches = [Patch(facecolor=x, edgecolor=OUTLINE, label=word) for word, x in key.items()]
    style: dict[str, Any] = {"frameon": False, "fontsize": 9, "columnspacing": 1, "ncols": 6}
    centre = 0.5, 0.55 / height
    figure.legend(handles=patches, loc="center", bbox_to_anchor=centre, handlelength=1.2, **style)
    remarks = [*lines[-1].remarks, *view.caveats, *view.remarks, *view.flow_remarks]
    if any(map(report.scene.faulty, layouts)):
        remarks.append("Red frames break a rule.")
    text = textwrap.fill(" ".join(remarks), int(14 * width))
    style = {"ha": "center", "va": "center", "fontsize": 9, "color": FAINT_INK, "parse_math": False}
    figure.text(0.5, 0.22 / height, text, **style)
    return figure
