"""The base of the classes that hold arrays and never change."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import numpy as np

if TYPE_CHECKING:
    from pathlib import Path

Self = TypeVar("Self", bound="Frozen")


class Frozen:
    """Immutable, picklable, and equal to another with the same contents."""

    #: Attributes that are rebuilt on demand, and so neither pickled nor compared.
    _derived: tuple[str, ...] = ()
    #: The files that this was read from, which no output may replace.
    _files: tuple[Path, ...] = ()

    def _from_file(self: Self, *paths: Path) -> Self:
        self._set(_files=tuple(path.resolve() for path in paths))
        return self

    def _set(self, **attributes: Any) -> None:
        for value in attributes.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(attributes)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot set '{name}'")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot delete '{name}'")

    def __getstate__(self) -> dict[str, Any]:
        left_out = (*self._derived, "_files")
        return {key: value for key, value in vars(self).items() if key not in left_out}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays that arrive out of band, as Dask sends them, may be misaligned.
        arrays = {k: v for k, v in state.items() if isinstance(v, np.ndarray)}
        self._set(**state | {k: np.require(v, requirements=["C", "A"]) for k, v in arrays.items()})

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        theirs = other.__getstate__()
        return all(_same(value, theirs[key]) for key, value in self.__getstate__().items())

    def __hash__(self) -> int:
        state = sorted(self.__getstate__().items())
        return hash(tuple(value.shape for _, value in state if isinstance(value, np.ndarray)))


def _same(left: Any, right: Any) -> bool:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return np.array_equal(left, right)
    return bool(left == right)
