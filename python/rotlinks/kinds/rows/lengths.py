"""The length that a facility takes up along its row."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...basics.errors import InputError
from ...basics.frozen import Frozen, fill
from ...model.mixed_units import TINY_SIDE, too_small
from ...model.sizes import Size, checked_length

if TYPE_CHECKING:
    from pathlib import Path


class Length(float, Frozen):
    """A float that also holds what its file said about it, for pictures and reports."""

    unit: str
    #: The side across the row, if it is known.
    depth: float | None
    #: A sentence that tells which of two sides was taken as the length.
    remark: str
    files: tuple[Path, ...] = ()

    def __new__(
        cls,
        number: float,
        unit: str = "",
        depth: float | None = None,
        remark: str = "",
        files: tuple[Path, ...] = (),
    ) -> Length:
        return fill(
            super().__new__(cls, number), unit=unit, depth=depth, remark=remark, files=files
        )


def as_length(given: object, name: str) -> Length:
    """Accepts a positive number, or a footprint, whose width is taken as the length."""
    if isinstance(given, Size):
        if given.width is None:
            raise InputError(f"'{name}' has an area, but a row needs its length")
        remark = "Each facility's width was taken as its length along the row."
        if given.files:
            warnings.warn(f"{remark} To go by the file's headers, use read_lengths.", stacklevel=4)
        return Length(given.width, given.unit, given.depth, remark, given.files)
    if isinstance(given, numbers.Number) and not isinstance(given, numbers.Complex):
        given = float(given)  # type: ignore[arg-type]  # It is a Decimal.
    number = checked_length(given, f"the length of '{name}'")
    return given if isinstance(given, Length) else Length(number)


def check_units(lengths: Sequence[Length], names: Sequence[str]) -> None:
    """Refuses a plain number that is tiny beside the lengths with a unit. It may be in metres."""
    least = min((x for x in lengths if x.unit), default=Length(0))
    for length, name in zip(lengths, names, strict=True):
        if length < TINY_SIDE * least:
            raise too_small(f"the length of '{name}', {length:g},", least.unit, "convert it")
