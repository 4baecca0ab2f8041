"""Numbers and names as people read them. `web/wording.js` does the same in the page."""

from __future__ import annotations

import re

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Control characters would act on a terminal, and are not allowed in XML."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def side_text(side: float) -> str:
    """Short, for a label."""
    return f"{side:,.0f}" if side >= 100 else f"{side:.3g}"
