"""The values of a `Problem`, and the cost of its layouts."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...basics import checks
from ...basics.checks import Cost, Indices, Mask, Matrix
from ...basics.errors import InputError
from ...basics.native import core
from ...model.data import ProblemData
from .floor import Floor, geometry_of
from .parser import CellParser


class CellData(ProblemData):
    _labels = ("unit", "location_lists")

    floor: Floor
    #: The location of each fixed facility.
    pins: dict[int, int]
    placement_costs: Matrix | None
    #: Under "allowed" and "forbidden", the locations that were listed for each facility.
    location_lists: dict[str, dict[int, list[int]]]
    #: Facilities × locations: where each may stand, by those lists and the map's named cells.
    allowed: Mask | None

    @cached_property
    def parser(self) -> CellParser:
        return CellParser(self.flows.names, self.floor)

    @cached_property
    def native(self) -> core.Problem:
        """The core's copy, in integers if all numbers are whole, so that its costs are exact."""
        given = [self.counted_flows(), self.floor.distances, self.linear_costs()]
        constraints = self.allowed, list(self.pins.items()), geometry_of(self.floor).points

        def build(matrices: list[Any]) -> core.Problem:
            flows, distances, linear_costs = matrices
            return core.Problem(flows, distances, linear_costs, *constraints)

        whole = [None if m is None else checks.as_integers(m) for m in given]
        if all(m is None or m.dtype.kind == "i" for m in whole):
            try:
                return build(whole)
            except InputError:
                # The integer cost could overflow. That is an error only if integers were given.
                if all(m is None or m.dtype.kind == "i" for m in given):
                    raise
        return build([None if m is None else m.astype(np.float64, copy=False) for m in given])

    def counted_flows(self) -> Matrix:
        links = super().counted_flows()
        is_two_way = self.undirected or self.flows.undirected
        if is_two_way and geometry_of(self.floor).kind == "distance table":
            distances = self.floor.distances
            if not np.array_equal(distances, distances.T):
                # A link has no direction, so it costs the mean of the way there and the way back.
                return np.ascontiguousarray(links / 2 + links.T / 2)
        return links

    def linear_costs(self) -> Matrix | None:
        """The cost of each facility at each location: its placement cost plus any move cost."""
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
        return self.parser.layout(given, what)

    def cost(self, layout: Indices) -> Cost:
        return self.native.cost(layout.astype(np.uint32))

    def distances(self, layout: Indices, sources: Indices, targets: Indices) -> Matrix:
        return self.floor.distances[layout[sources], layout[targets]]

    def places(self, layout: Indices) -> dict[str, str]:
        return self.parser.named(layout)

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

    def displaced(self, current: Indices) -> dict[int, int]:
        fixed_at = {at: facility for facility, at in self.pins.items()}
        places = enumerate(current.tolist())
        return {k: fixed_at[at] for k, at in places if at in fixed_at and k not in self.pins}
