"""Parses the layouts and the constraints of a `RowProblem`.

Internally, a layout is one array of facilities with `ROW_END` between the rows. For example, the
rows (2, 0) and (1,) are [2, 0, -1, 1].
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...basics import checks
from ...basics.checks import Layout
from ...basics.errors import InputError, counted, listing
from ...model.facilities import FacilityParser, frame_records
from ...model.places import NamedPoint
from ...model.rectangles import entries_of

ROW_END = -1


class RowPlace(NamedTuple):
    #: The row and the position are counted from 1.
    row: int
    position: int
    #: The distance from the start of the row to the start of the facility.
    x: float
    length: float

    def __str__(self) -> str:
        return f"row {self.row}, position {self.position}, at {self.x:.6g}"


class ReadRowPlace(dict[str, Any]):
    """A row and a position that were read from a file which also gives an x."""

    x: float
    unit: str = ""
    is_centre: bool = False
    #: Whether the file gives the position. If not, the position was derived from x.
    has_position: bool = True
    #: Whether x counts in any layout, and not only in the current one. It is false for a plan saved
    #: without gaps, so that the plan can be priced with other lengths or another clearance.
    x_counts: bool = True


def place_with_x(place: Mapping[str, Any], x: float, **attributes: Any) -> ReadRowPlace:
    read = ReadRowPlace(place)
    vars(read).update(attributes, x=x)
    return read


def joined(rows: Iterable[Iterable[int]]) -> Layout:
    """Converts rows of facilities to the internal array. `split` is the reverse."""
    return np.array([x for row in rows for x in (ROW_END, *row)][1:], np.int32)


def split(layout: Layout) -> tuple[tuple[int, ...], ...]:
    entries = layout.tolist()
    breaks = [-1, *np.flatnonzero(layout == ROW_END).tolist(), len(entries)]
    return tuple(tuple(entries[a + 1 : b]) for a, b in itertools.pairwise(breaks))


class RowParser(FacilityParser):
    """The parser for the arguments of a problem in rows."""

    def __init__(self, names: tuple[str, ...], row_count: int) -> None:
        super().__init__(names)
        self.row_count = row_count

    def facility_list(self, given: Any, what: str) -> tuple[int, ...]:
        """Reads one facility, a list of them or `None` as a tuple of distinct indices."""
        keys = [] if given is None else [given] if self._is_facility(given) else list(given)
        return tuple({self.facilities.index(key, what): None for key in keys})

    def fixed(self, given: Any) -> dict[int, tuple[int, int]]:
        """Reads the row and the position of each fixed facility, and counts both from 0."""
        found = {}
        for facility, place in sorted(self.once_each(given, "fixed").items()):
            what = f"fixed '{self.names[facility]}'"
            row, position = self._place(place, what)
            found[facility] = row, _zero_based(position, f"{what}: the position", len(self.names))
        return found

    def places(self, given: Any, what: str) -> dict[int, Any] | None:
        """Reads a dict or a DataFrame as `{facility: place}`; `None` for a layout of lists."""
        if checks.is_frame(given):
            given = frame_records(given, ("row", "position", "x"), what, one_of=("position", "x"))
        if not isinstance(given, Mapping):
            return None
        places = self.once_each(given, what)
        if places and all(isinstance(x, NamedPoint) and len(x.point) == 2 for x in places.values()):
            return _places_from_points(places)
        return places

    def layout(self, given: Any, what: str) -> Layout:
        """Reads the order of a layout, from lists of facilities or from the result of `places`."""
        read = self._rows_from_places if isinstance(given, Mapping) else self._rows_from_lists
        rows = read(given, what)
        while len(rows) > self.row_count and not rows[-1]:
            rows.pop()
        if len(rows) > self.row_count:
            raise InputError(f"{what} has {len(rows)} rows, but the problem has {self.row_count}")
        times = Counter(itertools.chain(*rows))
        if twice := [f"'{self.names[x]}'" for x in times if times[x] > 1]:
            raise InputError(f"{what} has {listing(twice)} more than once")
        if missing := [f"'{name}'" for x, name in enumerate(self.names) if x not in times]:
            raise InputError(f"{what} gives no place for {listing(missing)}")
        return joined([*rows, *[()] * (self.row_count - len(rows))])

    def _is_facility(self, given: Any) -> bool:
        """Whether a value is one facility and not a list. A tuple may name a NetworkX node."""
        is_node = isinstance(given, tuple) and self.facilities.find(str(given)) is not None
        return is_node or not isinstance(given, Iterable) or isinstance(given, str | bytes)

    def _rows_from_lists(self, given: Any, what: str) -> list[list[int]]:
        entries = entries_of(given)
        if entries is not None and self.row_count == 1 and all(map(self._is_facility, entries)):
            entries = [entries]
        rows = [entries_of(row) for row in entries or [None]]
        if any(row is None for row in rows):
            raise InputError(
                f"{what} must have a list of facilities for each row, not {given!r:.80}"
            )
        return [[self.facilities.index(key, what) for key in row or ()] for row in rows]

    def _rows_from_places(self, given: Mapping[Any, Any], what: str) -> list[list[int]]:
        """Sorts the facilities of each row by position. The positions need not be consecutive."""
        taken: dict[tuple[int, float], int] = {}
        for facility, place in given.items():
            name = self.names[facility]
            row, position = self._place(place, f"{what}, '{name}'", may_be_x=True)
            position = checks.real_number(position, f"{what}, '{name}': the position")
            if (other := taken.setdefault((row, position), facility)) != facility:
                raise InputError(
                    f"{what} has both '{self.names[other]}' and '{name}' at row {row + 1}, "
                    f"position {position:g}"
                )
        rows: list[list[int]] = [[] for _ in range(self.row_count)]
        for (row, _), facility in sorted(taken.items()):
            rows[row].append(facility)
        return rows

    def _place(self, given: Any, what: str, may_be_x: bool = False) -> tuple[int, Any]:
        """Reads one place as its row, counted from 0, and its position as it was given."""
        pair: Sequence[Any] | None = entries_of(given)
        if isinstance(given, Mapping):
            along = "x" if may_be_x and "position" not in given else "position"
            pair = [given[key] for key in ("row", along) if key in given]
            pair = pair if along in given else None
        elif pair is None and (not isinstance(given, str) or given.isdecimal()):
            pair = [int(given) if isinstance(given, str) else given]
        if pair is not None and len(pair) == 1 and self.row_count == 1:
            pair = [1, *pair]
        if pair is None or len(pair) != 2:
            raise InputError(f"{what} must be a row and a position in it, not {given!r:.80}")
        if isinstance(pair[0], int | float) and pair[0] > self.row_count:
            rows = counted(self.row_count, "row")
            raise InputError(f"{what} is in row {pair[0]:g}, but the problem has {rows}")
        return _zero_based(pair[0], f"{what}: the row", self.row_count), pair[1]


def _zero_based(number: Any, what: str, most: int) -> int:
    """Checks a number from 1 to `most`, and subtracts 1."""
    is_whole = isinstance(number, float) and number.is_integer()
    return checks.whole_number(int(number) if is_whole else number, what, 1, most) - 1


def _places_from_points(points: dict[int, NamedPoint]) -> dict[int, ReadRowPlace]:
    """Converts each facility's x and y to a place. Each distinct y is a row."""
    ys, places = sorted({place.point[1] for place in points.values()}), {}
    for facility, place in points.items():
        (x, y), read = place.point, place.rectangle
        attributes = {
            "unit": getattr(read, "unit", ""),
            "is_centre": getattr(read, "is_centred", False),
        }
        order = {"row": ys.index(y) + 1, "position": x}
        places[facility] = place_with_x(order, x, has_position=False, **attributes)
    return places
