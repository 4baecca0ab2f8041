"""Links, and the assignment of its plot to the floor (sections 3.2 and 3.3 of the paper)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from operator import add
from typing import TypeAlias

from ..model.options import check_forces
from .objective import Instance, cost, free_facilities, free_locations, full_layout
from .streams import Stream

Points: TypeAlias = Sequence[Sequence[float]]


def _length(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y)


def links(
    instance: Instance,
    stream: Stream,
    *,
    alpha: float = 0.2,
    neutral_zone: float = 0.05,
    steps: int = 200,
    step_size: float = 0.1,
    forces: str = "target",
) -> list[tuple[float, float]]:
    """Returns the Links scatter plot of `instance`: an (x, y) for each facility that is not fixed.

    The plot is centred on the origin. Random numbers come from `stream`. `alpha`, `neutral_zone`,
    `steps`, `step_size` and `forces` are as in `rotlinks.Links`.
    """
    check_forces(forces)
    facilities, flow = free_facilities(instance), instance.flow
    link = [[flow[i][j] + flow[j][i] if i != j else 0 for j in facilities] for i in facilities]
    heaviest = max((abs(value) for row in link for value in row), default=0) or 1
    targets = [(stream.unit() - 0.5, stream.unit() - 0.5) for _ in facilities]
    target_radii = [_length(*target) for target in targets]
    # Each facility starts close to the centre, in the direction of its random target.
    first_move = 0.01 * math.sqrt(2)
    plot = [
        (first_move * x / radius, first_move * y / radius)
        for (x, y), radius in zip(targets, target_radii, strict=True)
    ]
    for step in range(steps if facilities else 0):
        stride = step_size * (1 - step / steps)
        for i, (x, y) in enumerate(plot):
            # Every link that is longer than the neutral zone pulls like a spring.
            pull_x = pull_y = 0.0
            for j, (other_x, other_y) in enumerate(plot):
                dx, dy = other_x - x, other_y - y
                if dx * dx + dy * dy > neutral_zone * neutral_zone:
                    stiffness, distance = link[i][j] / heaviest, _length(dx, dy)
                    if forces == "outward":
                        stiffness = stiffness * (distance - neutral_zone) / distance
                    pull_x += stiffness * dx
                    pull_y += stiffness * dy
            # The dispersing force acts along the ray from the centre.
            radius = _length(x, y)
            shortfall = target_radii[i] - radius
            if forces == "outward":
                dispersion = alpha * 0.3 * target_radii[i]
            else:
                dispersion = alpha * shortfall if abs(shortfall) > neutral_zone else 0
            push = dispersion / radius if radius else 0
            force_x, force_y = (1 - alpha) * pull_x + push * x, (1 - alpha) * pull_y + push * y
            # The force sets only the direction. The length of a move shrinks from step to step.
            if _length(force_x, force_y) > 0:
                scale = stride / _length(force_x, force_y)
                plot[i] = x + scale * force_x, y + scale * force_y
        # `sum` would differ from the core, since from Python 3.12 it compensates for rounding.
        centre_x, centre_y = (reduce(add, axis) / len(plot) for axis in zip(*plot, strict=True))
        plot = [(x - centre_x, y - centre_y) for x, y in plot]
    return plot


def _squared_distances(plot: Points, cells: Points) -> list[list[float]]:
    """Stretches the plot over the cells' bounding box, and measures each point to each cell."""

    def stretched(axis: int) -> list[float]:
        values, span = [point[axis] for point in plot], [cell[axis] for cell in cells]
        low, high, first, last = min(values), max(values), min(span), max(span)
        shares = [(value - low) / (high - low) if high > low else 0.5 for value in values]
        return [first + share * (last - first) for share in shares]

    points = zip(stretched(0), stretched(1), strict=True) if len(plot) else ()
    return [[(x - u) * (x - u) + (y - v) * (y - v) for u, v in cells] for x, y in points]


def assign_nearest(plot: Points, cells: Points) -> list[int]:
    """Returns an index into `cells` for each point of `plot`.

    The plot is stretched over the cells, and each point in turn takes the nearest empty cell.
    """
    empty = list(range(len(cells)))
    taken = []
    for distances in _squared_distances(plot, cells):
        taken.append(min(empty, key=distances.__getitem__))
        empty.remove(taken[-1])
    return taken


def assign_left_to_right(plot: Points, cells: Points) -> list[int]:
    """Returns an index into `cells` for each point of `plot`.

    The rule is that of `assign_nearest`, but the points choose in the order of their x.
    """
    order = sorted(range(len(plot)), key=lambda i: plot[i][0])
    taken = dict(zip(order, assign_nearest([plot[i] for i in order], cells), strict=True))
    return [taken[i] for i in range(len(plot))]


def assign_by_columns(plot: Points, cells: Points) -> list[int]:
    """Returns an index into `cells` for each point of `plot`, as in the paper's Fig. 4.

    It uses the cells that `assign_left_to_right` would. The leftmost points fill the first column
    in the order of their y, the next points fill the second column, and so on.
    """
    taken = sorted(sorted(assign_left_to_right(plot, cells)), key=lambda at: cells[at][0])
    width = max((x for x, _ in cells), default=0) - min((x for x, _ in cells), default=0)
    columns: list[list[int]] = []
    for at in taken:
        if not columns or cells[at][0] - cells[columns[-1][-1]][0] > 1e-9 * width:
            columns.append([])
        columns[-1].append(at)
    waiting = sorted(range(len(plot)), key=lambda i: plot[i][0])
    layout: dict[int, int] = {}
    for column in columns:
        points, waiting = waiting[: len(column)], waiting[len(column) :]
        points.sort(key=lambda i: plot[i][1])
        layout.update(zip(points, sorted(column, key=lambda at: cells[at][1]), strict=True))
    return [layout[i] for i in range(len(plot))]


def assign_optimal(plot: Points, cells: Points) -> list[int]:
    """Returns an index into `cells` for each point of `plot`.

    The plot is stretched over the cells, and the sum of squared distances is minimised.
    """
    from scipy.optimize import linear_sum_assignment

    if len(plot) == 0:
        return []
    return [int(cell) for cell in linear_sum_assignment(_squared_distances(plot, cells))[1]]


def rotlinks(
    instance: Instance,
    plot: Points,
    coordinates: Points,
    *,
    angles: int = 72,
    assign: Callable[[Points, Points], list[int]] = assign_nearest,
) -> list[int]:
    """Turns a scatter plot through a full circle, and returns the cheapest layout that it gives.

    Args:
        instance: The problem.
        plot: An (x, y) for each facility that is not fixed, as `links` returns them.
        coordinates: An (x, y) for each location.
        angles: How many evenly spaced angles to try. With 1, this is plain Links.
        assign: The function that gives each point a cell, such as `assign_optimal`.
    """
    locations = free_locations(instance)
    layouts = []
    for turn in range(angles):
        angle = math.radians(360 * turn / angles)
        sin, cos = math.sin(angle), math.cos(angle)
        turned = [(x * cos - y * sin, x * sin + y * cos) for x, y in plot]
        cells = assign(turned, [coordinates[at] for at in locations])
        layouts.append(full_layout(instance, [locations[cell] for cell in cells]))
    return min(layouts, key=lambda layout: cost(instance, layout))
