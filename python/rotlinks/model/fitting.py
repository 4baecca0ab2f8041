"""Refuses what cannot fit its hall, and chooses a hall that does."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..basics.errors import InputError
from ..basics.units import area_text, with_unit
from .block_workings import BlockWorkings
from .hall import Hall, hall_text
from .rectangles import MEASURING
from .sizes import Shape, size_text, squarest

#: By these shares, areas may exceed the hall's through rounding, and through measuring.
_ROUNDING, _MEASURED = 1e-7, 0.15
#: The share of a chosen hall that the facilities and their clearance take, at most.
_FILLED = 0.85
_GROWTH = 1.03


def check_fit(workings: BlockWorkings) -> None:
    names, hall, fixed = workings.flows.names, workings.hall, workings.fixed
    if workings.current is not None and workings.is_hall_chosen:
        corners, sides = np.hsplit(workings.current, 2)
        for facility in np.flatnonzero((corners < -MEASURING * sides).any(axis=1))[:1]:
            raise InputError(
                f"in the current layout, '{names[facility]}' has a negative x or y; measure from "
                "the hall's top left corner"
            )
    if fixed:
        # The others stand apart, so that they add no faults by the million.
        layout = np.array(
            [
                fixed.get(i, (-(i + 1) * 2 * (workings.clearance + 1), 0, 0, 0))
                for i in range(len(names))
            ],
            np.float64,
        )
        for violation in workings.violations(layout, among=fixed):
            raise InputError(f"a fixed place is not possible: {violation}")
    # What stays needs no clearance, and may have been measured a little short.
    has_today = workings.current is not None
    for clearance in dict.fromkeys([0.0, 0.0 if has_today else workings.clearance]):
        needed, room = workings.areas(clearance)
        if needed > room * (1 + (_MEASURED if has_today else _ROUNDING)):
            raise InputError(_shortage(workings, needed, room, clearance))
    for facility in workings.native.misfits():
        size = workings.sizes[facility]
        assert size is not None
        obstacles = " between what is blocked or fixed" * bool(fixed or hall.blocked)
        raise InputError(
            f"'{names[facility]}' ({size_text(size, hall.unit)}) does not fit anywhere in the "
            f"hall of {hall_text(hall)}{obstacles}"
        )


def _shortage(workings: BlockWorkings, needed: float, room: float, clearance: float) -> str:
    hall = workings.hall
    digits = 6 if needed > room * 1.0001 else 10
    needs, has = (area_text(x, hall.unit, digits) for x in (needed, room))
    figures = f"needs {needs}, the hall has {has.split()[0]}"
    if clearance:
        gap = with_unit(f"{clearance:g}", hall.unit)
        return (
            f"with a clearance of {gap} the layout {figures} (both with half the clearance all "
            "round); give a larger hall or less clearance"
        )
    free = " free" * bool(hall.blocked)
    return f"in area, the layout {figures}{free}; give a larger hall than {hall_text(hall)}"


def near_square_hall(
    shapes: Sequence[Shape],
    clearance: float,
    covered: Iterable[Sequence[float]],
    packs: Callable[[Hall], bool],
) -> Hall:
    """One that holds the rectangles in `covered`, and that `packs` accepts."""
    sides = np.array([squarest(shape) for shape in shapes])
    corners = np.array([(x + w, y + d) for x, y, w, d in covered]).reshape(-1, 2)
    least = np.vstack([sides, corners]).max(axis=0)
    area = float((sides + clearance).prod(axis=1).sum()) / _FILLED or max(least.max(), 1) ** 2
    while True:
        width = max(least[0], min(math.sqrt(area), area / (least[1] or area**0.5)))
        # Not so narrow that it would be a corridor.
        depth = max(least[1], area / width, width / 2)
        hall = Hall(_rounded_up(max(width, depth / 2)), _rounded_up(depth))
        if packs(hall):
            return hall
        area *= _GROWTH


def _rounded_up(length: float) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(length)) - 1)
    return float(f"{math.ceil(length / step - 1e-9) * step:.3g}")
