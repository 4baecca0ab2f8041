"""Generates hall problems with a planted solution, which is a known good layout."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import rotlinks as rl
from numpy.typing import NDArray

_AISLE = 3


class Kind(NamedTuple):
    """The settings for one family of generated halls."""

    clearance: float
    #: The share of the facilities that have a fixed width and depth. The others have only an area.
    rigid: float
    #: Each side of a facility is at least this share of the side of its cell.
    least_share: float
    #: The mean number, per facility, of flows between facilities that are not neighbours.
    stray_flows: float
    has_aisle: bool = False


KINDS = {
    "roomy": Kind(1, 0.4, 0.85, 0.5),
    "tight": Kind(1, 0.3, 0.97, 0),
    "machines": Kind(1, 1, 0.9, 0),
    "aisle": Kind(0.5, 0.3, 0.92, 0.5, has_aisle=True),
    "full": Kind(0, 0, 1, 1),
}


def planted(kind: Kind, count: int, seed: int) -> tuple[rl.BlockProblem, NDArray[np.float64]]:
    """Returns a problem of `count` facilities, and its planted layout.

    The hall is cut at random into cells. Each holds a facility, and neighbours have heavy flows.
    If there is a clearance, pillars stand where the gaps cross, and the smallest cells are blocked.
    """
    rng, gap = np.random.default_rng(seed), kind.clearance
    width = round((150 * count) ** 0.5)
    depth, holes = round(width / 1.5), (count // 12) * bool(gap)
    cells, blocked = [np.array([0, 0, width + gap, depth + gap], float)], []
    if kind.has_aisle:
        y = round(0.45 * depth)
        cells = [
            np.array([0, top, width + gap, end - top + gap], float)
            for top, end in ((0, y), (y + _AISLE, depth))
        ]
        blocked.append([0.0, y, width, _AISLE])
    while len(cells) < count + holes:
        first = cells[int(np.argmax([cell[2] * cell[3] * rng.uniform(0.4, 1) for cell in cells]))]
        second, axis = first.copy(), int(first[3] > first[2])
        first[2 + axis] *= rng.uniform(0.35, 0.65)
        second[[axis, 2 + axis]] += first[2 + axis] * np.array([1, -1])
        cells.append(second)
    by_area = np.array(sorted(cells, key=lambda cell: cell[2] * cell[3]))
    blocked += _shrunk(by_area[:holes], gap, np.full((holes, 1), 0.5)).tolist()
    taken = rng.permutation(by_area[holes:])
    inner = [cell for cell in taken if min(cell[:2]) > 0 and gap][: count // 8]
    blocked += [[x - 0.9 * gap, y - 0.9 * gap, 0.8 * gap, 0.8 * gap] for x, y, _, _ in inner]
    layout = _shrunk(taken, gap, rng.uniform(kind.least_share, 1, (count, 1)))
    sizes = [
        rl.Size(width=w, depth=d, rotate=bool(rng.random() < 0.8))
        if rng.random() < kind.rigid
        else rl.Size(w * d, max_aspect=max(2.5, w / d, d / w))
        for _, _, w, d in layout.tolist()
    ]
    hall = rl.Hall(width, depth, blocked, unit="m")
    problem = rl.BlockProblem(_flows(taken, kind, rng), sizes, hall, clearance=gap)
    assert not problem.violations(layout)
    return problem, layout


def _shrunk(
    cells: NDArray[np.float64], gap: float, shares: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Returns a rectangle centred in each cell, with sides that are `shares` of the free room."""
    room = cells[:, 2:] - gap
    return np.hstack([cells[:, :2] + room * (1 - shares) / 2, room * shares])


def _flows(cells: NDArray[np.float64], kind: Kind, rng: np.random.Generator) -> NDArray[np.int64]:
    lows, highs, shape = cells[:, :2], cells[:, :2] + cells[:, 2:], (len(cells), len(cells))
    gaps = np.maximum(lows[:, None] - highs, lows - highs[:, None])
    are_neighbours = (gaps.max(axis=2) < 1e-6 + _AISLE * kind.has_aisle) & (gaps.min(axis=2) < -2)
    strays = rng.integers(1, 5, shape) * (rng.random(shape) < 2 * kind.stray_flows / len(cells))
    return np.triu(np.where(are_neighbours, rng.integers(5, 21, shape), strays), 1)
