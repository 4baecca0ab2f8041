"""The cost of a layout of rectangles, and whether it is valid."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..model.block_problem import BlockProblem
from ..model.sizes import Size

#: x and y of the corner nearest the origin, width and depth.
Rectangle = Sequence[float]

TOLERANCE = 1e-6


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
    found = []
    for i, (x, y, width, depth) in enumerate(layout):
        size, is_fixed = problem.sizes[i], i in problem.fixed
        if is_fixed and not _is_same(layout[i], problem.fixed[i], slack):
            found.append(f"'{names[i]}' is not where it is fixed.")
        if size is not None and not is_fixed and not _has_size(width, depth, size):
            found.append(f"'{names[i]}' does not have its size.")
        if max(-x, -y, x + width - hall.width, y + depth - hall.depth) > slack:
            found.append(f"'{names[i]}' is not inside the hall.")
        is_door = is_fixed and width * depth == 0
        for area in hall.blocked:
            if not is_door and _gap(layout[i], area) < -slack:
                found.append(f"'{names[i]}' stands on a blocked area.")
        for j in range(i):
            least = problem.clearance
            if is_fixed and j in problem.fixed:
                least = -math.inf if is_door or layout[j][2] * layout[j][3] == 0 else 0
            if _gap(layout[i], layout[j]) < least - slack:
                found.append(f"'{names[i]}' is too near '{names[j]}'.")
    return found


def _gap(first: Rectangle, second: Rectangle) -> float:
    """Along x or along y, whichever is more. It is negative if they overlap."""
    return max(
        max(
            second[axis] - first[axis] - first[axis + 2],
            first[axis] - second[axis] - second[axis + 2],
        )
        for axis in (0, 1)
    )


def _has_size(width: float, depth: float, size: Size) -> bool:
    def is_about(found: float, due: float | None) -> bool:
        return due is not None and abs(found - due) <= TOLERANCE * due

    if size.area is None:
        turns = [(width, depth), (depth, width)] if size.rotate else [(width, depth)]
        return any(is_about(a, size.width) and is_about(b, size.depth) for a, b in turns)
    least = max(size.min_side or 0, math.sqrt(size.area / (size.max_aspect or math.inf)))
    return is_about(width * depth, size.area) and min(width, depth) >= least * (1 - TOLERANCE)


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
