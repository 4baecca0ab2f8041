"""The most that rotlinks accepts. Each limit is checked before anything is allocated for it."""

from .errors import InputError

LOCATIONS = 10_000
#: Facilities of their own size, and the blocked areas of their hall.
BLOCKS = BLOCKED_AREAS = 1000
#: Facilities in rows, which is also the most that a table of sizes may list; and the rows.
IN_ROWS, ROWS = 5000, 100
#: No length in a hall is greater, and no side is less than 1 over this.
LENGTH = 1e12
MAP_CELLS = 100_000
#: In a report that can be edited: the facilities, and the flows with its problem's other numbers.
EDITED_FACILITIES, EDITED_NUMBERS = 500, 300_000
RUNS = 10_000_000
THREADS = 1024
ALTERNATIVES = 100
FILE_BYTES = 1 << 30
TABLE_BYTES = 100 << 20
#: The problem in a saved plan. With its layouts and its report, it must stay below TABLE_BYTES.
SAVED_PROBLEM_BYTES = 64 << 20
UNPACKED_WORKBOOK_BYTES = 300 << 20
SHEET_CELLS = 20_000_000


def check_size(count: int, what: str) -> None:
    """Refuses more facilities or locations than the limit."""
    if count > LOCATIONS:
        raise InputError(f"{count:,} {what} is more than the limit of {LOCATIONS:,}")
