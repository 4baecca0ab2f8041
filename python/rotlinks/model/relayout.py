"""Drops the moves that do not pay, so that equal costs favour today's layout."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..basics.checks import Indices
from .workings import Workings

#: Each trial costs a full evaluation, which is too slow for more facilities than this.
_MOST_FACILITIES = 500


def with_fewest_moves(problem: Workings, layout: Indices) -> Indices:
    """A layout that costs no more, and leaves as many facilities in place as can be found."""
    current = problem.current
    if current is None or len(layout) > _MOST_FACILITIES:
        return layout

    def moves(candidate: Indices) -> int:
        return int((candidate != current).sum())

    def settled(candidates: Iterator[Indices], best: Indices) -> Indices:
        cost = problem.cost(best)
        for candidate in candidates:
            if moves(candidate) < moves(best):
                own = problem.cost(candidate)
                if own <= cost and problem.violation(candidate) is None:
                    best, cost = candidate, own
        return best

    layout = settled(problem.images(layout), layout)
    while True:
        before = moves(layout)
        for facility in np.flatnonzero(layout != current).tolist():
            layout = settled(_sent_home(layout, current, facility), layout)
        if moves(layout) == before:
            return layout


def _sent_home(layout: Indices, current: Indices, facility: int) -> Iterator[Indices]:
    """The layout with one facility swapped back, and with its whole chain of moves undone."""
    occupant = {at: who for who, at in enumerate(layout.tolist())}
    swapped, undone = layout.copy(), layout.copy()
    if int(current[facility]) in occupant:
        swapped[occupant[int(current[facility])]] = layout[facility]
    swapped[facility] = current[facility]
    yield swapped
    mover: int | None = facility
    while mover is not None and undone[mover] != current[mover]:
        undone[mover] = current[mover]
        mover = occupant.get(int(current[mover]))
    yield undone
