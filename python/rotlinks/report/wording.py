"""Numbers and names as people read them. `web/wording.js` does the same in the page."""

from __future__ import annotations

import re

from ..basics.checks import Cost

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Control characters would act on a terminal, and are not allowed in XML."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def number_text(number: Cost) -> str:
    """Whole numbers in full, and others to about six digits; with thousands separators."""
    if isinstance(number, int):
        return f"{number:,}"
    is_large = 1e5 <= abs(number) < 1e15
    return f"{number:,.1f}".removesuffix(".0") if is_large else f"{number + 0.0:,.6g}"


def side_text(side: float) -> str:
    """Short, for a label."""
    return f"{side:,.0f}" if side >= 100 else f"{side:.3g}"
