"""SciPy's `quadratic_assignment`, with this solver behind it."""

from __future__ import annotations

import importlib
import math
import sys
import threading
import time
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics import checks
from ..basics.checks import Indices, Matrix
from ..basics.errors import InputError, listing, suggestion
from ..model.problem import Problem
from ..model.result import searches_of
from ..model.settings import checked_threads, checked_time_limit
from .solve import solve

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_METHODS = ("faq", "2opt", "auto")
_USED = ("maximize", "partial_match", "partial_guess", "rng", "time_limit", "target", "threads")
_FAQ_ONLY = ("P0", "shuffle_input", "maxiter", "tol")
#: Seconds for each entry to build a problem. A limit that ends sooner, grace aside, gets the start.
_BUILDING, _GRACE = 5e-8, 0.01


def quadratic_assignment(
    A: Any, B: Any, method: str = "faq", options: Mapping[str, Any] | None = None
) -> OptimizeResult:
    """Minimises `trace(A.T @ P @ B @ P.T)` over permutation matrices `P`, as SciPy's does.

    Args:
        method: "faq", "2opt" or "auto". All three run the default solver.
        options: SciPy's `maximize`, `partial_match`, `partial_guess` and `rng`, and `time_limit`,
            `target` and `threads` as in `solve`. The FAQ options `P0`, `shuffle_input`, `maxiter`
            and `tol` are accepted and have no effect. Any other gives a warning, as in SciPy.

    Returns:
        An `OptimizeResult` with `col_ind`, `fun` and `nit` (the number of local searches).
    """
    began = time.perf_counter()
    if str(method).lower() not in _METHODS:
        raise InputError(f"there is no method {method!r}; {suggestion(method, _METHODS)}")
    if not isinstance(options, Mapping | None):
        raise InputError(f"options must be a dict, not {options!r}")
    options = options or {}
    if unknown := [key for key in options if key not in _USED + _FAQ_ONLY]:
        from scipy.optimize import OptimizeWarning

        warnings.warn(f"Unknown solver options: {listing(unknown)}", OptimizeWarning, stacklevel=2)
    if getattr(A, "shape", None) == getattr(B, "shape", None) == (0, 0):
        return _result(col_ind=np.zeros(0, np.int64), fun=0, nit=0)
    flows, distances = (
        checks.matrix([[matrix]] if np.isscalar(matrix) else matrix, name, square=True, kept=False)
        for matrix, name in ((A, "A"), (B, "B"))
    )
    if flows.shape != distances.shape:
        raise InputError(f"A and B must be the same size, not {len(flows)} and {len(distances)}")
    sign = -1 if options.get("maximize") else 1
    matches, guesses = (_pairs(options, key, len(flows)) for key in _USED[1:3])
    target = options.get("target")
    if target is not None:
        checks.real_number(target, "target")
    start, seed = _completed(matches, guesses, len(flows)), _seed(options.get("rng"))
    threads = checked_threads(options.get("threads"))
    time_limit = checked_time_limit(options.get("time_limit"))
    is_hopeless = time_limit is not None and time_limit + _GRACE < _BUILDING * flows.size
    if is_hopeless and (fun := _objective(flows, distances, start)) is not None:
        return _result(col_ind=start, fun=fun, nit=0)
    problem = Problem(flows if sign == 1 else -flows, distances, fixed=matches)
    if time_limit is not None:
        time_limit = max(0.0, time_limit - (time.perf_counter() - began))
        if "scipy.optimize" not in sys.modules:
            # The result's class takes long to import, and the search leaves Python idle.
            threading.Thread(target=importlib.import_module, args=["scipy.optimize"]).start()
    result = solve(
        problem,
        start=start if guesses else None,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
        target=None if target is None else sign * target,
    )
    fun = np.result_type(flows, distances).type(sign * result.cost)
    return _result(col_ind=result.layout.copy(), fun=fun, nit=searches_of(result))


def _objective(flows: Matrix, distances: Matrix, layout: Indices) -> Any:
    """`None` if the sum might overflow, which only `Problem` can tell."""
    largest = math.prod(max(float(x.max()), -float(x.min())) for x in (flows, distances))
    if largest * flows.size >= 2.0**62:
        return None
    if (np.diff(layout) != 1).any():
        distances = distances[np.ix_(layout, layout)]
    return np.einsum("ij,ij", flows, distances)


def _result(**fields: Any) -> OptimizeResult:
    from scipy.optimize import OptimizeResult

    result = OptimizeResult()
    result.update(fields)
    return result


def _pairs(options: Mapping[str, Any], key: str, size: int) -> dict[int, int]:
    given = options.get(key)
    if given is None or (hasattr(given, "__len__") and len(given) == 0):
        return {}
    flat = isinstance(given, list | tuple | np.ndarray) and all(map(np.isscalar, given))
    pairs = checks.as_integers(checks.matrix([given] if flat else given, key))
    if pairs.shape[1] != 2 or pairs.dtype.kind != "i":
        raise InputError(f"{key} must have two columns of whole numbers")
    if pairs.min() < 0 or pairs.max() >= size:
        raise InputError(f"{key} must hold indices from 0 to {size - 1}")
    if any(len(set(column)) < len(column) for column in pairs.T.tolist()):
        raise InputError(f"{key} must not repeat an index within a column")
    return dict(pairs.tolist())


def _completed(matches: dict[int, int], guesses: dict[int, int], size: int) -> Indices:
    """A permutation with the matches, and with the guesses that do not contradict them."""
    matched = set(matches.values())
    chosen = {row: column for row, column in guesses.items() if column not in matched} | matches
    rest = iter(sorted(set(range(size)) - set(chosen.values())))
    return np.array([chosen[row] if row in chosen else next(rest) for row in range(size)])


def _seed(rng: Any) -> int:
    # As in SciPy, no generator means NumPy's global one, so np.random.seed still applies.
    if rng is None or rng is np.random or isinstance(rng, np.random.RandomState):
        return int((rng or np.random).randint(2**31 - 1))
    try:
        return int(np.random.default_rng(rng).integers(2**32))
    except (TypeError, ValueError):
        raise InputError(f"rng must be a seed or a NumPy generator, not {rng!r}") from None
