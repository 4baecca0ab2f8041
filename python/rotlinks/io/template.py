"""Recognises the workbook that `rotlinks template` writes, by the names of its sheets."""

import numpy as np

from ..basics import limits
from ..basics.words import meanings
from .lists import SIDES
from .sheets import Table
from .sources import Source

FLOWS, FACILITIES, HALL, CLOSENESS = "Flows", "Facilities", "Hall", "Closeness"
#: The first heading of the sheet Hall. Under it, every row but the hall's is an obstacle.
HALL_HEADING = "Hall or obstacle"


def is_template(source: Source) -> bool:
    return source.text is None and {FLOWS, FACILITIES, HALL} <= set(source.sheet_names)


def rows_of(source: Source, sheet: str) -> list[list[str]]:
    """The texts of a sheet's filled rows, from its header on. Rows above that have few cells."""
    table = source.of_sheet(sheet).table(sheet) if sheet in source.sheet_names else Table([])
    counts = np.count_nonzero(table.codes, axis=1)
    is_wide = counts >= min(3, counts.max(initial=0))
    rows = table.codes[(counts > 0) & (np.cumsum(is_wide) > 0)][: limits.LOCATIONS + 1]
    return [list(map(table.values.text, row)) for row in rows.tolist()]


def facility_names(source: Source) -> list[str]:
    """The names in the template's list of facilities, if that still has them in column A."""
    header, *names = [row[0] for row in rows_of(source, FACILITIES)] or [""]
    return [x for x in names if x and "total" not in meanings(x) and header == "Name"]


def has_sizes(source: Source) -> bool:
    header, *rows = rows_of(source, FACILITIES) or [[]]
    sizes = [k for k, text in enumerate(header) if k and meanings(text) & {"area", "size", *SIDES}]
    return any(row[k] for row in rows for k in sizes)
