"""Figures for researchers. Each function returns a Matplotlib figure."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics import checks
from ..basics.errors import InputError, suggestion
from ..model.problem import Problem, cells_of
from ..report.plan import heaviest, printable, ranked_flows
from ..report.style import plain_style
from ..solving.pieces import assign
from .sweep import Sweep, record_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Problems in one figure of costs.
PANELS = 30
_BLUE, _RED = "#1f5fa8", "#c62828"


def _figure(width: float, height: float) -> Figure:
    from ..report.figures import NotebookFigure

    return NotebookFigure(figsize=(width, height), facecolor="white")


@plain_style()
def plot_costs(sweep: Sweep, problems: Sequence[str] | None = None) -> Figure:
    """The mean and the range of each routine's costs, with a panel for each problem.

    By default it shows the first 30 problems. A dashed line marks the best-known cost.
    """
    record = record_of(sweep)
    table = record.by_problem()
    problems = list(table)[:PANELS] if problems is None else list(problems)
    for name in (name for name in problems if name not in table):
        raise InputError(f"the sweep has no results for '{name}'; {suggestion(name, table)}")
    if not problems:
        raise InputError("there are no results to plot")
    routines = list(dict.fromkeys(name for problem in problems for name in table[problem]))
    columns = min(3, len(problems))
    rows = math.ceil(len(problems) / columns)
    left, panel = 0.4 + 0.075 * max(map(len, routines)), 0.7 + min(0.19 * len(routines), 12)
    width, height = left + 3.2 * columns, panel * rows + 0.5
    figure = _figure(width, height)
    for index, problem in enumerate(problems):
        corner = (
            (left + 3.2 * (index % columns)) / width,
            1 - (panel * (index // columns + 1) - 0.3) / height,
        )
        axes = figure.add_axes((*corner, 2.9 / width, (panel - 0.7) / height))
        places, costs = [routines.index(x) for x in table[problem]], table[problem].values()
        axes.hlines(places, [c.minimum for c in costs], [c.maximum for c in costs], "#9db8d8", lw=3)
        axes.plot([c.mean for c in costs], places, "o", color=_BLUE, markersize=4)
        if (best := record.best_known(problem)) is not None:
            axes.axvline(best, color=_RED, linestyle="--", linewidth=0.8)
        labelled = [] if index % columns else routines
        axes.set_yticks(range(len(labelled)), labelled)
        axes.set_ylim(len(routines) - 0.5, -0.5)
        axes.locator_params(axis="x", nbins=4)
        axes.tick_params(labelsize=8)
        axes.set_title(printable(problem), fontsize=9, parse_math=False, y=1)
    caption = "Cost: mean (dot), range (bar), best known (dashed)"
    figure.text(0.5, 0.2 / height, caption, ha="center", fontsize=9)
    return figure


@plain_style()
def plot_scatter(problem: Problem, plot: Any) -> Figure:
    """A scatter plot with its links, as in the paper's Figs. 11 and 12."""
    from matplotlib.collections import LineCollection

    points, names = _checked_plot(problem, plot), problem.flows.names
    figure = _figure(6, 6)
    axes = figure.add_axes((0.03, 0.03, 0.94, 0.94), xticks=[], yticks=[])
    flows = problem.flows.matrix.astype(np.float64)
    links = heaviest(ranked_flows(np.triu(flows + flows.T)), 5000)
    widths = [0.3 + 1.5 * abs(flow / links[0][2]) for *_, flow in links]
    lines = [points[[i, j]] for i, j, _ in links]
    axes.add_collection(LineCollection(lines, linewidths=widths, colors=_BLUE, alpha=0.6, zorder=1))
    labelled = len(names) <= 150
    axes.scatter(
        points[:, 0],
        points[:, 1],
        s=170 if labelled else 8,
        c="#dce9f5",
        edgecolors=_BLUE,
        zorder=2,
    )
    for (x, y), name in zip(points, names, strict=True) if labelled else ():
        axes.text(x, y, printable(name), ha="center", va="center", fontsize=7, parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    return figure


@plain_style()
def plot_rotation(
    problem: Problem, plot: Any, *, angles: int = 72, assignment: str = "nearest"
) -> Figure:
    """The cost of a scatter plot's assignment at each angle; RotLinks takes the lowest."""
    points = _checked_plot(problem, plot)
    degrees = np.linspace(0, 360, checks.whole_number(angles, "angles", 1, 36_000), endpoint=False)
    costs = [problem.cost(assign(points, problem.floor, assignment, angle=x)) for x in degrees]
    figure = _figure(7, 3.6)
    axes = figure.add_axes((0.12, 0.15, 0.85, 0.8), xlabel="Angle (degrees)", ylabel="Cost")
    axes.plot(degrees, costs, ".-", color=_BLUE)
    axes.plot(degrees[np.argmin(costs)], min(costs), "o", color=_RED)
    axes.set_xticks(range(0, 361, 45))
    return figure


def _checked_plot(problem: Problem, plot: Any) -> checks.Points:
    points = checks.matrix(plot, "plot").astype(np.float64)
    if points.shape != (len(cells_of(problem).flows.names), 2):
        raise InputError("plot must have an (x, y) for each facility")
    return points
