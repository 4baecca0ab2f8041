"""Reads the plans and the lists that rotlinks saved, by their format's own rule.

A saved list has a column Format. Its other columns are found by their exact headings, so neither
the facilities' names nor the columns of today's layout and of alternatives can mislead.
"""

import itertools
import re
from functools import partial
from typing import Any

from ...basics.errors import InputError, listing
from ...basics.native import __version__
from ...basics.units import unit_named
from ...kinds.rows.layouts import RowPlace, place_with_x
from ...model import formats
from ...model.places import SavedLayout
from ...model.rectangles import ReadRectangle, checked_rectangle
from .. import files
from ..column_roles import ColumnRoles
from ..lists import Listing, Match, Records, Schema
from ..read_log import ReadLog
from ..readings import SURE, Reading
from ..sheets import Block
from ..sheets.workbook import Workbook
from ..sources import Source
from .layout_file import EXTRAS, LayoutFile, pairs_of, with_costs_and_pins

#: The keys of a place, by format. With a capital they head its columns.
_KEYS = {
    formats.CELL_FORMAT: ("location",),
    formats.BLOCK_FORMAT: ("x", "y", "width", "depth"),
    formats.ROW_FORMAT: RowPlace._fields,
    formats.SPACED_ROW_FORMAT: RowPlace._fields,
}
_HEADING = re.compile(r"(\w+)(?: \((\w+)\))?")
#: A user may have typed a title right above the header.
_TITLE_ROWS = 5


def _keys_of(stated: object) -> tuple[str, ...]:
    if not isinstance(stated, str) or stated not in _KEYS:
        known = f"rotlinks {__version__} reads only {listing([formats.PLAN_FORMAT, *_KEYS])}"
        advice = "upgrade rotlinks to open a later version's file"
        raise InputError(f"its format is {stated!r:.60}, and {known}; {advice}")
    return _KEYS[stated]


def _place(stated: str, values: dict[str, Any], unit: str, name: str) -> Any:
    if stated == formats.CELL_FORMAT:
        return str(values["location"])
    if stated == formats.BLOCK_FORMAT:
        return ReadRectangle(checked_rectangle(values, f"'{name}'")._asdict(), unit)
    if "x" not in values:
        return values
    return place_with_x(
        values, values["x"], unit=unit, x_counts=stated == formats.SPACED_ROW_FORMAT
    )


def from_saved_json(document: dict[str, Any], file_name: str) -> LayoutFile:
    """The first layout of a saved plan, or of the output of --json."""
    stated, places, pins = document["format"], document.get("layout"), document.get("pins", [])
    if stated == formats.PLAN_FORMAT:
        stated = document.get("layout_format")
        if not isinstance(document.get("problem"), dict) or str(stated) not in _KEYS:
            raise damaged("it lacks its problem, or the format of its layout")
    keys, unit = _keys_of(stated), unit_named(str(document.get("unit", "")))
    if not isinstance(places, dict):
        raise damaged("its key 'layout' must give each facility's place")
    if not isinstance(pins, list) or not all(isinstance(x, str) and x in places for x in pins):
        raise damaged("its key 'pins' must list facilities of its layout")
    layout, cost = SavedLayout(), document.get("cost")
    for name, place in places.items():
        values = {"location": place} if type(place) in (str, int) else place
        if not isinstance(values, dict) or not values.keys() >= set(keys[:2]):
            raise damaged(f"the place of '{name}' must have its {listing(keys)}, not {place!r:.80}")
        layout[name] = _place(stated, values, unit, name)
    layout.file_name, layout.problem, layout.pins = file_name, _stated_problem(document), pins
    layout.cost = cost if type(cost) in (int, float) else None
    return LayoutFile(layout, fixed=pins)


def _stated_problem(document: dict[str, Any]) -> dict[str, Any]:
    """A plan has its whole problem. A layout alone states only its hall, or its rows' gaps."""
    if document["format"] == formats.PLAN_FORMAT:
        return dict(document["problem"])
    stated = {key: x for key, x in document.items() if key in ("clearance", "row_gap")}
    if isinstance(hall := document.get("hall"), dict):
        stated["hall"] = [hall.get("width"), hall.get("depth")]
    return stated


def saved_reading(block: Block) -> Reading[LayoutFile] | None:
    table, rows = block.table, block.rows[: _TITLE_ROWS + 2].tolist()
    for at, (header, first) in enumerate(itertools.pairwise(rows)):
        for column in block.columns.tolist():
            stated = table.text(first, column) if table.key(header, column) == "format" else ""
            if stated.casefold().startswith("rotlinks-"):
                build = partial(_from_saved_list, block, at, stated.casefold())
                return Reading(block, block.area, "a saved list", build, SURE + 9, is_named=True)
    return None


def _from_saved_list(block: Block, header: int, stated: str, log: ReadLog) -> LayoutFile:
    table, keys = block.table, _keys_of(stated)
    found = Listing(block, ColumnRoles(None, "layout", ()), header=header)
    if table.separator == ",":
        table.decimal = table.decimal or "."
    headings = ((x, _HEADING.fullmatch(table.key(*found.head(x)))) for x in found.columns[::-1])
    headed = {parts[1]: (column, parts[2] or "") for column, parts in headings if parts}
    # Without gaps, the rows and the positions say all.
    needed = ("facility", *keys[: 2 if stated == formats.ROW_FORMAT else None])
    rows = found.rows.tolist()
    for key in needed:
        if key not in headed:
            raise InputError(f"this saved layout has lost its column {key.title()}; restore it")
        table.check_filled(found.rows, headed[key][0].index)
    keys = tuple(key for key in keys if key in headed)
    name, *columns = (headed[key][0] for key in ("facility", *keys))
    # A saved CSV has an apostrophe before whatever a spreadsheet would take for a formula.
    guard = "'" * bool(table.separator)
    if stated == formats.CELL_FORMAT:
        values = [[table.text(row, columns[0].index).removeprefix(guard)] for row in rows]
    else:
        values = found.numbers(found.rows, columns, log).astype(float).tolist()
    unit, layout = unit_named(headed.get("x", (None, ""))[1]), LayoutFile()
    for text, own in pairs_of(table, [(row, name.index) for row in rows], values).items():
        place = dict(zip(keys, own, strict=True))
        place |= {k: int(x) for k, x in place.items() if k in ("row", "position") and x == int(x)}
        layout.layout[text.removeprefix(guard)] = _place(stated, place, unit, text)
    extras, layout.is_saved = Match(Schema(EXTRAS), found.columns, {}), True
    return with_costs_and_pins(layout, Records(found, extras, log, found.columns))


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
            if not isinstance(book, Workbook) or formats.PLAN_SHEET not in book.names:
                return None
            text = "".join(map(str, book.first_column(formats.PLAN_SHEET)))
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
