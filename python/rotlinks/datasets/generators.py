"""The paper's test problems: unit links in a line, a loop or a grid."""

from __future__ import annotations

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Matrix
from ..basics.errors import InputError, suggestion
from ..io.floors import floor_of_shape, names_a_shape
from ..kinds.cells.floor import near_square
from ..kinds.cells.problem import Problem
from ..model.settings import checked_seed
from ..reference import Instance, Stream, random_layout

PATTERNS = ("line", "loop", "grid")


def links_problem(pattern: str, n: int, floor: str = "square", *, seed: int = 0) -> Problem:
    """One of the paper's test problems. Each link has a flow of 1, and is counted once.

    Args:
        pattern: How the facilities are linked: in a "line", a "loop" or a near-square "grid".
        n: The number of facilities.
        floor: "square", "row", "ring" or a size such as "5x6".
        seed: Shuffles the facilities, as numbering them along the links would give the answer away.
    """
    _check_floor(floor)
    return Problem(links_matrix(pattern, n, seed), floor_of_shape(floor, n), undirected=True)


def links_matrix(pattern: str, n: int, seed: int) -> Matrix:
    pairs = _linked_pairs(pattern, n)
    blank = Instance([()] * n, [()] * n)
    number = np.array(random_layout(blank, Stream(checked_seed(seed))))
    links = np.zeros((n, n), dtype=np.int8)
    ends = number[np.array(pairs, dtype=np.int64).reshape(-1, 2)]
    links[ends[:, 0], ends[:, 1]] = links[ends[:, 1], ends[:, 0]] = 1
    return links


def links_optimum(pattern: str, n: int, floor: str = "square") -> int | None:
    """The least cost of the `links_problem` with these arguments, or `None` if it is not known."""
    _check_floor(floor)
    count = len(_linked_pairs(pattern, n))
    shape = floor.lower().replace("circle", "ring")
    if pattern == "line" or (pattern, shape) in (("grid", "square"), ("loop", "ring")):
        return count
    if pattern == "loop":
        # A closed walk on a grid has an even length; on a row it goes out and back.
        return {"square": n + n % 2, "row": 2 * (n - 1)}.get(shape)
    return None


def _check_floor(floor: str) -> None:
    if not isinstance(floor, str) or not names_a_shape(floor):
        raise InputError(f"the floor must be square, row, ring or a size like 5x6, not {floor!r}")


def _linked_pairs(pattern: str, n: int) -> list[tuple[int, int]]:
    if pattern not in PATTERNS:
        raise InputError(f"there are no {pattern!r} links; {suggestion(pattern, PATTERNS)}")
    checks.whole_number(n, "n", 3 if pattern == "loop" else 1, limits.LOCATIONS)
    if pattern != "grid":
        return [(i, (i + 1) % n) for i in range(n if pattern == "loop" else n - 1)]
    _, columns = near_square(n)
    across = [(i, i + 1) for i in range(n - 1) if (i + 1) % columns]
    return across + [(i, i + columns) for i in range(n - columns)]
