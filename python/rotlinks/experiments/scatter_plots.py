"""Draws how Links makes a scatter plot and turns it into a layout.

As on a floor plan, y runs downwards.
"""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics import checks
from ..basics.checks import Indices, Matrix, Points
from ..basics.errors import InputError
from ..kinds.cells.problem import Problem, cells_of
from ..model.options import Links
from ..report.data import heaviest, ranked_flows
from ..report.figures.style import plain_style
from ..report.wording import printable
from ..solving.pieces import assign_among, plot_snapshots
from .plots import BLUE, RED, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: `plot_unfolding` shows these shares of the steps. Most are early, where a plot changes most.
_SHARES_OF_STEPS = (0, 0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 1)
_MAX_LINKS, _MAX_NAMES = 5000, 150


@plain_style()
def plot_scatter(problem: Problem, plot: Any) -> Figure:
    """Returns a Matplotlib figure of a scatter plot, like the paper's Figs. 11 and 12.

    Args:
        problem: The problem, whose flows are drawn as links.
        plot: An (x, y) for each facility, as `scatter_plot` returns them.
    """
    points = _checked_plot(problem, plot)
    figure = new_figure(6, 6)
    axes = figure.add_axes((0.03, 0.03, 0.94, 0.94), xticks=[], yticks=[])
    _draw_links(axes, _heaviest_links(problem), points)
    _draw_facilities(axes, points, problem.flows.names)
    axes.set_aspect("equal", adjustable="datalim")
    axes.invert_yaxis()
    return figure


@plain_style()
def plot_unfolding(
    problem: Problem, links: Links | None = None, *, seed: int | None = None, run: int = 0
) -> Figure:
    """Returns a Matplotlib figure of a scatter plot as it develops, at up to eight of its steps.

    All panels have one scale. A facility's colour shows its final place from left to right.

    Args:
        problem: The problem to plot.
        links: The parameters of Links. The default is `Links()`.
        seed: The random seed, as in `scatter_plot`.
        run: The number of the run whose plot is drawn.
    """
    stages = plot_snapshots(problem, links, seed, run, _SHARES_OF_STEPS)
    columns = min(4, len(stages))
    rows = -(-len(stages) // columns)
    figure, edges = new_figure(3 * columns, 3.25 * rows), _heaviest_links(problem)
    figure.subplots_adjust(0.01, 0.01, 0.99, 1 - 0.1 / rows, 0.04, 0.12)
    extent = 1.08 * max(np.abs(points).max() for _, points in stages) or 1
    for index, (step, points) in enumerate(stages):
        axes = _panel(figure.add_subplot(rows, columns, index + 1), f"Step {step}")
        _draw_links(axes, edges, points)
        size = min(30, 2000 / len(points))
        axes.scatter(points[:, 0], points[:, 1], s=size, c=_colours(stages[-1][1][:, 0]), zorder=2)
        axes.set(xlim=(-extent, extent), ylim=(extent, -extent), aspect="equal")
    return figure


@plain_style()
def plot_assignment(
    problem: Problem, plot: Any, *, assignment: str = "nearest", angle: float = 0
) -> Figure:
    """Returns a Matplotlib figure of how `assign` makes a layout, like the paper's Figs. 2 to 4.

    Three panels show the turned plot, the cell that each facility takes, and the layout. Fixed
    facilities keep their cells. If the layout breaks another constraint, the last title says so.

    Args:
        problem: The problem, with its floor.
        plot: An (x, y) for each facility, as `scatter_plot` returns them.
        assignment: The rule that gives each facility a cell, as in `Links`.
        angle: The degrees by which the plot is turned first.
    """
    points, names = _checked_plot(problem, plot), problem.flows.names
    layout = _layout(problem, points, assignment, angle)
    free, open_cells = _free_facilities_and_cells(problem)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turned, cells = points @ [[cos, sin], [-sin, cos]], problem.floor.coordinates
    # The colours show the order in which the facilities choose their cells.
    colours = _colours(np.arange(len(names)) if assignment == "nearest" else turned[:, 0])
    # If the floor is a single row, the panels are stacked and the plot is drawn above the row.
    is_row = not np.ptp(cells[:, 1]) and len(cells) > 1
    figure = new_figure(14, 9 if is_row else 5.1)
    figure.subplots_adjust(0.01, 0.02, 0.99, 0.96 if is_row else 0.93, 0.04, 0.14)
    remark = ", breaks a constraint" if cells_of(problem).violation(layout) else ""
    titles = (
        f"The plot, turned by {angle:g}°",
        f"Stretched over the floor, and assigned: {assignment}",
        f"The layout, at a cost of {problem.cost(layout):,.10g}{remark}",
    )
    panels = figure.subplots(3, 1, height_ratios=(3, 2, 2)) if is_row else figure.subplots(1, 3)
    left, middle, right = map(_panel, panels, titles)
    stretched, edges = cells[layout], _heaviest_links(problem)
    if len(free):
        stretched[free] = _stretched(turned[free], cells[open_cells], is_row)
    _draw_links(left, edges, turned)
    _draw_facilities(left, turned, names, colours)
    for axes in (middle, right):
        axes.plot(cells[:, 0], cells[:, 1], "+", color="#777777", ms=min(8, 80 / len(cells) ** 0.5))
    middle.plot(*np.stack([stretched, cells[layout]]).transpose(2, 0, 1), color=RED, linewidth=0.8)
    _draw_facilities(middle, stretched, names, colours)
    _draw_links(right, edges, cells[layout], bend=0.5 if is_row else 0.1)
    _draw_facilities(right, cells[layout], names, colours)
    if is_row:
        right.update_datalim(cells[:1] - [0, np.ptp(cells[:, 0]) / 12])
    for axes in (left, middle, right):
        axes.margins(0.04 if is_row else 0.1, 0.12)
        axes.invert_yaxis()
        if axes is left or not is_row:
            axes.set_aspect("equal", adjustable="datalim")
    return figure


@plain_style()
def plot_rotation(
    problem: Problem, plot: Any, *, angles: int = 72, assignment: str = "nearest"
) -> Figure:
    """Returns a Matplotlib figure of the layout's cost at each angle of a scatter plot.

    The lowest cost is marked, since that is the layout that RotLinks takes.

    Args:
        problem: The problem, with its floor.
        plot: An (x, y) for each facility, as `scatter_plot` returns them.
        angles: How many evenly spaced angles to try.
        assignment: The rule that gives each facility a cell, as in `Links`.
    """
    points = _checked_plot(problem, plot)
    degrees = np.linspace(0, 360, checks.whole_number(angles, "angles", 1, 36_000), endpoint=False)
    costs = [problem.cost(_layout(problem, points, assignment, x)) for x in degrees]
    figure = new_figure(7, 3.6)
    axes = figure.add_axes((0.12, 0.15, 0.85, 0.8), xlabel="Angle (degrees)", ylabel="Cost")
    axes.plot(degrees, costs, ".-", color=BLUE)
    axes.plot(degrees[np.argmin(costs)], min(costs), "o", color=RED)
    axes.set_xticks(range(0, 361, 45))
    return figure


def _checked_plot(problem: Problem, plot: Any) -> checks.Points:
    points = checks.matrix(plot, "plot").astype(np.float64)
    if points.shape != (len(cells_of(problem).flows.names), 2):
        raise InputError("plot must have an (x, y) for each facility")
    return points


def _free_facilities_and_cells(problem: Problem) -> tuple[Indices, Indices]:
    """Returns the facilities that are not fixed, and the locations that are left for them."""
    facilities, locations = np.arange(len(problem.flows.names)), np.arange(len(problem.floor))
    return np.delete(facilities, [*problem.fixed]), np.delete(locations, [*problem.fixed.values()])


def _layout(problem: Problem, points: Points, assignment: str, angle: float) -> Indices:
    """Assigns the plot to the floor, leaving fixed facilities in their cells."""
    facilities, locations = _free_facilities_and_cells(problem)
    layout = np.array([problem.fixed.get(facility, 0) for facility in range(len(points))])
    cells = problem.floor.coordinates[locations]
    layout[facilities] = locations[assign_among(points[facilities], cells, assignment, angle)]
    return layout


def _stretched(points: Points, cells: Points, is_row: bool) -> Points:
    """Scales the points to the cells' bounding box, or to a band above a single row of cells."""
    spans = np.ptp(points, axis=0)
    shares = np.where(spans > 0, (points - points.min(axis=0)) / np.where(spans > 0, spans, 1), 0.5)
    stretched: Points = cells.min(axis=0) + shares * np.ptp(cells, axis=0)
    if is_row:
        stretched[:, 1] += shares[:, 1] - 1.5
    return stretched


def _panel(axes: Axes, title: str) -> Axes:
    axes.set(xticks=[], yticks=[])
    axes.set_title(title, fontsize=11)
    return axes


def _colours(values: Matrix) -> Matrix:
    """Returns a colour for each value, darker for higher ranks but light enough for a label."""
    import matplotlib

    ranks = np.argsort(np.argsort(values, kind="stable"))
    return np.asarray(matplotlib.colormaps["viridis"](1 - 0.5 * ranks / max(1, len(ranks) - 1)))


def _heaviest_links(problem: Problem) -> Matrix:
    """Returns the heaviest links. Each row has a link's two facilities and its line width."""
    flows = problem.flows.matrix.astype(np.float64)
    links = np.reshape(heaviest(ranked_flows(np.triu(flows + flows.T, 1)), _MAX_LINKS), (-1, 3))
    links[:, 2] = 0.3 + 1.5 * np.abs(links[:, 2]) / np.abs(links[:, 2]).max(initial=1e-300)
    return links


def _draw_links(axes: Axes, links: Matrix, points: Points, bend: float = 0) -> None:
    """Draws the links. With a `bend` they are arcs, so that those in a line stay visible."""
    from matplotlib.collections import LineCollection

    starts, ends = (points[links[:, k].astype(np.int64), None] for k in (0, 1))
    along = np.linspace(0, 1, 15 if bend else 2)[:, None]
    vectors = ends - starts
    normals = vectors[..., ::-1] * [1, -1] * np.where(vectors[..., :1] < 0, -1, 1)
    lines = starts + along * vectors + 2 * bend * along * (1 - along) * normals
    # The more links there are, the fainter each is, so that they do not merge into a blot.
    opacity = min(0.6, max(0.08, 2.4 * len(points) / max(1, len(links))))
    axes.add_collection(
        LineCollection(list(lines), linewidths=links[:, 2], colors=BLUE, alpha=opacity, zorder=1)
    )


def _draw_facilities(
    axes: Axes, points: Points, names: tuple[str, ...], colours: Any = "#dce9f5"
) -> None:
    is_named = len(names) <= _MAX_NAMES
    size = 170 if is_named else 8
    axes.scatter(points[:, 0], points[:, 1], size, colours, edgecolors=BLUE, lw=0.6, zorder=3)
    for (x, y), name in zip(points, names, strict=True) if is_named else ():
        label = textwrap.fill(printable(name), 8, break_long_words=False)
        axes.text(x, y, label, ha="center", va="center", fontsize=7, parse_math=False)
