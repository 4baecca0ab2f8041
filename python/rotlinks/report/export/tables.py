"""Layouts as a table and as CSV, which `read_layout` reads back."""

from __future__ import annotations

import csv
import io
from typing import Any

from ...io.layout_lists import FORMULA_START
from ...model.problem import codec_of
from ..data import Listing, ReportData, place_columns


def stays_text(text: str) -> str:
    """For a CSV cell, which a spreadsheet might take for a formula."""
    return "'" + text if text.startswith(FORMULA_START) else text


def csv_text(rows: list[Any]) -> str:
    buffer = io.StringIO()
    safe = ([stays_text(x) if isinstance(x, str) else x for x in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows(safe)
    return buffer.getvalue()


def csv_file(rows: list[Any]) -> bytes:
    """Excel needs the byte-order mark to see anything but ASCII as UTF-8."""
    text = csv_text(rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def layout_list(plans: list[ReportData]) -> Listing:
    best = plans[0]
    columns = {"Location": best.layout}
    if best.data.current is not None:
        columns["Before"] = best.data.current
    columns |= {f"Layout {number}": plan.layout for number, plan in enumerate(plans[1:], 2)}
    named = [best.data.places(layout) for layout in columns.values()]
    stated = codec_of(best.problem).layout_format(best.layout)
    rows = [
        (name, *(x for places in named for x in place_columns(places[name])), stated)
        for name in named[0]
    ]
    headings = [x for prefix in ["", *list(columns)[1:]] for x in best.headings(prefix)]
    return Listing("Layout", ("Facility", *headings, "Format"), rows)


def as_csv(plans: list[ReportData]) -> bytes:
    layouts = layout_list(plans)
    return csv_file([layouts.header, *layouts.rows])
