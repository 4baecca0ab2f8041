"""Converts users' arguments to plain numbers and read-only arrays, or raises `InputError`.

In each check, `name` is what the error message calls the argument.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np

from . import limits
from .errors import InputError, suggestion

Cost: TypeAlias = int | float
# The array types do not use numpy.typing, since that is slow to import.
Matrix: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Mask: TypeAlias = np.ndarray[Any, np.dtype[np.bool_]]
Indices: TypeAlias = np.ndarray[Any, np.dtype[np.int64]]
#: Where the facilities stand. Each kind of problem has its own shape of array for this.
Layout: TypeAlias = Matrix
Points: TypeAlias = np.ndarray[Any, np.dtype[np.float64]]

_INT64_MAX = 2**63 - 1
#: Up to this value, a float holds every integer exactly.
_LARGEST_WHOLE_FLOAT = 2**53
_SAMPLE_SIZE = 1000


def whole_number(value: object, name: str, least: int, most: int = _INT64_MAX) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be between {least:,} and {most:,}, not {value}")
    return int(value)


def real_number(
    value: object, name: str, low: float = -math.inf, high: float = math.inf, *, ends: bool = True
) -> float:
    """Checks a finite number from `low` to `high`. With `ends=False`, both limits are excluded."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    number = math.inf if isinstance(value, int) and abs(value) > 1e308 else float(value)
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value}")
    if not (low <= number <= high if ends else low < number < high):
        span = f"{'at least' if ends else 'above'} {low:g}"
        if high < math.inf:
            span += f" and {'at most' if ends else 'below'} {high:g}"
        raise InputError(f"{name} must be {span}, not {value}")
    return number


def check_choice(name: object, choices: Collection[str], noun: str) -> None:
    """Refuses a name that is not among the choices, and suggests the closest one."""
    if not isinstance(name, str) or name not in choices:
        raise InputError(f"there is no {noun} '{name}'; {suggestion(name, choices)}")


def is_frame(value: object) -> bool:
    """Whether the value is a pandas DataFrame. The test does not import pandas."""
    return hasattr(value, "columns") and hasattr(value, "index")


def is_series(value: object) -> bool:
    return hasattr(value, "iloc") and not hasattr(value, "columns")


def is_default_index(axis: Any) -> bool:
    """Whether a pandas axis has no labels of its own, and so is numbered from 0."""
    return type(axis).__name__ == "RangeIndex" and (axis.start, axis.step) == (0, 1)


def matrix(
    value: Any, name: str, *, square: bool = False, limited: bool = True, kept: bool = True
) -> Matrix:
    """Converts a value to a finite int64 or float64 matrix in C order.

    Args:
        square: Refuse a matrix that is not square.
        limited: Refuse more rows or columns than a problem may have locations.
        kept: Return a read-only copy, which is safe to store. Otherwise the result may share its
            memory with `value`.
    """
    is_listed = isinstance(value, list | tuple | range)
    shape = getattr(value, "shape", None) or ([len(value)] if is_listed else [])
    for length in shape if limited else ():
        limits.check_size(length, f"rows or columns in {name}")
    is_sparse = hasattr(value, "toarray")
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        raise InputError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(value.toarray() if is_sparse else value)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be a matrix, but {_raggedness(value)}") from error
    if array.ndim != 2 or array.size == 0:
        found = f"shape {array.shape}" if array.ndim else f"a {type(value).__name__}"
        raise InputError(f"{name} must be a non-empty matrix, not {found}")
    if square and array.shape[0] != array.shape[1]:
        raise InputError(f"{name} must be square, not {array.shape[0]} x {array.shape[1]}")
    # NumPy turns a list of integers into floats if one of them is too large.
    was_rounded = is_listed and array.dtype.kind == "f" and array.max() >= 2.0**63
    if array.dtype.kind in "OUS" or was_rounded:
        array = _from_objects(np.asarray(value, dtype=object), name)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    if array.dtype.kind == "u" and int(array.max()) > _INT64_MAX:
        raise _too_large(name, np.unravel_index(array.argmax(), array.shape))
    dtype = np.float64 if array.dtype.kind == "f" else np.int64
    with np.errstate(over="ignore"):
        array = array.astype(dtype, order="C", copy=kept and not is_sparse)
    if dtype is np.float64 and not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{name}[{row}][{column}] is {array[row, column]}; it must be finite")
    if kept:
        array.flags.writeable = False
    return array


def as_integers(array: Matrix) -> Matrix:
    """Converts a float array to int64 if that loses nothing, and otherwise returns it as it is."""
    # A fraction among the first entries settles the question without copying a large array.
    if array.dtype.kind != "f" or np.modf(array.flat[:_SAMPLE_SIZE])[0].any():
        return array
    if max(array.max(), -array.min()) > _LARGEST_WHOLE_FLOAT:
        return array
    integers = array.astype(np.int64)
    return integers if np.array_equal(integers, array) else array


def _from_objects(array: Matrix, name: str) -> Matrix:
    """Converts an array of Python objects to numbers, and names the first that is not one."""
    whole = True
    for position, entry in np.ndenumerate(array):
        if isinstance(entry, numbers.Integral | np.bool_):
            if abs(int(entry)) > _INT64_MAX:
                raise _too_large(name, position)
        elif isinstance(entry, numbers.Number) and not isinstance(entry, complex):
            whole = False
        else:
            raise InputError(f"{name}[{position[0]}][{position[1]}] is {entry!r}, not a number")
    return array.astype(np.int64 if whole else np.float64)


def _too_large(name: str, position: tuple[Any, ...]) -> InputError:
    return InputError(
        f"{name}[{position[0]}][{position[1]}] does not fit a 64-bit integer; "
        "scale the input down or pass it as floats"
    )


def _raggedness(rows: Any) -> str:
    """Explains why nested lists do not form a matrix."""
    try:
        lengths = [len(row) for row in rows]
    except TypeError:
        return "it mixes rows and single values"
    odd = next((row for row, length in enumerate(lengths) if length != lengths[0]), None)
    if odd is None:
        return "its entries are not single numbers"
    return f"row {odd} has {lengths[odd]} entries and row 0 has {lengths[0]}"
