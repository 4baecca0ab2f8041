"""A facility's size in the form that the core takes."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ...model.rectangles import Rectangle
from ...model.sizes import DefaultAspect, Size


class Area(NamedTuple):
    area: float
    #: The shortest side that `max_aspect` and `min_side` together allow.
    least_side: float


class Footprint(NamedTuple):
    width: float
    depth: float
    turns: bool


#: The shape of a fixed facility is its rectangle.
Shape: TypeAlias = Area | Footprint | Rectangle


def shape_of_size(size: Size) -> Area | Footprint:
    if size.area is None:
        return Footprint(size.width or 0, size.depth or 0, size.rotate)
    least = max(math.sqrt(size.area / (size.max_aspect or math.inf)), size.min_side or 0)
    return Area(size.area, min(least, math.sqrt(size.area)))


def shape_to_stay(size: Size) -> Area | Footprint:
    """The shape that a facility must roughly have to stay where it is today.

    The default aspect limit does not apply to it, and it may stand either way round.
    """
    aspect = None if isinstance(size.max_aspect, DefaultAspect) else size.max_aspect
    return shape_of_size(replace(size, max_aspect=aspect, rotate=True))


def squarest(shape: Shape) -> tuple[float, float]:
    """The width and the depth of the most nearly square rectangle that the shape allows."""
    return (math.sqrt(shape.area),) * 2 if isinstance(shape, Area) else (shape.width, shape.depth)
