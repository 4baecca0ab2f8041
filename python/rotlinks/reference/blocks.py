"""The cost of a layout of rectangles, and whether it is valid."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..kinds.blocks.problem import BlockProblem
from ..model.sizes import DefaultAspect, Size

#: x and y of the corner nearest the origin, width and depth.
Rectangle = Sequence[float]

TOLERANCE = 1e-6
#: For a facility that stays where it is today: of a side, and of an area.
MEASURING, MEASURED_AREA = 0.02, 0.041


def block_cost(problem: BlockProblem, layout: Sequence[Rectangle]) -> float:
    """Flow times the distance between centres, plus the move cost of each that has moved."""
    flow, total = problem.flows.matrix.tolist(), 0.0
    centres = [(x + width / 2, y + depth / 2) for x, y, width, depth in layout]
    for i, (x, y) in enumerate(centres):
        for j, (other_x, other_y) in enumerate(centres):
            if problem.undirected and j < i and flow[j][i]:
                continue  # This link was counted from its other end.
            ways = abs(x - other_x), abs(y - other_y)
            is_straight = problem.hall.distance == "euclidean"
            total += flow[i][j] * (math.hypot(*ways) if is_straight else sum(ways))
    if problem.current is not None and problem.move_costs is not None:
        slack = _slack(problem)
        for now, before, price in zip(layout, problem.current, problem.move_costs, strict=True):
            total += 0 if _is_same(now, before, slack) else float(price)
    return total


def block_violations(problem: BlockProblem, layout: Sequence[Rectangle]) -> list[str]:
    """A sentence for each rule that a facility or a pair breaks; none for a valid layout."""
    hall, names, slack = problem.hall, problem.flows.names, _slack(problem)
    today = [] if problem.current is None else problem.current.tolist()
    staying = {i for i, before in enumerate(today) if _is_same(layout[i], before, slack)}
    found = []
    for i, (_, _, width, depth) in enumerate(layout):
        size, is_fixed, stays = problem.sizes[i], i in problem.fixed, i in staying
        if is_fixed and not _is_same(layout[i], problem.fixed[i], slack):
            found.append(f"'{names[i]}' is not where it is fixed.")
        if size is not None and not is_fixed and not _has_size(width, depth, size, stays):
            found.append(f"'{names[i]}' does not have its size.")
        x, y, across, along = _trimmed(layout[i]) if stays else layout[i]
        if max(-x, -y, x + across - hall.width, y + along - hall.depth) > slack:
            found.append(f"'{names[i]}' is not inside the hall.")
        is_door = is_fixed and width * depth == 0
        for area in hall.blocked:
            grazes = stays and any(
                _gap(layout[i], area, [k]) >= -MEASURING * min(layout[i][k + 2], area[k + 2])
                for k in (0, 1)
            )
            if not is_door and not grazes and _gap(layout[i], area) < -slack:
                found.append(f"'{names[i]}' stands on a blocked area.")
        for j in range(i):
            if stays and j in staying and _gap(_trimmed(layout[i]), _trimmed(layout[j])) >= -slack:
                continue
            least = problem.clearance
            if is_fixed and j in problem.fixed:
                least = -math.inf if is_door or layout[j][2] * layout[j][3] == 0 else 0
            if _gap(layout[i], layout[j]) < least - slack:
                found.append(f"'{names[i]}' is too near '{names[j]}'.")
    return found


def _trimmed(rectangle: Rectangle) -> Rectangle:
    """Without the measuring error at each edge."""
    x, y, width, depth = rectangle
    left = 1 - 2 * MEASURING
    return x + MEASURING * width, y + MEASURING * depth, left * width, left * depth


def _gap(first: Rectangle, second: Rectangle, axes: Sequence[int] = (0, 1)) -> float:
    """Along x or along y, whichever is more. It is negative if they overlap."""
    return max(
        max(
            second[axis] - first[axis] - first[axis + 2],
            first[axis] - second[axis] - second[axis + 2],
        )
        for axis in axes
    )


def _has_size(width: float, depth: float, size: Size, stays: bool) -> bool:
    of_side, of_area = (MEASURING, MEASURED_AREA) if stays else (TOLERANCE, TOLERANCE)

    def is_about(found: float, due: float | None, share: float = of_side) -> bool:
        return due is not None and abs(found - due) <= share * due

    if size.area is None:
        turns = [(width, depth), (depth, width)] if size.rotate or stays else [(width, depth)]
        return any(is_about(a, size.width) and is_about(b, size.depth) for a, b in turns)
    aspect = None if stays and isinstance(size.max_aspect, DefaultAspect) else size.max_aspect
    least = max(size.min_side or 0, math.sqrt(size.area / (aspect or math.inf)))
    return is_about(width * depth, size.area, of_area) and min(width, depth) >= least * (
        1 - of_side
    )


def _is_same(first: Rectangle, second: Rectangle, slack: float) -> bool:
    return all(abs(a - b) <= slack for a, b in zip(first, second, strict=True))


def _slack(problem: BlockProblem) -> float:
    """How far a place may be out."""
    lengths = [max(problem.hall.width, problem.hall.depth)]
    for i, size in enumerate(problem.sizes):
        if size is None or i in problem.fixed:
            area = problem.fixed[i].width * problem.fixed[i].depth
        else:
            area = size.area or (size.width or 0) * (size.depth or 0)
        lengths += [1000 * math.sqrt(area)] if area else []
    return TOLERANCE * min(lengths)
