"""Cuts a sweep into chunks, has an executor run them, and stores them in order."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from ..basics.errors import InputError, listing
from ..basics.native import __version__
from ..io import files
from ..model.problem import BaseProblem, solver_of
from ..model.settings import checked_threads
from . import store
from .chunks import Chunk
from .executors import in_order
from .problems import fingerprint
from .record import Record
from .routine import Routine
from .spec import read_spec
from .summaries import VERSIONS, write_report
from .sweep import Sweep, open_sweep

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
    """Runs a sweep into the folder `out`, or resumes it there, then writes its tables and plots.

    Args:
        spec: A TOML file, or the same as a dict.
        threads: Local workers; by default one for each core.
        executor: A Dask `Client` or a `concurrent.futures` executor to use in their place.
        progress: Called with the share of runs done and the problem in hand.
        plots: Whether to draw the costs.
    """
    design, base = read_spec(spec)
    folder, threads = files.as_path(out), checked_threads(threads)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a Dask client or an executor, not {executor!r}")
    with store.locked(folder):
        manifest: store.Manifest = {
            "format": store.FORMAT,
            "design": json.loads(json.dumps(design)),
            "base": str(base),
            "inputs": {name: _inspect(recipe, base) for name, recipe in design["problems"].items()},
            "environments": [store.environment()],
        }
        store.claim(folder, manifest)
        record = Record(folder)
        # The stored reasons have lost their paths, which the user needs.
        record.failures |= {k: x["error"] for k, x in manifest["inputs"].items() if "error" in x}
        if others := record.other_versions():
            warnings.warn(
                f"This sweep was begun with rotlinks {listing(others)} and goes on with "
                f"{__version__}, whose default solver may differ. {VERSIONS} says which version "
                "made which rows.",
                stacklevel=2,
            )
        with store.Writer(folder) as writer:
            _run_rest(record, writer, threads, executor, progress)
        sweep = open_sweep(folder)
        write_report(sweep, plots)
    return dataclasses.replace(sweep, failures=record.failures)


def _inspect(recipe: dict[str, Any], base: Path) -> dict[str, Any]:
    try:
        return fingerprint(recipe, base)
    except InputError as error:
        return {"error": str(error)}


def _remaining_chunks(record: Record) -> Iterator[tuple[Chunk, BaseProblem]]:
    """Builds each problem once, when its turn comes, so that few are in memory at a time."""
    design, begun = record.manifest["design"], record.by_problem()
    for problem, recipe in design["problems"].items():
        done = {name: summary.count for name, summary in begun.get(problem, {}).items()}
        left = {k: range(done.get(k, 0), plan["runs"]) for k, plan in design["routines"].items()}
        if problem in record.failures or not any(left.values()):
            continue
        try:
            built = record.problem(problem)
            solver = solver_of(built)
            for plan in design["routines"].values():
                routine = Routine(plan["method"], plan["start"], plan["parameters"])
                solver.check_method(*routine.options())
        except InputError as error:
            if done:
                raise
            record.fail(problem, str(error))
            continue
        best_known = record.best_known(problem)
        for name, runs in ((name, runs) for name, runs in left.items() if runs):
            plan = design["routines"][name]
            own = recipe.get("start_parameters", {}) if plan["start"] != "random" else {}
            routine = Routine(plan["method"], plan["start"], own | plan["parameters"])
            routine = routine.spelt_out(solver)
            seed, size = record.seed(problem, name), routine.runs_per_chunk(solver)
            for first in range(0, len(runs), size):
                part = runs[first : first + size]
                yield Chunk((problem, name), best_known, routine, seed, part), built


def _run_rest(
    record: Record,
    writer: store.Writer,
    threads: int,
    executor: Any,
    progress: SweepProgress | None,
) -> None:
    design = record.manifest["design"]
    runs = sum(plan["runs"] for plan in design["routines"].values())
    done = sum(summary.count for summary in record.summaries.values())
    with contextlib.closing(in_order(_remaining_chunks(record), threads, executor)) as results:
        for rows, entry in results:
            if "error" in entry:
                record.fail(entry["problem"], entry["error"])
            if entry["problem"] in record.failures:
                continue
            writer.append(rows, entry)
            done += entry["costs"][0]
            if progress:
                problems = len(design["problems"]) - len(record.failures)
                progress(done / (problems * runs), entry["problem"])
