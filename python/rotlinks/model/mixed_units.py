"""Numbers that name no unit, beside sizes that do. Such a number may well be meant in metres."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ..basics.checks import Layout
from ..basics.errors import InputError
from ..basics.units import SMALL_UNITS
from .hall import Hall
from .lengths import Length
from .sizes import Size, area_of, converted

#: Below these shares of the smallest facility's side, a gap and a side are next to nothing.
_SLIGHT_GAP, _SLIGHT_SIDE = 0.004, 0.02


def least_side(sizes: Iterable[Size | None]) -> float:
    return math.sqrt(min((area_of(size) for size in sizes if size), default=0))


def _refusal(what: str, unit: str, remedy: str) -> InputError:
    return InputError(f"{what} is next to nothing in {unit}, the unit of the sizes; {remedy}")


def check_gap(what: str, gap: float, side: float, unit: str, remedy: str) -> None:
    """`side` is the smallest facility's."""
    if 0 < gap < _SLIGHT_GAP * side:
        raise _refusal(what, unit, remedy)


def check_lengths(lengths: Sequence[Length], names: Sequence[str]) -> None:
    least = min((x for x in lengths if x.unit), default=Length(0))
    for length, name in zip(lengths, names, strict=True):
        if length < _SLIGHT_SIDE * least:
            raise _refusal(f"the length of '{name}', {length:g},", least.unit, "convert it")


def in_one_unit(
    sizes: Sequence[Size | None], names: Sequence[str], hall: Hall | None, unit: str
) -> list[Size | None]:
    """A size without a unit is in that of the others or in the hall's, whichever makes sense."""
    least, found = least_side(size for size in sizes if size and size.unit), list(sizes)
    for facility, size in ((k, x) for k, x in enumerate(sizes) if x and not x.unit):
        what, is_slight = (
            f"the size of '{names[facility]}'",
            least_side([size]) < _SLIGHT_SIDE * least,
        )
        remedy = f"convert it to {unit}, and give it as a Size with unit='{unit}'"
        if hall and hall.unit not in ("", unit) and area_of(size) <= hall.width * hall.depth:
            if not is_slight:
                units = f"{hall.unit} like the hall, or in {unit} like the other sizes"
                raise InputError(f"{what} could be in {units}; {remedy}")
            found[facility] = converted(size, hall.unit, unit)
        elif is_slight:
            raise _refusal(what, unit, remedy)
    return found


def check_layout(what: str, places: Layout, sizes: Sequence[Size | None], unit: str) -> None:
    """In metres beside sizes in mm, all would stand on one spot, or be far too small."""
    solid = places[places[:, 2:].min(axis=1) > 0]
    if unit not in SMALL_UNITS or len(solid) < 2:
        return
    corners, sides = solid[:, :2], solid[:, 2:]
    if 0 < abs(corners).max() < sides.min() or (corners + sides).max() < least_side(sizes) / 2:
        raise _refusal(f"every place in {what}", unit, "convert them, or head a column as X (m)")


def check_pin(name: str, corner: Sequence[float], hall: Hall, unit: str) -> None:
    """`hall` is in a unit of its own."""
    if unit in SMALL_UNITS and 0 < max(map(abs, corner)) <= max(hall.width, hall.depth):
        raise InputError(
            f"the fixed place of '{name}' could be in {hall.unit} like the hall, or in {unit} like "
            f"the sizes; give it in {unit}, or give the hall in {unit} too if it is right"
        )
