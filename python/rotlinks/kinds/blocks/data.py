"""The values of a `BlockProblem`, and the cost and validity of its layouts."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...basics.checks import Indices, Layout, Mask, Matrix, Points
from ...basics.errors import listing
from ...basics.frozen import fill
from ...basics.native import core
from ...basics.units import area_text, with_unit
from ...model.data import ProblemData, gap_text, in_the_way_text
from ...model.flows import Flows
from ...model.rectangles import Rectangle
from ...model.sizes import Size, size_text
from .hall import Hall, hall_text
from .layouts import Blocks
from .shapes import Shape, shape_of_size, shape_to_stay, squarest

#: Of an area or a side, and of the span for a place.
TOLERANCE = 1e-6
#: In a hall that is vast beside a facility, the span is so many times that one's side.
_SPAN_SIDES = 1000
PAIR_FAULTS, _SIZE_FAULTS = ("overlap", "near"), ("area", "narrow", "footprint")


class BlockData(ProblemData):
    place_type, _labels = Rectangle, ("is_hall_chosen",)

    hall: Hall
    #: `None` for a fixed facility that was given none.
    sizes: tuple[Size | None, ...]
    fixed: dict[int, Rectangle]
    clearance: float
    is_hall_chosen: bool = False

    def __init__(
        self,
        flows: Flows,
        sizes: Sequence[Size | None],
        hall: Hall,
        undirected: bool,
        fixed: dict[int, Rectangle],
        clearance: float,
        current: Layout | None = None,
        move_costs: Matrix | None = None,
    ) -> None:
        fill(self, flows=flows, sizes=tuple(sizes), hall=hall, undirected=undirected, fixed=fixed)
        fill(self, clearance=clearance, current=current, move_costs=move_costs)
        files = {*flows.files, *hall.files, *(path for x in sizes if x for path in x.files)}
        fill(self, unit=hall.unit, files=tuple(files))

    @cached_property
    def shapes(self) -> list[Shape]:
        return [
            self.fixed[i] if size is None or i in self.fixed else shape_of_size(size)
            for i, size in enumerate(self.sizes)
        ]

    @cached_property
    def span(self) -> float:
        """The length that the tolerance of a place is a share of."""
        sides = (math.sqrt(math.prod(squarest(shape))) for shape in self.shapes)
        return min([max(self.hall.width, self.hall.depth), *(_SPAN_SIDES * x for x in sides if x)])

    @cached_property
    def native(self) -> core.BlockProblem:
        homes = []
        if self.current is not None:
            costs = np.zeros(len(self.current)) if self.move_costs is None else self.move_costs
            shapes = (
                self.fixed[i] if size is None or i in self.fixed else shape_to_stay(size)
                for i, size in enumerate(self.sizes)
            )
            homes = list(zip(self.current.tolist(), map(float, costs), shapes, strict=True))
        flows = self.counted_flows().astype(np.float64)
        return core.BlockProblem(flows, self.shapes, self.hall, self.clearance, homes, self.span)

    @cached_property
    def _blocks(self) -> Blocks:
        return Blocks(self.flows.names, self.hall.unit)

    def layout(self, given: Any, what: str) -> Layout:
        return self._blocks.layout(given, what, self.sizes, self.fixed)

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
        """With `among`, only what concerns none but those facilities."""
        for facility, fault, other in self.native.faults(layout, False):
            concerned = [facility, other] if fault in PAIR_FAULTS else [facility]
            if among is None or all(x in among for x in concerned):
                text = self.fault_text(layout, facility, fault, other)
                yield f"'{self.flows.names[facility]}' {text}"

    @cached_property
    def _in_the_way(self) -> dict[int, int]:
        """For each facility that must give way to one that is fixed at a new place, that one."""
        if self.current is None:
            return {}
        layout = self.current.copy()
        for facility, place in self.fixed.items():
            layout[facility] = place
        is_new = self.moved(self.current, layout)
        pairs = (
            (a, b) for a, fault, b in self.native.faults(layout, False) if fault in PAIR_FAULTS
        )
        return {a: b for x in pairs for a, b in (x, x[::-1]) if is_new[b] and not is_new[a]}

    def forced_moves(self) -> list[str]:
        names, pairs = self.flows.names, self._in_the_way.items()
        return super().forced_moves() + [in_the_way_text(names[a], names[b]) for a, b in pairs]

    def tolerated(self) -> list[str]:
        if (current := self.current) is None:
            return []
        names, broken = self.flows.names, set(self.native.faults(current, False))
        faults = [x for x in self.native.faults(current, True) if x not in broken]
        moving = {facility for facility, fault, _ in broken if fault not in PAIR_FAULTS}
        moving |= self._in_the_way.keys()
        faults = [x for x in faults if moving.isdisjoint(x[::2] if x[1] in PAIR_FAULTS else x[:1])]
        told = [
            f"'{names[x[0]]}' {self.fault_text(current, *x)}"
            for x in faults
            if x[1] not in _SIZE_FAULTS
        ]
        if measured := [f"'{names[x[0]]}'" for x in faults if x[1] in _SIZE_FAULTS]:
            told.append(f"the sides of {listing(measured)} are not what a new plan would give")
        return told

    def fault_text(self, layout: Layout, facility: int, fault: str, other: int) -> str:
        own, size, unit = (
            Rectangle(*layout[facility].tolist()),
            self.sizes[facility],
            self.hall.unit,
        )
        if fault == "moved":
            return f"is {own}, but is fixed as {self.fixed[facility]}"
        if fault == "outside":
            return f"is {own}, which is not inside the hall of {hall_text(self.hall)}"
        if fault == "blocked":
            return f"stands on the blocked area {self.hall.blocked[other]}"
        if fault in PAIR_FAULTS:
            pair, name = layout[[facility, other]], self.flows.names[other]
            gap = float((pair[:, :2].max(axis=0) - (pair[:, :2] + pair[:, 2:]).min(axis=0)).max())
            is_near = fault == "near"
            return gap_text(name, max(gap, 0) if is_near else gap, self.clearance * is_near, unit)
        assert size is not None
        if fault == "area":
            found, due = (area_text(x or 0, unit, 8) for x in (own.width * own.depth, size.area))
            return f"has an area of {found}, not {due}"
        sides = with_unit(f"{own.width:.7g} × {own.depth:.7g}", unit)
        return f"is {sides}, but must be {size_text(size, unit)}"


def centres(layout: Layout) -> Points:
    return layout[:, :2] + layout[:, 2:] / 2
