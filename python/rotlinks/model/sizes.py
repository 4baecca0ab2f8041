"""How much room a facility needs."""

from __future__ import annotations

import math
import numbers
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ..basics import checks, limits
from ..basics.errors import InputError
from ..basics.frozen import Frozen, files_of, fill, read_from
from ..basics.units import area_text, factor, length_text, with_unit
from .hall import checked_length, checked_unit
from .rectangles import Rectangle


class DefaultAspect(int):
    """A limit that nobody gave. It guides new shapes, but never makes a facility move."""


#: For an area that comes with no limit of its own.
USUAL_ASPECT: int = DefaultAspect(4)
_LENGTHS = ("min_side", "width", "depth")


@dataclass(frozen=True, repr=False)
class Size(Frozen):
    """An area of any shape within the limits given, or a footprint of a width and a depth.

    Args:
        max_aspect: The most that an area's longer side may be, over its shorter one.
        min_side: The least that an area's shorter side may be.
        rotate: Whether a footprint may be turned by a right angle.
        unit: Of the lengths, such as "m". It labels drawings, and does not count in comparisons.
    """

    area: float | None = None
    _: KW_ONLY
    max_aspect: float | None = None
    min_side: float | None = None
    width: float | None = None
    depth: float | None = None
    rotate: bool = True
    unit: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.rotate, bool | np.bool_):
            raise InputError(f"rotate must be True or False, not {self.rotate!r}")
        fill(self, rotate=bool(self.rotate), unit=checked_unit(self.unit))
        sides = [side for side in (self.width, self.depth) if side is not None]
        if len(sides) != (2 if self.area is None else 0):
            raise InputError("a size needs either an area, or a width and a depth")
        if self.area is None:
            fill(
                self,
                width=checked_length(self.width, "width"),
                depth=checked_length(self.depth, "depth"),
            )
            if self.max_aspect is not None or self.min_side is not None:
                raise InputError("max_aspect and min_side limit an area, not a width and a depth")
            return
        checks.real_number(self.area, "area", 0, ends=False)
        area = checks.real_number(self.area, "area", limits.LENGTH**-2, limits.LENGTH**2)
        fill(self, area=area)
        if not isinstance(self.max_aspect, DefaultAspect | None):
            fill(self, max_aspect=checks.real_number(self.max_aspect, "max_aspect", 1))
        if self.min_side is not None:
            side = checks.real_number(self.min_side, "min_side", 0, limits.LENGTH)
            fill(self, min_side=side)
            if side * side > area * (1 + 1e-9):
                raise InputError(f"an area of {area:g} cannot have every side {side:g} or longer")

    def __repr__(self) -> str:
        given = (x.name for x in fields(self) if getattr(self, x.name) != x.default)
        return f"Size({', '.join(f'{name}={getattr(self, name)!r}' for name in given)})"


def as_size(given: object, name: str) -> Size:
    if isinstance(given, Size):
        return given
    if isinstance(given, bool) or not isinstance(given, numbers.Real):
        raise InputError(f"the size of '{name}' must be an area or a Size, not {given!r}")
    try:
        return Size(given, max_aspect=USUAL_ASPECT)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"the size of '{name}': {error}") from None


def area_of(size: Size) -> float:
    return size.area or (size.width or 0) * (size.depth or 0)


def size_text(size: Size, unit: str) -> str:
    if size.area is None:
        sides = " × ".join(length_text(side or 0) for side in (size.width, size.depth))
        return with_unit(sides, unit) + ", not to be turned" * (not size.rotate)
    text = "area " * (not unit) + area_text(size.area, unit)
    if size.max_aspect is not None:
        text += f", aspect at most {size.max_aspect:g}"
    if size.min_side:
        text += f", no side under {with_unit(length_text(size.min_side), unit)}"
    return text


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


def converted(size: Size, unit: str, wanted: str) -> Size:
    """A size that names no unit, taken to be in one and given in another."""
    scale = factor(unit, wanted)
    lengths = {x: getattr(size, x) and scale * getattr(size, x) for x in _LENGTHS}
    own = replace(size, area=size.area and scale**2 * size.area, unit=wanted, **lengths)
    return read_from(own, *files_of(size))


def squarest(shape: Shape) -> tuple[float, float]:
    """The width and depth with the least perimeter."""
    return (math.sqrt(shape.area),) * 2 if isinstance(shape, Area) else (shape.width, shape.depth)
