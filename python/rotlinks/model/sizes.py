"""How much room a facility needs."""

from __future__ import annotations

import numbers
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import TYPE_CHECKING

import numpy as np

from ..basics import checks, limits
from ..basics.errors import InputError
from ..basics.frozen import Frozen, fill
from ..basics.units import area_text, length_text, unit_named, with_unit

if TYPE_CHECKING:
    from pathlib import Path


class DefaultAspect(int):
    """A limit that nobody gave. It guides new shapes, but never makes a facility move."""


#: For an area that comes with no limit of its own.
USUAL_ASPECT: int = DefaultAspect(4)


@dataclass(frozen=True, repr=False)
class Size(Frozen):
    """An area of any shape within the limits given, or a footprint of a width and a depth.

    Args:
        max_aspect: The most that an area's longer side may be, over its shorter one.
        min_side: The least that an area's shorter side may be.
        rotate: Whether a footprint may be turned by a right angle.
        unit: Of the lengths, such as "m". It labels drawings, and does not count in comparisons.
        files: The file that the size was read from. `Result.save` does not overwrite it.
    """

    area: float | None = None
    _: KW_ONLY
    max_aspect: float | None = None
    min_side: float | None = None
    width: float | None = None
    depth: float | None = None
    rotate: bool = True
    unit: str = field(default="", compare=False)
    files: tuple[Path, ...] = field(default=(), compare=False, repr=False)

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
        given = (x.name for x in fields(self) if x.repr and getattr(self, x.name) != x.default)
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


def checked_length(value: object, name: str) -> float:
    checks.real_number(value, name, 0, ends=False)
    return checks.real_number(value, name, 1 / limits.LENGTH, limits.LENGTH)


def checked_unit(unit: object) -> str:
    if not isinstance(unit, str) or (unit and not unit_named(unit)):
        raise InputError(f"unit must be mm, cm, dm, m, in, ft, yd or empty, not {unit!r}")
    return unit_named(unit)
