"""The values of a `BlockProblem`, and the cost and validity of its layouts."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Indices, Layout, Mask, Matrix, Points
from ...basics.errors import listing
from ...basics.native import core
from ...basics.units import area_text, with_unit
from ...model.data import ProblemData, gap_text
from ...model.rectangles import Rectangle
from ...model.sizes import Size, size_text
from .hall import Hall, hall_text
from .layouts import BlockParser
from .shapes import Shape, shape_of_size, shape_to_stay, squarest

#: The relative error allowed in an area or a side. For a place, it is relative to `span`.
TOLERANCE = 1e-6
#: `span` is at most this many times the smallest facility's side, however large the hall is.
_SPAN_SIDES = 1000
#: The core reports a broken constraint as a fault: (facility, kind, other). For these first kinds,
#: `other` is a second facility.
PAIR_FAULTS, _SIZE_FAULTS = ("overlap", "near"), ("area", "narrow", "footprint")


class BlockData(ProblemData):
    place_type, _labels = Rectangle, ("is_hall_chosen",)

    hall: Hall
    #: The size is `None` for a fixed facility that was given only its rectangle.
    sizes: tuple[Size | None, ...]
    fixed: dict[int, Rectangle]
    clearance: float
    #: Whether the user gave no hall, so that one was chosen to fit.
    is_hall_chosen: bool = False

    def layout(self, given: Any, what: str) -> Layout:
        return self.parser.layout(given, what, self.sizes, self.fixed)

    @cached_property
    def parser(self) -> BlockParser:
        return BlockParser(self.flows.names, self.unit)

    @cached_property
    def shapes(self) -> list[Shape]:
        return self._shapes(shape_of_size)

    def _shapes(self, convert: Callable[[Size], Shape]) -> list[Shape]:
        """Converts each facility's size, except that a fixed facility's shape is its rectangle."""
        sizes = enumerate(self.sizes)
        return [self.fixed[i] if x is None or i in self.fixed else convert(x) for i, x in sizes]

    @cached_property
    def span(self) -> float:
        """The length that scales the tolerance of a place: usually the hall's longer side."""
        sides = (math.sqrt(math.prod(squarest(shape))) for shape in self.shapes)
        return min([max(self.hall.width, self.hall.depth), *(_SPAN_SIDES * x for x in sides if x)])

    @cached_property
    def native(self) -> core.BlockProblem:
        current_places = []
        if self.current is not None:
            costs = np.zeros(len(self.current)) if self.move_costs is None else self.move_costs
            shapes = self._shapes(shape_to_stay)
            current_places = list(
                zip(self.current.tolist(), map(float, costs), shapes, strict=True)
            )
        flows = self.counted_flows().astype(np.float64)
        return core.BlockProblem(
            flows, self.shapes, self.hall, self.clearance, current_places, self.span
        )

    def cost(self, layout: Layout) -> float:
        return self.native.cost(layout)

    def distances(self, layout: Layout, sources: Indices, targets: Indices) -> Matrix:
        points, order = centres(layout), 2 if self.hall.distance == "euclidean" else 1
        lengths: Matrix = np.linalg.norm(points[sources] - points[targets], order, axis=1)
        return lengths

    def places(self, layout: Layout) -> dict[str, dict[str, float]]:
        rectangles = (Rectangle(*row)._asdict() for row in layout.tolist())
        return dict(zip(self.flows.names, rectangles, strict=True))

    def moved(self, first: Layout, second: Layout) -> Mask:
        moved: Mask = np.abs(first - second).max(axis=1) > TOLERANCE * self.span
        return moved

    def pinned(self) -> Collection[int]:
        return self.fixed

    def violations(self, layout: Layout, among: Collection[int] | None = None) -> Iterator[str]:
        """With `among`, a violation is described only if all its facilities are in that group."""
        for facility, fault, other in self.native.faults(layout, False):
            concerned = [facility, other] if fault in PAIR_FAULTS else [facility]
            if among is None or all(x in among for x in concerned):
                text = self.fault_text(layout, facility, fault, other)
                yield f"'{self.flows.names[facility]}' {text}"

    def displaced(self, current: Layout) -> dict[int, int]:
        layout = current.copy()
        for facility, place in self.fixed.items():
            layout[facility] = place
        is_new = self.moved(current, layout)
        pairs = [(a, b) for a, kind, b in self.native.faults(layout, False) if kind in PAIR_FAULTS]
        return {a: b for x in pairs for a, b in (x, x[::-1]) if is_new[b] and not is_new[a]}

    def tolerated(self) -> list[str]:
        if (current := self.current) is None:
            return []
        # The core's flag checks the layout as if it were new. A fault that shows only then is one
        # that the current layout may keep.
        names, broken = self.flows.names, set(self.native.faults(current, False))
        faults = [x for x in self.native.faults(current, True) if x not in broken]
        # A facility that must move anyway keeps none of its faults.
        moving = {facility for facility, fault, _ in broken if fault not in PAIR_FAULTS}
        moving |= self.displaced(current).keys()
        texts, missized = [], []
        for facility, fault, other in faults:
            if facility in moving or (fault in PAIR_FAULTS and other in moving):
                continue
            name = f"'{names[facility]}'"
            if fault in _SIZE_FAULTS:
                missized.append(name)
            else:
                texts.append(f"{name} {self.fault_text(current, facility, fault, other)}")
        if missized:
            texts.append(f"the sides of {listing(missized)} are not what a new plan would give")
        return texts

    def fault_text(self, layout: Layout, facility: int, fault: str, other: int) -> str:
        """Completes a sentence that begins with the facility's name, and describes its fault."""
        rectangle, size, unit = (
            Rectangle(*layout[facility].tolist()),
            self.sizes[facility],
            self.unit,
        )
        if fault == "moved":
            return f"is {rectangle}, but is fixed as {self.fixed[facility]}"
        if fault == "outside":
            return f"is {rectangle}, which is not inside the hall of {hall_text(self.hall)}"
        if fault == "blocked":
            return f"stands on the blocked area {self.hall.blocked[other]}"
        if fault in PAIR_FAULTS:
            pair, name = layout[[facility, other]], self.flows.names[other]
            gap = float((pair[:, :2].max(axis=0) - (pair[:, :2] + pair[:, 2:]).min(axis=0)).max())
            if fault == "near":
                return gap_text(name, max(gap, 0), self.clearance, unit)
            return gap_text(name, gap, 0, unit)
        assert size is not None
        if fault == "area":
            found, needed = (
                area_text(x or 0, unit, 8) for x in (rectangle.width * rectangle.depth, size.area)
            )
            return f"has an area of {found}, not {needed}"
        sides = with_unit(f"{rectangle.width:.7g} × {rectangle.depth:.7g}", unit)
        return f"is {sides}, but must be {size_text(size, unit)}"


def centres(layout: Layout) -> Points:
    return layout[:, :2] + layout[:, 2:] / 2
