"""Tests by arithmetic whether a chart's lines are derived from the others, for `margins`.

Means and subtotals are found whatever they are called, and a facility that happens to be called Sum
or Max is kept.
"""

from __future__ import annotations

import numpy as np

from ...basics.checks import Matrix
from ...basics.words import label_meanings
from .axis import Axis

MEANS, TOTAL = "means", "a total"
#: A line not called a mean needs this many entries that differ from every flow they average.
_LEAST_EVIDENCE = 3


def drop_means(rows: Axis, columns: Axis) -> None:
    """Drops a last line of means. One with a partner is dropped only if that holds means too."""
    axes = (rows, columns), (columns, rows)
    found = {axis: _line_of_means(axis, other) for axis, other in axes}
    for axis, other in axes:
        if (line := found[axis]) is not None and axis.partners[line] in (-1, found[other]):
            axis.dropped[line] = MEANS


def is_called_a_statistic(label: str) -> bool:
    return "statistic" in label_meanings(label)


def _line_of_means(axis: Axis, other: Axis) -> int | None:
    lines = axis.remaining()
    if len(lines) < 3 or lines[-1] in axis.kept:
        return None
    last, is_called_so = lines[-1], is_called_a_statistic(axis.labels[lines[-1]])
    across = [k for k in other.remaining() if k != axis.partners[last]]
    # Where this line meets the other axis's means, the cell may be blank, and is left out.
    across = across[: -1 if across and not axis.numbers[last, across[-1]] else None]
    own, flows = axis.numbers[last, across], axis.numbers[np.ix_(lines[:-1], across)]
    evidence = np.count_nonzero((own != 0) & (own != flows).all(axis=0))
    if not own.any() or (evidence < _LEAST_EVIDENCE and not is_called_so):
        return None
    return last if _are_means(own, flows, 0.5 if is_called_so else 0.05) else None


def _are_means(own: Matrix, flows: Matrix, rounding: float) -> bool:
    """Whether `own` has the means of the flows: over all cells, all but one, or the filled ones."""
    counts = len(flows), len(flows) - 1, np.count_nonzero(flows, axis=0).clip(1)
    return any(
        (np.abs(own - flows.sum(axis=0) / count) <= rounding + 1e-9).all() for count in counts
    )


def keep_if_not_derived(rows: Axis, columns: Axis) -> None:
    """Keeps the facilities whose names only sound like a total or a statistic.

    A real total or statistic has a number wherever there are flows, and nowhere else.
    """
    axes = (rows, columns), (columns, rows)
    votes = {a: {k: _facility_vote(a, b, k) for k in _named_like_totals(a)} for a, b in axes}
    for axis, other in axes:
        for line, vote in votes[axis].items():
            both = [vote, votes[other].get(axis.partners[line], 0)]
            if min(both) >= 0 and max(both) > 0:
                axis.kept.add(line)
                if axis.partners[line] < 0:
                    axis.kept_by_numbers.append(line)


def _named_like_totals(axis: Axis) -> list[int]:
    """The lines named like a total, and those without a partner named like a statistic."""
    return [
        line
        for line in axis.remaining()
        if "total" in label_meanings(axis.labels[line])
        or (axis.partners[line] < 0 and is_called_a_statistic(axis.labels[line]))
    ]


def _facility_vote(axis: Axis, other: Axis, line: int) -> int:
    """Returns 1 if the line is a facility, -1 if it is derived from others, and 0 if unclear."""
    called, called_across = _named_like_totals(axis), _named_like_totals(other)
    numbers = np.delete(axis.numbers, called_across, axis=1)
    own, plain = numbers[line], [k for k in axis.remaining() if k not in called]
    if not numbers[plain].any():
        return 0
    flows, is_paired = numbers[plain], axis.partners[line] >= 0
    # A row of totals may also repeat each facility's outflow, or add its inflow and outflow.
    back = np.r_[numbers.sum(axis=1), 0][np.delete(other.partners, called_across)]
    is_two_way = any(np.allclose(own, x) for x in (back, back + flows.sum(axis=0)))
    if own.any() and (is_two_way or _follows(own, flows, numbers, line, called)):
        return -1
    is_followed = any(axis.partners[k] >= 0 for k in plain if k > line)
    is_inside = is_paired and plain[0] < line and is_followed
    is_apart = ((own != 0) != flows.any(axis=0)).sum() > max(1, len(own) // 4)
    is_zero_diagonal = is_paired and not axis.numbers[line, axis.partners[line]]
    return int(is_inside or (is_apart and (own.any() or is_zero_diagonal)))


def _follows(own: Matrix, flows: Matrix, numbers: Matrix, line: int, called: list[int]) -> bool:
    """Whether `own` is a subtotal, the minimum of the flows, or their sum in most entries."""
    first = max((k + 1 for k in called if k < line), default=0)
    end = min((k for k in called if k > line), default=len(numbers))
    runs = numbers[first:line], numbers[line + 1 : end], np.delete(numbers, line, axis=0)
    if any(np.allclose(own, x) for x in (flows.min(axis=0), *(run.sum(axis=0) for run in runs))):
        return True
    sums = flows.sum(axis=0)
    return bool(np.isclose(own, sums)[(own != 0) | (sums != 0)].mean() > 0.5)


def drop_subtotals(rows: Axis, columns: Axis) -> None:
    """Drops the subtotals. A line with a partner is one only if the partner is one too."""
    found = {rows: _sums_of_neighbours(rows, columns), columns: _sums_of_neighbours(columns, rows)}
    for axis, other in ((rows, columns), (columns, rows)):
        lines = (line for line in found[axis] if axis.partners[line] in (-1, *found[other]))
        axis.dropped |= dict.fromkeys(lines, TOTAL)


def _sums_of_neighbours(axis: Axis, other: Axis) -> list[int]:
    """The lines that add up two or more of those just before them."""
    lines, across = axis.remaining(), other.remaining()
    weights = np.abs(axis.numbers[:, across]).sum(axis=1).tolist()
    leaves: list[int] = []
    found: list[int] = []
    partial, running, starts = 0, 0.0, {0.0: 0}
    for line in lines:
        # Comparing whole lines would be slow, so the lines' sums pick the candidates.
        parts = leaves[starts.get(round(running - weights[line], 6), len(leaves)) :]
        numbers = axis.numbers[np.ix_(parts, across)] if len(parts) > 1 else None
        if (
            numbers is not None
            and line not in axis.kept
            and np.allclose(numbers.sum(axis=0), axis.numbers[line, across])
            # An entry with only one term proves little, so two must be real sums.
            and np.count_nonzero(np.count_nonzero(numbers, axis=0) > 1) > 1
        ):
            found.append(line)
            partial = len(found) if len(parts) < len(leaves) else partial
        else:
            leaves.append(line)
            running += weights[line]
            starts[round(running, 6)] = len(leaves)
    # Any later sum covers all the lines, and so is the grand total.
    return found[:partial]
