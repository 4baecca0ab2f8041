"""A sheet of cells, whichever kind of file it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from ..basics.errors import InputError, listing
from ..basics.names import cell_address, name_key

Cell: TypeAlias = tuple[int, int]
Value: TypeAlias = str | int | float

#: Titles above a table are searched through for this many filled rows.
_HEADER_SEARCH = 100
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6}):\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")
_TOTAL = re.compile(
    r"((grand|row|column|col) )?(sub)?(totals?|totale|sum|summe|suma|somme|gesamt|razem|σ|∑)"
    r"( (in|out|from|to|flows?|inbound|outbound|sent|received|trips|loads))?"
)
_AREA = re.compile(r"(floor )?(area|space|footprint|fläche|m2|m²|sqm|sq ft|sqft)( \w+)*")


class NoTableError(InputError):
    """The sheet holds nothing of the kind that was looked for."""


@dataclass
class Table:
    """Rows may be ragged; what lies beyond their ends is blank. Text is stripped."""

    rows: list[list[Value]]
    sheet: str | None = None
    #: What set the cells apart, in a text file.
    separator: str | None = None
    #: The decimal mark, if the user named it.
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)

    def value(self, row: int, column: int) -> Value:
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return ""

    def text(self, row: int, column: int) -> str:
        return str(self.value(row, column))

    def key(self, row: int, column: int) -> str:
        return name_key(self.text(row, column))

    def heading(self, row: int, column: int) -> str:
        """A header cell in lower case, without punctuation or a unit in brackets."""
        bare = re.sub(r"[(\[].*", "", self.key(row, column))
        return " ".join(re.findall(r"[^\W_]+|∑", bare))

    def is_total(self, row: int, column: int) -> bool:
        return bool(_TOTAL.fullmatch(self.heading(row, column)))

    def is_area(self, row: int, column: int) -> bool:
        return bool(_AREA.fullmatch(self.heading(row, column)))

    def filled(self, row: int) -> list[int]:
        """The columns in which a row has something."""
        values = self.rows[row] if row < len(self.rows) else []
        return [column for column, value in enumerate(values) if value != ""]

    def filled_rows(self, first: int = 0) -> Iterator[int]:
        return (r for r in range(first, len(self.rows)) if any(v != "" for v in self.rows[r]))

    def possible_headers(self) -> Iterator[int]:
        return (row for row, _ in zip(self.filled_rows(), range(_HEADER_SEARCH), strict=False))

    def columns_headed(self, row: int, pattern: str) -> list[int]:
        values = self.rows[row] if row < len(self.rows) else []
        words = [c for c, x in enumerate(values) if isinstance(x, str) and x and not x[0].isdigit()]
        return [c for c in words if re.fullmatch(pattern, self.heading(row, c))]

    def column_headed(self, row: int, pattern: str, meaning: str) -> int | None:
        """The one column whose heading matches, if there is one."""
        columns = self.columns_headed(row, pattern)
        if len(columns) > 1:
            cells = listing(f"{cell_address(row, c)} ('{self.text(row, c)}')" for c in columns)
            raise InputError(f"cells {cells} could each head the {meaning}; rename all but one")
        return columns[0] if columns else None

    def error(self, cell: Cell, complaint: str) -> InputError:
        content = self.text(*cell)
        shown = f"('{content[:60]}')" if content else "(empty)"
        return InputError(f"cell {cell_address(*cell)} {shown} {complaint}")

    def require_filled(self, row: int, columns: Iterable[int]) -> None:
        for column in columns:
            if self.value(row, column) == "":
                raise self.error((row, column), "must be filled in, or its row deleted")

    def note_skipped(self, used_rows: Iterable[int], used_columns: Iterable[int]) -> None:
        """Says which filled rows, and which columns of the used rows, were not read."""
        rows, columns = set(used_rows), set(used_columns)
        skipped = [f"row {row + 1}" for row in self.filled_rows() if row not in rows]
        beside = sorted({c for row in rows for c in self.filled(row)} - columns)
        skipped += [f"column {cell_address(0, column)[:-1]}" for column in beside]
        if skipped:
            self.notes.append(f"Skipped {listing(skipped)}.")
        top = min(rows)
        for row in sorted({top, *(set(self.filled_rows()) - rows)}):
            for column in (c for c in self.filled(row) if self.is_area(row, c)):
                if row != top or column not in columns:
                    self.notes.append(
                        f"The areas at {cell_address(row, column)} are not used: "
                        "every facility takes one location."
                    )
                    return

    def keep_only(self, cell_range: str) -> None:
        """Blanks all cells outside a range such as B4:H10. Addresses stay as they were."""
        (top, left), (bottom, right) = range_corners(cell_range)
        blanks: list[Value] = [""] * left
        self.rows = [
            blanks + row[left : right + 1] if number >= top and len(row) > left else []
            for number, row in enumerate(self.rows[: bottom + 1])
        ]


def range_corners(cell_range: str) -> tuple[Cell, Cell]:
    """The top left and the bottom right cell."""
    match = _RANGE.fullmatch(str(cell_range).strip().upper())
    if not match:
        raise InputError(f"'{cell_range}' is not a range of cells; write it like B4:H10")
    top, bottom = sorted((int(match[2]) - 1, int(match[4]) - 1))
    left, right = sorted((column_number(match[1]), column_number(match[3])))
    return (top, left), (bottom, right)


def column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
