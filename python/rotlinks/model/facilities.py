"""What users say of a problem's facilities, by name or by index."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Matrix
from ..basics.errors import InputError
from ..basics.names import NameIndex, label_text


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
