"""Parses the layouts and the constraints of a `Problem`, and explains conflicts by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...basics import checks
from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError, counted, listing
from ...basics.names import NameIndex, cell_address
from ...model.facilities import FacilityParser
from ...model.places import NamedPoint
from .floor import Floor, geometry_of


class CellParser(FacilityParser):
    """The parser for one problem's arguments. Facilities and locations go by name or index."""

    def __init__(self, names: tuple[str, ...], floor: Floor) -> None:
        super().__init__(names)
        self.floor = floor
        floor_map = geometry_of(floor).map
        self._labels = floor_map.labels if floor_map else {}
        addresses = {cell_address(*cell): name for cell, name in self._labels.items()}
        self.locations = NameIndex(floor.names, "location", addresses)

    def layout(self, layout: Any, what: str) -> Indices:
        """Reads a list of locations, or a dict of facility to location, as location indices."""
        if isinstance(layout, Mapping) or checks.is_series(layout):
            given = dict(self.by_facility(layout, what))
            if len(given) < len(layout):
                raise InputError(f"{what} names a facility twice")
            layout = self.all_places(given, what, "location")
        keys = self.layout_entries(layout, what, "list each facility's location")
        occupants: dict[int, str] = {}
        for name, key in zip(self.names, keys, strict=True):
            if isinstance(key, NamedPoint):
                key = self._at_point(key, what)
            # A plain index skips the look-up, which keeps `Problem.cost` fast.
            plain = type(key) is int and 0 <= key < len(self.floor.names)
            at = key if plain else self.locations.index(key, f"{what}, facility '{name}'")
            if at in occupants:
                raise InputError(
                    f"{what} puts both '{occupants[at]}' and '{name}' "
                    f"at location '{self.floor.names[at]}'"
                )
            occupants[at] = name
        return np.array(list(occupants), dtype=np.int64)

    def _at_point(self, place: NamedPoint, what: str) -> int | str:
        """Finds a location by its coordinates if the floor is made of points, or else by name."""
        points = geometry_of(self.floor).given_points
        if points is None or points.shape[1] != len(place.point):
            return str(place)
        found = np.flatnonzero(np.isclose(points, place.point, rtol=1e-9).all(axis=1)).tolist()
        if not found:
            raise InputError(
                f"{what} puts '{place}' at {place.point}, where the floor has no location"
            )
        return int(found[0]) if self.locations.find(place) not in found else str(place)

    def named(self, layout: Indices) -> dict[str, str]:
        """The reverse of `layout`: `{facility name: location name}`."""
        return dict(zip(self.names, (self.floor.names[at] for at in layout.tolist()), strict=True))

    def named_cells(self) -> dict[int, int | None]:
        """Maps each named cell of the map to the facility of that name, or to `None`."""
        labels = self._labels.values()
        return {self.locations.index(name, "map"): self.facilities.find(name) for name in labels}

    def pins(self, fixed: Any) -> dict[int, int]:
        """The location of each facility that `fixed` or a named cell of the map holds in place."""
        wanted = [(i, at) for at, i in self.named_cells().items() if i is not None]
        for facility, key in self.by_facility(fixed, "fixed"):
            wanted.append((facility, self.locations.index(key, f"fixed '{self.names[facility]}'")))
        pins: dict[int, int] = {}
        occupants: dict[int, int] = {}
        places = self.floor.names
        for facility, at in wanted:
            name = self.names[facility]
            if pins.setdefault(facility, at) != at:
                first = places[pins[facility]]
                raise InputError(f"'{name}' is fixed at both '{first}' and '{places[at]}'")
            if occupants.setdefault(at, facility) != facility:
                other = self.names[occupants[at]]
                raise InputError(f"'{other}' and '{name}' are both fixed at '{places[at]}'")
        return pins

    def location_lists(self, given: Any, what: str) -> dict[int, list[int]]:
        """Reads `allowed` or `forbidden` as indices: the locations listed for each facility."""
        lists = {}
        for facility, keys in self.once_each(given, what).items():
            is_one = isinstance(keys, str) or not isinstance(keys, Iterable)
            place = f"{what} for '{self.names[facility]}'"
            found = {self.locations.index(key, place) for key in ([keys] if is_one else keys)}
            lists[facility] = sorted(found)
        return lists

    def allowed_mask(
        self, pins: dict[int, int], allowed: dict[int, list[int]], forbidden: dict[int, list[int]]
    ) -> Mask | None:
        """Which facility may stand where, ignoring the pins; `None` if all may stand anywhere."""
        kept_empty = [at for at in self.named_cells() if at not in pins.values()]
        if not (allowed or forbidden or kept_empty):
            return None
        mask = np.ones((len(self.names), len(self.floor)), dtype=np.bool_)
        for facility, locations in allowed.items():
            mask[facility] = False
            mask[facility, locations] = True
        for facility, locations in forbidden.items():
            mask[facility, locations] = False
        mask[:, kept_empty] = False
        self._check_feasible(mask, pins)
        return None if mask.all() else mask

    def placement_costs(self, costs: Any) -> Matrix:
        """Checks the matrix, and puts a DataFrame's rows and columns into the problem's order."""
        matrix = checks.matrix(costs, "placement_costs")
        n, m = len(self.names), len(self.floor)
        if matrix.shape != (n, m):
            raise InputError(
                f"placement_costs must be {n} x {m} (facilities x locations), "
                f"not {matrix.shape[0]} x {matrix.shape[1]}"
            )
        if checks.is_frame(costs):
            axes = (costs.index, self.facilities), (costs.columns, self.locations)
            for axis, (labels, index) in enumerate(axes):
                order = self._positions(labels, index, "placement_costs")
                matrix = np.take(matrix, np.argsort(order), axis)
        return np.ascontiguousarray(matrix)

    def check_distances(
        self, flows: Matrix, missing: Mask, pins: dict[int, int], mask: Mask | None
    ) -> None:
        """Refuses a problem in which some flow could need a distance that the floor lacks."""
        may_stand = np.full((len(self.names), len(self.floor)), True if mask is None else mask)
        for facility, at in pins.items():
            may_stand[facility], may_stand[:, at] = False, False
            may_stand[facility, at] = True
        linked = (flows != 0) & ~np.eye(len(flows), dtype=np.bool_)
        places = may_stand.astype(np.float32)
        needed = places.T @ linked.astype(np.float32) @ places > 0
        if (missing & needed).any():
            a, b = np.argwhere(missing & needed)[0]
            i, j = np.argwhere(linked & np.logical_and.outer(may_stand[:, a], may_stand[:, b]))[0]
            raise InputError(
                f"the distance from {self.floor.names[a]} to {self.floor.names[b]} is missing, and "
                f"the flow from '{self.names[i]}' to '{self.names[j]}' could need it; "
                "add it to the table, or fix the facilities that stand there"
            )

    def _check_feasible(self, mask: Mask, pins: dict[int, int]) -> None:
        """Refuses constraints under which the facilities cannot all have their own location."""
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import maximum_bipartite_matching

        options = mask.copy()
        for facility, at in pins.items():
            if not mask[facility, at]:
                name, place = self.names[facility], self.floor.names[at]
                raise InputError(f"'{name}' is fixed at '{place}', where it is not allowed")
            options[facility] = False
            options[facility, at] = True
        matched = maximum_bipartite_matching(csr_matrix(options), perm_type="column")
        if (matched >= 0).all():
            return
        # By Hall's marriage theorem, some group of facilities has too few locations. To find it,
        # start with an unmatched facility and keep adding the occupants of the group's locations.
        occupant = {int(at): facility for facility, at in enumerate(matched)}
        competitors = [int(matched.argmin())]
        places = np.zeros(len(self.floor), dtype=np.bool_)
        for competitor in competitors:
            competitors.extend(
                occupant[at] for at in np.flatnonzero(options[competitor] & ~places).tolist()
            )
            places |= options[competitor]
        who = listing(f"'{self.names[i]}'{' (fixed)' * (i in pins)}" for i in sorted(competitors))
        if not places.any():
            raise InputError(f"no location is left for {who}: each is forbidden or not allowed")
        where = listing(self.floor.names[at] for at in np.flatnonzero(places))
        raise InputError(
            f"{len(competitors)} facilities ({who}) are limited to "
            f"{counted(int(places.sum()), 'location')} ({where}); allow more for one of them"
        )
