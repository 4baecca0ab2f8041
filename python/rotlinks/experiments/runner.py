"""Cuts a sweep into chunks, has an executor run them, and stores them in order."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import json
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.native import core
from ..io import files
from ..model.base_problem import workings_of
from ..model.settings import Progress, checked_threads
from ..model.workings import Workings
from ..report.data import csv_text
from . import store
from .problems import fingerprint
from .record import Record
from .routine import Routine
from .significance import Summary
from .spec import read_spec
from .summaries import write_report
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
        with store.Writer(folder) as writer:
            _run_rest(Record(folder), writer, threads, executor, progress)
        sweep = open_sweep(folder)
        write_report(sweep, plots)
    return sweep


@dataclass(frozen=True)
class _Chunk:
    """Consecutive runs of one routine on one problem, with all that a worker needs for them."""

    names: tuple[str, str]
    problem: Workings
    best_known: Cost | None
    routine: Routine
    seed: int
    runs: range


def _run_chunk(chunk: _Chunk, watch: Progress | None = None) -> tuple[bytes, dict[str, Any]]:
    """The rows, and their journal entry."""
    routine, best = chunk.routine, chunk.best_known
    outcome = routine.run(chunk.problem, best, chunk.seed, chunk.runs, watch)
    if outcome.stop_reason == "interrupted":
        raise KeyboardInterrupt
    shared = [*chunk.names, routine.method, routine.start, routine.text() or "none", chunk.seed]
    rows = core.csv_rows(csv_text([shared])[:-1] + ",", chunk.runs.start, outcome, best)
    return rows, {
        "problem": chunk.names[0],
        "routine": chunk.names[1],
        "costs": dataclasses.astuple(Summary.of(outcome.costs)),
        "seconds": float(outcome.run_seconds.sum()),
        "best_layout": outcome.layout.tolist(),
    }


def _inspect(recipe: dict[str, Any], base: Path) -> dict[str, Any]:
    try:
        return fingerprint(recipe, base)
    except InputError as error:
        return {"error": str(error)}


def _remaining_chunks(record: Record) -> Iterator[_Chunk]:
    """Builds each problem once, when its turn comes, so that few are in memory at a time."""
    design, begun = record.manifest["design"], record.by_problem()
    for problem, recipe in design["problems"].items():
        done = {name: summary.count for name, summary in begun.get(problem, {}).items()}
        left = {k: range(done.get(k, 0), plan["runs"]) for k, plan in design["routines"].items()}
        if problem in record.failures or not any(left.values()):
            continue
        try:
            workings = workings_of(record.problem(problem))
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
            routine = routine.spelt_out(workings)
            # A seed of its own keeps each sample independent, as ANOVA assumes. It has 48 bits,
            # so that it survives a spreadsheet or a column of floats.
            digest = hashlib.sha256(json.dumps([design["seed"], problem, name]).encode()).digest()
            seed, size = int.from_bytes(digest[:6], "big"), routine.runs_per_chunk(workings)
            for first in range(0, len(runs), size):
                part = runs[first : first + size]
                yield _Chunk((problem, name), workings, best_known, routine, seed, part)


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
    with contextlib.closing(_in_order(_remaining_chunks(record), threads, executor)) as results:
        for rows, entry in results:
            writer.append(rows, entry)
            done += entry["costs"][0]
            if progress:
                problems = len(design["problems"]) - len(record.failures)
                progress(done / (problems * runs), entry["problem"])


def _in_order(chunks: Iterator[_Chunk], threads: int, executor: Any) -> Generator[Any, None, None]:
    """Each chunk's result. Only a few chunks a worker are ever under way, so memory stays flat."""
    abandoned = threading.Event()

    def watch(*_: float) -> None:
        if abandoned.is_set():
            raise CancelledError

    def oldest() -> Any:
        try:
            result = pending[0].result()
        except (InputError, MemoryError):
            raise
        except (Exception, CancelledError) as error:
            raise InputError(f"the workers failed ({error!r}); the same command resumes") from error
        pending.popleft()
        return result

    local = ThreadPoolExecutor(threads) if executor is None else None
    is_dask = hasattr(executor, "nthreads")
    workers = max(threads, sum(executor.nthreads().values())) if is_dask else threads
    options: dict[str, Any] = {"pure": False} if is_dask else {"watch": watch} if local else {}
    pending: deque[Any] = deque()
    try:
        for chunk in chunks:
            pending.append((local or executor).submit(_run_chunk, chunk, **options))
            while pending and (len(pending) >= 4 * workers or pending[0].done()):
                yield oldest()
        while pending:
            yield oldest()
    finally:
        abandoned.set()
        for future in pending:
            with contextlib.suppress(Exception):
                future.cancel()
        if local:
            local.shutdown()
