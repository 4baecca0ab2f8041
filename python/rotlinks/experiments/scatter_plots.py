"""Figures of Links at work. Each function returns a Matplotlib figure.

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
from ..solving.pieces import assign_among, unfolding
from .plots import BLUE, RED, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: A plot changes most in its first steps.
_SHARES_OF_STEPS = (0, 0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 1)
_MOST_LINKS, _MOST_NAMES = 5000, 150


@plain_style()
def plot_scatter(problem: Problem, plot: Any) -> Figure:
    """A scatter plot with its links, as in the paper's Figs. 11 and 12."""
    points = _checked_plot(problem, plot)
    figure = new_figure(6, 6)
    axes = figure.add_axes((0.03, 0.03, 0.94, 0.94), xticks=[], yticks=[])
    _draw_links(axes, _links(problem), points)
    _draw_facilities(axes, points, problem.flows.names)
    axes.set_aspect("equal", adjustable="datalim")
    axes.invert_yaxis()
    return figure


@plain_style()
def plot_unfolding(
    problem: Problem, links: Links | None = None, *, seed: int | None = None, run: int = 0
) -> Figure:
    """The plot that `scatter_plot` gives, at up to eight of its steps and to one scale.

    A facility keeps its colour, which is that of its last place from left to right.
    """
    stages = unfolding(problem, links, seed, run, _SHARES_OF_STEPS)
    columns = min(4, len(stages))
    rows = -(-len(stages) // columns)
    figure, springs = new_figure(3 * columns, 3.25 * rows), _links(problem)
    figure.subplots_adjust(0.01, 0.01, 0.99, 1 - 0.1 / rows, 0.04, 0.12)
    reach = 1.08 * max(np.abs(points).max() for _, points in stages) or 1
    for index, (step, points) in enumerate(stages):
        axes = _panel(figure.add_subplot(rows, columns, index + 1), f"Step {step}")
        _draw_links(axes, springs, points)
        size = min(30, 2000 / len(points))
        axes.scatter(points[:, 0], points[:, 1], s=size, c=_colours(stages[-1][1][:, 0]), zorder=2)
        axes.set(xlim=(-reach, reach), ylim=(reach, -reach), aspect="equal")
    return figure


@plain_style()
def plot_assignment(
    problem: Problem, plot: Any, *, assignment: str = "nearest", angle: float = 0
) -> Figure:
    """How `assign` takes a scatter plot to the floor, as in the paper's Figs. 2 to 4.

    The panels show the turned plot, the cell that each facility takes, and the layout. Fixed
    facilities keep their cells. Other constraints are not repaired, as `solve` would repair them,
    and the last title says if one is broken.
    """
    points, names = _checked_plot(problem, plot), problem.flows.names
    layout, (free, open_cells) = _layout(problem, points, assignment, angle), _unpinned(problem)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turned, cells = points @ [[cos, sin], [-sin, cos]], problem.floor.coordinates
    is_by_number = assignment == "nearest"
    colours = _colours(np.arange(len(names)) if is_by_number else turned[:, 0])
    # A row has no depth to draw in, so its plot stands above it and its links are arcs.
    is_row = not np.ptp(cells[:, 1]) and len(cells) > 1
    figure = new_figure(14, 9 if is_row else 5.1)
    figure.subplots_adjust(0.01, 0.02, 0.99, 0.96 if is_row else 0.93, 0.04, 0.14)
    titles = (
        f"The plot, turned by {angle:g}°",
        f"Stretched over the floor, and assigned: {assignment}",
        f"The layout, at a cost of {problem.cost(layout):,.10g}"
        + ", breaks a constraint" * bool(cells_of(problem).violation(layout)),
    )
    grid = (
        figure.add_gridspec(3, 1, height_ratios=(3, 2, 2)) if is_row else figure.add_gridspec(1, 3)
    )
    left, middle, right = (_panel(figure.add_subplot(grid[k]), x) for k, x in enumerate(titles))
    stretched, springs = cells[layout], _links(problem)
    if len(free):
        stretched[free] = _stretched(turned[free], cells[open_cells], is_row)
    _draw_links(left, springs, turned)
    _draw_facilities(left, turned, names, colours)
    for axes in (middle, right):
        axes.plot(cells[:, 0], cells[:, 1], "+", color="#777777", ms=min(8, 80 / len(cells) ** 0.5))
    middle.plot(*np.stack([stretched, cells[layout]]).transpose(2, 0, 1), color=RED, linewidth=0.8)
    _draw_facilities(middle, stretched, names, colours)
    _draw_links(right, springs, cells[layout], bend=0.5 if is_row else 0.1)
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
    """The cost of a scatter plot's assignment at each angle; RotLinks takes the lowest."""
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


def _unpinned(problem: Problem) -> tuple[Indices, Indices]:
    """The facilities, and the locations."""
    facilities, locations = np.arange(len(problem.flows.names)), np.arange(len(problem.floor))
    return np.delete(facilities, [*problem.fixed]), np.delete(locations, [*problem.fixed.values()])


def _layout(problem: Problem, points: Points, assignment: str, angle: float) -> Indices:
    facilities, locations = _unpinned(problem)
    layout = np.array([problem.fixed.get(facility, 0) for facility in range(len(points))])
    cells = problem.floor.coordinates[locations]
    layout[facilities] = locations[assign_among(points[facilities], cells, assignment, angle)]
    return layout


def _stretched(points: Points, cells: Points, is_row: bool) -> Points:
    spans = np.ptp(points, axis=0)
    shares = np.where(spans > 0, (points - points.min(axis=0)) / np.where(spans > 0, spans, 1), 0.5)
    stretched: Points = cells.min(axis=0) + shares * np.ptp(cells, axis=0)
    stretched[:, 1] += is_row * (shares[:, 1] - 1.5)
    return stretched


def _panel(axes: Axes, title: str) -> Axes:
    axes.set(xticks=[], yticks=[])
    axes.set_title(title, fontsize=11)
    return axes


def _colours(values: Matrix) -> Matrix:
    """From light to dark by rank, and all light enough to write on."""
    import matplotlib

    ranks = np.argsort(np.argsort(values, kind="stable"))
    return np.asarray(matplotlib.colormaps["viridis"](1 - 0.5 * ranks / max(1, len(ranks) - 1)))


def _links(problem: Problem) -> Matrix:
    """The heaviest: a row for each, with its two ends and the width to draw it in."""
    flows = problem.flows.matrix.astype(np.float64)
    links = np.array(heaviest(ranked_flows(np.triu(flows + flows.T, 1)), _MOST_LINKS)).reshape(
        -1, 3
    )
    links[:, 2] = 0.3 + 1.5 * np.abs(links[:, 2]) / np.abs(links[:, 2]).max(initial=1e-300)
    return links


def _draw_links(axes: Axes, links: Matrix, points: Points, bend: float = 0) -> None:
    """With a `bend` they are arcs, so that those along one line do not hide each other."""
    from matplotlib.collections import LineCollection

    starts, ends = (points[links[:, k].astype(np.int64), None] for k in (0, 1))
    along = np.linspace(0, 1, 15 if bend else 2)[:, None]
    ways = ends - starts
    aside = ways[..., ::-1] * [1, -1] * np.where(ways[..., :1] < 0, -1, 1)
    lines = starts + along * ways + 2 * bend * along * (1 - along) * aside
    # Many links would merge into one blot.
    opacity = min(0.6, max(0.08, 2.4 * len(points) / max(1, len(links))))
    axes.add_collection(
        LineCollection(list(lines), linewidths=links[:, 2], colors=BLUE, alpha=opacity, zorder=1)
    )


def _draw_facilities(
    axes: Axes, points: Points, names: tuple[str, ...], colours: Any = "#dce9f5"
) -> None:
    is_named = len(names) <= _MOST_NAMES
    axes.scatter(
        points[:, 0],
        points[:, 1],
        s=170 if is_named else 8,
        c=colours,
        edgecolors=BLUE,
        linewidths=0.6,
        zorder=3,
    )
    for (x, y), name in zip(points, names, strict=True) if is_named else ():
        label = textwrap.fill(printable(name), 8, break_long_words=False)
        axes.text(x, y, label, ha="center", va="center", fontsize=7, parse_math=False)
