"""A replacement for `scipy.optimize.quadratic_assignment` that uses this solver."""

from __future__ import annotations

import importlib
import math
import sys
import threading
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics import checks
from ..basics.checks import Indices, Matrix
from ..kinds.cells.problem import Problem, cell_solver_of
from ..model.result import searches_of
from ..model.settings import Limits, checked_threads, checked_time_limit
from . import scipy_options
from .solve import solve

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

#: Building a problem takes about this long for each matrix entry. If that would overrun the time
#: limit by more than the grace period, the first guess is returned without a search.
_SECONDS_PER_ENTRY, _GRACE_SECONDS = 5e-8, 0.01
#: Above this size, the default work budget may cut the Frank-Wolfe descent short. SciPy always
#: finishes that descent, so it is run separately first.
_BUDGETED_SIZE = 1500


def quadratic_assignment(
    A: Any, B: Any, method: str = "faq", options: Mapping[str, Any] | None = None
) -> OptimizeResult:
    """Minimises `trace(A.T @ P @ B @ P.T)` over permutation matrices `P`, as SciPy's call does.

    Args:
        A: A square matrix, such as the flows.
        B: A square matrix of the same size, such as the distances.
        method: "faq", "2opt" or "auto", which all run the default solver; or "exact", whose proof
            may take impractically long on all but small problems.
        options: SciPy's `maximize`, `partial_match`, `partial_guess`, `P0` and `rng`, and
            `time_limit`, `target` and `threads` as in `solve`. `rng` repeats a result only without
            a time limit. `shuffle_input`, `maxiter` and `tol` are checked and have no effect. Any
            other option gives a warning, as in SciPy.

    Returns:
        An `OptimizeResult` with `col_ind` (the permutation), `fun` (its objective value) and `nit`
        (the number of local searches). From "exact" it also has `success`, which says whether `fun`
        is proven optimal, and `bound`, a value that no permutation beats, or `None` if there was no
        time to find one.

    Raises:
        InputError: For a bad argument. It is a `ValueError`, as in SciPy.
        TypeError: If `maxiter` or `tol` has the wrong type.
        Interrupted: After Ctrl-C, as in `solve`.
    """
    began = time.perf_counter()
    options = scipy_options.known_options(method, options)
    is_exact = method.lower() == "exact"

    def exact_fields(success: bool, bound: Any) -> dict[str, Any]:
        return {"success": success, "bound": bound} if is_exact else {}

    if getattr(A, "shape", None) == getattr(B, "shape", None) == (0, 0):
        return _result(col_ind=np.zeros(0, np.int64), fun=0, nit=0, **exact_fields(True, 0))
    flows, distances = scipy_options.matrices(A, B)
    size, sign = len(flows), -1 if options.get("maximize") else 1
    matches = scipy_options.pairs(options, "partial_match", size)
    guesses = scipy_options.pairs(options, "partial_guess", size)
    initial = scipy_options.initial_matrix(options, size - len(matches))
    # A `P0` that is almost a permutation matrix is treated as a guess.
    if initial is not None and initial.max(axis=1).min() > 0.999:
        guesses, initial = guesses or _pairs_of_permutation(initial, matches, size), None
    if (target := options.get("target")) is not None:
        checks.real_number(target, "target")
    seed, threads = scipy_options.seed(options.get("rng")), checked_threads(options.get("threads"))
    limits = Limits(seed, threads, checked_time_limit(options.get("time_limit")), began=began)
    guess, limit = _completed(matches, guesses, size), limits.time_limit
    is_too_short = limit is not None and limit + _GRACE_SECONDS < _SECONDS_PER_ENTRY * size**2
    if is_too_short and (fun := _objective(flows, distances, guess)) is not None:
        return _result(col_ind=guess, fun=fun, nit=0, **exact_fields(False, None))
    problem = Problem(flows if sign == 1 else -flows, distances, fixed=matches)
    if limit is not None and "scipy.optimize" not in sys.modules:
        # `OptimizeResult` is slow to import, so it loads while the search runs without the GIL.
        threading.Thread(target=importlib.import_module, args=["scipy.optimize"]).start()
    starts = [guess] if guesses else []
    if initial is not None or (limit is None and size - len(matches) > _BUDGETED_SIZE):
        starts += cell_solver_of(problem).relaxed_starts(initial, limits.share(0.6))
    result = solve(
        problem,
        "exact" if is_exact else "auto",
        min(starts, key=problem.cost, default=None),
        seed=seed,
        threads=threads,
        time_limit=limits.seconds_left,
        target=None if target is None else sign * target,
    )
    fun = np.result_type(flows, distances).type(sign * result.cost)
    bound = None if result.lower_bound is None else sign * result.lower_bound
    proven = exact_fields(result.stop_reason == "lower_bound", bound)
    return _result(col_ind=result.layout.copy(), fun=fun, nit=searches_of(result), **proven)


def _objective(flows: Matrix, distances: Matrix, layout: Indices) -> Any:
    """The objective value of a permutation, or `None` if the sum might overflow."""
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


def _pairs_of_permutation(initial: Matrix, matches: dict[int, int], size: int) -> dict[int, int]:
    """Converts a permutation matrix over the unmatched nodes to pairs of node numbers."""
    rows, columns = (np.setdiff1d(range(size), list(x)) for x in (matches, matches.values()))
    return dict(zip(rows.tolist(), columns[initial.argmax(axis=1)].tolist(), strict=True))


def _completed(matches: dict[int, int], guesses: dict[int, int], size: int) -> Indices:
    """A permutation with the matches, and with the guesses that do not contradict them."""
    matched = set(matches.values())
    chosen = {row: column for row, column in guesses.items() if column not in matched} | matches
    rest = iter(sorted(set(range(size)) - set(chosen.values())))
    return np.array([chosen[row] if row in chosen else next(rest) for row in range(size)])
