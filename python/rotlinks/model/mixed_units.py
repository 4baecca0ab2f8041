"""Catches a number without a unit that was probably meant in metres, beside sizes in mm."""

from __future__ import annotations

from ..basics.errors import InputError

#: A gap and a side are implausibly small below these shares of the smallest facility's side.
_TINY_GAP, TINY_SIDE = 0.004, 0.02


def too_small(what: str, unit: str, remedy: str) -> InputError:
    return InputError(f"{what} is next to nothing in {unit}, the unit of the sizes; {remedy}")


def check_gap(what: str, gap: float, side: float, unit: str, remedy: str) -> None:
    """Refuses a gap that is implausibly small beside `side`, the smallest facility's side."""
    if 0 < gap < _TINY_GAP * side:
        raise too_small(what, unit, remedy)
