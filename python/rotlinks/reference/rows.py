"""The cost of a layout in rows."""

from __future__ import annotations

from collections.abc import Sequence

from ..kinds.rows.problem import RowProblem


def row_cost(problem: RowProblem, layout: Sequence[Sequence[int]]) -> float:
    """Returns the cost of `layout` for `problem`: flow times distance, plus any move costs.

    The distance between two facilities is that between their centres along the rows, plus
    `row_gap` for each row that one lies beyond the other. `layout` has a list of facilities for
    each row. If it has gaps, its attribute `starts` has each facility's x.
    """
    flow, places, total = problem.flows.matrix.tolist(), _places(problem, layout), 0.0
    for i, (row, centre) in places.items():
        for j, (other_row, other_centre) in places.items():
            if problem.undirected and j < i and flow[j][i]:
                continue  # This link was counted from its other end.
            distance = abs(centre - other_centre) + problem.row_gap * abs(row - other_row)
            total += flow[i][j] * distance
    if problem.current is not None and problem.move_costs is not None:
        current = _places(problem, problem.current)
        total_length = sum(length + problem.clearance for length in problem.lengths.tolist())
        # A shift that is only rounding error does not count as a move.
        tolerance = 1e-12 * (total_length + max(abs(centre) for _, centre in current.values()))
        for i, (row, centre) in current.items():
            if places[i][0] != row or abs(places[i][1] - centre) > tolerance:
                total += float(problem.move_costs[i])
    return total


def _places(problem: RowProblem, layout: Sequence[Sequence[int]]) -> dict[int, tuple[int, float]]:
    """Returns each facility's row, and the x of its centre."""
    lengths, places = problem.lengths.tolist(), {}
    for row, facilities in enumerate(layout):
        start = 0.0
        for facility in facilities:
            start = layout.starts[facility] if hasattr(layout, "starts") else start
            places[facility] = row, start + lengths[facility] / 2
            start += lengths[facility] + problem.clearance
    return places
