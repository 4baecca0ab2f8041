"""A facility's size in the form that the core takes."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ...model.rectangles import Rectangle
from ...model.sizes import DefaultAspect, Size


class Area(NamedTuple):
    area: float
    #: What the limits come to.
    least_side: float


class Footprint(NamedTuple):
    width: float
    depth: float
    turns: bool


#: A facility as the core takes it. One that is fixed is its rectangle.
Shape: TypeAlias = Area | Footprint | Rectangle


def shape_of_size(size: Size) -> Area | Footprint:
    if size.area is None:
        return Footprint(size.width or 0, size.depth or 0, size.rotate)
    least = max(math.sqrt(size.area / (size.max_aspect or math.inf)), size.min_side or 0)
    return Area(size.area, min(least, math.sqrt(size.area)))


def shape_to_stay(size: Size) -> Area | Footprint:
    """What a facility must roughly be to stay. One that stays is not turned, however it stands."""
    aspect = None if isinstance(size.max_aspect, DefaultAspect) else size.max_aspect
    return shape_of_size(replace(size, max_aspect=aspect, rotate=True))


def squarest(shape: Shape) -> tuple[float, float]:
    """The width and depth with the least perimeter."""
    return (math.sqrt(shape.area),) * 2 if isinstance(shape, Area) else (shape.width, shape.depth)
