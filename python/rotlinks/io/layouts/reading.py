"""Reads a layout: one that rotlinks saved, a list of facility and location, or a drawn one."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

from ...basics.errors import WARNING, InputError
from ...basics.errors import listing as listed
from ...basics.names import loose_key
from ...model.places import NamedPoint, SavedLayout
from .. import files
from ..column_roles import ColumnRoles
from ..published.formats import checked_kind
from ..read_log import ReadLog, raise_warnings
from ..readings import SURE, Reading, TableKind, refusal
from ..sheets import Block, Table
from ..sheets.json_sections import JsonSections
from ..sources import Source
from .drawings import drawn_rows, from_drawing, is_drawing
from .layout_file import FLOOR_SHEET, ONLY_A_PICTURE, LayoutFile
from .lists import LAYOUT_ROLES, LOCATIONS, POINTS, RECTANGLES, ROWS, list_reading
from .saved import from_saved_json, saved_document, saved_reading

Propose = Callable[[Block, ColumnRoles], Reading[LayoutFile] | None]

_MISSING = "found no layout: expected a list headed Facility, Location"
_NO_RECTANGLES = "found no layout in a hall: expected a list headed Name, X, Y, Width, Depth"
_NO_ROWS = "found no layout in rows: expected a list headed Facility, Row, Position"
#: Each kind of layout in words, and the flags that go with it.
_KINDS = {
    "locations": ("of equal locations", "takes no --sizes"),
    "hall": ("in a hall", "needs --sizes and no --rows"),
    "rows": ("in rows", "needs --sizes and --rows"),
}
_CELL = re.compile(r"[A-Z]{1,3}\d+")


def read_layout(
    path: files.PathArgument, *, columns: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """Reads each facility's location, or a dict of its place in a hall or in a row, by name.

    The file may be one that `Result.save` wrote (CSV, xlsx, JSON or HTML), a list headed Facility,
    Location, a list of coordinates that is also the floor, or a sheet with each facility's name in
    the cell where it stands. A list headed Name, X, Y, Width, Depth also serves a `BlockProblem`,
    and one headed Facility, Row, Position a `RowProblem`.

    `columns` gives roles to columns, by heading or letter, as in `{"location": "C"}`. The roles are
    name, location, x, y, z, width, depth, rotate, row, position, move_cost, fixed and skip.
    """
    source = Source.at(path, columns=columns)
    found = read_layout_file(source)
    if points := {k: x for k, x in found.layout.items() if isinstance(x, NamedPoint)}:
        try:
            rectangles, fault = read_rectangles(source).layout, ""
        except InputError as error:
            rectangles, fault = {}, str(error)
        for name, point in points.items():
            point.rectangle, point.fault = rectangles.get(name), fault
    if found.fixed:
        found.notes.append(f"{WARNING}The file fixes {listed(found.fixed)}; pass that as fixed=.")
    raise_warnings(found.notes)
    return found.layout


def read_layout_file(
    source: Source, facilities: Collection[str] = (), locations: Collection[str] = ()
) -> LayoutFile:
    """The names that are known already show which column is which, whatever the headings say."""
    known = {"name": set(map(loose_key, facilities)), "location": set(map(loose_key, locations))}
    drawn: set[Table] = set()

    def propose(block: Block, roles: ColumnRoles) -> Reading[LayoutFile] | None:
        table = block.table
        is_sure = not roles and is_drawing(table, known["name"])
        reading = None if facilities else list_reading(ROWS, block, roles, known, "row")
        for kind in () if is_sure else (LOCATIONS, POINTS):
            reading = reading or list_reading(kind, block, roles, known)
        if reading or roles or table in drawn:
            return reading
        # A drawing covers its whole sheet. Any sheet may be one, if there is nothing better.
        drawn.add(table)
        build = partial(from_drawing, table, known["name"])
        return Reading(block, table.area, "a drawing", build, SURE if is_sure else -SURE)

    found = _read(source, propose, _MISSING)
    is_on_cells = found.is_saved and all(isinstance(x, str) for x in found.layout.values())
    if is_on_cells and source.sheet is None and FLOOR_SHEET in source.sheet_names:
        _warn_if_redrawn(source, found)
    return found


def _warn_if_redrawn(source: Source, found: LayoutFile) -> None:
    """A saved workbook has its layout twice, and only one of the two may have been edited."""
    table = source.table(FLOOR_SHEET)
    if table.text(0, 0).startswith(ONLY_A_PICTURE):
        return
    try:
        drawn = from_drawing(table, set(map(loose_key, found.layout)), ReadLog()).layout
    except InputError:
        drawn = {}
    # A location that has a name is drawn under its address.
    for name, at in found.layout.items():
        is_named = not _CELL.fullmatch(at) and _CELL.fullmatch(drawn.get(name, ""))
        if drawn.get(name) != at and not is_named:
            doubt = f"{WARNING}The sheet {FLOOR_SHEET} differs from the list, which was read"
            found.notes.append(f"{doubt}; for that sheet, give {source.path.name}#{FLOOR_SHEET}.")
            return


def read_rectangles(source: Source, facilities: Collection[str] = ()) -> LayoutFile:
    """A layout in a hall. A facility for which the file has no sides has only x and y."""
    known = {"name": set(map(loose_key, facilities))}
    found = _read(source, partial(list_reading, RECTANGLES, known=known), _NO_RECTANGLES)
    check_kind(source, found, "hall")
    return found


def read_rows(source: Source, facilities: Collection[str], rows: int) -> LayoutFile:
    """Each facility's row and position. The number of rows helps to tell how a drawing runs."""
    known = set(map(loose_key, facilities))

    def propose(block: Block, roles: ColumnRoles) -> Reading[LayoutFile] | None:
        found = list_reading(ROWS, block, roles, {"name": known})
        return found if found or roles else drawn_rows(block, known, rows)

    found = _read(source, propose, _NO_ROWS)
    check_kind(source, found, "rows")
    if rows > 1 and not found.names_rows:
        doubt = f"{WARNING}There are {rows} rows, but {source.path.name} names none"
        found.notes.append(f"{doubt}, so all stand in the first; add a column Row.")
    return found


def check_kind(source: Source, found: LayoutFile, wanted: str) -> None:
    """Refuses the layout of another kind of problem, and says what that needs."""
    places = found.layout.values()
    kind = "locations"
    if any(isinstance(place, dict) for place in places):
        kind = "rows" if all("row" in place for place in places) else "hall"
    if kind != wanted:
        (due, _), (given, flags) = _KINDS[wanted], _KINDS[kind]
        complaint = f"found no layout {due}; this is a layout {given}, which {flags}"
        raise InputError(f"{source.path}: {complaint}")


def _read(source: Source, propose: Propose, missing: str) -> LayoutFile:
    def saved_first(block: Block) -> Reading[LayoutFile] | None:
        if block.table.text(0, 0).startswith(ONLY_A_PICTURE):
            return refusal(block, InputError("this sheet is only a picture; give the sheet Layout"))
        return (not roles and saved_reading(block)) or propose(block, roles)

    with files.about(source.path):
        checked_kind(source, "layout")
        document = saved_document(source)
        saved = document and from_saved_json(document, source.path.name)
        if saved and source.text is not None:
            source.check_whole("a saved plan")
            return saved
        if isinstance(source.book, JsonSections) and source.is_whole:
            places = source.book.entries.get("layout", source.book.entries)
            if isinstance(places, dict) and places and {*map(type, places.values())} <= {str, int}:
                return LayoutFile({name: str(at) for name, at in places.items()})
        roles = ColumnRoles(source.columns, "layout", LAYOUT_ROLES)
        words = {"layout", "location"}, {"trips", "distance"}
        subject = TableKind("layout", saved_first, *words, missing, names=lambda x: x.layout)
        found, log = source.read(subject)
    found.notes = log.warnings()
    if saved:
        # A workbook's sheets may have been edited, so their places replace the plan's own.
        saved.layout.clear()
        saved.layout.update(found.layout)
        assert isinstance(saved.layout, SavedLayout)
        found.layout, saved.layout.pins = saved.layout, found.fixed
    return found
