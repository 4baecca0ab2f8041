"""What users say of a problem's facilities, by name or by index."""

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


class Facilities:
    def __init__(self, names: tuple[str, ...]) -> None:
        self.names, self.facilities = names, NameIndex(names, "facility")

    def by_facility(self, mapping: Any, what: str) -> Iterable[tuple[int, Any]]:
        if mapping is None:
            return []
        if checks.is_series(mapping):
            return list(
                zip(
                    self._positions(mapping.index, self.facilities, what),
                    mapping.tolist(),
                    strict=True,
                )
            )
        if not isinstance(mapping, Mapping):
            raise InputError(f"{what} must be a dict with facilities as keys, not {mapping!r}")
        return [(self.facilities.index(key, what), value) for key, value in mapping.items()]

    def once_each(self, given: Any, what: str) -> dict[int, Any]:
        stated: dict[int, Any] = {}
        for facility, value in self.by_facility(given, what):
            if facility in stated:
                raise InputError(f"{what}: '{self.names[facility]}' is named twice")
            stated[facility] = value
        return stated

    def in_order(self, given: Any, noun: str) -> list[Any]:
        """A measure for each, from a dict by name or a list; `None` where there is none."""
        if isinstance(given, Mapping) or checks.is_series(given):
            stated = self.once_each(given, f"{noun}s")
            return [stated.get(facility) for facility in range(len(self.names))]
        if checks.is_frame(given) or (listed := entries_of(given)) is None:
            raise InputError(f"{noun}s must be a dict by name, or a list in the order of the flows")
        if len(listed) != len(self.names):
            left = listing(f"'{name}'" for name in self.names[len(listed) :])
            raise InputError(
                f"there are {counted(len(listed), noun)} for {len(self.names)} facilities"
                + f", which leaves none for {left}" * bool(left)
            )
        return listed

    def costs_of_moving(self, given: Any, current: object) -> Matrix | None:
        if given is not None and current is None:
            raise InputError("move costs need the current layout")
        return None if given is None else self.move_costs(given)

    @staticmethod
    def _positions(labels: Any, index: NameIndex, what: str) -> list[int]:
        """A pandas axis's labels are names if all can be. If not, whole numbers are indices."""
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

    def move_costs(self, given: Any) -> Matrix:
        n = len(self.names)
        if checks.is_series(given) and list(given.index) == list(range(len(given))) != list(
            range(n)
        ):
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


def with_idle_facilities(flows: Flows, sizes: Any, most: int, kind: str) -> Flows:
    """Those that only the sizes name come last, with no flows. More than `most` are refused."""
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
    names: Sequence[str], lacking: Iterable[int], idle: Sequence[str], noun: str, remedy: str = ""
) -> None:
    """`idle` has the names that only the measures have."""
    if missing := [f"'{names[facility]}'" for facility in lacking]:
        others = listing(f"'{name}'" for name in idle)
        hint = f" (only the {noun}s name {others})" * bool(idle)
        raise InputError(
            f"there is no {noun} for {listing(missing)}{hint}; give each facility a {noun}{remedy}"
        )


def one_unit(units: Iterable[str], what: str) -> str:
    named = sorted(set(units) - {""})
    if len(named) > 1:
        raise InputError(f"the {what} are in several units ({listing(named)}); convert them to one")
    return "".join(named)
