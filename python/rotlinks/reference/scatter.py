"""Links, and the assignment of its plot to the floor (sections 3.2 and 3.3 of the paper)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from operator import add
from typing import TypeAlias

from ..model.options import check_forces
from .goal import Instance, completed, cost, free_facilities, free_locations
from .streams import Stream

Points: TypeAlias = Sequence[Sequence[float]]


def _length(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y)


def _whole_spring(link: float, distance: float, zone: float) -> float:
    """A spring's pull for each unit of its length."""
    return link


def _spring_beyond_the_zone(link: float, distance: float, zone: float) -> float:
    return link * (distance - zone) / distance


def _towards_the_target(alpha: float, radius: float, target_radius: float, zone: float) -> float:
    """The dispersing force, away from the centre."""
    shortfall = target_radius - radius
    return alpha * shortfall if abs(shortfall) > zone else 0


def _outward(alpha: float, radius: float, target_radius: float, zone: float) -> float:
    return alpha * 0.3 * target_radius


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
    """The scatter plot of the free facilities, centred on the origin. See `rotlinks.Links`."""
    check_forces(forces)
    spring = _whole_spring if forces == "target" else _spring_beyond_the_zone
    dispersion = _towards_the_target if forces == "target" else _outward
    objects, flow = free_facilities(instance), instance.flow
    link = [[flow[i][j] + flow[j][i] if i != j else 0 for j in objects] for i in objects]
    heaviest = max((abs(value) for row in link for value in row), default=0) or 1
    targets = [(stream.unit() - 0.5, stream.unit() - 0.5) for _ in objects]
    target_radii = [_length(*target) for target in targets]
    first_move = 0.01 * math.sqrt(2)
    plot = [
        (first_move * x / radius, first_move * y / radius)
        for (x, y), radius in zip(targets, target_radii, strict=True)
    ]
    for step in range(steps if objects else 0):
        stride = step_size * (1 - step / steps)
        for i, (x, y) in enumerate(plot):
            pull_x = pull_y = 0.0
            for j, (other_x, other_y) in enumerate(plot):
                dx, dy = other_x - x, other_y - y
                if dx * dx + dy * dy > neutral_zone * neutral_zone:
                    stiffness = spring(link[i][j] / heaviest, _length(dx, dy), neutral_zone)
                    pull_x += stiffness * dx
                    pull_y += stiffness * dy
            radius = _length(x, y)
            push = (
                dispersion(alpha, radius, target_radii[i], neutral_zone) / radius if radius else 0
            )
            force_x, force_y = (1 - alpha) * pull_x + push * x, (1 - alpha) * pull_y + push * y
            if _length(force_x, force_y) > 0:
                scale = stride / _length(force_x, force_y)
                plot[i] = x + scale * force_x, y + scale * force_y
        # Not sum(): from Python 3.12 it compensates for rounding, and the core does not.
        centre_x, centre_y = (reduce(add, axis) / len(plot) for axis in zip(*plot, strict=True))
        plot = [(x - centre_x, y - centre_y) for x, y in plot]
    return plot


def _squared_distances(plot: Points, cells: Points) -> list[list[float]]:
    """From each point to each cell, once the plot is stretched over the cells' bounding box."""

    def stretched(axis: int) -> list[float]:
        values, span = [point[axis] for point in plot], [cell[axis] for cell in cells]
        low, high, first, last = min(values), max(values), min(span), max(span)
        shares = [(value - low) / (high - low) if high > low else 0.5 for value in values]
        return [first + share * (last - first) for share in shares]

    points = zip(stretched(0), stretched(1), strict=True) if len(plot) else ()
    return [[(x - u) * (x - u) + (y - v) * (y - v) for u, v in cells] for x, y in points]


def assign_nearest(plot: Points, cells: Points) -> list[int]:
    """Each point in turn takes the nearest empty cell."""
    empty = list(range(len(cells)))
    taken = []
    for distances in _squared_distances(plot, cells):
        taken.append(min(empty, key=distances.__getitem__))
        empty.remove(taken[-1])
    return taken


def assign_left_to_right(plot: Points, cells: Points) -> list[int]:
    """The points take the nearest empty cell in the order of their x."""
    order = sorted(range(len(plot)), key=lambda i: plot[i][0])
    taken = dict(zip(order, assign_nearest([plot[i] for i in order], cells), strict=True))
    return [taken[i] for i in range(len(plot))]


def assign_by_columns(plot: Points, cells: Points) -> list[int]:
    """The cells that `assign_left_to_right` takes are filled column by column (Fig. 4)."""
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
    """The cells with the least total of squared distances to their points."""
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
    """The cheapest layout over evenly spaced turns of the plot. One angle is plain Links.

    `coordinates` has an (x, y) for every location.
    """
    locations = free_locations(instance)
    layouts = []
    for turn in range(angles):
        angle = math.radians(360 * turn / angles)
        sin, cos = math.sin(angle), math.cos(angle)
        turned = [(x * cos - y * sin, x * sin + y * cos) for x, y in plot]
        cells = assign(turned, [coordinates[at] for at in locations])
        layouts.append(completed(instance, [locations[cell] for cell in cells]))
    return min(layouts, key=lambda layout: cost(instance, layout))
