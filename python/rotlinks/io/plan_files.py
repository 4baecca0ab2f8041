"""Finds the saved plan in a JSON file, a report or a workbook."""

from __future__ import annotations

import re
from typing import Any

from ..basics.errors import InputError
from ..model.formats import PLAN_SHEET
from . import files
from .sheets.workbook import Workbook
from .sources import Source

_EMBEDDED = re.compile(
    r'<script type="application/json" id="layout">(.*?)(?:</script>|\Z)', re.DOTALL
)
_OWN_CSV = re.compile(r"Facility\W.*\WFormat\n.*\Wrotlinks-[-\w]+/\d")
_OWN_FORMAT = re.compile(r'"format"\s*:\s*"rotlinks-')


def saved_document(source: Source) -> dict[str, Any] | None:
    """The JSON that rotlinks saved in this file; `None` for a file that has none."""
    with files.about(source.path):
        if (text := source.text) is None:
            book = source.book
            if not isinstance(book, Workbook) or PLAN_SHEET not in book.names:
                return None
            text = "".join(map(str, book.first_column(PLAN_SHEET)))
        elif embedded := _EMBEDDED.search(text):
            text = embedded[1]
        elif source.path.suffix.lower() in (".html", ".htm"):
            raise InputError("this page holds no saved plan; it is damaged, or not from rotlinks")
        elif not (source.holds_json() and _OWN_FORMAT.search(text)):
            return None
        try:
            document = files.parse_json(text)
        except InputError as error:
            raise damaged(str(error)) from None
        if not isinstance(document, dict) or "format" not in document:
            raise damaged("it does not state its format")
        return document


def damaged(cause: str) -> InputError:
    return InputError(f"the saved plan is damaged ({cause}); use another copy, or save it again")


def is_saved_table(source: Source) -> bool:
    """Whether it is a CSV file or a workbook that rotlinks wrote, with or without its problem."""
    if source.text is not None:
        return bool(_OWN_CSV.match(source.text))
    book = source.book
    if not isinstance(book, Workbook) or not {"Layout", "Summary"} <= set(book.names):
        return False
    return book.first_column("Summary")[:2] == ["Figure", "Cost"]
