"""Parses the sizes, fixed places and layouts of a `BlockProblem`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...basics import checks
from ...basics.checks import Layout
from ...basics.errors import InputError
from ...basics.units import factor
from ...model.facilities import FacilityParser, frame_records
from ...model.places import NamedPoint
from ...model.rectangles import SIDE_ERROR, ReadRectangle, Rectangle, checked_rectangle, entries_of
from ...model.sizes import Size, as_size
from .units import check_layout


class BlockParser(FacilityParser):
    def __init__(self, names: tuple[str, ...], unit: str = "") -> None:
        """`unit` is the problem's unit of length. A place in another unit is converted to it."""
        super().__init__(names)
        self.unit = unit

    def sizes(self, given: Any) -> list[Size | None]:
        """Reads each facility's size; `None` for a facility that was given none."""
        pairs = zip(self.in_order(given, "size"), self.names, strict=True)
        return [None if size is None else as_size(size, name) for size, name in pairs]

    def fixed(self, given: Any, sizes: list[Size | None]) -> dict[int, Rectangle]:
        pairs = self.once_each(given, "fixed").items()
        return {
            i: self._rectangle(place, sizes[i], f"fixed '{self.names[i]}'") for i, place in pairs
        }

    def fixed_as_today(
        self, given: Any, pins: dict[int, Rectangle], current: Layout
    ) -> dict[int, Rectangle]:
        """Gives today's rectangle to each footprint that is fixed only by today's corner.

        Otherwise a facility that stands turned, or was measured roughly, would count as moved.
        """
        kept = {}
        for facility, place in self.once_each(given, "fixed").items():
            pin, today = pins[facility], Rectangle(*current[facility].tolist())
            same_corner = np.allclose(pin[:2], today[:2], rtol=1e-9)
            same_sides = np.allclose(sorted(today[2:]), sorted(pin[2:]), rtol=SIDE_ERROR, atol=0)
            if same_corner and same_sides and len(entries_of(place) or ()) == 2:
                kept[facility] = today
        return pins | kept

    def layout(
        self, given: Any, what: str, sizes: Sequence[Size | None], fixed: Mapping[int, Rectangle]
    ) -> Layout:
        """Reads a layout as an n × 4 array. A dict or a DataFrame may omit fixed facilities."""
        if checks.is_frame(given):
            records = frame_records(given, Rectangle._fields, what)
            given = list(records.values()) if checks.is_default_index(given.index) else records
        named = {}
        if isinstance(given, Mapping):
            named = self.once_each(given, what)
            given = self.all_places({**fixed, **named}, what, "place")
        places = self.layout_entries(given, what, "give each facility's x, y, width and depth")
        entries = zip(places, sizes, self.names, strict=True)
        layout = np.array(
            [self._rectangle(x, size, f"{what}, '{name}'") for x, size, name in entries]
        )
        check_layout(what, layout[list(named)], sizes, self.unit)
        return layout

    def _rectangle(self, place: Any, size: Size | None, what: str) -> Rectangle:
        """Reads one place. If it has only x and y, the sides are the footprint's, or else 0."""
        if isinstance(place, NamedPoint):
            if place.fault:
                raise InputError(place.fault)
            place = place.rectangle or place
        read = place if isinstance(place, ReadRectangle) else ReadRectangle()
        if read:
            place = {key: x * factor(read.unit, self.unit) for key, x in read.items()}
        numbers = entries_of(place)
        if numbers is not None and len(numbers) == 2:
            if size is not None and size.area is not None:
                raise InputError(
                    f"{what} must be x, y, width and depth, since an area has no sides of its own"
                )
            sides = [size.width or 0, size.depth or 0] if size else [0, 0]
            sides = sides[::-1] if read.is_turned else sides
            if read.is_centred:
                numbers = [at - side / 2 for at, side in zip(numbers, sides, strict=True)]
            place = [*numbers, *sides]
        return checked_rectangle(place, what)
