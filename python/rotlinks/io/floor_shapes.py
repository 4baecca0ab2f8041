"""Tells what an option's text names: a floor's shape such as 5x6, or a file."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ..basics.errors import InputError
from ..kinds.cells.floor import Floor, near_square
from .sources import Source


def names_a_shape(text: str) -> bool:
    return bool(re.fullmatch(r"row|ring|circle|square|\d{1,18}\s*[x×]\s*\d{1,18}", text.lower()))


def floor_file(text: str) -> Path:
    """The file behind a floor that names no shape."""
    path = Source.at(text).path
    if not os.path.exists(path):
        raise InputError(f"the floor '{text}' is not a size like 5x6, row, ring or a file")
    return path


def floor_of_shape(
    text: str, count: int, cell_size: tuple[float, float] | None = None, distance: str | None = None
) -> Floor:
    """From "5x6", "square", "row" or "ring"."""
    size = cell_size or (1, 1)
    shape = text.lower()
    if shape in ("ring", "circle"):
        if distance not in (None, "walk"):
            raise InputError("on a ring, distance is always the walk round it")
        return Floor.ring(count, cell_size=size[0])
    sides = {"row": (1, count), "square": near_square(count)}
    rows, columns = sides.get(shape) or map(int, re.findall(r"\d+", shape))
    return Floor.grid(rows, columns, cell_size=size, distance=distance or "rectilinear")
