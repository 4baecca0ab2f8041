"""Makes names and labels fit to be shown."""

from __future__ import annotations

import math
import re

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Replaces control characters, which would act on a terminal and are not allowed in XML."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def shortened(text: str, letters: int) -> str:
    return printable(text if len(text) <= letters else text[: letters - 1] + "…")


def ruler_labels(labels: dict[float, str], least_spacing: float) -> dict[float, str]:
    """Keeps only every second or third label, and so on, if they would be closer than this."""
    items = list(labels.items())
    step = math.ceil(least_spacing / (items[1][0] - items[0][0])) if len(items) > 1 else 1
    return dict(items[::step])
