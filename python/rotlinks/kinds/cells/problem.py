"""The public class for facilities on equal locations."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ...basics.checks import Cost, Mask, Matrix
from ...basics.errors import InputError
from ...basics.frozen import fill
from ...model.flows import as_flows
from ...model.problem import BaseProblem, data_of, solver_of
from .data import CellData
from .floor import Floor, geometry_of, near_square
from .parser import CellParser
from .solver import CellSolver

if TYPE_CHECKING:
    from ...model.codec import Codec
    from ...model.scene import Scene


class Problem(BaseProblem):
    """Give each facility its own location, so that this cost is least:

        sum over ordered pairs (i, j) of flow[i][j] * distance[layout[i]][layout[j]]
        + sum over i of placement_costs[i][layout[i]]
        + the move cost of each facility that is not at its current location

    Wherever a facility or a location is asked for, a string is its name and an integer its
    zero-based index. A layout is a list of locations, or a dict of facility to location.

    Args:
        flows: `Flows`, or anything that `Flows` accepts, such as a matrix or a DataFrame.
        floor: A `Floor` or a distance matrix. By default, a near-square grid that fits.
        undirected: Count each linked pair once. The flows must be symmetric, or give each pair in
            one direction only.
        fixed: `{facility: location}` for the facilities that must stand there.
        placement_costs: A matrix with the cost of each facility (row) at each location (column).
        allowed: `{facility: [location, ...]}`; the facility may stand nowhere else.
        forbidden: `{facility: [location, ...]}`; the facility may not stand there.
        current: Today's layout.
        move_costs: The cost of moving a facility: one number for all, a list, or
            `{facility: cost}`. It needs `current`.

    Raises:
        InputError: For a bad argument, too few locations, or constraints that conflict.
    """

    _data: CellData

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
        parser = CellParser(flows.names, floor)
        pins = parser.pins(fixed)
        if placement_costs is not None:
            placement_costs = parser.placement_costs(placement_costs)
        given = {"allowed": allowed, "forbidden": forbidden}
        lists = {key: parser.location_lists(x, key) for key, x in given.items()}
        today = None if current is None else parser.layout(current, "the current layout")
        data = fill(
            CellData(), flows=flows, floor=floor, parser=parser, undirected=bool(undirected)
        )
        fill(data, current=today, move_costs=parser.move_costs(move_costs, current))
        fill(data, pins=pins, location_lists=lists, allowed=parser.allowed_mask(pins, **lists))
        fill(
            data, placement_costs=placement_costs, unit=floor.unit, files=flows.files + floor.files
        )
        if (missing := geometry_of(floor).missing) is not None:
            parser.check_distances(data.counted_flows(), missing, pins, data.allowed)
        # Building the core's copy here reports overflow at once, and keeps it out of solve's time.
        _ = data.native
        super().__init__(data, current)

    @property
    def floor(self) -> Floor:
        """The locations and their distances."""
        return self._data.floor

    @property
    def fixed(self) -> Mapping[int, int]:
        """`{facility index: location index}` for each fixed facility."""
        return MappingProxyType(self._data.pins)

    @property
    def placement_costs(self) -> Matrix | None:
        """The cost of each facility (row) at each location (column), or `None`."""
        return self._data.placement_costs

    @property
    def allowed(self) -> Mask | None:
        """Whether each facility (row) may stand at each location (column), ignoring `fixed`.

        It is `None` if every facility may stand anywhere.
        """
        return self._data.allowed

    def swap_delta(self, layout: Any, first: int | str, second: int | str) -> Cost:
        """Returns the change in cost if two facilities trade places. A saving is negative.

        Args:
            layout: The layout before the swap.
            first: A facility's name or index.
            second: The other facility's name or index.

        Raises:
            InputError: For a malformed layout or an unknown facility.
        """
        parser = self._data.parser
        places = parser.layout(layout, "the layout")
        partner = parser.facilities.index(second, "swap_delta")
        return self.move_delta(places, first, int(places[partner]))

    def move_delta(self, layout: Any, facility: int | str, location: int | str) -> Cost:
        """Returns the change in cost if a facility moves. A saving is negative.

        Args:
            layout: The layout before the move.
            facility: The name or index of the facility.
            location: The name or index of its new location. Any facility there takes the old one.

        Raises:
            InputError: For a malformed layout, or an unknown facility or location.
        """
        parser = self._data.parser
        places = parser.layout(layout, "the layout")
        origin = int(places[parser.facilities.index(facility, "the move")])
        destination = parser.locations.index(location, "the move")
        return self._data.native.swap_delta(places.astype(np.uint32), origin, destination)

    def __repr__(self) -> str:
        traits = {
            f"{len(self.fixed)} fixed": self.fixed,
            "restricted locations": self.allowed is not None,
            "placement costs": self.placement_costs is not None,
        }
        return self._repr([f"{len(self.floor)} locations ({geometry_of(self.floor).kind})"], traits)

    @cached_property
    def _solver(self) -> CellSolver:
        return CellSolver(self._data)

    def _scene(self) -> Scene:
        from .scene import CellScene

        return CellScene(self._data)

    def _codec(self) -> Codec:
        from .codec import CellCodec

        return CellCodec(self._data)


def cells_of(problem: object) -> CellData:
    """The data of a `Problem`. Any other kind of problem is refused."""
    data = data_of(problem)
    if not isinstance(data, CellData):
        raise InputError(f"this needs equal locations, which a {type(problem).__name__} lacks")
    return data


def cell_solver_of(problem: BaseProblem) -> CellSolver:
    cells_of(problem)
    return cast("CellSolver", solver_of(problem))
