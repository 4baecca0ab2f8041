"""Boxes and words on a grid of characters."""

from __future__ import annotations

import textwrap

import numpy as np
from rich.cells import cell_len, chop_cells
from rich.text import Text

from ...basics.units import length_text, round_length, with_unit

#: The character where lines meet. Its index adds 1 for left, 2 for right, 4 for up and 8 for down.
_JUNCTIONS = " ───│┘└┴│┐┌┬│┤├┼"


class Canvas:
    """The last column and row are `columns` and `rows`, so that a wall can be drawn on them."""

    def __init__(self, columns: int, rows: int) -> None:
        self._columns, self._rows = columns, rows
        self._junctions = np.zeros((rows + 1, columns + 1), np.int64)
        self._shaded = np.full((rows + 1, columns + 1), " ")
        self._written: dict[tuple[int, int], str] = {}

    def outline(self, left: int, top: int, right: int, bottom: int) -> None:
        self._junctions[[top, bottom], left + 1 : right + 1] |= 1
        self._junctions[[top, bottom], left:right] |= 2
        self._junctions[top + 1 : bottom + 1, [left, right]] |= 4
        self._junctions[top:bottom, [left, right]] |= 8

    def shade(self, mark: str, left: int, top: int, right: int, bottom: int) -> None:
        self._shaded[top : bottom + 1, left : right + 1] = mark

    def label(
        self, name: str, caption: str, number: str, left: int, top: int, right: int, bottom: int
    ) -> None:
        """Writes a name in a box. If it does not fit, the number stands in for it."""
        letters, rows = right - left - 1, bottom - top - 1
        lines = textwrap.wrap(name, max(letters, 1), break_long_words=False)
        if len(lines) > rows or any(cell_len(line) > letters for line in lines):
            start = chop_cells(f"{number} {name}", max(letters - 1, 1))[0].strip()
            lines = [start + "…" if letters > len(number) + 3 else number]
        if len(lines) < rows and len(caption) <= letters:
            lines.append(caption)
        for row, line in enumerate(lines, (top + bottom + 1 - len(lines)) // 2):
            self.write(line, (left + right + 1 - cell_len(line)) // 2, row)

    def write(self, text: str, column: int, row: int) -> None:
        """Writes the text, unless it would run into other words."""
        column = max(0, min(column, self._columns + 1 - cell_len(text)))
        places = [(row, column + k) for k in range(cell_len(text))]
        if places and not any(place in self._written for place in places):
            self._written |= dict.fromkeys(places, "") | {places[0]: text}

    def with_scale_bar(self, scale: float, unit: str) -> Text:
        """The finished drawing, in which a unit of length takes `scale` columns."""

        def character(row: int, column: int) -> str:
            line = _JUNCTIONS[self._junctions[row, column]].strip()
            return self._written.get((row, column), line or str(self._shaded[row, column]))

        columns = range(self._columns + 1)
        lines = ["".join(character(row, x) for x in columns) for row in range(self._rows + 1)]
        length = round_length(min(20, self._columns) / scale)
        bar = f"├{'─' * (round(length * scale) - 1)}┤ {with_unit(length_text(length), unit)}"
        return Text("\n".join([*lines, bar]), no_wrap=True)
