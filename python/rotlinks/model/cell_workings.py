"""The inside of a `Problem`: its layouts, its copy in the core, and its searches."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics import checks
from ..basics.checks import Cost, Indices, Mask, Matrix, Points
from ..basics.errors import InputError
from ..basics.frozen import files_of, fill
from ..basics.native import core
from ..basics.outcome import Outcome
from .floor import Floor, shape_of
from .floor_map import FloorMap
from .flows import Flows, is_undirected
from .options import Annealing, Craft, Links, Method, annealing_nanoseconds
from .portable import portable_floor
from .settings import Limits
from .sites import Sites
from .workings import Workings

if TYPE_CHECKING:
    from pathlib import Path

    from .sketch import Sketch

#: On small problems annealing always ends at the best layout, and only descents give others.
_DESCENT_LOCATIONS = 128
#: Of the annealing runs that alternatives are chosen from.
_EPOCH_FACTOR = 50


class CellWorkings(Workings):
    floor: Floor
    pins: dict[int, int]
    placement_costs: Matrix | None
    allowed: Mask | None

    def __init__(
        self,
        flows: Flows,
        sites: Sites,
        undirected: bool,
        pins: dict[int, int],
        placement_costs: Matrix | None,
        allowed: Mask | None,
        current: Indices | None,
        move_costs: Matrix | None,
    ) -> None:
        fill(self, flows=flows, floor=sites.floor, sites=sites, undirected=undirected, pins=pins)
        fill(self, placement_costs=placement_costs, allowed=allowed)
        fill(self, current=current, move_costs=move_costs)
        if (missing := shape_of(self.floor).missing) is not None:
            sites.check_distances(self.counted_flows(), missing, pins, allowed)
        # Building the core's copy now reports overflow here, and keeps it out of solve's time.
        _ = self.native

    @cached_property
    def sites(self) -> Sites:
        return Sites(self.flows.names, self.floor)

    @cached_property
    def native(self) -> core.Problem:
        given = [self.counted_flows(), self.floor.distances, self.site_costs()]
        whole = [None if m is None else checks.as_integers(m) for m in given]
        if all(m is None or m.dtype.kind == "i" for m in whole):
            try:
                return self._build(whole)
            except InputError:
                # Floats that happen to be whole are not owed an exact cost.
                if all(m is None or m.dtype.kind == "i" for m in given):
                    raise
        return self._build([None if m is None else m.astype(np.float64, copy=False) for m in given])

    def _build(self, matrices: list[Any]) -> core.Problem:
        flows, distances, site_costs = matrices
        pins = list(self.pins.items())
        return core.Problem(
            flows, distances, site_costs, self.allowed, pins, shape_of(self.floor).points
        )

    def counted_flows(self) -> Matrix:
        links = super().counted_flows()
        is_two_way = self.undirected or is_undirected(self.flows)
        if is_two_way and shape_of(self.floor).kind == "distance table":
            distances = self.floor.distances
            if not np.array_equal(distances, distances.T):
                # A link has no direction, so it costs the mean of the way there and the way back.
                return np.ascontiguousarray(links / 2 + links.T / 2)
        return links

    def site_costs(self) -> Matrix | None:
        """Placement costs and move costs together."""
        if self.move_costs is None or self.current is None:
            return self.placement_costs
        costs = np.repeat(self.move_costs[:, None], len(self.floor), axis=1)
        costs[np.arange(len(costs)), self.current] = 0
        if self.placement_costs is None:
            return costs
        total: Matrix = costs + self.placement_costs
        if (total < self.placement_costs).any():
            raise InputError("placement and move costs together overflow; scale them down")
        return total

    def layout(self, given: Any, what: str) -> Indices:
        return self.sites.layout(given, what)

    def cost(self, layout: Indices) -> Cost:
        return self.native.cost(layout.astype(np.uint32))

    def has_exact_costs(self) -> bool:
        return isinstance(self.cost(np.arange(len(self.flows.names))), int)

    def distances(self, layout: Indices, sources: Indices, targets: Indices) -> Matrix:
        return self.floor.distances[layout[sources], layout[targets]]

    def places(self, layout: Indices) -> dict[str, str]:
        return self.sites.named(layout)

    def pinned(self) -> Collection[int]:
        return self.pins

    def violations(self, layout: Indices) -> Iterator[str]:
        names, places = self.flows.names, self.floor.names
        for facility, at in enumerate(layout.tolist()):
            if self.pins.get(facility, at) != at:
                pin = places[self.pins[facility]]
                yield f"'{names[facility]}' is at '{places[at]}' but is fixed at '{pin}'"
            elif self.allowed is not None and not self.allowed[facility, at]:
                yield f"'{names[facility]}' is at '{places[at]}', where it is not allowed"

    def forced_moves(self) -> list[str]:
        today = [] if self.current is None else self.current.tolist()
        pinned = {at: facility for facility, at in self.pins.items()}
        pairs = (
            (k, pinned[at]) for k, at in enumerate(today) if at in pinned and k not in self.pins
        )
        return super().forced_moves() + [self._in_the_way_text(*pair) for pair in pairs]

    def input_files(self) -> tuple[Path, ...]:
        return super().input_files() + files_of(self.floor)

    def search(self, start: Indices | None, limits: Limits, without: Sequence[str] = ()) -> Outcome:
        """`without` names parts of the solver to leave out, for an ablation."""
        layout = None if start is None else start.astype(np.uint32)
        return _widened(self.native.solve_auto(layout, list(without), limits))

    def prove(self, start: Indices | None, limits: Limits) -> Outcome:
        layout = None if start is None else start.astype(np.uint32)
        return _widened(self.native.solve_exact(layout, limits))

    def relaxed_starts(self, shares: Matrix | None, limits: Limits) -> list[Indices]:
        """Layouts from the relaxed problem, begun at these shares of the free facilities on the
        free locations, or at even ones. There are fewer, or none, if time runs out.
        """
        return [layout.astype(np.int64) for layout in self.native.relaxed_starts(shares, limits)]

    def paper_runs(
        self,
        method: Craft | Annealing,
        start: Links | Indices | None,
        runs: range,
        limits: Limits,
        keep_layouts: bool,
    ) -> Outcome:
        begin: object = None
        if isinstance(start, Links):
            links = self.with_alpha(start, limits.seconds_left)
            # With no time left for a plot, a run starts from a random layout anyway.
            begin = None if limits.seconds_left == 0 else (links, self.floor.coordinates)
        elif start is not None:
            begin = start.astype(np.uint32)
        span = runs.start, len(runs)
        return _widened(self.native.solve_batch(method, begin, span, keep_layouts, limits))

    def balanced_alpha(self, time_limit: float | None) -> float | None:
        return self.native.balanced_alpha(time_limit)

    def location_count(self) -> int:
        return len(self.floor)

    def varied_searches(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        annealing, runs, m = Annealing(epoch_factor=_EPOCH_FACTOR), 16 + 8 * count, len(self.floor)
        descents: list[tuple[Method, int]] = [(Craft(), 200 + 50 * count)]
        descents *= m <= _DESCENT_LOCATIONS
        if (seconds := limits.seconds_left) is not None:
            # A run that the time limit catches hot is of no use, so twice `count` must fit.
            each = 1e-9 * annealing_nanoseconds(annealing, len(self.flows.names), m)
            needed = 2 * count * (1 + len(descents)) * each
            factor = min(_EPOCH_FACTOR, _EPOCH_FACTOR * seconds * limits.threads / needed)
            annealing = Annealing(epoch_factor=max(1, int(factor)))
        return [(annealing, runs), *descents]

    def nearest_images(self, layout: Indices, other: Indices) -> Iterator[Indices]:
        return shape_of(self.floor).nearest_images(layout, other, list(self.pins))

    def length_change(self, first: Indices, second: Indices) -> tuple[float, float]:
        return self.native.length_change(first.astype(np.uint32), second.astype(np.uint32))

    def with_fewest_moves(self, layout: Indices, time_limit: float | None) -> Indices:
        if self.current is None:
            return layout
        images = [x.astype(np.uint32) for x in self.nearest_images(layout, self.current)]
        places, current = layout.astype(np.uint32), self.current.astype(np.uint32)
        return self.native.with_fewest_moves(places, images, current, time_limit).astype(np.int64)

    def evaluation_seconds(self) -> float:
        return 1e-9 * self.native.flow_count() + 3e-8 * len(self.flows.names) + 2e-6

    def sketch(self, layouts: Sequence[Indices] = ()) -> Sketch:
        return self._sketch

    @cached_property
    def _sketch(self) -> Sketch:
        from .cell_sketch import sketch_of

        return sketch_of(self.floor)

    def surveyed(self) -> Workings:
        from .cell_sketch import surveyed_sketch

        sketch = surveyed_sketch(self.floor)
        return self if sketch is None else fill(copy.copy(self), _sketch=sketch)

    def boxes(self, layout: Indices) -> tuple[Points, Points]:
        return self._sketch.slots[layout], np.ones((len(layout), 2))

    def traffic(
        self, layout: Indices, sources: Indices, targets: Indices, loads: Matrix
    ) -> Matrix | None:
        floor_map = self.floor_map()
        if floor_map is None or floor_map.distance != "walk":
            return None
        return floor_map.traffic(np.column_stack([layout[sources], layout[targets]]), loads)

    def portable(self, most: int) -> dict[str, Any] | None:
        floor = portable_floor(
            self.floor, self.counted_flows(), self.placement_costs, self.allowed, most
        )
        own = {
            "kind": "cells",
            "slots": self._sketch.slots.tolist(),
            "pins": list(self.pins.items()),
        }
        return floor and floor | own

    def floor_map(self) -> FloorMap | None:
        return shape_of(self.floor).map


def _widened(outcome: Outcome) -> Outcome:
    """The core counts locations in 32 bits, and users get NumPy's usual integers."""
    return outcome._replace(layout=outcome.layout.astype(np.int64))
