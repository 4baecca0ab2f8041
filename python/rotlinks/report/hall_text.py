"""A hall to scale in characters."""

from __future__ import annotations

import textwrap

import numpy as np
from rich.cells import cell_len, chop_cells
from rich.text import Text

from ..basics.checks import Matrix
from ..basics.units import length_text, round_length, with_unit
from .plan import Plan, printable

#: By the bits of the lines that meet there: left 1, right 2, up 4 and down 8.
_JUNCTIONS = " ───│┘└┴│┐┌┬│┤├┼"
#: A character is about twice as high as it is wide.
_HEIGHT = 2
_SHADES = {"aisle": "·", "blocked": "▒"}
_MOST_ROWS = 60
#: The columns that a small facility gets, if there are enough.
_SMALL_COLUMNS = 13


def drawn_hall(plan: Plan, width: int) -> Text:
    """A facility that has no room for its name shows its number in the list of them."""
    sketch, (centres, sides) = plan.workings.sketch(), plan.workings.boxes(plan.layout)
    extent, roots = sketch.bounds[1], np.sqrt(sides.prod(axis=1))
    small = np.quantile(roots[roots > 0], 0.2) if roots.any() else extent.max()
    scale = max(_SMALL_COLUMNS / small, 60 / extent.max())
    scale = min(scale, (max(width, 12) - 2) / extent[0], _HEIGHT * _MOST_ROWS / extent[1])
    steps = np.array([scale, scale / _HEIGHT])

    def corners(lows: Matrix, highs: Matrix) -> list[list[int]]:
        # The nudge keeps two edges that meet from being rounded apart.
        ends = (np.floor(x.clip(0, extent) * steps + 0.5001) for x in (lows, highs))
        found: list[list[int]] = np.hstack(list(ends)).astype(int).tolist()
        return found

    (hall,) = corners(np.zeros((1, 2)), extent[None])
    canvas = _Canvas(max(hall[2], 1), max(hall[3], 1))
    for ground, areas in sketch.grounds.items():
        for area in corners(areas[:, :2], areas[:, :2] + areas[:, 2:]):
            canvas.shade(_SHADES[ground], *area)
    boxes = corners(centres - sides / 2, centres + sides / 2)
    for box in (box for box, own in zip(boxes, sides, strict=True) if own.all()):
        canvas.outline(*box)
    names = map(printable, plan.problem.flows.names)
    for number, (name, box, own) in enumerate(zip(names, boxes, sides, strict=True), 1):
        if own.all():
            canvas.label(
                name, " × ".join(f"{x:.0f}" if x >= 100 else f"{x:.3g}" for x in own), number, *box
            )
        else:
            canvas.write(f"◆{number}", box[0], box[1])
    length = round_length(min(20, canvas.columns) / scale)
    bar = (
        f"├{'─' * (round(length * scale) - 1)}┤ {with_unit(length_text(length), sketch.unit or '')}"
    )
    return Text("\n".join([*canvas.lines(), bar]), no_wrap=True)


class _Canvas:
    """Lines run through the characters 0 to `columns` and 0 to `rows`; the outermost are walls."""

    def __init__(self, columns: int, rows: int) -> None:
        self.columns, self._rows = columns, rows
        self._junctions = np.zeros((rows + 1, columns + 1), np.int64)
        self._shaded = np.full((rows + 1, columns + 1), " ")
        self._written: dict[tuple[int, int], str] = {}
        self.outline(0, 0, columns, rows)

    def outline(self, left: int, top: int, right: int, bottom: int) -> None:
        self._junctions[[top, bottom], left + 1 : right + 1] |= 1
        self._junctions[[top, bottom], left:right] |= 2
        self._junctions[top + 1 : bottom + 1, [left, right]] |= 4
        self._junctions[top:bottom, [left, right]] |= 8

    def shade(self, mark: str, left: int, top: int, right: int, bottom: int) -> None:
        self._shaded[top : bottom + 1, left : right + 1] = mark

    def label(
        self, name: str, measure: str, number: int, left: int, top: int, right: int, bottom: int
    ) -> None:
        letters, rows = right - left - 1, bottom - top - 1
        lines = textwrap.wrap(name, max(letters, 1), break_long_words=False)
        if len(lines) > rows or any(cell_len(line) > letters for line in lines):
            start = chop_cells(f"{number} {name}", max(letters - 1, 1))[0].strip()
            lines = [start + "…" if letters > len(str(number)) + 3 else str(number)]
        lines += [measure] * (len(lines) < rows and len(measure) <= letters)
        for row, line in enumerate(lines, (top + bottom + 1 - len(lines)) // 2):
            self.write(line, (left + right + 1 - cell_len(line)) // 2, row)

    def write(self, text: str, column: int, row: int) -> None:
        """Left out if it would run into other words."""
        column = max(0, min(column, self.columns + 1 - cell_len(text)))
        places = [(row, column + k) for k in range(cell_len(text))]
        if places and not any(place in self._written for place in places):
            self._written |= dict.fromkeys(places, "") | {places[0]: text}

    def lines(self) -> list[str]:
        def character(row: int, column: int) -> str:
            line = _JUNCTIONS[self._junctions[row, column]].strip()
            return self._written.get((row, column), line or str(self._shaded[row, column]))

        columns = range(self.columns + 1)
        return ["".join(character(row, x) for x in columns) for row in range(self._rows + 1)]
