"""Reads the text format of the public benchmarks for unequal-area layouts.

A file has n; `ratio` or `side`; `Rectilinear` or `Euclidean`; an old cost; the hall's width and
depth; and `full` or `sparse`. After `full`, each department has its number, its n flows, its area
and its limit. After `sparse`, each has its number, area and limit, and then come from, to and flow.
The limit is the greatest aspect ratio after `ratio`, and the shortest side after `side`.
"""

import re
from typing import NamedTuple

import numpy as np

from ...basics import checks, limits
from ...basics.errors import InputError
from ...kinds.blocks.hall import Hall
from ...model.flows import Flows
from ...model.sizes import Size
from .. import files
from .numbers import lines_of_numbers

_HEAD = re.compile(
    r"\s*(\d{1,9})\s+(ratio|side)\s+(rectilinear|euclidean)\b(?:\s+\S+\s+(\S+)\s+(\S+)\s+(full|sparse)\b)?",
    re.IGNORECASE,
)


class BlockParts(NamedTuple):
    flows: Flows
    sizes: list[Size]
    hall: Hall | None


def is_block_text(text: str) -> bool:
    """Whether the text begins as this format does, as in "10 ratio Rectilinear"."""
    return bool(_HEAD.match(text))


def parse_block_text(text: str) -> BlockParts:
    head = _HEAD.match(text)
    if head is None:
        raise InputError("expected the number of departments, ratio or side, and the distance")
    n = checks.whole_number(int(head[1]), "the number of departments", 1, limits.BLOCKS)
    stated = lines_of_numbers(f"{head[4]} {head[5]}", text.count("\n", 0, head.start(4)) + 1)
    sides = [x for _, own in stated for x in own.tolist()] if head[6] else []
    hall = Hall(sides[0], sides[-1], distance=head[3].lower()) if sides else None
    lines = lines_of_numbers(text[head.end() :], text.count("\n", 0, head.end()) + 1)
    rows = [(line, numbers.astype(float).tolist()) for line, numbers in lines]
    is_full, is_ratio = (head[6] or "").lower() == "full", head[2].lower() == "ratio"
    if len(rows) < n:
        raise InputError(f"the file has lines for {len(rows)} of its {n} departments")
    matrix = np.zeros((n, n))
    for at, (line, row) in enumerate(rows):
        wanted = 3 + n if is_full else 3
        if is_full and at >= n:
            raise InputError(f"line {line} comes after the last of the {n} departments")
        if len(row) != wanted:
            raise InputError(f"line {line} has {len(row)} numbers, where {wanted} are due")
        if at < n and row[0] != at + 1:
            raise InputError(f"line {line} should be that of department {at + 1}, not {row[0]:g}")
        if is_full:
            matrix[at] = row[1:-2]
        elif at >= n:
            if not all(end in range(1, n + 1) for end in row[:2]):
                raise InputError(f"line {line} has a flow of a department that is not 1 to {n}")
            matrix[int(row[0]) - 1, int(row[1]) - 1] += row[2]
    # Published problems fill the hall with dummy departments, which have no limit and no flows.
    kept = [i for i in range(n) if rows[i][1][-1] or matrix[i].any() or matrix[:, i].any()]
    kept = kept or list(range(n))
    sizes = []
    for line, (*_, area, limit) in (rows[i] for i in kept):
        max_aspect, min_side = (limit or None, None) if is_ratio else (None, limit or None)
        with files.about(f"line {line}"):
            sizes.append(Size(area, max_aspect=max_aspect, min_side=min_side))
    notes = [f"Left out {n - len(kept)} with no flows and no limit, which only fill the hall."]
    matrix = checks.as_integers(matrix[np.ix_(kept, kept)])
    flows = Flows(matrix, [i + 1 for i in kept], notes if len(kept) < n else [])
    return BlockParts(flows, sizes, hall)
