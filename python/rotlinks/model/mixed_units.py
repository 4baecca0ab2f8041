"""Numbers that name no unit, beside sizes that do. Such a number may well be meant in metres."""

from __future__ import annotations

from ..basics.errors import InputError

#: Below these shares of the smallest facility's side, a gap and a side are next to nothing.
_TINY_GAP, TINY_SIDE = 0.004, 0.02


def too_small(what: str, unit: str, remedy: str) -> InputError:
    return InputError(f"{what} is next to nothing in {unit}, the unit of the sizes; {remedy}")


def check_gap(what: str, gap: float, side: float, unit: str, remedy: str) -> None:
    """`side` is the smallest facility's."""
    if 0 < gap < _TINY_GAP * side:
        raise too_small(what, unit, remedy)
