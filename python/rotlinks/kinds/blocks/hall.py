"""The building that facilities of their own size stand in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import groupby
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ...basics import limits
from ...basics.errors import InputError, counted, suggestion
from ...basics.frozen import Frozen, fill
from ...basics.units import factor, length_text, unit_named, with_unit
from ...model.floor_map import AISLE, BLOCKED, OUTSIDE, USABLE, FloorMap
from ...model.rectangles import Aisle, Rectangle, checked_rectangle, entries_of
from ...model.sizes import checked_length, checked_unit

if TYPE_CHECKING:
    from pathlib import Path

DISTANCES = ("rectilinear", "euclidean")


class Hall(Frozen):
    """A rectangular floor with a corner at the origin. x runs along its width, y along its depth.

    The arguments are kept as attributes of the same names, and cannot be changed.

    Args:
        width: The hall's length along x.
        depth: The hall's length along y.
        blocked: Areas where nothing may stand, each as `(x, y, width, depth)`: aisles, pillars, or
            the corner that an L-shaped hall lacks. They may overlap. Distances run straight through
            them.
        distance: "rectilinear" or "euclidean", from centre to centre.
        fixed: `{name: rectangle}`. Each rectangle holds the facility of that name, or stays empty
            if there is none.
        unit: The unit of length, such as "m". If the sizes name another, the hall is converted to
            theirs.

    Attributes:
        files: The file that the hall was read from. `Result.save` does not overwrite it.

    Raises:
        InputError: For a bad argument, or a blocked area that is empty or outside the hall.
    """

    width: float
    depth: float
    blocked: tuple[Rectangle, ...]
    distance: str
    unit: str
    files: tuple[Path, ...] = ()
    _fixed: dict[str, Rectangle]

    def __init__(
        self,
        width: float,
        depth: float,
        blocked: Iterable[Any] = (),
        distance: str = "rectilinear",
        *,
        fixed: Mapping[str, Any] | None = None,
        unit: str = "",
    ) -> None:
        width = checked_length(width, "the hall's width")
        depth = checked_length(depth, "the hall's depth")
        if distance not in DISTANCES:
            hint = suggestion(distance, DISTANCES)
            raise InputError(f"a hall has no distance {distance!r}; {hint}")
        listed = [] if blocked is None else entries_of(blocked)
        if listed is None:
            raise InputError(f"blocked must be a list of (x, y, width, depth), not {blocked!r}")
        if len(listed) > limits.BLOCKED_AREAS:
            raise InputError(
                f"{len(listed):,} blocked areas is more than the limit of {limits.BLOCKED_AREAS:,}"
            )
        if not isinstance(fixed or {}, Mapping):
            raise InputError(f"fixed must be a dict of rectangles by name, not {fixed!r}")
        fill(self, width=width, depth=depth, distance=distance, unit=checked_unit(unit))
        areas = (self._blocked_area(x, f"blocked area {k}") for k, x in enumerate(listed, 1))
        named = {str(k): checked_rectangle(x, f"fixed '{k}'") for k, x in (fixed or {}).items()}
        fill(self, blocked=tuple(areas), _fixed=named)

    def _blocked_area(self, given: Any, what: str) -> Rectangle:
        x, y, width, depth = area = checked_rectangle(given, what)
        if not width or not depth:
            raise InputError(f"{what} needs a width and a depth, but is {width:g} × {depth:g}")
        if x >= self.width or y >= self.depth or x + width <= 0 or y + depth <= 0:
            raise InputError(f"{what}, {area}, lies outside the hall of {hall_text(self)}")
        return Aisle(*area) if isinstance(given, Aisle) else area

    @property
    def fixed(self) -> Mapping[str, Rectangle]:
        """`{name: rectangle}` for the places that are reserved by name."""
        return MappingProxyType(self._fixed)

    def __repr__(self) -> str:
        blocked = f", {counted(len(self.blocked), 'blocked area')}" if self.blocked else ""
        return f"<Hall: {hall_text(self)}{blocked}, {self.distance} distance>"


def hall_text(hall: Hall) -> str:
    return with_unit(f"{length_text(hall.width)} × {length_text(hall.depth)}", hall.unit)


def changed_hall(hall: Hall, **changes: Any) -> Hall:
    """Returns a checked copy of a hall with some arguments changed."""
    names = "width", "depth", "blocked", "distance", "fixed", "unit"
    return fill(Hall(**{x: getattr(hall, x) for x in names} | changes), files=hall.files)


def in_unit(hall: Hall, unit: str) -> Hall:
    """Converts a hall to a unit. A hall without a unit keeps its numbers."""
    if not unit or unit == hall.unit:
        return hall
    scale = factor(hall.unit, unit)
    blocked = [area.scaled(scale) for area in hall.blocked]
    fixed = {name: area.scaled(scale) for name, area in hall.fixed.items()}
    sides = {"width": hall.width * scale, "depth": hall.depth * scale}
    return changed_hall(hall, **sides, blocked=blocked, fixed=fixed, unit=unit)


def hall_of_map(floor_map: FloorMap) -> Hall:
    """Converts a map to a hall. Unusable cells are merged into blocked rectangles.

    A hall has no walking distance, so "walk" becomes "rectilinear".
    """
    (cell_width, cell_depth), rows = floor_map.cell_size, floor_map.rows
    # A run is a stretch of like cells in a row: (first column, length, is aisle). Equal runs in
    # successive rows form one rectangle, whose top row is kept here until it ends.
    open_runs: dict[tuple[int, int, bool], int] = {}
    blocked = []
    for r, marks in enumerate([*rows, ""]):
        groups = groupby(range(len(marks)), key=marks.replace(OUTSIDE, BLOCKED).__getitem__)
        spans = ((mark, list(columns)) for mark, columns in groups if mark != USABLE)
        runs = {(span[0], len(span), mark == AISLE): r for mark, span in spans}
        for (first, count, is_aisle), top in open_runs.items():
            if (first, count, is_aisle) in runs:
                runs[first, count, is_aisle] = top
            else:
                kind = Aisle if is_aisle else Rectangle
                blocked.append(
                    kind(
                        first * cell_width,
                        top * cell_depth,
                        count * cell_width,
                        (r - top) * cell_depth,
                    )
                )
        open_runs = runs
    blocked.sort(key=lambda area: (area.y, area.x))
    fixed = {
        name: (c * cell_width, r * cell_depth, cell_width, cell_depth)
        for (r, c), name in floor_map.labels.items()
    }
    distance = floor_map.distance if floor_map.distance in DISTANCES else DISTANCES[0]
    width, depth = len(rows[0]) * cell_width, len(rows) * cell_depth
    return Hall(width, depth, blocked, distance, fixed=fixed, unit=unit_named(floor_map.unit))
