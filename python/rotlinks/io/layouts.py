"""Reads a layout: one that rotlinks saved, a list of facility and location, or a drawn one."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..basics import limits
from ..basics.errors import WARNING, InputError
from ..basics.errors import listing as listed
from ..basics.names import cell_address, loose_key
from ..basics.words import whole_meanings
from ..model.floor_map import USABLE
from ..model.map_text import MARKS
from ..model.places import NamedPoint, SavedLayout
from . import files
from .block_layouts import rectangle_readings, rectangles_of_json
from .column_roles import ColumnRoles
from .labelled_drawings import from_labelled, has_labels
from .layout_lists import (
    FLOOR_SHEET,
    ONLY_A_PICTURE,
    LayoutFile,
    pairs_of,
    todays_first,
    with_costs_and_pins,
)
from .lists.column import Column
from .lists.listing import Listing
from .lists.points import Points, find_points
from .lists.records import records
from .plan_files import saved_document
from .read_log import ReadLog, raise_warnings
from .readings import CERTAIN, LIKELY, PLAIN, POSSIBLE, Reading, TableKind, refusal
from .row_layouts import headed_readings, is_in_rows, lists_names, row_readings, rows_of_json
from .saved_layouts import from_saved_json, saved_readings
from .sheets.blocks import Block
from .sheets.table import Table
from .sources import Source

_MISSING = "found no layout: expected a list headed Facility, Location"
_NO_RECTANGLES = "found no layout in a hall: expected a list headed Name, X, Y, Width, Depth"
_NO_ROWS = "found no layout in rows: expected a list headed Facility, Row, Position"
#: Each kind of layout in words, and the flags that go with it.
_KINDS = {
    "locations": ("of equal locations", "takes no --sizes"),
    "hall": ("in a hall", "needs --sizes and no --rows"),
    "rows": ("in rows", "needs --sizes and --rows"),
}
_ADDRESS = re.compile(r"[^\W\d]{0,12} ?-?\d+")
_CELL = re.compile(r"[A-Z]{1,3}\d+")


def read_layout(path: files.PathArgument) -> dict[str, Any]:
    """Reads each facility's location, or a dict of its place in a hall or in a row, by name.

    The file may be one that `Result.save` wrote (CSV, xlsx, JSON or HTML), a list headed Facility,
    Location, a list of coordinates that is also the floor, or a sheet with each facility's name in
    the cell where it stands. A list headed Name, X, Y, Width, Depth also serves a `BlockProblem`,
    and one headed Facility, Row, Position a `RowProblem`.
    """
    source = Source.at(path)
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
    search = _Search(set(map(loose_key, facilities)), set(map(loose_key, locations)))
    found = _read(source, search.propose, _MISSING)
    if (
        found.is_saved
        and all(isinstance(place, str) for place in found.layout.values())
        and source.sheet is None
        and source.book
        and FLOOR_SHEET in source.book.shown
    ):
        _warn_if_redrawn(source, found)
    return found


def _warn_if_redrawn(source: Source, found: LayoutFile) -> None:
    """A saved workbook has its layout twice, and only one of the two may have been edited."""
    table = next(replace(source, sheet=FLOOR_SHEET).tables())
    if table.text(0, 0).startswith(ONLY_A_PICTURE):
        return
    try:
        drawn = _from_drawing(table, set(map(loose_key, found.layout)), ReadLog()).layout
    except InputError:
        drawn = {}
    # A location that has a name is drawn under its address.
    if any(
        drawn.get(x) != at
        for x, at in found.layout.items()
        if x not in drawn or _CELL.fullmatch(at) or not _CELL.fullmatch(drawn[x])
    ):
        found.notes.append(
            f"{WARNING}The sheet {FLOOR_SHEET} differs from the list, which was read; "
            f"for that sheet, give {source.path.name}#{FLOOR_SHEET}."
        )


def read_rectangles(source: Source, facilities: Collection[str] = ()) -> LayoutFile:
    """A layout in a hall. A facility for which the file has no sides has only x and y."""
    known = set(map(loose_key, facilities))
    found = _read(source, partial(rectangle_readings, facilities=known), _NO_RECTANGLES)
    check_kind(source, found, "hall")
    return found


def read_rows(source: Source, facilities: Collection[str], rows: int) -> LayoutFile:
    """Each facility's row and position. The number of rows helps to tell how a drawing runs."""
    propose = partial(row_readings, facilities=set(map(loose_key, facilities)), rows=rows)
    found = _read(source, propose, _NO_ROWS)
    check_kind(source, found, "rows")
    if rows > 1 and not found.names_rows:
        doubt = (
            f"There are {rows} rows, but {source.path.name} names none, so all stand in the first"
        )
        found.notes.append(f"{WARNING}{doubt}; add a column Row.")
    return found


def check_kind(source: Source, found: LayoutFile, wanted: str) -> None:
    """Refuses the layout of another kind of problem, and says what that needs."""
    places = found.layout.values()
    has_measures = any(isinstance(place, dict) for place in places)
    kind = "rows" if is_in_rows(places) else "hall" if has_measures else "locations"
    if kind != wanted:
        (due, _), (given, flags) = _KINDS[wanted], _KINDS[kind]
        raise InputError(
            f"{source.path}: found no layout {due}; this is a layout {given}, which {flags}"
        )


def _read(
    source: Source, propose: Callable[[Block], Iterable[Reading[LayoutFile]]], missing: str
) -> LayoutFile:
    with files.about(source.path):
        if source.path.suffix.lower() == ".dxf":
            raise InputError("a CAD drawing is not read back; give the plan's .csv, .xlsx or .html")
        document = saved_document(source)
        saved = document and from_saved_json(document, source.path.name)
        if saved and source.text is not None:
            return saved
        if source.holds_json():
            return _from_json(files.parse_json(source.text or ""))
        words = frozenset({"layout", "location"}), frozenset({"trips", "distance"})
        subject = TableKind(
            "layout",
            partial(_own_formats_first, propose),
            *words,
            missing,
            lambda a, b: a.layout == b.layout,
            lambda x: x.layout,
        )
        found, log = source.read(subject)
    found.notes = log.warnings()
    if saved:
        # A workbook's sheets may have been edited, so their places replace the plan's own.
        saved.layout.clear()
        saved.layout.update(found.layout)
        assert isinstance(saved.layout, SavedLayout)
        found.layout, saved.layout.pins = saved.layout, found.fixed
    return found


def _own_formats_first(
    propose: Callable[[Block], Iterable[Reading[LayoutFile]]], block: Block
) -> Iterable[Reading[LayoutFile]]:
    if not block.table.text(0, 0).startswith(ONLY_A_PICTURE):
        return saved_readings(block) or propose(block)
    complaint = "this sheet is only a picture, with rounded edges; give the sheet Layout"
    return [refusal(block, InputError(complaint), POSSIBLE)]


def _from_json(document: Any) -> LayoutFile:
    head: dict[str, Any] = {}
    if isinstance(document, dict) and isinstance(document.get("layout"), dict | list):
        head, document = document, document["layout"]
    places = document.values() if isinstance(document, dict) else ()
    if is_in_rows(places) or lists_names(places) or (document and isinstance(document, list)):
        return rows_of_json(document)
    if places and all(isinstance(place, dict | list) for place in places):
        return rectangles_of_json(head, document)
    if not isinstance(document, dict) or not all(type(x) in (str, int) for x in document.values()):
        raise InputError('expected facilities with their locations, like {"layout": {"Saw": "A1"}}')
    return LayoutFile({name: str(at) for name, at in document.items()})


@dataclass
class _Search:
    facilities: set[str]
    locations: set[str]
    last_sheet: Table | None = None
    #: Whether that sheet is certainly a drawing.
    is_drawn: bool = False

    def propose(self, block: Block) -> Iterator[Reading[LayoutFile]]:
        table, listing = block.table, Listing(block, ColumnRoles())
        if in_rows := [] if self.facilities else headed_readings(block):
            yield from in_rows
            return
        if table is not self.last_sheet:
            self.last_sheet = table
            whole = table.area
            build = partial(_from_drawing, table, self.facilities)
            self.is_drawn = has_labels(table, self.facilities) or self._has_only_facilities(table)
            if self.is_drawn:
                yield Reading(block, "a drawing", CERTAIN, build, part=whole)
            else:
                yield Reading(block, "a drawing", POSSIBLE, build, part=whole, bonus=-4)
        if self.is_drawn:
            return
        names = self._best(listing, self.facilities, "place", "name", None)
        places = self._best(listing, self.locations, "location", "location", names)
        if names and places:
            build = partial(_from_list, listing, names, places)
            yield Reading(block, "a list", CERTAIN, build, titles=listing.titles)
        elif (
            (points := find_points(listing, of_facilities=True))
            and points.is_named
            and points.label
        ):
            yield Reading(block, "coordinates", PLAIN, partial(_from_points, points))
        elif len(block.columns) == 2 and table.name != FLOOR_SHEET:
            first, second = listing.columns
            has_header = not _ADDRESS.fullmatch(table.text(block.rows[0], second.index))
            rows = block.rows[int(has_header) :].tolist()
            if rows and all(_ADDRESS.fullmatch(table.text(row, second.index)) for row in rows):
                entries = [((row, first.index), table.text(row, second.index)) for row in rows]
                yield Reading(
                    block, "a list", LIKELY, lambda _: LayoutFile(pairs_of(table, entries))
                )

    def _has_only_facilities(self, table: Table) -> bool:
        """Each once, so it is no list, even if they are called Name or Location."""
        codes = table.codes[table.codes != 0][: limits.MAP_CELLS].tolist()
        keys = [loose_key(x) for x in map(table.values.text, codes) if x not in MARKS]
        return 0 < len(set(keys)) == len(keys) and set(keys) == self.facilities

    @staticmethod
    def _best(
        listing: Listing, known: set[str], word: str, other_word: str, taken: Column | None
    ) -> Column | None:
        """The column with most of these names, or else the first with such a heading."""

        def evidence(column: Column) -> tuple[bool, bool, bool, bool]:
            keys = set(map(loose_key, column.texts()))
            is_known = 2 * len(keys & known) > len(keys) and listing.header is not None
            is_other = (
                taken is None and "location" in column.meanings and "place" not in column.meanings
            )
            is_said = [x in column.meanings and not is_other for x in (word, other_word)]
            is_figure = column.role.endswith("cost") or bool(column.meanings & {"x", "y"})
            return (
                is_known and not is_figure,
                is_said[0] and not is_figure,
                "layout" in column.meanings and is_said[0],
                is_said[1],
            )

        columns = todays_first(listing.columns) if taken else listing.columns
        best = max((c for c in columns if c is not taken), key=evidence, default=None)
        return best if best and any(evidence(best)) else None


def _from_drawing(table: Table, known: set[str], log: ReadLog) -> LayoutFile:
    cells = filled = [(row, column) for row, column in np.argwhere(table.codes).tolist()]
    if has_labels(table, known):
        return from_labelled(table)
    # A title or a legend stands in rows without a facility.
    if rows := {row for row, column in cells if table.key(row, column) in known}:
        cells = [cell for cell in cells if cell[0] in rows]
    marks = {"aisle", "wall"}
    drawn = [
        x
        for x in cells
        if table.text(*x) not in MARKS
        and (table.key(*x) in known or not whole_meanings(table.text(*x)) & marks)
    ]
    found = LayoutFile(pairs_of(table, [(cell, cell_address(*cell)) for cell in drawn]))
    if table.name == FLOOR_SHEET:
        found.free_cells = [cell_address(*x) for x in filled if table.text(*x) == USABLE]
    return found


def _from_points(points: Points, log: ReadLog) -> LayoutFile:
    """Each facility stands at its point, where this list as a floor has a location of its name."""
    names, coordinates = points.read(log)
    rows = np.setdiff1d(points.listing.rows, list(log.skipped_rows))
    assert names is not None and points.label is not None
    places: list[str] = [
        NamedPoint(*entry) for entry in zip(names, coordinates.tolist(), strict=True)
    ]
    entries = [
        ((row, points.label.index), at) for row, at in zip(rows.tolist(), places, strict=True)
    ]
    return with_costs_and_pins(
        LayoutFile(pairs_of(points.listing.table, entries)),
        points.listing,
        rows,
        [points.label, *points.axes],
        log,
    )


def _from_list(listing: Listing, name: Column, place: Column, log: ReadLog) -> LayoutFile:
    table = listing.table
    rows, _ = records(listing, [name, place], None, log, fills_down=False, knows_totals=False)
    entries = [((row, name.index), table.text(row, place.index)) for row in rows.tolist()]
    table.check_filled(rows, place.index)
    return with_costs_and_pins(
        LayoutFile(pairs_of(table, entries)), listing, rows, [name, place], log
    )
