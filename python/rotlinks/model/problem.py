"""Flows and a floor of equal locations, with the constraints on who stands where."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from ..basics.checks import Cost, Mask, Matrix
from ..basics.errors import InputError
from .base_problem import BaseProblem, workings_of
from .cell_workings import CellWorkings
from .floor import Floor, near_square, shape_of
from .flows import as_flows
from .sites import Sites


class Problem(BaseProblem):
    """Give each facility its own location, so that this cost is least:

        sum over ordered pairs (i, j) of flow[i][j] * distance[layout[i]][layout[j]]
        + sum over i of placement_costs[i][layout[i]]
        + the move cost of each facility that is not at its current location

    Wherever a facility or a location is asked for, a string is its name and an integer its
    zero-based index. A layout is a list of locations, or a dict of facility to location.

    Args:
        flows: Array-like, SciPy sparse, a DataFrame, a NetworkX graph or `Flows`.
        floor: A `Floor` or a distance matrix. By default, a near-square grid that fits.
        undirected: Count each linked pair once. The flows must be symmetric or one-sided.
        fixed: `{facility: location}`.
        placement_costs: Facilities x locations.
        allowed: `{facility: [location, ...]}`; the facility may stand nowhere else.
        forbidden: `{facility: [location, ...]}`.
        current: Today's layout.
        move_costs: One cost for all, a list, or `{facility: cost}`. Needs `current`.
    """

    def __init__(
        self,
        flows: Any,
        floor: Any = None,
        undirected: bool = False,
        fixed: Mapping[Any, Any] | None = None,
        placement_costs: Any = None,
        *,
        allowed: Mapping[Any, Any] | None = None,
        forbidden: Mapping[Any, Any] | None = None,
        current: Any = None,
        move_costs: Any = None,
    ) -> None:
        flows = as_flows(flows)
        n = len(flows.names)
        if floor is None:
            floor = Floor.grid(*near_square(n))
        elif not isinstance(floor, Floor):
            floor = Floor.from_distances(floor)
        if len(floor) < n:
            raise InputError(f"{n} facilities do not fit on a floor of {len(floor)} locations")
        sites = Sites(flows.names, floor)
        pins = sites.pins(fixed)
        if placement_costs is not None:
            placement_costs = sites.placement_costs(placement_costs)
        mask = sites.mask(allowed, forbidden, pins)
        if current is not None:
            current = sites.layout(current, "the current layout")
        if move_costs is not None:
            if current is None:
                raise InputError("move costs need the current layout")
            move_costs = sites.move_costs(move_costs)
        super().__init__(
            CellWorkings(
                flows, sites, bool(undirected), pins, placement_costs, mask, current, move_costs
            )
        )

    @property
    def floor(self) -> Floor:
        return cells_of(self).floor

    @property
    def fixed(self) -> Mapping[int, int]:
        """The fixed facilities' locations, by index."""
        return MappingProxyType(cells_of(self).pins)

    @property
    def placement_costs(self) -> Matrix | None:
        return cells_of(self).placement_costs

    @property
    def allowed(self) -> Mask | None:
        """Facilities x locations, or `None` if only `fixed` restricts anything."""
        return cells_of(self).allowed

    def swap_delta(self, layout: Any, first: int | str, second: int | str) -> Cost:
        """The change in cost if two facilities trade places."""
        cells = cells_of(self)
        places = cells.sites.layout(layout, "the layout")
        partner = cells.sites.facilities.index(second, "swap_delta")
        return self.move_delta(places, first, int(places[partner]))

    def move_delta(self, layout: Any, facility: int | str, location: int | str) -> Cost:
        """The change in cost if a facility goes to a location, trading with whoever is there."""
        cells = cells_of(self)
        places = cells.sites.layout(layout, "the layout")
        origin = int(places[cells.sites.facilities.index(facility, "the move")])
        destination = cells.sites.locations.index(location, "the move")
        return cells.native.swap_delta(places.astype(np.uint32), origin, destination)

    def __repr__(self) -> str:
        traits = {
            "undirected": self.undirected,
            f"{len(self.fixed)} fixed": self.fixed,
            "restricted locations": self.allowed is not None,
            "placement costs": self.placement_costs is not None,
            "a current layout": self.current is not None,
        }
        floor = f"{len(self.floor)} locations ({shape_of(self.floor).kind})"
        parts = [f"{len(self.flows.names)} facilities", floor, *(k for k in traits if traits[k])]
        return f"<Problem: {', '.join(parts)}>"


def cells_of(problem: object) -> CellWorkings:
    """The inside of a `Problem`, for what applies to no other kind."""
    workings = workings_of(problem)
    if not isinstance(workings, CellWorkings):
        raise InputError(f"this needs equal locations, which a {type(problem).__name__} lacks")
    return workings
