"""Plans as a workbook, which reads back through `read_layout`."""

from __future__ import annotations

import io
from typing import Any

import xlsxwriter

from ...io.plan_files import PLAN_SHEET
from ..data import Listing, ReportData
from ..wording import printable
from .documents import plan_text
from .floor_sheet import add_floor_sheet
from .tables import layout_list

_LISTED_FLOWS = 10_000
#: A cell holds at most 32,767 characters.
_CELL_CHARACTERS = 32_000


def as_workbook(plans: list[ReportData]) -> bytes:
    best, headline = plans[0], plans[0].headline
    costs: list[tuple[Any, ...]] = [("Cost", best.cost)]
    costs += [(figure.label, figure.amount) for figure in headline.parts_of_cost()]
    if best.cost_before is not None:
        costs += [("Of which moving", headline.move_cost), ("Cost before", best.cost_before)]
        costs.append(("Saving", best.cost_before - best.cost))
    costs += [(f"Cost of layout {number}", plan.cost) for number, plan in enumerate(plans[1:], 2)]
    if best.result and best.result.lower_bound is not None:
        costs.append(("Lower bound", best.result.lower_bound))
    measured = "travel" if headline.keeps_apart else "cost"
    costs += [(f"Unit of {measured}", headline.travel_unit)] * bool(headline.travel_unit)
    costs += [("Is it the best?", best.verdict())] * bool(best.result and best.verdict())
    costs += [("Forces a move", text) for text in best.current_violations[:_LISTED_FLOWS]]
    costs += [("Violation", text) for text in best.violations[:_LISTED_FLOWS]]
    costs.append(("Note", f"The hidden sheet '{PLAN_SHEET}' holds the whole problem."))
    summary = Listing("Summary", ("Figure", "Value"), costs)
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": printable(best.title)})
        bold = book.add_format({"bold": True})
        whole, fraction = (book.add_format({"num_format": x}) for x in ("#,##0", "#,##0.0###"))
        for listing in (
            layout_list(plans),
            summary,
            best.moves(),
            best.heaviest_flows(_LISTED_FLOWS),
        ):
            if listing.rows:
                sheet = book.add_worksheet(listing.title)
                for r, row in enumerate([listing.header, *listing.rows]):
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
        _add_plan_sheet(book, plan_text(plans))
    return buffer.getvalue()


def _add_plan_sheet(book: Any, text: str) -> None:
    """Writes the saved plan's JSON in pieces down the first column."""
    sheet = book.add_worksheet(PLAN_SHEET)
    sheet.hide()
    # Spreadsheet programs may change line ends, and take _x0041_ for an escaped letter.
    text = text.replace("\n", "").replace("_x", "\\u005fx")
    for row, start in enumerate(range(0, len(text), _CELL_CHARACTERS)):
        sheet.write_string(row, 0, text[start : start + _CELL_CHARACTERS])
