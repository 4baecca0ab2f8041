"""Recognises the workbook that `rotlinks template` writes, by the names of its sheets."""

from .sources import Source

FLOWS, FACILITIES, HALL, CLOSENESS = "Flows", "Facilities", "Hall", "Closeness"
#: The first heading of the sheet Hall. Under it, every row but the hall's is an obstacle.
HALL_HEADING = "Hall or obstacle"


def is_template(source: Source) -> bool:
    return source.text is None and {FLOWS, FACILITIES, HALL} <= set(source.sheet_names)


def has_entries(source: Source, sheet: str) -> bool:
    """Whether the template has this sheet, with more in it than a header and the weight."""
    rows = source.table(sheet).codes.any(axis=1).sum() if sheet in source.sheet_names else 0
    return bool(rows > 1 + (sheet == CLOSENESS))


def facility_names(source: Source) -> list[str]:
    """The names in the template's list of facilities, if that still has them in column A."""
    table = source.table(FACILITIES)
    names = [table.text(row, 0) for row in range(1, len(table.codes))]
    return list(filter(None, names)) if table.text(0, 0) == "Name" else []


def has_sizes(source: Source) -> bool:
    return bool(source.table(FACILITIES).codes[1:, 1:].any())
