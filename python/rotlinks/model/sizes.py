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
    """An aspect limit that the user did not give. It binds new shapes, but not current ones."""


#: The aspect limit of an area that is given as a plain number.
DEFAULT_ASPECT: int = DefaultAspect(4)


@dataclass(frozen=True, repr=False)
class Size(Frozen):
    """A facility's size: an area whose shape the solver chooses, or a footprint with set sides.

    Give either `area`, or both `width` and `depth`.

    Args:
        area: The area of the facility's rectangle.
        max_aspect: For an area, the largest ratio of the longer side to the shorter one.
        min_side: For an area, the least length of the shorter side.
        width: A footprint's side along x.
        depth: A footprint's side along y.
        rotate: Whether a footprint may be turned by a right angle.
        unit: The unit of the lengths: "mm", "cm", "dm", "m", "in", "ft" or "yd". Two sizes that
            differ only in their unit compare as equal.
        files: The files that the size was read from. `Result.save` does not overwrite them.

    Raises:
        InputError: If a number is out of range, or the arguments contradict one another.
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
            fill(self, width=checked_length(self.width, "width"))
            fill(self, depth=checked_length(self.depth, "depth"))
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
    """Accepts a `Size`, or a number as an area with the usual aspect limit."""
    if isinstance(given, Size):
        return given
    if isinstance(given, bool) or not isinstance(given, numbers.Real):
        raise InputError(f"the size of '{name}' must be an area or a Size, not {given!r}")
    try:
        return Size(given, max_aspect=DEFAULT_ASPECT)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"the size of '{name}': {error}") from None


def area_of(size: Size) -> float:
    return size.area or (size.width or 0) * (size.depth or 0)


def size_text(size: Size, unit: str) -> str:
    if size.area is None:
        sides = " × ".join(length_text(side or 0) for side in (size.width, size.depth))
        return with_unit(sides, unit) + ("" if size.rotate else ", not to be turned")
    text = ("" if unit else "area ") + area_text(size.area, unit)
    if size.max_aspect is not None:
        text += f", aspect at most {size.max_aspect:g}"
    if size.min_side:
        text += f", no side under {with_unit(length_text(size.min_side), unit)}"
    return text


def checked_length(value: object, name: str) -> float:
    """Checks a positive length. The first check gives the plainer message for 0 or less."""
    checks.real_number(value, name, 0, ends=False)
    return checks.real_number(value, name, 1 / limits.LENGTH, limits.LENGTH)


def checked_unit(unit: object) -> str:
    if not isinstance(unit, str) or (unit and not unit_named(unit)):
        raise InputError(f"unit must be mm, cm, dm, m, in, ft, yd or empty, not {unit!r}")
    return unit_named(unit)
