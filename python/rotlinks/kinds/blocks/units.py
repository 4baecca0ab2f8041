"""Catches sizes and places that were probably given in another unit than the other sizes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...basics.checks import Layout
from ...basics.errors import InputError
from ...basics.units import SMALL_UNITS, factor
from ...model.mixed_units import TINY_SIDE, too_small
from ...model.sizes import Size, area_of
from .hall import Hall


def least_side(sizes: Iterable[Size | None]) -> float:
    """The side of a square with the smallest facility's area."""
    return math.sqrt(min((area_of(size) for size in sizes if size), default=0))


def in_one_unit(
    sizes: Sequence[Size | None], names: Sequence[str], hall: Hall | None, unit: str
) -> list[Size | None]:
    """Settles the unit of each size that names none, where the other sizes are in `unit`.

    A size that is tiny in `unit` but fits the hall in the hall's unit is converted from that. One
    that is plausible in both units, or in neither, is refused.
    """
    least, found = least_side(size for size in sizes if size and size.unit), list(sizes)
    for facility, size in enumerate(sizes):
        if size is None or size.unit:
            continue
        what, is_tiny = f"the size of '{names[facility]}'", least_side([size]) < TINY_SIDE * least
        remedy = f"convert it to {unit}, and give it as a Size with unit='{unit}'"
        if hall and hall.unit not in ("", unit) and area_of(size) <= hall.width * hall.depth:
            if not is_tiny:
                units = f"{hall.unit} like the hall, or in {unit} like the other sizes"
                raise InputError(f"{what} could be in {units}; {remedy}")
            found[facility] = _converted(size, hall.unit, unit)
        elif is_tiny:
            raise too_small(what, unit, remedy)
    return found


def check_layout(what: str, places: Layout, sizes: Sequence[Size | None], unit: str) -> None:
    """Refuses places that seem to be in metres while the sizes are in a small unit such as mm.

    In such a layout, all facilities stand on nearly one spot, or are far too small.
    """
    with_area = places[places[:, 2:].min(axis=1) > 0]
    if unit not in SMALL_UNITS or len(with_area) < 2:
        return
    corners, sides = with_area[:, :2], with_area[:, 2:]
    if 0 < abs(corners).max() < sides.min() or (corners + sides).max() < least_side(sizes) / 2:
        raise too_small(f"every place in {what}", unit, "convert them, or head a column as X (m)")


def check_pin(name: str, corner: Sequence[float], hall: Hall, unit: str) -> None:
    """Refuses a fixed place that could be in the hall's unit as well as in that of the sizes."""
    if unit in SMALL_UNITS and 0 < max(map(abs, corner)) <= max(hall.width, hall.depth):
        raise InputError(
            f"the fixed place of '{name}' could be in {hall.unit} like the hall, or in {unit} like "
            f"the sizes; give it in {unit}, or give the hall in {unit} too if it is right"
        )


def _converted(size: Size, unit: str, wanted: str) -> Size:
    """Takes a size that names no unit to be in `unit`, and converts it."""
    scale, keys = factor(unit, wanted), ("min_side", "width", "depth")
    lengths = {key: getattr(size, key) and scale * getattr(size, key) for key in keys}
    return replace(size, area=size.area and scale**2 * size.area, unit=wanted, **lengths)
