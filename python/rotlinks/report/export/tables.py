"""Layouts as a table and as CSV, which `read_layout` reads back."""

from __future__ import annotations

import csv
import io
from typing import Any

from ...model.problem import codec_of
from ..data import ReportData
from ..tables import Table, place_columns, place_headings

#: Spreadsheets take a cell that begins so for a formula, unless an apostrophe comes first.
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from taking a name for a formula."""
    return "'" + value if isinstance(value, str) and value.startswith(_FORMULA_START) else value


def csv_text(rows: list[Any]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def csv_file(rows: list[Any]) -> bytes:
    """Excel needs the byte-order mark to see anything but ASCII as UTF-8."""
    text = csv_text(rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def layouts_table(reports: list[ReportData]) -> Table:
    """A row for each facility, with its place in the layout, today, and in each alternative."""
    best = reports[0]
    layouts = {"": best.places}
    if best.data.current is not None:
        layouts["Before"] = best.data.places(best.data.current)
    layouts |= {f"Layout {number}": report.places for number, report in enumerate(reports[1:], 2)}
    layout_format = codec_of(best.problem).layout_format(best.layout)
    rows = [
        [name, *(x for plan in layouts.values() for x in place_columns(plan[name])), layout_format]
        for name in best.places
    ]
    headings = [x for prefix in layouts for x in place_headings(best, prefix)]
    return Table("Layout", ["Facility", *headings, "Format"], rows)


def as_csv(reports: list[ReportData]) -> bytes:
    table = layouts_table(reports)
    return csv_file([table.header, *table.rows])
