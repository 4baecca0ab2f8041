"""Extracts a map that is drawn in a sheet's cells, for `floors` and `halls`.

The map is separated from settings such as "cell: 6 m", and from any title or legend.
"""

from __future__ import annotations

import re
from itertools import groupby

import numpy as np

from ..basics.words import whole_meanings
from ..model.map_text import MARKS, is_measure_setting
from .read_log import ReadLog
from .sheets.table import Table


def is_map(table: Table) -> bool:
    return bool(np.isin(table.codes, table.values.codes_of(["."])).any())


def map_cells(table: Table, log: ReadLog) -> tuple[list[list[str]], list[str]]:
    """Returns each cell's mark or name, and the settings.

    Cells keep their addresses in the sheet.
    """
    # Settings apply to the whole sheet, so they count even outside the range that is read.
    settings = [text for _, text in table.values.words() if is_measure_setting(text)]
    cells: list[list[str]] = []
    for codes, own in zip(table.unmerged.tolist(), table.codes.tolist(), strict=True):
        texts = [table.values.text(code) for code in own if code]
        if texts and not set(texts) & set(MARKS) and _is_setting(texts):
            first = texts[0] if re.search("[:：=]", texts[0]) else f"{texts[0]}:"
            settings.append(" ".join([first, *texts[1:]]))
            codes = []
        pairs = zip(map(table.values.text, codes), own, strict=False)
        cells.append(
            ["" if is_measure_setting(text) else _mark(text, not shown) for text, shown in pairs]
        )
        while cells[-1] and not cells[-1][-1]:
            cells[-1].pop()
    _drop_remarks(cells, log)
    while cells and not cells[-1]:
        cells.pop()
    return cells, settings


def _is_setting(texts: list[str]) -> bool:
    return bool(re.search("[:：]", texts[0])) or is_measure_setting(": ".join(texts[:2]))


def _drop_remarks(cells: list[list[str]], log: ReadLog) -> None:
    """Blanks out a legend. If the map has walls or aisles, it also blanks out a title.

    Either must be set apart from the map by a blank row.
    """
    runs = groupby(range(len(cells)), lambda row: bool(cells[row]))
    bands = [list(rows) for is_filled, rows in runs if is_filled]

    def marks(row: int) -> int:
        return sum(cell in MARKS for cell in cells[row] if cell)

    def is_legend(band: list[int]) -> bool:
        entries = [[cell for cell in cells[row] if cell] for row in band]
        explained = [x[0] for x in entries if len(x) == 2 and x[0] in MARKS]
        return all(len(x) < 3 for x in entries) and len(set(explained)) == len(explained) > 1

    largest = max(bands, key=lambda band: sum(map(marks, band)), default=[])
    is_walked = any(cell in MARKS and cell not in ". " for row in largest for cell in cells[row])
    for band in bands:
        if band is not largest and (is_legend(band) or (is_walked and not any(map(marks, band)))):
            log.notes.append(f"Row {band[0] + 1} begins a title or a legend, which is not read.")
            for row in band:
                cells[row] = []


def _mark(text: str, is_covered: bool) -> str:
    """A cell's mark. "Aisle" and "Wall" may be spelt out, since = begins a formula in a sheet.

    A name in a merged cell marks its first cell. The others, for which `is_covered` is set, are
    blocked.
    """
    if text in MARKS:
        return text
    said = whole_meanings(text)
    return "=" if "aisle" in said else "#" if "wall" in said or is_covered else text
