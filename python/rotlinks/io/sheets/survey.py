"""What the scans share that check a workbook before calamine, the library, reads it.

Calamine allocates a sheet's whole bounding box, gives a blank for a failed formula, and does not
say which rows are hidden or which cells show money. A scan for each format finds these out.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from ...basics import limits
from ...basics.errors import InputError
from ...basics.names import cell_address
from ...basics.units import names_money
from .table import Area, Cell

NO_VALUE = "#formula without a value"
FAILED = "#error"


@dataclass
class Survey:
    """What a scan found in one sheet."""

    has_money_format: Callable[[list[Cell]], bool]
    #: A text for each cell without a usable value.
    failures: dict[Cell, str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    #: The merged cells; `None` if calamine lists them itself for this format.
    merged: list[Area] | None = None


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
