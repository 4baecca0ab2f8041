"""Finds a chart's last row or column if it holds the means of the others."""

from __future__ import annotations

import numpy as np

from ...basics.checks import Matrix
from ...basics.words import label_meanings
from .side import Side

MEANS = "means"
#: Without a known word, so many means must be there that are none of the flows themselves.
_TELLING = 3


def drop_means(rows: Side, columns: Side) -> None:
    """A line with a partner goes only if the partner holds means too."""
    sides = (rows, columns), (columns, rows)
    found = {side: _line_of_means(side, other) for side, other in sides}
    for side, other in sides:
        if (line := found[side]) is not None and side.partners[line] in (-1, found[other]):
            side.dropped[line] = MEANS


def is_called_a_statistic(label: str) -> bool:
    return "statistic" in label_meanings(label)


def _line_of_means(side: Side, other: Side) -> int | None:
    lines = side.open_lines()
    if len(lines) < 3 or lines[-1] in side.kept:
        return None
    last, is_called_so = lines[-1], is_called_a_statistic(side.labels[lines[-1]])
    across = [k for k in other.open_lines() if k != side.partners[last]]
    # The other side's own means have none here, if they are called otherwise.
    across = across[: -1 if across and not side.numbers[last, across[-1]] else None]
    own, flows = side.numbers[last, across], side.numbers[np.ix_(lines[:-1], across)]
    telling = np.count_nonzero((own != 0) & (own != flows).all(axis=0))
    if not own.any() or (telling < _TELLING and not is_called_so):
        return None
    return last if _are_means(own, flows, 0.5 if is_called_so else 0.05) else None


def _are_means(own: Matrix, flows: Matrix, rounding: float) -> bool:
    """Blanks may count as zeros, or all but the diagonal's, or none."""
    counts = len(flows), len(flows) - 1, np.count_nonzero(flows, axis=0).clip(1)
    return any(
        (np.abs(own - flows.sum(axis=0) / count) <= rounding + 1e-9).all() for count in counts
    )
