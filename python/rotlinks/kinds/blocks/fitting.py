"""Checks that the facilities can fit their hall, and chooses a hall if none is given."""

from __future__ import annotations

import math

import numpy as np

from ...basics.errors import InputError
from ...basics.frozen import replaced
from ...basics.units import area_text, with_unit
from ...model.rectangles import SIDE_ERROR, Rectangle, free_area
from ...model.sizes import size_text
from .data import BlockData
from .hall import Hall, hall_text
from .shapes import squarest

#: The facilities' total area may exceed the hall's by the first share, for rounding, or by the
#: second if there is a current layout, whose sides were measured.
_ROUNDING_EXCESS, _MEASURED_EXCESS = 1e-7, 0.15
#: The facilities and their clearance take at most this share of a chosen hall.
_MAX_FILLED = 0.85
#: The factor by which a chosen hall's area grows until the facilities can be packed.
_GROWTH = 1.03


def check_fit(data: BlockData) -> None:
    """Refuses a problem that plainly has no valid layout, with the figures or the name."""
    names, hall, fixed = data.flows.names, data.hall, data.fixed
    if data.current is not None and data.is_hall_chosen:
        corners, sides = np.hsplit(data.current, 2)
        if (is_outside := (corners < -SIDE_ERROR * sides).any(axis=1)).any():
            raise InputError(
                f"in the current layout, '{names[is_outside.argmax()]}' has a negative x or y; "
                "measure from the hall's top left corner"
            )
    if fixed:
        # Only the fixed facilities are checked. The others become points that are far apart,
        # since on one spot every pair of them would be a fault.
        step = -2 * (data.clearance + 1)
        places = [fixed.get(i, ((i + 1) * step, 0, 0, 0)) for i in range(len(names))]
        if violation := next(data.violations(np.array(places, np.float64), among=fixed), None):
            raise InputError(f"a fixed place is not possible: {violation}")
    # Facilities that stay where they are need no clearance, and may be measured a little short.
    has_current = data.current is not None
    for clearance in [0.0] if has_current or not data.clearance else [0.0, data.clearance]:
        needed, room = _areas(data, clearance)
        if needed > room * (1 + (_MEASURED_EXCESS if has_current else _ROUNDING_EXCESS)):
            raise InputError(_shortage_text(data, needed, room, clearance))
    if misfits := data.native.misfits():
        facility = misfits[0]
        size = data.sizes[facility]
        assert size is not None
        obstacles = " between what is blocked or fixed" if fixed or hall.blocked else ""
        raise InputError(
            f"'{names[facility]}' ({size_text(size, hall.unit)}) does not fit anywhere in the "
            f"hall of {hall_text(hall)}{obstacles}"
        )


def _shortage_text(data: BlockData, needed: float, room: float, clearance: float) -> str:
    hall = data.hall
    digits = 6 if needed > room * 1.0001 else 10
    needs, has = (area_text(x, hall.unit, digits) for x in (needed, room))
    figures = f"needs {needs}, the hall has {has.split()[0]}"
    if clearance:
        gap = with_unit(f"{clearance:g}", hall.unit)
        return (
            f"with a clearance of {gap} the layout {figures} (both with half the clearance all "
            "round); give a larger hall or less clearance"
        )
    free = " free" if hall.blocked else ""
    return f"in area, the layout {figures}{free}; give a larger hall than {hall_text(hall)}"


def near_square_hall(data: BlockData) -> Hall:
    """Chooses a hall for data that has none yet.

    The hall holds the fixed and the current rectangles, and grows until the core can pack it.
    """
    sides, clearance = np.array([squarest(shape) for shape in data.shapes]), data.clearance
    covered = [*data.fixed.values(), *([] if data.current is None else data.current.tolist())]
    corners = np.array([(x + w, y + d) for x, y, w, d in covered]).reshape(-1, 2)
    least = np.vstack([sides, corners]).max(axis=0)
    area = float((sides + clearance).prod(axis=1).sum()) / _MAX_FILLED or max(least.max(), 1) ** 2
    while True:
        width = max(least[0], min(math.sqrt(area), area / (least[1] or area**0.5)))
        # Neither side may be less than half the other, or the hall would be a corridor.
        depth = max(least[1], area / width, width / 2)
        hall = Hall(_rounded_up(max(width, depth / 2)), _rounded_up(depth))
        if replaced(data, hall=hall).native.packs():
            return hall
        area *= _GROWTH


def _rounded_up(length: float) -> float:
    """Rounds up to two significant digits: 41.2 gives 42."""
    step = 10.0 ** (math.floor(math.log10(length)) - 1)
    return float(f"{math.ceil(length / step - 1e-9) * step:.3g}")


def _areas(data: BlockData, clearance: float) -> tuple[float, float]:
    """Returns the least area that the facilities need, and the free area of the hall.

    Each facility is padded by half the clearance all round. That margin may reach beyond a wall or
    into a blocked area, so the hall is padded and the blocked areas are shrunk.
    """
    hall, movable = data.hall, [x for x in data.shapes if not isinstance(x, Rectangle)]
    needed = sum(math.prod(side + clearance for side in squarest(x)) for x in movable)
    blocked = [
        (x + clearance, y + clearance, w - clearance, d - clearance) for x, y, w, d in hall.blocked
    ]
    fixed = [(x, y, w + clearance, d + clearance) for x, y, w, d in data.fixed.values()]
    width, depth = hall.width + clearance, hall.depth + clearance
    room = free_area(width, depth, blocked)
    return needed + room - free_area(width, depth, blocked + fixed), room


def why_no_layout(data: BlockData, is_timed: bool) -> str:
    """The message for a search that found no valid layout, with what to try."""
    needed, room = _areas(data, data.clearance)
    movable = [x for i, x in enumerate(data.sizes) if x and i not in data.fixed]
    remedies = {
        "a larger hall": True,
        "less clearance": data.clearance > 0,
        "looser limits on shapes": any(x.max_aspect or x.min_side for x in movable),
        "footprints that may turn": any(x.area is None and not x.rotate for x in movable),
        "fewer fixed facilities or blocked areas": bool(data.fixed or data.hall.blocked),
    }
    when = " in the time given" if is_timed else ""
    gaps = " and their clearance" if data.clearance else ""
    return (
        f"found no valid layout{when}: the facilities{gaps} take {needed / room:.1%} "
        f"of the hall. Try {', '.join(filter(remedies.get, remedies))}, or a longer time limit"
    )
