"""Where along their rows the facilities start, in layouts with gaps and without.

A layout without gaps is only its order, as `joined` gives it. One with gaps has two lines: that
order, and under each entry where it starts.
"""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...basics import checks, limits
from ...basics.checks import Indices, Layout, Matrix
from ...basics.errors import InputError
from ...basics.units import factor, length_text, with_unit
from ...model.rectangles import MEASURING
from .layouts import ROW_END, ReadRowPlace, RowParser, split

#: Two starts are one place if they differ by less than this share of all lengths, as in the core.
_SAME_PLACE = 1e-12


class SpacedRows(tuple[tuple[int, ...], ...]):
    """For each row, its facilities from left to right. `starts` has each facility's x."""

    starts: tuple[float, ...]

    def __eq__(self, other: object) -> bool:
        return tuple(self) == other and self.starts == getattr(other, "starts", self.starts)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


def order_of(layout: Layout) -> Layout:
    return layout if layout.ndim == 1 else layout[0].astype(np.int32)


def spaced(order: Layout, starts: Matrix) -> Layout:
    """`starts` is by facility."""
    return np.array([order, np.where(order == ROW_END, 0.0, starts[order])])


class Spacing:
    def __init__(self, parser: RowParser, lengths: Matrix, clearance: float, unit: str) -> None:
        self._parser, self._lengths, self._clearance, self._unit = parser, lengths, clearance, unit

    def places(self, layout: Layout) -> tuple[Indices, Matrix]:
        """Each facility's row and start."""
        order, count = order_of(layout), len(self._lengths)
        is_facility, rows, starts = order != ROW_END, np.zeros(count, np.int64), np.zeros(count)
        rows[order[is_facility]] = np.cumsum(~is_facility)[is_facility]
        if layout.ndim == 2:
            starts[order[is_facility]] = layout[1, is_facility]
            return rows, starts
        for part in np.split(order, np.flatnonzero(~is_facility)):
            own = part[part != ROW_END]
            starts[own] = np.cumsum(np.r_[0, self._lengths[own] + self._clearance])[:-1]
        return rows, starts

    def slack(self, layout: Layout | None) -> float:
        """By how much a start may differ from its place in this layout, and be the same."""
        furthest = 0 if layout is None else np.abs(self.places(layout)[1]).max()
        return _SAME_PLACE * float((self._lengths + self._clearance).sum() + furthest)

    def has_gaps(self, layout: Layout) -> bool:
        """Whether any gap is not the clearance, or any row starts elsewhere than at 0."""
        if layout.ndim == 1:
            return False
        shifts = self.places(layout)[1] - self.places(order_of(layout))[1]
        return bool(np.abs(shifts).max() > self.slack(layout))

    def gaps(self, layout: Layout) -> Iterator[tuple[int, int, float]]:
        """Each two neighbours from left to right, and the free length between them."""
        starts = self.places(layout)[1]
        for row in split(order_of(layout)):
            for left, right in itertools.pairwise(row):
                yield left, right, float(starts[right] - starts[left] - self._lengths[left])

    def layout(self, given: Any, what: str, reads_x: bool) -> Layout:
        """With `reads_x`, an x counts even beside a position, as in `Result.named_layout`."""
        if isinstance(given, SpacedRows):
            return spaced(self._parser.layout(given, what), np.array(given.starts))
        places = self._parser.places(given, what)
        order = self._parser.layout(given if places is None else places, what)
        if not places:
            return order
        starts = [self._start(x, places[x], what, reads_x) for x in range(len(self._lengths))]
        if None in starts:
            return order
        layout = spaced(order, np.array(starts, np.float64))
        is_spaced = self._are_starts_usable(layout, places, what) and self.has_gaps(layout)
        return layout if is_spaced else order

    def _start(self, facility: int, place: Any, what: str, reads_x: bool) -> float | None:
        if isinstance(place, ReadRowPlace):
            x = place.x * factor(place.unit, self._unit)
            x -= self._lengths[facility] / 2 if place.is_centre else 0
            if not (reads_x or place.x_counts):
                return None
        elif isinstance(place, Mapping) and "x" in place and (reads_x or "position" not in place):
            x = place["x"]
        else:
            return None
        where = f"{what}, '{self._parser.names[facility]}': x"
        return checks.real_number(x, where, -limits.LENGTH, limits.LENGTH)

    def _are_starts_usable(self, layout: Layout, places: Mapping[int, Any], what: str) -> bool:
        """Whether no two overlap by more than the measuring error. If some do, the numbers may
        be ranks, or be left over from before the positions were changed. Anything else is refused.
        """
        lengths, names, gaps = self._lengths, self._parser.names, list(self.gaps(layout))
        overlaps = (x for x in gaps if x[2] < -MEASURING * (lengths[x[0]] + lengths[x[1]]))
        if (overlap := next(overlaps, None)) is None:
            return True
        left, right, gap = overlap
        start = self.places(layout)[1][right]
        begins, ends = (with_unit(length_text(x), self._unit) for x in (start, start - gap))
        fault = f"'{names[right]}' starts at {begins}, but '{names[left]}' before it ends at {ends}"
        place = places[right]
        has_position = getattr(place, "has_position", "position" in place)
        if not has_position and sum(x[2] for x in gaps) >= 0:
            raise InputError(
                f"in {what}, {fault}; correct its X, or head the column Centre X if it has "
                "centres, or Position if it only gives the order"
            )
        warnings.warn(
            f"In {what}, {fault}. So X is not used, and the order alone counts.", stacklevel=2
        )
        return False
