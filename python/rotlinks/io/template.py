"""Recognises the workbook that `rotlinks template` writes, by the names of its sheets."""

from __future__ import annotations

from .sheets.workbook import Workbook
from .sources import Source

FLOWS, FACILITIES, HALL, CLOSENESS = "Flows", "Facilities", "Hall", "Closeness"
#: The first heading of the sheet Hall. Under it, every row but the hall's is an obstacle.
HALL_HEADING = "Hall or obstacle"


def is_template(source: Source) -> bool:
    book = source.book if source.text is None else None
    return isinstance(book, Workbook) and {FLOWS, FACILITIES, HALL} <= set(book.shown)


def has_entries(source: Source, sheet: str) -> bool:
    """Whether the template has this sheet, with more in it than a header and the weight."""
    if source.book is None or sheet not in source.book.shown:
        return False
    return bool(source.table(sheet).codes.any(axis=1).sum() > 1 + (sheet == CLOSENESS))


def facility_names(source: Source) -> list[str]:
    """The names in the template's list of facilities, if that still has them in column A."""
    table = source.table(FACILITIES)
    names = [table.text(row, 0) for row in range(1, len(table.codes))]
    return list(filter(None, names)) if table.text(0, 0) == "Name" else []


def has_sizes(source: Source) -> bool:
    table = source.table(FACILITIES)
    return bool(table.codes[1:, 1:].any())
