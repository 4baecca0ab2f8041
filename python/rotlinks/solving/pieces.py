"""Single steps of the paper's method, for researchers to build their own algorithms on."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Indices, Points
from ..basics.errors import InputError
from ..basics.native import core, forced_simd
from ..kinds.cells.floor import Floor
from ..kinds.cells.problem import Problem, cell_solver_of
from ..model.options import ASSIGNMENTS, Links
from ..model.settings import checked_seed


def scatter_plot(
    problem: Problem, links: Links | None = None, *, seed: int | None = None, run: int = 0
) -> Points:
    """Computes the Links scatter plot, in which linked facilities lie close together.

    Args:
        problem: A `Problem`. Only its flows shape the plot.
        links: The plot's parameters. By default, `Links()`.
        seed: The random seed. By default, a fresh one.
        run: The number of a run, from 0. If no facility is fixed, that run of `solve` with the same
            seed starts from this plot.

    Returns:
        An n x 2 array with each facility's x and y, centred on the origin.

    Raises:
        InputError: For a bad argument, or another kind of problem.
    """
    return plot_snapshots(problem, links, seed, run, [1])[0][1]


def plot_snapshots(
    problem: Problem, links: Links | None, seed: int | None, run: int, shares: Iterable[float]
) -> list[tuple[int, Points]]:
    """Snapshots of a plot, as (steps made, points), after each given share of its steps."""
    solver = cell_solver_of(problem)
    if not isinstance(links, Links | None):
        raise InputError(f"links must be a Links object, not {links!r}")
    run = checks.whole_number(run, "run", 0)
    links, seed = solver.with_alpha(links or Links()), checked_seed(seed)
    counts = sorted({math.ceil(share * links.steps) for share in shares})
    native = solver.data.native
    return [(k, native.scatter_plot(links, seed, run, k, forced_simd())) for k in counts]


def assign(plot: Any, floor: Floor, assignment: str = "nearest", *, angle: float = 0) -> Indices:
    """Turns a scatter plot into a layout, after stretching it over the floor's bounding box.

    Args:
        plot: An (x, y) for each facility.
        floor: The locations to assign the facilities to.
        assignment: "nearest", "left-to-right", "by-columns" or "optimal", as in `Links`.
        angle: Degrees to turn the plot by first, from the x axis towards the y axis.

    Returns:
        Each facility's location index.

    Raises:
        InputError: For a bad argument, or if there are more facilities than locations.
    """
    points = checks.matrix(plot, "plot").astype(np.float64)
    if not isinstance(floor, Floor):
        raise InputError(f"floor must be a Floor, not {type(floor).__name__}")
    return assign_among(points, floor.coordinates, assignment, angle)


def assign_among(points: Points, cells: Points, assignment: str, angle: float) -> Indices:
    """Like `assign`, but takes the locations' coordinates in place of a floor."""
    if points.shape[1] != 2 or np.abs(points).max(initial=0) > 1e150:
        raise InputError("plot must have an (x, y) below 1e150 for each facility")
    if len(points) > len(cells):
        raise InputError(f"{len(points)} facilities do not fit on {len(cells)} locations")
    checks.check_choice(assignment, ASSIGNMENTS, "assignment")
    degrees = checks.real_number(angle, "angle")
    layout = core.assign(points, cells, assignment, degrees, forced_simd())
    return layout.astype(np.int64)
