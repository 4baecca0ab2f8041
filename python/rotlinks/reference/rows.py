"""The cost of a layout in rows."""

from __future__ import annotations

from collections.abc import Sequence

from ..kinds.rows.problem import RowProblem


def row_cost(problem: RowProblem, layout: Sequence[Sequence[int]]) -> float:
    """Flow times the way from centre to centre, plus the move cost of each that has moved.

    A layout with gaps has the attribute `starts`, with each facility's x.
    """
    flow, places, total = problem.flows.matrix.tolist(), _places(problem, layout), 0.0
    for i, (row, centre) in places.items():
        for j, (other_row, other_centre) in places.items():
            if problem.undirected and j < i and flow[j][i]:
                continue  # This link was counted from its other end.
            way = abs(centre - other_centre) + problem.row_gap * abs(row - other_row)
            total += flow[i][j] * way
    if problem.current is not None and problem.move_costs is not None:
        today = _places(problem, problem.current)
        whole = sum(length + problem.clearance for length in problem.lengths.tolist())
        slack = 1e-12 * (whole + max(abs(centre) for _, centre in today.values()))
        for i, (row, centre) in today.items():
            if places[i][0] != row or abs(places[i][1] - centre) > slack:
                total += float(problem.move_costs[i])
    return total


def _places(problem: RowProblem, layout: Sequence[Sequence[int]]) -> dict[int, tuple[int, float]]:
    """Each facility's row and centre."""
    lengths, places = problem.lengths.tolist(), {}
    for row, facilities in enumerate(layout):
        start = 0.0
        for facility in facilities:
            start = layout.starts[facility] if hasattr(layout, "starts") else start
            places[facility] = row, start + lengths[facility] / 2
            start += lengths[facility] + problem.clearance
    return places
