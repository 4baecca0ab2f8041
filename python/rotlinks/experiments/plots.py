"""Draws a sweep's costs. The colours and `new_figure` also serve the scatter plots."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..basics.errors import InputError, suggestion
from ..report.figures.style import plain_style
from ..report.wording import printable
from .sweep import Sweep, state_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: One figure of costs shows at most this many problems by default.
PANELS = 30
BLUE, RED = "#1f5fa8", "#c62828"


def new_figure(width: float, height: float) -> Figure:
    from ..report.figures.rendering import NotebookFigure

    return NotebookFigure(figsize=(width, height), facecolor="white")


@plain_style()
def plot_costs(sweep: Sweep, problems: Sequence[str] | None = None) -> Figure:
    """Returns a Matplotlib figure of each routine's mean and range of costs.

    Each problem has a panel, in which a dashed line marks the best-known cost.

    Args:
        sweep: The results to draw.
        problems: The names of the problems to show. The default is the first 30.
    """
    state = state_of(sweep)
    table = state.by_problem()
    problems = list(table)[:PANELS] if problems is None else list(problems)
    for name in problems:
        if name not in table:
            raise InputError(f"the sweep has no results for '{name}'; {suggestion(name, table)}")
    if not problems:
        raise InputError("there are no results to plot")
    routines = list(dict.fromkeys(name for problem in problems for name in table[problem]))
    columns = min(3, len(problems))
    rows = math.ceil(len(problems) / columns)
    # In inches: the margin for the routines' names, and the height of one panel.
    left, panel = 0.4 + 0.075 * max(map(len, routines)), 0.7 + min(0.19 * len(routines), 12)
    width, height = left + 3.2 * columns, panel * rows + 0.5
    figure = new_figure(width, height)
    for index, problem in enumerate(problems):
        corner = (
            (left + 3.2 * (index % columns)) / width,
            1 - (panel * (index // columns + 1) - 0.3) / height,
        )
        axes = figure.add_axes((*corner, 2.9 / width, (panel - 0.7) / height))
        places, costs = [routines.index(x) for x in table[problem]], table[problem].values()
        axes.hlines(places, [c.minimum for c in costs], [c.maximum for c in costs], "#9db8d8", lw=3)
        axes.plot([c.mean for c in costs], places, "o", color=BLUE, markersize=4)
        if (best := state.best_known(problem)) is not None:
            axes.axvline(best, color=RED, linestyle="--", linewidth=0.8)
        labelled = [] if index % columns else routines
        axes.set_yticks(range(len(labelled)), labelled)
        axes.set_ylim(len(routines) - 0.5, -0.5)
        axes.locator_params(axis="x", nbins=4)
        axes.tick_params(labelsize=8)
        axes.set_title(printable(problem), fontsize=9, parse_math=False, y=1)
    caption = "Cost: mean (dot), range (bar), best known (dashed)"
    figure.text(0.5, 0.2 / height, caption, ha="center", fontsize=9)
    return figure
