"""The base of the classes that hold arrays and never change."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

import numpy as np

if TYPE_CHECKING:
    from pathlib import Path

AnyFrozen = TypeVar("AnyFrozen", bound="Frozen")
_FILES, _CAPTION = "_files", "_caption"


class Caption(NamedTuple):
    """What a file says of a table, for reports. It does not count in comparisons."""

    title: str = ""
    unit: str = ""


class Frozen:
    """Immutable, picklable, and equal to another with the same contents.

    Cached properties are rebuilt on demand, so they are neither pickled nor compared.
    """

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot set '{name}'")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot delete '{name}'")

    def __getstate__(self) -> dict[str, Any]:
        return {
            key: value
            for key, value in vars(self).items()
            if key != _FILES and not isinstance(getattr(type(self), key, None), cached_property)
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays that arrive out of band, as Dask sends them, may be misaligned.
        arrays = {k: v for k, v in state.items() if isinstance(v, np.ndarray)}
        fill(self, **state | {k: np.require(v, requirements=["C", "A"]) for k, v in arrays.items()})

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        theirs = other.__getstate__()
        ours = self.__getstate__()
        keys = (ours.keys() | theirs.keys()) - {_CAPTION}
        return all(_same(ours.get(key), theirs.get(key)) for key in keys)

    def __hash__(self) -> int:
        state = sorted(self.__getstate__().items())
        parts = (value for _, value in state if isinstance(value, Frozen | np.ndarray))
        return hash(tuple(x if isinstance(x, Frozen) else np.shape(x) for x in parts))


def fill(target: AnyFrozen, /, **attributes: Any) -> AnyFrozen:
    """Sets the attributes of an object that is being made. Arrays become read-only."""
    for value in attributes.values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
    vars(target).update(attributes)
    return target


def read_from(target: AnyFrozen, *paths: Path) -> AnyFrozen:
    """Records the files that an object came from, which no output may replace."""
    return fill(target, **{_FILES: tuple(path.resolve() for path in paths)})


def files_of(source: Frozen) -> tuple[Path, ...]:
    return tuple(vars(source).get(_FILES, ()))


def captioned(target: AnyFrozen, caption: Caption) -> AnyFrozen:
    return fill(target, **{_CAPTION: caption})


def caption_of(source: Frozen) -> Caption:
    return Caption(*vars(source).get(_CAPTION, ()))


def _same(left: Any, right: Any) -> bool:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return np.array_equal(left, right)
    return bool(left == right)
