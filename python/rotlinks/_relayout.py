"""Drops the moves that do not pay, so that equal costs favour today's layout."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ._checks import Indices
from ._floor import Floor
from ._problem import Problem

#: Each trial costs a full evaluation, which is too slow for more facilities than this.
_MOST_FACILITIES = 500


def with_fewest_moves(problem: Problem, layout: Indices) -> Indices:
    """A layout that costs no more, and leaves as many facilities in place as can be found."""
    current = problem.current
    if current is None or len(layout) > _MOST_FACILITIES:
        return layout

    def moves(candidate: Indices) -> int:
        return int((candidate != current).sum())

    def settled(candidates: Iterator[Indices], best: Indices) -> Indices:
        cost = problem._native.cost(best.astype(np.uint32))
        for candidate in candidates:
            if moves(candidate) < moves(best):
                own = problem._native.cost(candidate.astype(np.uint32))
                if own <= cost and problem._violation(candidate) is None:
                    best, cost = candidate, own
        return best

    layout = settled((image[layout] for image in symmetries(problem.floor)), layout)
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


def symmetries(floor: Floor) -> Iterator[Indices]:
    """The floor's turns and mirror images as maps of locations; they may change distances."""
    count = len(floor)
    if floor._kind == "ring":
        for shift in range(count):
            yield from ((shift + sign * np.arange(count)) % count for sign in (1, -1))
    elif floor._points is not None:
        offsets = floor._points - (floor._points.min(axis=0) + floor._points.max(axis=0)) / 2
        offsets = np.round(offsets / max(np.abs(offsets).max(), 1e-300), 9)
        location = {(x, y): at for at, (x, y) in enumerate(offsets.tolist())}
        for turned in (offsets, offsets[:, ::-1]):
            for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                image = [location.get((x, y), -1) for x, y in (turned * signs).tolist()]
                if -1 not in image and len(location) == count:
                    yield np.array(image)
