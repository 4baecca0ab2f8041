"""Layouts as an Excel workbook, which `read_layout` reads back."""

from __future__ import annotations

import io
from typing import Any

import xlsxwriter

from ...model.formats import PLAN_SHEET
from ..data import ReportData
from ..headline import compared
from ..tables import Table, flows_table, moves_table
from ..wording import printable
from .documents import plan_text
from .floor_sheet import add_floor_sheet
from .tables import layouts_table

_MAX_ROWS = 10_000
#: A cell holds at most 32,767 characters.
_CELL_CHARACTERS = 32_000


def as_workbook(reports: list[ReportData]) -> bytes:
    best, buffer = reports[0], io.BytesIO()
    flows = flows_table(best, _MAX_ROWS)
    tables = layouts_table(reports), _summary(reports), moves_table(best), flows
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": printable(best.title)})
        bold = book.add_format({"bold": True})
        whole, fraction = (book.add_format({"num_format": x}) for x in ("#,##0", "#,##0.0###"))
        for table in (x for x in tables if x.rows):
            sheet = book.add_worksheet(table.title)
            for r, row in enumerate([table.header, *table.rows]):
                for c, value in enumerate(row):
                    if isinstance(value, str):
                        sheet.write_string(r, c, value, None if r else bold)
                    elif 0 < abs(value) < 0.01:
                        sheet.write_number(r, c, value)
                    else:
                        sheet.write_number(r, c, value, fraction if value % 1 else whole)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
        add_floor_sheet(book, best)
        _add_plan_sheet(book, plan_text(reports))
    return buffer.getvalue()


def _summary(reports: list[ReportData]) -> Table:
    best = reports[0]
    figures: dict[str, Any] = {"Cost": best.cost}
    if best.keeps_apart:
        figures |= compared("Travel", best.weighted_distances(1))
        figures |= compared("Keep-apart score", best.weighted_distances(-1))
    if best.data.current is not None:
        figures |= {"Of which moving": best.move_cost, "Cost before": best.costs[0]}
        figures["Saving"] = best.costs[0] - best.cost
    figures |= {f"Cost of layout {number}": x.cost for number, x in enumerate(reports[1:], 2)}
    if best.result and best.result.lower_bound is not None:
        figures["Lower bound"] = best.result.lower_bound
    if best.travel_unit:
        figures["Unit of travel" if best.keeps_apart else "Unit of cost"] = best.travel_unit
    if best.result and best.verdict():
        figures["Is it the best?"] = best.verdict()
    rows = list(figures.items())
    rows += [("Forces a move", text) for text in best.current_violations[:_MAX_ROWS]]
    rows += [("Violation", text) for text in best.violations[:_MAX_ROWS]]
    rows.append(("Note", f"The hidden sheet '{PLAN_SHEET}' holds the whole problem."))
    return Table("Summary", ["Figure", "Value"], rows)


def _add_plan_sheet(book: Any, text: str) -> None:
    """Writes the saved plan's JSON in pieces down the first column."""
    sheet = book.add_worksheet(PLAN_SHEET)
    sheet.hide()
    # Spreadsheet programs may change line ends, and take _x0041_ for an escaped letter.
    text = text.replace("\n", "").replace("_x", "\\u005fx")
    for row, start in enumerate(range(0, len(text), _CELL_CHARACTERS)):
        sheet.write_string(row, 0, text[start : start + _CELL_CHARACTERS])
