"""The cost of a layout of rectangles, and whether it is valid."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..kinds.blocks.problem import BlockProblem
from ..model.sizes import DefaultAspect, Size

#: A rectangle is the x and y of its corner nearest the origin, its width and its depth.
Rectangle = Sequence[float]

#: The relative error that rounding may cause.
_ROUNDING = 1e-6
#: A current layout is measured by hand. So a facility that stays in place is allowed these relative
#: errors in a side and in its area.
_SIDE_ERROR, _AREA_ERROR = 0.02, 0.041


def block_cost(problem: BlockProblem, layout: Sequence[Rectangle]) -> float:
    """Returns the cost of `layout`, an (x, y, width, depth) for each facility of `problem`.

    The cost is the sum of flow times the distance between centres, plus any move costs.
    """
    flow, total = problem.flows.matrix.tolist(), 0.0
    centres = [(x + width / 2, y + depth / 2) for x, y, width, depth in layout]
    for i, (x, y) in enumerate(centres):
        for j, (other_x, other_y) in enumerate(centres):
            if problem.undirected and j < i and flow[j][i]:
                continue  # This link was counted from its other end.
            offsets = abs(x - other_x), abs(y - other_y)
            is_euclidean = problem.hall.distance == "euclidean"
            total += flow[i][j] * (math.hypot(*offsets) if is_euclidean else sum(offsets))
    if problem.current is not None and problem.move_costs is not None:
        tolerance = _tolerance(problem)
        for now, before, move_cost in zip(layout, problem.current, problem.move_costs, strict=True):
            total += 0 if _is_same(now, before, tolerance) else float(move_cost)
    return total


def block_violations(problem: BlockProblem, layout: Sequence[Rectangle]) -> list[str]:
    """Returns a sentence for each rule of `problem` that `layout` breaks, or an empty list.

    `layout` has an (x, y, width, depth) for each facility.
    """
    hall, names, tolerance = problem.hall, problem.flows.names, _tolerance(problem)
    current = [] if problem.current is None else problem.current.tolist()
    staying = {i for i, before in enumerate(current) if _is_same(layout[i], before, tolerance)}
    found = []
    for i, (_, _, width, depth) in enumerate(layout):
        size, is_fixed, stays = problem.sizes[i], i in problem.fixed, i in staying
        if is_fixed and not _is_same(layout[i], problem.fixed[i], tolerance):
            found.append(f"'{names[i]}' is not where it is fixed.")
        if size is not None and not is_fixed and not _has_size(width, depth, size, stays):
            found.append(f"'{names[i]}' does not have its size.")
        x, y, across, along = _trimmed(layout[i]) if stays else layout[i]
        if max(-x, -y, x + across - hall.width, y + along - hall.depth) > tolerance:
            found.append(f"'{names[i]}' is not inside the hall.")
        # A door is a fixed facility of no size, which may lie on anything.
        is_door = is_fixed and width * depth == 0
        for area in hall.blocked:
            # A facility that stays may overlap a blocked area by its measuring error.
            is_excused = stays and any(
                _gap(layout[i], area, [k]) >= -_SIDE_ERROR * min(layout[i][k + 2], area[k + 2])
                for k in (0, 1)
            )
            if not is_door and not is_excused and _gap(layout[i], area) < -tolerance:
                found.append(f"'{names[i]}' stands on a blocked area.")
        for j in range(i):
            # Two facilities that both stay need no clearance, but must not overlap.
            if (
                stays
                and j in staying
                and _gap(_trimmed(layout[i]), _trimmed(layout[j])) >= -tolerance
            ):
                continue
            least = problem.clearance
            if is_fixed and j in problem.fixed:
                least = -math.inf if is_door or layout[j][2] * layout[j][3] == 0 else 0
            if _gap(layout[i], layout[j]) < least - tolerance:
                found.append(f"'{names[i]}' is too near '{names[j]}'.")
    return found


def _trimmed(rectangle: Rectangle) -> Rectangle:
    """Shrinks a rectangle by the measuring error at each edge."""
    x, y, width, depth = rectangle
    scale = 1 - 2 * _SIDE_ERROR
    return x + _SIDE_ERROR * width, y + _SIDE_ERROR * depth, scale * width, scale * depth


def _gap(first: Rectangle, second: Rectangle, axes: Sequence[int] = (0, 1)) -> float:
    """Returns the larger of the gaps along `axes` (0 is x, 1 is y). An overlap is negative."""
    return max(
        max(
            second[axis] - first[axis] - first[axis + 2],
            first[axis] - second[axis] - second[axis + 2],
        )
        for axis in axes
    )


def _has_size(width: float, depth: float, size: Size, stays: bool) -> bool:
    side_error, area_error = (_SIDE_ERROR, _AREA_ERROR) if stays else (_ROUNDING, _ROUNDING)

    def is_about(found: float, wanted: float | None, error: float = side_error) -> bool:
        return wanted is not None and abs(found - wanted) <= error * wanted

    if size.area is None:
        turns = [(width, depth), (depth, width)] if size.rotate or stays else [(width, depth)]
        return any(is_about(a, size.width) and is_about(b, size.depth) for a, b in turns)
    # The default limit on the aspect ratio does not apply to a facility that stays.
    aspect = None if stays and isinstance(size.max_aspect, DefaultAspect) else size.max_aspect
    least = max(size.min_side or 0, math.sqrt(size.area / (aspect or math.inf)))
    is_wide_enough = min(width, depth) >= least * (1 - side_error)
    return is_wide_enough and is_about(width * depth, size.area, area_error)


def _is_same(first: Rectangle, second: Rectangle, tolerance: float) -> bool:
    return all(abs(a - b) <= tolerance for a, b in zip(first, second, strict=True))


def _tolerance(problem: BlockProblem) -> float:
    """Returns the distance below which two coordinates count as equal.

    It is a millionth of the hall's longer side, or a thousandth of the square root of the smallest
    facility's area if that is less.
    """
    lengths = [max(problem.hall.width, problem.hall.depth)]
    for i, size in enumerate(problem.sizes):
        if size is None or i in problem.fixed:
            area = problem.fixed[i].width * problem.fixed[i].depth
        else:
            area = size.area or (size.width or 0) * (size.depth or 0)
        lengths += [1000 * math.sqrt(area)] if area else []
    return _ROUNDING * min(lengths)
