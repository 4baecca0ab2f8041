"""How much of a row a facility takes."""

from __future__ import annotations

import numbers
import warnings

from ..basics.errors import InputError
from ..basics.frozen import Frozen, files_of, fill, read_from
from .hall import checked_length
from .sizes import Size


class Length(float, Frozen):
    """A number that knows what came with it, for pictures and reports."""

    unit: str = ""
    #: The side across the row, if it is known.
    depth: float | None = None
    #: Which of two sides it is, in a sentence.
    remark: str = ""


def length_with(number: float, unit: str, depth: float | None = None, remark: str = "") -> Length:
    return fill(Length(number), unit=unit, depth=depth, remark=remark)


def as_length(given: object, name: str) -> Length:
    if isinstance(given, Size):
        if given.width is None:
            raise InputError(f"'{name}' has an area, but a row needs its length")
        remark = "Each facility's width was taken as its length along the row."
        if files_of(given):
            warnings.warn(f"{remark} To go by the file's headers, use read_lengths.", stacklevel=4)
        return read_from(
            length_with(given.width, given.unit, given.depth, remark), *files_of(given)
        )
    if isinstance(given, numbers.Number) and not isinstance(given, numbers.Complex):
        given = float(given)  # type: ignore[arg-type]  # A Decimal.
    number = checked_length(given, f"the length of '{name}'")
    return given if isinstance(given, Length) else Length(number)
