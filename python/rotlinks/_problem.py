"""Flows and a floor, with the constraints on who stands where."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, _core
from ._checks import Cost, Indices, Matrix
from ._constraints import Sites
from ._errors import InputError
from ._floor import Floor, near_square
from ._flows import Flows, as_flows, each_pair_once
from ._frozen import Frozen

if TYPE_CHECKING:
    from pathlib import Path


class Problem(Frozen):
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

    flows: Flows
    floor: Floor
    undirected: bool
    placement_costs: Matrix | None
    #: Facilities x locations, or `None` if only `fixed` restricts anything.
    allowed: NDArray[np.bool_] | None
    current: Indices | None
    move_costs: Matrix | None
    _pins: dict[int, int]
    _alpha: float | None = None
    _derived = ("_native", "_sites", "_alpha")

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
        self._set(flows=flows, floor=floor, undirected=bool(undirected))
        pins = self._sites.pins(fixed)
        self._set(
            _pins=pins,
            placement_costs=None if placement_costs is None else self._placement(placement_costs),
            allowed=self._sites.mask(allowed, forbidden, pins),
            current=None if current is None else self._sites.layout(current, "the current layout"),
        )
        self._set(move_costs=None if move_costs is None else self._move_costs(move_costs))
        # Building the core's copy now reports overflow here, and keeps it out of solve's time.
        _ = self._native

    @property
    def fixed(self) -> Mapping[int, int]:
        """The fixed facilities' locations, by index."""
        return MappingProxyType(self._pins)

    def cost(self, layout: Any) -> Cost:
        """The cost of any layout, whether or not it keeps to the constraints."""
        return self._native.cost(self._sites.layout(layout, "the layout").astype(np.uint32))

    def swap_delta(self, layout: Any, first: int | str, second: int | str) -> Cost:
        """The change in cost if two facilities trade places."""
        places = self._sites.layout(layout, "the layout")
        partner = self._sites.facilities.index(second, "swap_delta")
        return self.move_delta(places, first, int(places[partner]))

    def move_delta(self, layout: Any, facility: int | str, location: int | str) -> Cost:
        """The change in cost if a facility goes to a location, trading with whoever is there."""
        places = self._sites.layout(layout, "the layout")
        origin = int(places[self._sites.facilities.index(facility, "the move")])
        destination = self._sites.locations.index(location, "the move")
        return self._native.swap_delta(places.astype(np.uint32), origin, destination)

    def __repr__(self) -> str:
        traits = {
            "undirected": self.undirected,
            f"{len(self._pins)} fixed": self._pins,
            "restricted locations": self.allowed is not None,
            "placement costs": self.placement_costs is not None,
            "a current layout": self.current is not None,
        }
        floor = f"{len(self.floor)} locations ({self.floor._kind})"
        parts = [f"{len(self.flows.names)} facilities", floor, *(k for k in traits if traits[k])]
        return f"<Problem: {', '.join(parts)}>"

    @cached_property
    def _sites(self) -> Sites:
        return Sites(self.flows.names, self.floor)

    def _balanced_alpha(self, time_limit: float | None) -> float:
        """If time runs out first, no plot will be drawn and any value will do."""
        if self._alpha is None:
            self._set(_alpha=self._native.balanced_alpha(time_limit))
        return self._alpha or 0.0

    @cached_property
    def _native(self) -> _core.Problem:
        given = [self._counted_flows(), self.floor.distances, self._site_costs()]
        whole = [None if m is None else _checks.as_integers(m) for m in given]
        if all(m is None or m.dtype.kind == "i" for m in whole):
            try:
                return self._build(whole)
            except InputError:
                # Floats that happen to be whole are not owed an exact cost.
                if all(m is None or m.dtype.kind == "i" for m in given):
                    raise
        return self._build([None if m is None else m.astype(np.float64, copy=False) for m in given])

    def _build(self, matrices: list[Any]) -> _core.Problem:
        flows, distances, site_costs = matrices
        pins = list(self._pins.items())
        return _core.Problem(flows, distances, site_costs, self.allowed, pins, self.floor._points)

    def _counted_flows(self) -> Matrix:
        """The flows as the cost rule counts them, over ordered pairs."""
        if not self.undirected:
            return self.flows.matrix
        links = each_pair_once(self.flows)
        if self.floor._kind == "distance table":
            distances = self.floor.distances
            if not np.array_equal(distances, distances.T):
                # A link has no direction, so it costs the mean of the way there and the way back.
                return np.ascontiguousarray(links / 2 + links.T / 2)
        return links

    def _site_costs(self) -> Matrix | None:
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

    def _sources(self) -> tuple[Path, ...]:
        return self.flows._files + self.floor._files

    def _violation(self, layout: Indices) -> str | None:
        """The first constraint that a layout breaks, in words."""
        names, places = self.flows.names, self.floor.names
        for facility, at in enumerate(layout.tolist()):
            if self._pins.get(facility, at) != at:
                pin = places[self._pins[facility]]
                return f"'{names[facility]}' is at '{places[at]}' but is fixed at '{pin}'"
            if self.allowed is not None and not self.allowed[facility, at]:
                return f"'{names[facility]}' is at '{places[at]}', where it is not allowed"
        return None

    def _placement(self, costs: Any) -> Matrix:
        matrix = _checks.matrix(costs, "placement_costs")
        n, m = len(self.flows.names), len(self.floor)
        if matrix.shape != (n, m):
            raise InputError(
                f"placement_costs must be {n} x {m} (facilities x locations), "
                f"not {matrix.shape[0]} x {matrix.shape[1]}"
            )
        if hasattr(costs, "columns") and hasattr(costs, "index"):
            axes = (costs.index, self._sites.facilities), (costs.columns, self._sites.locations)
            for axis, (labels, index) in enumerate(axes):
                if type(labels).__name__ != "RangeIndex":
                    order = [index.index(str(label), "placement_costs") for label in labels]
                    if len(set(order)) < len(order):
                        raise InputError("placement_costs has a label twice")
                    matrix = np.take(matrix, np.argsort(order), axis)
        return np.ascontiguousarray(matrix)

    def _move_costs(self, given: Any) -> Matrix:
        if self.current is None:
            raise InputError("move costs need the current layout")
        n = len(self.flows.names)
        if isinstance(given, Mapping):
            stated = dict(self._sites.by_facility(given, "move_costs"))
            given = [stated.get(facility, 0) for facility in range(n)]
        costs: Matrix = _checks.matrix([[given] * n if np.isscalar(given) else given], "move_costs")
        if costs.shape[1] != n:
            raise InputError(f"there are {costs.shape[1]} move costs for {n} facilities")
        if costs.min() < 0:
            raise InputError(f"the cost of moving '{self.flows.names[costs.argmin()]}' is negative")
        return costs.ravel()


def checked_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a Problem, not {type(problem).__name__}; make one with Problem(flows, floor)"
        )
    return problem
