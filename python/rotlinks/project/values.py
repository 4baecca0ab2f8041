"""Reads an option's value, as it is typed in a command or written in a TOML file."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.units import factor, parse_lengths

#: A value with several parts, either as the text "0,9" or as the tuple ("0", "9").
Parts: TypeAlias = str | tuple[str, ...]
#: NAME=VALUE options. A name may come more than once.
Pairs: TypeAlias = tuple[tuple[str, Parts], ...]


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range)


def as_text(value: Any) -> str:
    """A number becomes the text that a user would type for it."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return str(value).removesuffix(".0")
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or "\0" in text:
        raise InputError(f"expected text or a number, not {value!r:.60}")
    return text


def as_texts(value: Any) -> tuple[str, ...]:
    return tuple(map(as_text, value if is_list(value) else [value]))


def as_parts(value: Any) -> Parts:
    return as_texts(value) if is_list(value) else as_text(value)


def as_rectangles(value: Any) -> tuple[Parts, ...]:
    """A list of numbers is one rectangle. A list of texts or of lists is several."""
    is_several = is_list(value) and all(isinstance(x, str) or is_list(x) for x in value)
    return tuple(map(as_parts, value if is_several else [value]))


def as_pairs(value: Any, usage: str) -> Pairs:
    """Reads a table, or NAME=VALUE texts. Each is split at its last =, as NAME may have one."""
    if isinstance(value, Mapping):
        return tuple((as_text(name), as_parts(entry)) for name, entry in value.items())
    pairs = []
    for text in as_texts(value):
        name, _, entry = map(str.strip, text.rpartition("="))
        if not name or not entry:
            raise InputError(f"cannot read '{text}'; write it as {usage}")
        pairs.append((name, entry))
    return tuple(pairs)


def split(value: Parts) -> list[str]:
    return [part.strip() for part in (value.split(",") if isinstance(value, str) else value)]


def joined(value: Parts) -> str:
    return value if isinstance(value, str) else ",".join(value)


def number(text: str, flag: str) -> Cost:
    try:
        return int(text) if re.fullmatch(r"\s*[+-]?\d+\s*", text) else float(text)
    except ValueError:
        raise InputError(f"{flag}: '{text}' is not a number") from None


def has_no_unit(lengths: Parts) -> bool:
    return joined(lengths).strip()[-1:].isdigit()


def length_in(text: str, flag: str, unit: str) -> float:
    """Converts a length such as "1.5m" to `unit`. A plain number is in that unit already."""
    return lengths_in((text,), flag, unit, [1])[0]


def lengths_in(value: Parts, flag: str, unit: str, counts: Iterable[int]) -> list[float]:
    """Converts lengths such as "0,9m" to `unit`. The last one's unit is the default."""
    if len(parts := split(value)) not in counts:
        wanted = " or ".join(map(str, counts))
        raise InputError(
            f"{flag}: '{joined(value)}' should be {wanted} numbers with commas between"
        )
    lengths = [parse_lengths(part, 1) or ([number(part, flag)], "") for part in parts]
    return [x * factor(its_unit or lengths[-1][1], unit) for (x,), its_unit in lengths]
