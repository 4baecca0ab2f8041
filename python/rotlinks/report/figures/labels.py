"""Fits facilities' names into their boxes."""

from __future__ import annotations

import textwrap
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from ...basics.checks import Points

#: The width of a letter and the height of a line, as shares of the font size.
LETTER, _LINE = 0.62, 1.25
#: From the best label down: whether it has the caption, whether it is turned, and its font size.
_STYLES = [
    *((True, False, size) for size in (9, 8, 7)),
    *((True, is_turned, size) for is_turned, size in ((True, 8), (True, 7), (False, 6), (True, 6))),
    *((False, is_turned, size) for size in (8, 7, 6, 5) for is_turned in (False, True)),
]


class Label(NamedTuple):
    text: str
    font_size: float
    is_turned: bool = False


def plain_label(name: str, inches: Points) -> Label:
    """The name wrapped in the largest font that fits. As a last resort its middle is left out."""
    for size in (10, 9, 8, 7, 6):
        letters = max(2, int(inches[0] * 72 / (0.6 * size)))
        rows = max(1, int(inches[1] * 72 / (_LINE * size)))
        lines = textwrap.wrap(name, letters, break_long_words=size <= 8) or [""]
        if len(lines) <= min(rows, 3 if size > 8 else 9) and max(map(len, lines)) <= letters:
            return Label("\n".join(lines), size)
    if rows == 1:
        return Label(name[: letters - 1] + "…", size)
    return Label("\n".join([*lines[: rows - 1], "…" + name[1 - letters :]]), size)


def captioned_label(name: str, caption: str, inches: Points) -> Label:
    """The name in whole words with the caption under it, in the first of `_STYLES` that fits."""
    room = 72 * inches - 5
    for has_caption, is_turned, size in _STYLES:
        letters, rows = (room[::-1] if is_turned else room) / size / [LETTER, _LINE]
        lines = textwrap.wrap(name, max(1, int(letters)), break_long_words=False)
        if has_caption and caption:
            lines.append(caption)
        if len(lines) <= rows and all(cell_len(line) <= letters for line in lines):
            return Label("\n".join(lines), size, is_turned)
    # The name of a very small facility may stand out over its edges.
    text = plain_label(name, np.maximum(np.sort(room)[::-1] / 72, [0.6, 0.1])).text
    return Label(text, size, room[1] > 1.5 * room[0])
