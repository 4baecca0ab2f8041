"""The base class of the scans that check a workbook before calamine, the library, reads it.

Calamine allocates a sheet's whole bounding box, gives a blank for a failed formula, and does not
say which rows are hidden or which cells show money. A subclass for each format finds these out.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeAlias
from xml.parsers import expat

import numpy as np

from ...basics import limits
from ...basics.errors import InputError
from ...basics.names import cell_address
from ...basics.units import names_money
from .table import Area, Cell

NO_VALUE = "#formula without a value"
FAILED = "#error"

#: The hidden rows, and the hidden columns.
Hidden: TypeAlias = tuple[list[range], list[range]]


class Survey:
    def failures(self, sheet: str) -> dict[Cell, str]:
        """A text for each cell without a usable value. Refuses a sheet that is too large."""
        raise NotImplementedError

    def merged(self, sheet: str) -> list[Area] | None:
        """The merged cells; `None` if calamine lists them itself for this format."""
        return None

    def hidden(self, sheet: str) -> Hidden:
        raise NotImplementedError

    def has_money_format(self, sheet: str, cells: list[Cell]) -> bool:
        raise NotImplementedError


def is_money_format(code: str) -> bool:
    """Whether a number format shows a currency. [$€-407] does; [$-407] only sets a language."""
    return names_money(re.sub(r"\[\$([^-\]]*)[^\]]*\]", r" \1 ", code).replace("\\", ""))


def check_room(letters: int, other_bytes: int) -> None:
    """Makes a trial allocation, because calamine aborts the process if it runs out of memory."""
    if letters > (limit := limits.UNPACKED_WORKBOOK_BYTES):
        raise InputError(f"the workbook's text comes to more than the limit of {limit >> 20} MiB")
    try:
        np.empty(needed := 2 * letters + other_bytes, np.uint8)
    except MemoryError:
        raise MemoryError(f"reading the workbook needs about {needed >> 20} MiB") from None


def check_extent(sheet: str, last: Cell, elsewhere: int = 0) -> None:
    """Refuses a sheet whose `last` cell, with the count of cells `elsewhere`, exceeds the limit."""
    if elsewhere + (last[0] + 1) * (last[1] + 1) > limits.SHEET_CELLS:
        raise InputError(
            f"sheet '{sheet}' reaches to {cell_address(*last)}, past the limit of "
            f"{limits.SHEET_CELLS:,} cells; delete what lies far from the table"
        )


def xml_parser(
    start: Callable[[str, dict[str, str]], None], text: Callable[[str], None] | None = None
) -> expat.XMLParserType:
    """A parser that calls `start` for each opening tag, without namespace prefixes."""

    def start_element(tag: str, attributes: dict[str, str]) -> None:
        start(tag.rpartition(":")[2], {k.rpartition(":")[2]: v for k, v in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start_element, text
    return parser
