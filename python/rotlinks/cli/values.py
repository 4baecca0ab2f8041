"""Names and numbers in the values of flags."""

from __future__ import annotations

import re

from ..basics.checks import Cost
from ..basics.errors import InputError


def assignments(texts: list[str] | None, usage: str) -> list[tuple[str, str]]:
    """NAME=VALUE flags, split at the last = since a name may have one."""
    pairs = [text.rpartition("=")[::2] for text in texts or []]
    for (name, value), text in zip(pairs, texts or [], strict=True):
        if not name.strip() or not value.strip():
            raise InputError(f"cannot read '{text}'; write it as {usage}")
    return [(name.strip(), value.strip()) for name, value in pairs]


def number(text: str, flag: str) -> Cost:
    try:
        return int(text) if re.fullmatch(r"\s*[+-]?\d+\s*", text) else float(text)
    except ValueError:
        raise InputError(f"{flag}: '{text}' is not a number") from None
