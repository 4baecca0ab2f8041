"""Finds a chart's facilities that are only called Sum, Max or the like."""

from __future__ import annotations

import numpy as np

from ...basics.checks import Matrix
from ...basics.words import label_meanings
from .side import Side


def keep_namesakes(rows: Side, columns: Side) -> None:
    """A total or a statistic has a number wherever there are flows, and nowhere else."""
    called = {side: _called(side) for side in (rows, columns)}
    verdicts = {
        side: {
            line: _verdict(side, other, line, called[side], called[other]) for line in called[side]
        }
        for side, other in ((rows, columns), (columns, rows))
    }
    for side, other in ((rows, columns), (columns, rows)):
        for line, verdict in verdicts[side].items():
            both = [verdict, verdicts[other].get(side.partners[line], 0)]
            if min(both) >= 0 and max(both) > 0:
                side.kept.add(line)
                side.namesakes += [line] * (side.partners[line] < 0)


def _called(side: Side) -> list[int]:
    """A statistic is never both a row and a column, as a total may be."""
    return [
        line
        for line in side.open_lines()
        if label_meanings(side.labels[line]) & {"total", *["statistic"] * (side.partners[line] < 0)}
    ]


def _verdict(
    side: Side, other: Side, line: int, called: list[int], called_across: list[int]
) -> int:
    """1 if the line is a facility's, -1 if it follows from the others, and 0 if nothing tells."""
    numbers = np.delete(side.numbers, called_across, axis=1)
    own, plain = numbers[line], [k for k in side.open_lines() if k not in called]
    if not numbers[plain].any():
        return 0
    flows, is_paired = numbers[plain], side.partners[line] >= 0
    # A total may also be of what goes the other way, or of both ways.
    back = np.r_[numbers.sum(axis=1), 0][np.delete(other.partners, called_across)]
    is_two_way = any(np.allclose(own, x) for x in (back, back + flows.sum(axis=0)))
    if own.any() and (is_two_way or _follows(own, flows, numbers, line, called)):
        return -1
    is_inside = (
        is_paired and plain[0] < line and any(side.partners[k] >= 0 for k in plain if k > line)
    )
    is_apart = ((own != 0) != flows.any(axis=0)).sum() > max(1, len(own) // 4)
    is_hollow = is_paired and not side.numbers[line, side.partners[line]]
    return int(is_inside or (is_apart and (own.any() or is_hollow)))


def _follows(own: Matrix, flows: Matrix, numbers: Matrix, line: int, called: list[int]) -> bool:
    """As a sum does, be it stale; or a subtotal, or a least flow, which have gaps."""
    first = max((k + 1 for k in called if k < line), default=0)
    end = min((k for k in called if k > line), default=len(numbers))
    runs = numbers[first:line], numbers[line + 1 : end], np.delete(numbers, line, axis=0)
    if any(np.allclose(own, x) for x in (flows.min(axis=0), *(run.sum(axis=0) for run in runs))):
        return True
    sums = flows.sum(axis=0)
    return bool(np.isclose(own, sums)[(own != 0) | (sums != 0)].mean() > 0.5)
