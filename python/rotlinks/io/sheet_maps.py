"""Extracts a map that is drawn as text or in a sheet's cells, for `floors` and `halls`.

The map is separated from settings such as "cell: 6 m", and from any title or legend.
"""

import re
from itertools import groupby

import numpy as np

from ..basics.words import whole_meanings
from ..model.map_text import MARKS, is_measure_setting, is_setting
from .read_log import ReadLog
from .sheets import Table
from .sources import Source


def drawn_text(source: Source) -> str:
    """The file's text if it is a map such as "..#..", and not a table; otherwise ""."""
    text = "" if source.holds_json() or source.other_format() else source.text or ""
    drawing = "\n".join(line for line in text.split("\n") if not is_setting(line))
    if re.search(r"[,;\t]|\d\.\d|\d +\d+ +\d", drawing) or not re.search("[.#]", drawing):
        return ""
    source.check_whole("a map in text")
    return text


def is_map(table: Table) -> bool:
    """Whether any cell holds ".", the mark of a usable cell."""
    return bool(np.isin(table.codes, table.values.codes_of(["."])).any())


def map_cells(table: Table, log: ReadLog) -> tuple[list[list[str]], list[str]]:
    """Returns the map's rows of marks and names, and the lines of its settings.

    Leading blank rows and columns are kept, so that each cell has its address in the sheet.
    """
    # Settings apply to the whole sheet, so they count even outside the range that is read.
    settings = [text for _, text in table.values.words() if is_measure_setting(text)]
    cells: list[list[str]] = []
    for codes, raw in zip(table.unmerged.tolist(), table.codes.tolist(), strict=True):
        texts = [table.values.text(code) for code in raw if code]
        is_keyed = re.search("[:：]", "".join(texts[:1]))
        if (is_keyed or is_measure_setting(": ".join(texts[:2]))) and not set(texts) & set(MARKS):
            first = texts[0] if re.search("[:：=]", texts[0]) else f"{texts[0]}:"
            settings.append(" ".join([first, *texts[1:]]))
            codes = []
        # A merged cell's text is in all its `codes`, but only in the first of its `raw` codes.
        pairs = zip(map(table.values.text, codes), raw, strict=False)
        cells.append(["" if is_measure_setting(x) else _mark(x, not shown) for x, shown in pairs])
        while cells[-1] and not cells[-1][-1]:
            cells[-1].pop()
    _drop_title_and_legend(cells, log)
    while cells and not cells[-1]:
        cells.pop()
    return cells, settings


def _drop_title_and_legend(cells: list[list[str]], log: ReadLog) -> None:
    """Blanks out a legend and, if the map has walls or aisles, a title.

    Blank rows divide the sheet into bands, and the band with the most marks is the map.
    """
    runs = groupby(range(len(cells)), lambda row: bool(cells[row]))
    bands = [list(rows) for is_filled, rows in runs if is_filled]

    def marks_in(row: int) -> int:
        return sum(cell in MARKS for cell in cells[row] if cell)

    def is_legend(band: list[int]) -> bool:
        entries = [[cell for cell in cells[row] if cell] for row in band]
        explained = [x[0] for x in entries if len(x) == 2 and x[0] in MARKS]
        return all(len(x) < 3 for x in entries) and len(set(explained)) == len(explained) > 1

    largest = max(bands, key=lambda band: sum(map(marks_in, band)), default=[])
    has_walls = any(cell in MARKS and cell not in ". " for row in largest for cell in cells[row])
    for band in (band for band in bands if band is not largest):
        if is_legend(band) or (has_walls and not any(map(marks_in, band))):
            log.notes.append(f"Row {band[0] + 1} begins a title or a legend, which is not read.")
            for row in band:
                cells[row] = []


def _mark(text: str, is_covered: bool) -> str:
    """Words may stand for marks, as = begins a formula. A merged name blocks its other cells."""
    if text in MARKS:
        return text
    words = whole_meanings(text)
    return "=" if "aisle" in words else "#" if "wall" in words or is_covered else text
