"""Computes and parses the start of each facility: the x at which it begins in its row.

A layout without gaps is only its order, as `joined` returns it. A layout with gaps is an array of
two lines: that order, and under each entry its start.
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
from ...model.rectangles import SIDE_ERROR
from .layouts import ROW_END, ReadRowPlace, RowParser, split

#: Two starts count as equal within this share of the total length. The core uses the same value.
_SAME_PLACE = 1e-12


class SpacedRows(tuple[tuple[int, ...], ...]):
    """The public form of a layout with gaps: a tuple of rows, and each facility's x in `starts`."""

    starts: tuple[float, ...]

    def __eq__(self, other: object) -> bool:
        return tuple(self) == other and self.starts == getattr(other, "starts", self.starts)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


def order_of(layout: Layout) -> Layout:
    """Drops the starts from a layout, if it has any."""
    return layout if layout.ndim == 1 else layout[0].astype(np.int32)


def spaced(order: Layout, starts: Matrix) -> Layout:
    """Builds a layout with gaps from an order and `starts`, which is indexed by facility."""
    return np.array([order, np.where(order == ROW_END, 0.0, starts[order])])


class Spacing:
    """The positions along the rows that follow from one problem's lengths and clearance."""

    def __init__(self, parser: RowParser, lengths: Matrix, clearance: float, unit: str) -> None:
        self._parser, self._lengths, self._clearance, self._unit = parser, lengths, clearance, unit

    def places(self, layout: Layout) -> tuple[Indices, Matrix]:
        """Returns each facility's row and start."""
        order, count = order_of(layout), len(self._lengths)
        is_facility, rows, starts = order != ROW_END, np.zeros(count, np.int64), np.zeros(count)
        rows[order[is_facility]] = np.cumsum(~is_facility)[is_facility]
        if layout.ndim == 2:
            starts[order[is_facility]] = layout[1, is_facility]
            return rows, starts
        for part in np.split(order, np.flatnonzero(~is_facility)):
            row = part[part != ROW_END]
            starts[row] = np.cumsum(np.r_[0, self._lengths[row] + self._clearance])[:-1]
        return rows, starts

    def slack(self, layout: Layout | None) -> float:
        """The largest difference from a start in this layout that is only rounding error."""
        furthest = 0 if layout is None else np.abs(self.places(layout)[1]).max()
        return _SAME_PLACE * float((self._lengths + self._clearance).sum() + furthest)

    def has_gaps(self, layout: Layout) -> bool:
        """Whether any gap is not the clearance, or any row starts elsewhere than at 0."""
        if layout.ndim == 1:
            return False
        shifts = self.places(layout)[1] - self.places(order_of(layout))[1]
        return bool(np.abs(shifts).max() > self.slack(layout))

    def gaps(self, layout: Layout) -> Iterator[tuple[int, int, float]]:
        """Yields each left and right neighbour, and the free length between them."""
        starts = self.places(layout)[1]
        for row in split(order_of(layout)):
            for left, right in itertools.pairwise(row):
                yield left, right, float(starts[right] - starts[left] - self._lengths[left])

    def layout(self, given: Any, what: str, reads_x: bool) -> Layout:
        """Reads a layout in any form that users may give, with its gaps if all places have an x.

        A place that has both a position and an x is read by its position, unless `reads_x`.
        """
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
        """The start that a place gives, in the problem's unit; `None` if it has no x to use."""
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
        """Whether no two neighbours overlap by more than the measuring error.

        If some do, the x values may only be ranks, or be left over from before the positions were
        edited. Then a warning says that only the order counts. Any other overlap is refused.
        """
        lengths, names, gaps = self._lengths, self._parser.names, list(self.gaps(layout))
        overlaps = (x for x in gaps if x[2] < -SIDE_ERROR * (lengths[x[0]] + lengths[x[1]]))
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
