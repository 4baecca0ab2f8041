"""Parses arguments that give a value for each facility, by name or by index."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Matrix
from ..basics.errors import InputError, counted, listing
from ..basics.frozen import replaced
from ..basics.names import NameIndex, label_text, name_key
from .flows import Flows
from .rectangles import entries_of


class FacilityParser:
    """The parser that all kinds of problem share. `what` is an argument's name in errors."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names, self.facilities = names, NameIndex(names, "facility")

    def by_facility(self, mapping: Any, what: str) -> Iterable[tuple[int, Any]]:
        """Reads a dict or a pandas Series as pairs of a facility's index and its value."""
        if mapping is None:
            return []
        if checks.is_series(mapping):
            positions = self._positions(mapping.index, self.facilities, what)
            return zip(positions, mapping.tolist(), strict=True)
        if not isinstance(mapping, Mapping):
            raise InputError(f"{what} must be a dict with facilities as keys, not {mapping!r}")
        return [(self.facilities.index(key, what), value) for key, value in mapping.items()]

    def once_each(self, given: Any, what: str) -> dict[int, Any]:
        """Like `by_facility`, but returns a dict, and refuses a facility that is named twice."""
        stated: dict[int, Any] = {}
        for facility, value in self.by_facility(given, what):
            if facility in stated:
                raise InputError(f"{what}: '{self.names[facility]}' is named twice")
            stated[facility] = value
        return stated

    def in_order(self, given: Any, noun: str) -> list[Any]:
        """Reads a dict or a list as one value for each facility, with `None` for those omitted."""
        if isinstance(given, Mapping) or checks.is_series(given):
            stated = self.once_each(given, f"{noun}s")
            return [stated.get(facility) for facility in range(len(self.names))]
        if checks.is_frame(given) or (listed := entries_of(given)) is None:
            raise InputError(f"{noun}s must be a dict by name, or a list in the order of the flows")
        if len(listed) != len(self.names):
            left = listing(f"'{name}'" for name in self.names[len(listed) :])
            raise InputError(
                f"there are {counted(len(listed), noun)} for {len(self.names)} facilities"
                + (f", which leaves none for {left}" if left else "")
            )
        return listed

    def all_places(self, places: Mapping[int, Any], what: str, noun: str) -> list[Any]:
        """Lists a layout's places in the order of the facilities. None may be missing."""
        if missing := [name for k, name in enumerate(self.names) if k not in places]:
            raise InputError(f"{what} gives no {noun} for {listing(missing)}")
        return [places[facility] for facility in range(len(self.names))]

    def layout_entries(self, given: Any, what: str, requirement: str) -> list[Any]:
        """Checks that a layout is a sequence with one entry for each facility, and lists them."""
        if (entries := entries_of(given)) is None:
            raise InputError(f"{what} must {requirement}, not {given!r}")
        if len(entries) != len(self.names):
            raise InputError(f"{what} has {len(entries)} entries for {len(self.names)} facilities")
        return entries

    def move_costs(self, given: Any, current: object) -> Matrix | None:
        """Reads one cost for all facilities, a list of costs, or a dict in which 0 is implied."""
        if given is None:
            return None
        if current is None:
            raise InputError("move costs need the current layout")
        n = len(self.names)
        if (
            checks.is_series(given)
            and n != len(given)
            and list(given.index) == [*range(len(given))]
        ):
            # An unlabelled Series of the wrong length is refused below, as a list would be.
            given = given.tolist()
        if isinstance(given, Mapping) or checks.is_series(given):
            stated = dict(self.by_facility(given, "move_costs"))
            given = [stated.get(facility, 0) for facility in range(n)]
        costs: Matrix = checks.matrix([[given] * n if np.isscalar(given) else given], "move_costs")
        if costs.shape[1] != n:
            raise InputError(f"there are {costs.shape[1]} move costs for {n} facilities")
        if costs.min() < 0:
            raise InputError(f"the cost of moving '{self.names[costs.argmin()]}' is negative")
        return costs.ravel()

    @staticmethod
    def _positions(labels: Any, index: NameIndex, what: str) -> list[int]:
        """Converts pandas labels to indices. Numbers are read as names if all of them are names."""
        found = [index.find(label_text(label)) for label in labels]
        if checks.is_default_index(labels) and None not in found and found != list(labels):
            message = f"{what} is read by position; for names, give its index as strings"
            warnings.warn(message, UserWarning, stacklevel=5)
            found = list(labels)
        if None in found:
            is_named = any(isinstance(label, str) for label in labels)
            found = [index.index(label_text(x) if is_named else x, what) for x in labels]
        if len(set(found)) < len(found):
            raise InputError(f"{what} has a label twice")
        return [at for at in found if at is not None]


def frame_records(
    frame: Any, keys: Sequence[str], what: str, one_of: Sequence[str] = ()
) -> dict[Any, dict[str, Any]]:
    """Reads a DataFrame as `{row label: {key: value}}`, matching the keys to its headings.

    Every key needs a column, unless `one_of` is given: then a column for one of those is enough.
    """
    columns = {name_key(str(column)): column for column in frame.columns}
    if one_of and columns.keys().isdisjoint(one_of):
        raise InputError(f"{what} has no column {' or '.join(one_of)}")
    if not one_of and (missing := [key for key in keys if key not in columns]):
        raise InputError(f"{what} has no column {listing(missing)}")
    if not frame.index.is_unique:
        raise InputError(f"{what} has a label twice")
    keys = [key for key in keys if key in columns]
    labels = frame.index if checks.is_default_index(frame.index) else map(label_text, frame.index)
    values = frame[[columns[key] for key in keys]].to_numpy().tolist()
    return {x: dict(zip(keys, row, strict=True)) for x, row in zip(labels, values, strict=True)}


def with_idle_facilities(flows: Flows, sizes: Any, most: int, kind: str) -> Flows:
    """Appends the facilities that only `sizes` names, with no flows. The limit is `most` in all."""
    keys = sizes.index if checks.is_series(sizes) else sizes if isinstance(sizes, Mapping) else ()
    known = NameIndex(flows.names, "facility")
    idle = {name_key(key): key for key in keys if isinstance(key, str) and known.find(key) is None}
    if (count := len(flows.names) + len(idle)) > most:
        raise InputError(f"{count:,} facilities {kind} is more than the limit of {most:,}")
    if not idle:
        return flows
    matrix = np.pad(flows.matrix, (0, len(idle)))
    return replaced(flows, matrix=matrix, names=(*flows.names, *idle.values()))


def check_all_given(
    names: Sequence[str], values: Sequence[Any], with_flows: int, noun: str, remedy: str = ""
) -> None:
    """Refuses a problem in which a facility's value, such as its size, is `None`.

    The names after the first `with_flows` are not in the flows. The message lists them, since one
    may be a misspelling of the name that lacks a value.
    """
    if missing := [f"'{name}'" for name, x in zip(names, values, strict=True) if x is None]:
        others = listing(f"'{name}'" for name in names[with_flows:])
        hint = f" (only the {noun}s name {others})" if others else ""
        raise InputError(
            f"there is no {noun} for {listing(missing)}{hint}; give each facility a {noun}{remedy}"
        )


def one_unit(units: Iterable[str], what: str) -> str:
    """The one unit that is named among `units`, or "" if none is. Several are refused."""
    named = sorted(set(units) - {""})
    if len(named) > 1:
        raise InputError(f"the {what} are in several units ({listing(named)}); convert them to one")
    return "".join(named)
