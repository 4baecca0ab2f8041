"""Parses lengths and areas that a spreadsheet stores as text, such as "650 sq ft" or 8' 6"."""

from __future__ import annotations

import re

from ...basics.units import TIMES, unit_named
from .values import parsed

_FEET_AND_INCHES = re.compile(
    r"(?:(\d+) ?(?:['’′]|ft))?[ -]*(?:(\d+(?:\.\d+)?) ?(?:[\"”″]|''|in))?"
)
_SPELT_OUT = re.compile(r"(\d[\d.,]*) ?(\D.*)")


def spelt_measure(text: str) -> tuple[float, str] | None:
    """The number and the unit of length in such a text; `None` if it is not a measure."""
    if (match := _FEET_AND_INCHES.fullmatch(text)) and any(match.groups()):
        return float(match[1] or 0) + float(match[2] or 0) / 12, "ft"
    if (match := _SPELT_OUT.fullmatch(text)) and (unit := unit_named(match[2])):
        number = parsed(match[1], ".") or parsed(match[1], ",")
        return (number, unit) if number and number < 1e300 else None
    return None


def is_size(text: str) -> bool:
    """Whether a text is one such measure, or several sides like "4 x 2.5 m"."""
    parts = (part.strip() for part in re.split(TIMES, text))
    return text[:1].isdigit() and all(
        spelt_measure(part) or parsed(part, ".") or parsed(part, ",") for part in parts
    )
