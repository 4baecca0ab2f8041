"""The base of the immutable classes that hold arrays."""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar, NoReturn, TypeVar

import numpy as np

AnyFrozen = TypeVar("AnyFrozen", bound="Frozen")


class Frozen:
    """An object that is immutable, picklable, and equal to another with the same contents.

    Cached properties are rebuilt on demand, so they are neither pickled nor compared. Nor is the
    attribute `files`, since its paths mean nothing on another machine.
    """

    #: The attributes that only label a report, and so are left out of comparisons.
    _labels: ClassVar[tuple[str, ...]] = ()

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot set '{name}'")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot delete '{name}'")

    def __getstate__(self) -> dict[str, Any]:
        return {
            key: value
            for key, value in vars(self).items()
            if key != "files" and not isinstance(getattr(type(self), key, None), cached_property)
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The core needs aligned arrays, but Dask sends raw buffers, which may be misaligned.
        arrays = {k: v for k, v in state.items() if isinstance(v, np.ndarray)}
        fill(self, **state | {k: np.require(v, requirements=["C", "A"]) for k, v in arrays.items()})

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        ours, theirs = self.__getstate__(), other.__getstate__()
        keys = (ours.keys() | theirs.keys()).difference(self._labels)
        return all(_same(ours.get(key), theirs.get(key)) for key in keys)

    def __hash__(self) -> int:
        state = sorted(self.__getstate__().items())
        parts = (value for _, value in state if isinstance(value, Frozen | np.ndarray))
        return hash(tuple(x if isinstance(x, Frozen) else np.shape(x) for x in parts))


def fill(target: AnyFrozen, /, **attributes: Any) -> AnyFrozen:
    """Sets attributes of a `Frozen` object while it is being built. Arrays become read-only."""
    for value in attributes.values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
    vars(target).update(attributes)
    return target


def replaced(original: AnyFrozen, /, **changes: Any) -> AnyFrozen:
    """Returns a shallow copy with some attributes changed. The new values are not checked."""
    return fill(object.__new__(type(original)), **vars(original) | changes)


def _same(left: Any, right: Any) -> bool:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return np.array_equal(left, right)
    return bool(left == right)
