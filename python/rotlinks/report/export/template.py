"""Writes the workbook of `rotlinks template`, which every reader understands without guessing."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from ...basics import limits
from ...basics.errors import InputError
from ...basics.units import PRICED
from ...io.template import CLOSENESS, FACILITIES, FLOWS, HALL, HALL_HEADING
from ...project.template import TemplateData

_SHEET_ROWS = 1_048_576
_UNITS = ("m", "cm", "mm", "ft", "in", "yd")
_NAMES = f"={FACILITIES}!$A$2:$A${limits.LOCATIONS + 1}"
_HELP = (
    (FLOWS, "A row for each pair. If you give unit costs, give one for every row."),
    (FACILITIES, "Give an Area, or a Width and a Depth. With no sizes, all take equal cells."),
    ("", "Max aspect and Min side limit an area's shape. Rotate says if a footprint may turn."),
    ("", "Fixed X and Y hold a footprint's top left corner. With no size, they make a door."),
    (HALL, "The row Hall has the Width and the Depth. Leave them empty to have a hall chosen."),
    ("", "Every other row is an area where nothing may stand."),
    ("", "X runs right and Y runs down, from the hall's top left corner."),
    (CLOSENESS, "Optional REL letters: A=16, E=8, I=4, O=2, U=0 and X=-16, which keeps two apart."),
    ("", "Each letter's value times the Weight is added to the pair's flow."),
    ("Units", "To change a column's unit, click its header and choose from the list."),
    ("Then run", "rotlinks solve THIS-FILE.xlsx --out plan.html"),
)


def as_template(data: TemplateData) -> bytes:
    if len(data.flows) >= _SHEET_ROWS:
        raise InputError(f"{len(data.flows):,} flows are more than a sheet's {_SHEET_ROWS:,} rows")
    buffer, unit = io.BytesIO(), data.length_unit
    # A unit cost of 1 tells the reader that the flows are amounts of money.
    is_priced = data.flow_unit == PRICED
    flow = "Flow" if is_priced or not data.flow_unit else f"Flow ({data.flow_unit})"
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        flows = [[*row, 1] for row in data.flows] if is_priced else data.flows
        sheet = _add_list(book, FLOWS, ["From", "To", flow, "Unit cost"], flows, unit)
        _add_choices(sheet, 1, 0, 1, _NAMES)
        header = ["Name", "Area {}²", "Width {}", "Depth {}", "Rotate", "Max aspect", "Min side {}"]
        sheet = _add_list(
            book, FACILITIES, [*header, "Fixed X {}", "Fixed Y {}"], data.facilities, unit
        )
        _add_choices(sheet, 1, 4, 4, ["yes", "no"])
        header = [HALL_HEADING, "X {}", "Y {}", "Width {}", "Depth {}"]
        sheet = _add_list(book, HALL, header, data.hall, unit)
        _add_choices(sheet, 1, 0, 0, ["Hall", "Pillar", "Wall", "Stairs", "Aisle", "Obstacle"])
        sheet = _add_list(book, CLOSENESS, ["From", "To", "Rating"], data.closeness, unit, top=2)
        sheet.write_string(0, 0, "Weight", book.add_format({"bold": True}))
        sheet.write_number(0, 1, data.rel_weight, book.add_format({"align": "left"}))
        _add_choices(sheet, 3, 0, 1, _NAMES)
        _add_choices(sheet, 3, 2, 2, list("AEIOUX"))
        _add_list(book, "Help", ["Sheet", "What to fill in"], _HELP, unit).set_column(1, 1, 95)
    return buffer.getvalue()


def _add_list(
    book: Any, name: str, header: list[str], rows: Sequence[Sequence[Any]], unit: str, top: int = 0
) -> Any:
    """A heading with {} gets the unit there, and a list of the other units."""
    sheet = book.add_worksheet(name)
    style: dict[str, Any] = {"bold": True, "bottom": 1, "bg_color": "#DDE6F0"}
    for column, heading in enumerate(header):
        label, has_unit, power = heading.partition(" {}")
        if has_unit:
            choices = [*(f"{label} ({x}{power})" for x in _UNITS), label]
            sheet.data_validation(top, column, top, column, {"validate": "list", "source": choices})
            heading = f"{label} ({unit}{power})" if unit else label
        is_text = column == 0 or heading == "To" or name == "Help"
        # In a cell formatted as text, a name like 1-2 does not turn into a date.
        cells = {"num_format": "@"} if is_text else {"align": "center"}
        sheet.write_string(top, column, heading, book.add_format(style | cells))
        width = max(24 * is_text, len(heading) + 5)
        sheet.set_column(column, column, width, book.add_format(cells))
    for r, row in enumerate(rows, top + 1):
        for c, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(r, c, value)
            elif value is not None:
                sheet.write_number(r, c, float(value))
    sheet.freeze_panes(top + 1, 0)
    return sheet


def _add_choices(sheet: Any, top: int, first: int, last: int, source: str | list[str]) -> None:
    """Gives these columns a drop-down list. Other entries are still allowed."""
    rule = {"validate": "list", "source": source, "error_type": "warning"}
    sheet.data_validation(top, first, _SHEET_ROWS - 1, last, rule)
