"""Checks the arguments of `quadratic_assignment`.

Error messages begin with SciPy's own words, so that code which looks for them keeps working.
"""

from __future__ import annotations

import operator
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Matrix
from ..basics.errors import InputError, listing, suggestion

_SHARED = ("maximize", "partial_match", "partial_guess", "rng", "time_limit", "target", "threads")
_FAQ = (*_SHARED, "P0", "shuffle_input", "maxiter", "tol")
_OPTIONS = {"faq": _FAQ, "2opt": _SHARED, "auto": _FAQ, "exact": _FAQ}


def known_options(method: object, options: object) -> dict[str, Any]:
    """Returns the options that the method takes, and warns of any others."""
    known = _OPTIONS.get(str(method).lower())
    if known is None:
        raise InputError(f"there is no method {method!r}; {suggestion(method, _OPTIONS)}")
    if not isinstance(options, Mapping | None):
        raise InputError(f"options must be a dict, not {options!r}")
    if unknown := [key for key in options or {} if key not in known]:
        from scipy.optimize import OptimizeWarning

        warnings.warn(f"Unknown solver options: {listing(unknown)}", OptimizeWarning, stacklevel=3)
    kept = {key: value for key, value in (options or {}).items() if key in known}
    _check_positive(kept.get("maxiter", 1), "maxiter", "integer", operator.index)
    _check_positive(kept.get("tol", 1), "tol", "float", lambda x: x)
    return kept


def _check_positive(value: Any, name: str, noun: str, convert: Callable[[Any], Any]) -> None:
    """As in SciPy, a value of the wrong type is a `TypeError`."""
    message = f"'{name}' must be a positive {noun}, not {value!r}"
    try:
        is_refused = convert(value) <= 0
    except TypeError:
        raise TypeError(message) from None
    if is_refused:
        raise InputError(message)


def matrices(first: Any, second: Any) -> tuple[Matrix, Matrix]:
    if any(len(getattr(matrix, "shape", ())) > 2 for matrix in (first, second)):
        raise InputError("`A` and `B` must have exactly two dimensions")
    flows, distances = _square(first, "A"), _square(second, "B")
    if flows.shape != distances.shape:
        sizes = f"{len(flows)} and {len(distances)} rows are not the same size"
        raise InputError(f"`A` and `B` matrices must be of equal size; {sizes}")
    return flows, distances


def _square(given: Any, name: str) -> Matrix:
    matrix = checks.matrix(_two_dimensional(given), name, kept=False)
    if (rows := len(matrix)) != (columns := matrix.shape[1]):
        raise InputError(f"`{name}` must be square, but is {rows} x {columns}")
    return matrix


def _two_dimensional(given: Any) -> Any:
    """Wraps a scalar or a flat list as a matrix of one row, as `numpy.atleast_2d` does."""
    if np.isscalar(given) or getattr(given, "shape", None) == ():
        return [[given]]
    is_flat = isinstance(given, list | tuple | np.ndarray) and all(map(np.isscalar, given))
    return [given] if is_flat and len(given) else given


def pairs(options: Mapping[str, Any], key: str, size: int) -> dict[int, int]:
    """Reads the option `partial_match` or `partial_guess` as `{node of A: node of B}`."""
    given = options.get(key)
    if given is None or (hasattr(given, "__len__") and len(given) == 0):
        return {}
    if len(getattr(given, "shape", ())) > 2:
        raise InputError(f"`{key}` must have exactly two dimensions")
    table = checks.as_integers(checks.matrix(_two_dimensional(given), key))
    if len(table) > size:
        entries = "seeds" if key == "partial_match" else "entries"
        raise InputError(f"`{key}` can have only as many {entries} as there are nodes, {size}")
    if table.shape[1] != 2 or table.dtype.kind != "i":
        raise InputError(f"`{key}` must have two columns of whole numbers")
    if table.min() < 0:
        raise InputError(f"`{key}` must contain only positive indices, from 0 to {size - 1}")
    if table.max() >= size:
        raise InputError(f"`{key}` entries must be less than number of nodes: from 0 to {size - 1}")
    if any(len(set(column)) < len(column) for column in table.T.tolist()):
        raise InputError(f"`{key}` column entries must be unique; an index must not repeat")
    return dict(table.tolist())


def initial_matrix(options: Mapping[str, Any], unmatched: int) -> Matrix | None:
    """Reads `P0`, the doubly stochastic matrix to start from; `None` if it favours no match."""
    given = options.get("P0", "barycenter")
    if isinstance(given, str):
        if given not in ("barycenter", "randomized"):
            hint = suggestion(given, ("barycenter", "randomized"))
            raise InputError(f"Invalid 'P0' parameter string {given!r}; {hint}")
        return None
    if given is None or (unmatched == 0 and np.size(given) == 0):
        return None
    matrix = checks.matrix(_two_dimensional(given), "P0", kept=False).astype(np.float64, copy=False)
    if matrix.shape != (unmatched, unmatched):
        raise InputError(
            f"`P0` matrix must have shape m' x m', where m'=n-m: here {unmatched} x {unmatched}, "
            f"not {len(matrix)} x {matrix.shape[1]}"
        )
    if matrix.min() < 0 or not all(np.allclose(matrix.sum(axis=axis), 1) for axis in (0, 1)):
        raise InputError(
            "`P0` matrix must be doubly stochastic: no entry below 0, and each line's sum 1"
        )
    return matrix if matrix.max() > matrix.min() else None


def seed(rng: Any) -> int:
    # Before NumPy 2.2, `default_rng` does not accept a `RandomState`.
    if isinstance(rng, np.random.RandomState):
        return int(rng.randint(2**31 - 1))
    try:
        return int(np.random.default_rng(rng).integers(2**32))
    except (TypeError, ValueError):
        raise InputError(f"rng must be a seed or a NumPy generator, not {rng!r}") from None
