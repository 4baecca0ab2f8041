"""The inside of a `BlockProblem`: its layouts, its copy in the core, and its searches."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics.checks import Indices, Layout, Mask, Matrix, Points
from ..basics.errors import InputError, NoLayoutError, listing
from ..basics.frozen import files_of, fill
from ..basics.native import core
from ..basics.outcome import Outcome
from ..basics.units import area_text, with_unit
from .block_layouts import Blocks
from .flows import Flows
from .hall import Hall, hall_text
from .options import Brief, Exact, Links, Method
from .portable import portable_shape
from .rectangles import Aisle, Rectangle, free_area
from .settings import Limits
from .sized_workings import SizedWorkings, gap_text
from .sizes import Shape, Size, shape_of_size, shape_to_stay, size_text, squarest
from .sketch import Sketch
from .workings import NO_PROOF

if TYPE_CHECKING:
    from pathlib import Path

#: Of an area or a side, and of the span for a place.
TOLERANCE = 1e-6
#: In a hall that is vast beside a facility, the span is so many times that one's side.
_SPAN_SIDES = 1000
_OF_PAIRS, _OF_SIZE = ("overlap", "near"), ("area", "narrow", "footprint")


class BlockWorkings(SizedWorkings):
    place_type = Rectangle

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
        centres, _ = self.boxes(layout)
        order = 2 if self.hall.distance == "euclidean" else 1
        lengths: Matrix = np.linalg.norm(centres[sources] - centres[targets], order, axis=1)
        return lengths

    def places(self, layout: Layout) -> dict[str, dict[str, float]]:
        rectangles = (Rectangle(*row)._asdict() for row in layout.tolist())
        return dict(zip(self.flows.names, rectangles, strict=True))

    def setting(self, layout: Layout) -> dict[str, Any]:
        blocked = [area for areas in self.sketch().grounds.values() for area in areas.tolist()]
        return {"hall": {"width": self.hall.width, "depth": self.hall.depth, "blocked": blocked}}

    def covered(self, layout: Layout) -> Matrix:
        areas: Matrix = layout[:, 2:].prod(axis=1)
        return areas

    def moved(self, first: Layout, second: Layout) -> Mask:
        moved: Mask = np.abs(first - second).max(axis=1) > TOLERANCE * self.span
        return moved

    def far_apart(self, first: Layout, second: Layout) -> Mask:
        """Neither centre lies in the other rectangle."""
        apart = np.abs(self.boxes(first)[0] - self.boxes(second)[0])
        is_far: Mask = (apart - np.maximum(first, second)[:, 2:] / 2).max(axis=1) > 0
        return is_far

    def pinned(self) -> Collection[int]:
        return self.fixed

    def violations(self, layout: Layout, among: Collection[int] | None = None) -> Iterator[str]:
        """With `among`, only what concerns none but those facilities."""
        for facility, fault, other in self.native.faults(layout, False):
            concerned = [facility, other] if fault in _OF_PAIRS else [facility]
            if among is None or all(x in among for x in concerned):
                text = self._fault_text(layout, facility, fault, other)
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
        pairs = ((a, b) for a, fault, b in self.native.faults(layout, False) if fault in _OF_PAIRS)
        return {a: b for x in pairs for a, b in (x, x[::-1]) if is_new[b] and not is_new[a]}

    def forced_moves(self) -> list[str]:
        pairs = self._in_the_way.items()
        return super().forced_moves() + [self._in_the_way_text(*pair) for pair in pairs]

    def concessions(self) -> list[str]:
        if (current := self.current) is None:
            return []
        names, broken = self.flows.names, set(self.native.faults(current, False))
        faults = [x for x in self.native.faults(current, True) if x not in broken]
        moving = {facility for facility, fault, _ in broken if fault not in _OF_PAIRS}
        moving |= self._in_the_way.keys()
        faults = [x for x in faults if moving.isdisjoint(x[::2] if x[1] in _OF_PAIRS else x[:1])]
        told = [
            f"'{names[x[0]]}' {self._fault_text(current, *x)}"
            for x in faults
            if x[1] not in _OF_SIZE
        ]
        if measured := [f"'{names[x[0]]}'" for x in faults if x[1] in _OF_SIZE]:
            told.append(f"the sides of {listing(measured)} are not what a new plan would give")
        return told

    def at_fault(self, layout: Layout) -> Collection[int]:
        faults = self.native.faults(layout, False)
        return {x[0] for x in faults} | {x[2] for x in faults if x[1] in _OF_PAIRS}

    def _fault_text(self, layout: Layout, facility: int, fault: str, other: int) -> str:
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
        if fault in _OF_PAIRS:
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

    def notes(self) -> list[str]:
        return [
            f"No hall was given, so one of {hall_text(self.hall)} was chosen."
        ] * self.is_hall_chosen

    def input_files(self) -> tuple[Path, ...]:
        sources = [self.flows, self.hall, *filter(None, self.sizes)]
        return tuple({path: None for source in sources for path in files_of(source)})

    def areas(self, clearance: float) -> tuple[float, float]:
        """The least that the facilities take, and what the hall has for them. Half the clearance
        counts as part of each, and may lie beyond a wall.
        """
        hall, movable = self.hall, [x for x in self.shapes if not isinstance(x, Rectangle)]
        needed = sum(math.prod(side + clearance for side in squarest(x)) for x in movable)
        blocked = [
            (x + clearance, y + clearance, w - clearance, d - clearance)
            for x, y, w, d in hall.blocked
        ]
        fixed = [(x, y, w + clearance, d + clearance) for x, y, w, d in self.fixed.values()]
        width, depth = hall.width + clearance, hall.depth + clearance
        room = free_area(width, depth, blocked)
        return needed + room - free_area(width, depth, blocked + fixed), room

    def search(self, start: Layout | None, limits: Limits, without: Sequence[str] = ()) -> Outcome:
        """`without` names parts of the solver to leave out."""
        try:
            outcome = self.native.solve(start, list(without), limits)
        except NoLayoutError:
            raise NoLayoutError(self._advice(limits)) from None
        return outcome._replace(layout=outcome.layout.reshape(-1, 4))

    def _advice(self, limits: Limits) -> str:
        needed, room = self.areas(self.clearance)
        movable = [x for i, x in enumerate(self.sizes) if x and i not in self.fixed]
        remedies = {
            "a larger hall": True,
            "less clearance": self.clearance > 0,
            "looser limits on shapes": any(x.max_aspect or x.min_side for x in movable),
            "footprints that may turn": any(x.area is None and not x.rotate for x in movable),
            "fewer fixed facilities or blocked areas": bool(self.fixed or self.hall.blocked),
        }
        return (
            f"found no valid layout{' in the time given' * (limits.time_limit is not None)}: the "
            f"facilities{' and their clearance' * (self.clearance > 0)} take {needed / room:.1%} "
            f"of the hall. Try {', '.join(filter(remedies.get, remedies))}, or a longer time limit"
        )

    def search_briefly(self, start: Layout | None, limits: Limits) -> Outcome:
        return self.search(start, limits, ["contests"])

    def check_routine(self, method: Method, start: Links | None) -> None:
        if isinstance(method, Exact):
            raise InputError(NO_PROOF)
        super().check_routine(method, start)

    def varied_searches(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        return [(Brief(), 10 + 6 * count)]

    def nearest_images(self, layout: Layout, other: Layout) -> Iterator[Layout]:
        sides = np.array([self.hall.width, self.hall.depth])
        turns = [layout, layout[:, [1, 0, 3, 2]]][: 1 + (sides[0] == sides[1])]
        for turned in turns:
            for flips in ([0, 0], [1, 0], [0, 1], [1, 1]):
                lows = np.where(flips, sides - turned[:, :2] - turned[:, 2:], turned[:, :2])
                yield np.ascontiguousarray(np.c_[lows, turned[:, 2:]])

    def with_fewest_moves(self, layout: Layout, time_limit: float | None) -> Layout:
        if (current := self.current) is None:
            return layout
        most, images = self.highest_tie(layout, current), self.images_as_cheap(layout, current)
        options = [self.native.with_fewest_moves(x) for x in images]
        return min(
            (x for x in [*options, layout] if self.cost(x) <= most),
            key=lambda x: (self.moved(x, current).sum(), np.abs(x - current).sum()),
        )

    def evaluation_seconds(self) -> float:
        return 5e-6 + 3e-9 * len(self.sizes) ** 2

    def sketch(self, layouts: Sequence[Layout] = ()) -> Sketch:
        bounds = np.zeros(2), np.array([self.hall.width, self.hall.depth])
        walls, aisles = (
            np.array([x for x in self.hall.blocked if isinstance(x, Aisle) == wanted]).reshape(
                -1, 4
            )
            for wanted in (False, True)
        )
        return Sketch(
            bounds, np.zeros((0, 2)), (), True, self.hall.unit, {"aisle": aisles, "blocked": walls}
        )

    def portable(self, most: int) -> dict[str, Any]:
        hall, pairs = self.hall, zip(self.shapes, self.sizes, strict=True)
        return {
            "kind": "blocks",
            "hall": (hall.width, hall.depth),
            "blocked": hall.blocked,
            "isEuclidean": hall.distance == "euclidean",
            "clearance": self.clearance,
            "slack": TOLERANCE * self.span,
            "shapes": [portable_shape(shape, size, hall.unit) for shape, size in pairs],
            "homes": [] if self.current is None else self._homes(self.current),
        }

    def _homes(self, current: Layout) -> list[dict[str, Any]]:
        homes: list[dict[str, Any]] = [{"place": x, "faults": []} for x in current.tolist()]
        for facility, fault, other in self.native.faults(current, False):
            if fault not in _OF_PAIRS:
                homes[facility]["faults"].append(self._fault_text(current, facility, fault, other))
        return homes

    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        return layout[:, :2] + layout[:, 2:] / 2, layout[:, 2:]
