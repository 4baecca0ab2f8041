"""Reads a layout: one that rotlinks saved, a list of facility and location, or a drawn one."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..basics import limits
from ..basics.checks import Cost, Indices
from ..basics.errors import WARNING, InputError
from ..basics.errors import listing as listed
from ..basics.names import cell_address, loose_key
from ..basics.words import tokens, whole_meanings
from ..model.map_text import MARKS
from ..model.sites import NamedPoint
from . import files
from .account import Account, raise_warnings
from .lists.column import Column
from .lists.listing import Listing
from .lists.points import Points, find_points
from .lists.records import records
from .readings import CERTAIN, LIKELY, PLAIN, POSSIBLE, Reading, Subject
from .sheets.blocks import Block
from .sheets.table import Area, Cell, Table
from .sources import Source
from .wishes import Wishes

#: What every saved layout calls its format. Change the number only with a reader for the old one.
FORMAT = "rotlinks-layout/1"
#: Spreadsheets take a cell that begins so for a formula, unless an apostrophe comes first.
FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")

_MISSING = "found no layout: expected a list headed Facility, Location"
_ADDRESS = re.compile(r"[^\W\d]{0,12} ?-?\d+")
_EMBEDDED = re.compile(r'<script type="application/json" id="layout">(.*?)</script>', re.DOTALL)


@dataclass
class LayoutFile:
    layout: dict[str, str] = field(default_factory=dict)
    move_costs: dict[str, Cost] = field(default_factory=dict)
    #: The facilities that are to stay where they are.
    fixed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_layout(path: files.PathArgument) -> dict[str, str]:
    """Reads each facility's location, by name.

    The file may be one that `Result.save` wrote (CSV, xlsx, JSON or HTML), a list headed Facility,
    Location, a list of coordinates that is also the floor, or a sheet with each facility's name in
    the cell where it stands.
    """
    found = read_layout_file(Source.at(path))
    if found.fixed:
        found.notes.append(f"{WARNING}The file fixes {listed(found.fixed)}; pass that as fixed=.")
    raise_warnings(found.notes)
    return found.layout


def read_layout_file(
    source: Source, facilities: Collection[str] = (), locations: Collection[str] = ()
) -> LayoutFile:
    """The names that are known already show which column is which, whatever the headings say."""
    with files.about(source.path):
        if embedded := _EMBEDDED.search(source.text or ""):
            return _from_json(files.parse_json(embedded[1]))
        if source.holds_json():
            return _from_json(files.parse_json(source.text or ""))
        search = _Search(set(map(loose_key, facilities)), set(map(loose_key, locations)))
        words = frozenset({"layout", "location"}), frozenset({"trips", "distance"})
        subject = Subject(
            "layout",
            search.propose,
            *words,
            _MISSING,
            lambda a, b: a.layout == b.layout,
            lambda x: x.layout,
        )
        found, account = source.read(subject)
    found.notes = account.warnings()
    return found


def _check_format(stated: object) -> None:
    if stated != FORMAT:
        raise InputError(f"the format is {stated!r}, and this version reads {FORMAT!r}; upgrade")


def _from_json(document: Any) -> LayoutFile:
    if isinstance(document, dict) and isinstance(document.get("layout"), dict):
        _check_format(document.get("format", FORMAT))
        document = document["layout"]
    if not isinstance(document, dict) or not all(type(x) in (str, int) for x in document.values()):
        raise InputError('expected facilities with their locations, like {"layout": {"Saw": "A1"}}')
    return LayoutFile({name: str(at) for name, at in document.items()})


@dataclass
class _Search:
    facilities: set[str]
    locations: set[str]
    last_sheet: Table | None = None

    def propose(self, block: Block) -> Iterator[Reading[LayoutFile]]:
        table, listing = block.table, Listing(block, Wishes())
        if table is not self.last_sheet:
            self.last_sheet = table
            whole = Area(0, 0, table.codes.shape[0] - 1, table.codes.shape[1] - 1)
            build = partial(_from_drawing, table, self.facilities)
            if self.facilities and self._has_only_facilities(table):
                yield Reading(block, "a drawing", CERTAIN, build, part=whole)
                return
            yield Reading(block, "a drawing", POSSIBLE, build, part=whole, merit=-4)
        names = self._best(listing, self.facilities, "place", "name", None)
        places = self._best(listing, self.locations, "location", "location", names)
        if names and places:
            is_saved = any(column.heading == "Format" for column in listing.columns)
            build = partial(_from_list, listing, names, places)
            yield Reading(
                block, "a list", CERTAIN, build, titles=listing.titles, merit=9 * is_saved
            )
        elif (
            (points := find_points(listing, of_facilities=True))
            and points.is_named
            and points.label
        ):
            yield Reading(block, "coordinates", PLAIN, partial(_from_points, points))
        elif len(block.columns) == 2:
            first, second = listing.columns
            has_header = not _ADDRESS.fullmatch(table.text(block.rows[0], second.index))
            rows = block.rows[int(has_header) :].tolist()
            if rows and all(_ADDRESS.fullmatch(table.text(row, second.index)) for row in rows):
                entries = [((row, first.index), table.text(row, second.index)) for row in rows]
                yield Reading(block, "a list", LIKELY, lambda _: LayoutFile(_pairs(table, entries)))

    def _has_only_facilities(self, table: Table) -> bool:
        """Each once, so it is no list, even if they are called Name or Location."""
        codes = table.codes[table.codes != 0][: limits.MAP_CELLS].tolist()
        keys = [loose_key(x) for x in map(table.values.text, codes) if x not in MARKS]
        return len(set(keys)) == len(keys) and set(keys) == self.facilities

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

        best = max((c for c in listing.columns if c is not taken), key=evidence, default=None)
        return best if best and any(evidence(best)) else None


def _from_drawing(table: Table, known: set[str], account: Account) -> LayoutFile:
    cells = [(row, column) for row, column in np.argwhere(table.codes).tolist()]
    # A title or a legend stands in rows without a facility.
    if rows := {row for row, column in cells if table.key(row, column) in known}:
        cells = [cell for cell in cells if cell[0] in rows]
    marks = {"aisle", "wall"}
    drawn = [
        x
        for x in cells
        if table.text(*x) not in MARKS and not whole_meanings(table.text(*x)) & marks
    ]
    return LayoutFile(_pairs(table, [(cell, cell_address(*cell)) for cell in drawn]))


def _from_points(points: Points, account: Account) -> LayoutFile:
    """Each facility stands at its point, where this list as a floor has a location of its name."""
    names, coordinates = points.read(account)
    rows = np.setdiff1d(points.listing.rows, list(account.skipped_rows))
    assert names is not None and points.label is not None
    places: list[str] = [
        NamedPoint(*entry) for entry in zip(names, coordinates.tolist(), strict=True)
    ]
    entries = [
        ((row, points.label.index), at) for row, at in zip(rows.tolist(), places, strict=True)
    ]
    return _with_terms(
        LayoutFile(_pairs(points.listing.table, entries)),
        points.listing,
        rows,
        [points.label, *points.axes],
        account,
    )


def _from_list(listing: Listing, name: Column, place: Column, account: Account) -> LayoutFile:
    table = listing.table
    version = next((c for c in listing.columns if c.heading == "Format"), None)
    if version is not None and len(listing.rows):
        _check_format(table.text(listing.rows[0], version.index))
        rows = listing.rows
    else:
        rows, _ = records(
            listing, [name, place], None, account, fills_down=False, knows_totals=False
        )
    # A saved CSV has an apostrophe before whatever a spreadsheet would take for a formula.
    guard = "'" * (version is not None and bool(table.separator))
    entries = [((row, name.index), table.text(row, place.index)) for row in rows.tolist()]
    for row in (row for (row, _), at in entries if not at):
        raise table.error((row, place.index), "must be filled in, or its row deleted")
    pairs = _pairs(table, entries).items()
    found = LayoutFile({k.removeprefix(guard): v.removeprefix(guard) for k, v in pairs})
    return _with_terms(found, listing, rows, [name, place], account, version is not None)


def _with_terms(
    found: LayoutFile,
    listing: Listing,
    rows: Indices,
    used: list[Column],
    account: Account,
    is_saved: bool = False,
) -> LayoutFile:
    """Adds the move costs and the pins that further columns give."""
    table, names = listing.table, np.array(list(found.layout), dtype=object)
    for column in (c for c in listing.columns if c not in used):
        filled = table.codes[rows, column.index] != 0
        if column.role.endswith("cost") and "moving" in column.meanings:
            costs = listing.numbers(rows[filled], [column], account)[:, 0].tolist()
            found.move_costs = dict(zip(names[filled], costs, strict=True))
        elif wanted := _answer_that_pins(column):
            answers = [_answer(table, (row, column.index)) for row in rows[filled].tolist()]
            pairs = zip(names[filled], answers, strict=True)
            found.fixed = [name for name, answer in pairs if answer == wanted]
        elif column.meanings & {"x", "y", "z"}:
            continue
        elif not is_saved and filled.any() and column.role in ("", "cost"):
            is_answers = all(whole_meanings(text) & {"yes", "no"} for text in column.texts())
            if is_answers or column.role or not column.meanings:
                account.warn(
                    f"In the layout, {column} is not used; it may have Move cost and Fixed."
                )
    return found


def _answer_that_pins(column: Column) -> str | None:
    """It is yes under Fixed or Do not move, and no under Movable or Not fixed."""
    said = column.meanings
    if column.role or not said & {"fixed", "movable", "moving"}:
        return None
    if not said & {"fixed", "movable", "not"} and len(tokens(column.heading)) > 1:
        return None
    return "yes" if ("fixed" in said) != ("not" in said) else "no"


def _answer(table: Table, cell: Cell) -> str:
    said = whole_meanings(table.text(*cell))
    if said & {"yes", "fixed"}:
        return "yes"
    if "no" in said or not table.text(*cell).strip("-–—"):
        return "no"
    raise table.error(cell, "is neither yes nor no")


def _pairs(table: Table, entries: list[tuple[Cell, str]]) -> dict[str, str]:
    seen: dict[str, Cell] = {}
    for cell, _ in entries:
        first = seen.setdefault(table.text(*cell), cell)
        if first != cell:
            raise table.error(cell, f"repeats the facility in {cell_address(*first)}")
    return {table.text(*cell): location for cell, location in entries}
