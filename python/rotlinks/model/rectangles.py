"""Rectangles as users give them: x and y of the corner nearest the origin, width and depth."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..basics import checks, limits
from ..basics.errors import InputError
from ..basics.units import length_text

#: A measured side may be wrong by this share of its length. The core uses the same value.
SIDE_ERROR = 0.02


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    depth: float

    def scaled(self, factor: float) -> Rectangle:
        return type(self)(*(number * factor for number in self))

    def __str__(self) -> str:
        # A search may leave a facility at 1e-12 from a wall, which is shown as 0.
        noise = 1e-7 * max(self.width, self.depth)
        x, y, width, depth = (length_text(0 if abs(x) < noise else x) for x in self)
        return f"{width} × {depth} at ({x}, {y})" if self.width or self.depth else f"({x}, {y})"


class Aisle(Rectangle):
    """A blocked area that reports draw as an aisle, and not as a wall."""


class ReadRectangle(dict[str, float]):
    """A rectangle as it was read from a file, with the file's unit if it names one.

    If it has only x and y, its sides come from the facility's footprint. Then `is_turned` swaps
    those sides, and `is_centred` says that x and y are the centre and not the corner.
    """

    def __init__(
        self,
        measures: Any = (),
        unit: str = "",
        *,
        is_turned: bool = False,
        is_centred: bool = False,
    ) -> None:
        super().__init__(measures)
        self.unit, self.is_turned, self.is_centred = unit, is_turned, is_centred


def entries_of(given: Any) -> list[Any] | None:
    """Returns a sequence as a list, and a dict as [x, y] or [x, y, width, depth]; else `None`."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, list):  # The usual case skips the slower tests below.
        return list(given)
    if isinstance(given, Mapping):
        keys = Rectangle._fields[: 4 if "width" in given or "depth" in given else 2]
        return [given[key] for key in keys] if all(key in given for key in keys) else None
    is_sequence = isinstance(given, Iterable) and not isinstance(given, str | bytes | set)
    return list(given) if is_sequence and getattr(given, "shape", None) != () else None


def checked_rectangle(given: Any, what: str) -> Rectangle:
    numbers = entries_of(given)
    if numbers is None or len(numbers) != 4:
        raise InputError(f"{what} must be x, y, width and depth, not {given!r}")
    lowest = (-limits.LENGTH, -limits.LENGTH, 0, 0)
    entries = zip(numbers, Rectangle._fields, lowest, strict=True)
    return Rectangle(
        *(checks.real_number(x, f"{what}: {key}", low, limits.LENGTH) for x, key, low in entries)
    )


def free_area(width: float, depth: float, covered: Iterable[Iterable[float]]) -> float:
    """The area of a `width` × `depth` rectangle at the origin that `covered` leaves free.

    The covering rectangles may overlap. Their edges cut the area into a grid, whose free cells are
    added up.
    """
    rectangles = np.array([list(x) for x in covered], dtype=np.float64).reshape(-1, 4)
    lows = rectangles[:, :2].clip(0, [width, depth])
    highs = (rectangles[:, :2] + rectangles[:, 2:]).clip(lows, [width, depth])
    xs, ys = (
        np.unique([0, end, *lows[:, k], *highs[:, k]]) for k, end in enumerate((width, depth))
    )
    is_free = np.ones((len(xs) - 1, len(ys) - 1), np.bool_)
    for (left, top), (right, bottom) in zip(lows, highs, strict=True):
        is_free[slice(*xs.searchsorted([left, right])), slice(*ys.searchsorted([top, bottom]))] = 0
    depths = np.diff(ys)
    return float(np.diff(xs) @ [depths[strip].sum() for strip in is_free])
