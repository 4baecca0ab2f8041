"""Cuts a sweep into chunks, has an executor run them, and stores the results in order."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

from ..basics.errors import InputError, listing
from ..basics.native import __version__
from ..io import files
from ..model.problem import BaseProblem, solver_of
from ..model.settings import checked_threads
from . import store
from .chunks import Chunk
from .executors import run_in_order
from .routine import Routine
from .spec import read_spec
from .state import SweepState
from .summaries import VERSIONS, write_report
from .sweep import Sweep, sweep_of

SweepProgress: TypeAlias = Callable[[float, str], object]


def run_sweep(
    spec: files.PathArgument | Mapping[str, Any],
    out: files.PathArgument,
    *,
    threads: int | None = None,
    executor: Any = None,
    progress: SweepProgress | None = None,
    plots: bool = True,
) -> Sweep:
    """Runs or resumes a sweep, writes its tables and plots, and returns it as a `Sweep`.

    Args:
        spec: A TOML file that lists the problems, methods and starts, or the same as a dict.
        out: The folder for the results. If it holds part of the same sweep, the rest is run.
        threads: How many runs are made at a time. The default is one for each core.
        executor: A Dask `Client` or a `concurrent.futures` executor to use instead of threads.
        progress: Called with the share of runs that are done, and the current problem's name.
        plots: Whether to draw the costs.
    """
    design, base = read_spec(spec)
    folder, threads = files.as_path(out), checked_threads(threads)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a Dask client or an executor, not {executor!r}")
    with store.locked(folder):
        state = SweepState(folder, store.start_or_resume(folder, design, base))
        _warn_of_other_versions(state)
        done = sum(summary.count for summary in state.summaries.values())
        runs_per_problem = sum(routine["runs"] for routine in design["routines"].values())
        results = run_in_order(_chunks_left(state), threads, executor)
        with store.Writer(folder) as writer, contextlib.closing(results):
            for rows, entry in results:
                if "error" in entry:
                    state.add_failure(entry["problem"], entry["error"])
                if entry["problem"] in state.failures:
                    continue
                writer.append(rows, entry)
                state.add(entry)
                done += entry["costs"][0]
                if progress:
                    problems = len(design["problems"]) - len(state.failures)
                    progress(done / (problems * runs_per_problem), entry["problem"])
        write_report(state, plots)
    return sweep_of(state)


def _warn_of_other_versions(state: SweepState) -> None:
    versions = {version for ranges in state.versions.values() for version, _ in ranges}
    if others := sorted(versions - {__version__}):
        warnings.warn(
            f"This sweep was begun with rotlinks {listing(others)} and goes on with "
            f"{__version__}, whose default solver may differ. {VERSIONS} says which version "
            "made which rows.",
            stacklevel=3,
        )


def _chunks_left(state: SweepState) -> Iterator[tuple[Chunk, BaseProblem]]:
    """Yields each chunk that is not yet stored, with its problem.

    A problem is built only when its turn comes, so that few are in memory at a time.
    """
    specs, stored = state.design["routines"], state.by_problem()
    routines = {k: Routine(x["method"], x["start"], x["parameters"]) for k, x in specs.items()}
    for name, table in state.design["problems"].items():
        done = {label: summary.count for label, summary in stored.get(name, {}).items()}
        left = {label: range(done.get(label, 0), x["runs"]) for label, x in specs.items()}
        if name in state.failures or not any(left.values()):
            continue
        try:
            solver = solver_of(problem := state.build(name))
            for routine in routines.values():
                solver.check_method(*routine.options())
        except InputError as error:
            if done:
                raise
            state.add_failure(name, str(error))
            continue
        defaults, implied = table.get("start_parameters", {}), state.manifest["implied_parameters"]
        for label in (label for label in routines if left[label]):
            routine = routines[label].with_defaults(solver, defaults, implied)
            seed, size = state.seed(name, label), routine.runs_per_chunk(solver)
            for first in range(0, len(left[label]), size):
                runs = left[label][first : first + size]
                yield Chunk(name, label, state.best_known(name), routine, seed, runs), problem
