"""A chunk is the piece of a sweep that one worker runs, and that is stored in one step."""

from __future__ import annotations

import dataclasses
from typing import Any, NamedTuple, TypeAlias

from ..basics.checks import Cost
from ..basics.errors import NoLayoutError
from ..basics.native import __version__, core
from ..model.problem import BaseProblem, data_of, solver_of
from ..model.settings import Progress
from ..report.export.tables import csv_text
from .routine import Routine
from .significance import Summary

#: A chunk's rows for runs.csv, and its journal entry. If a run finds no valid layout, there are no
#: rows, and the entry has an "error".
ChunkResult: TypeAlias = tuple[bytes, dict[str, Any]]


class Chunk(NamedTuple):
    """Consecutive runs of one routine. The problem is sent separately, as many chunks share it."""

    problem_name: str
    routine_name: str
    best_known: Cost | None
    routine: Routine
    seed: int
    runs: range


def run_chunk(chunk: Chunk, problem: BaseProblem, progress: Progress | None = None) -> ChunkResult:
    problem_name, routine_name, best_known, routine, seed, runs = chunk
    try:
        outcome = routine.run(solver_of(problem), best_known, seed, runs, progress)
    except NoLayoutError as error:
        return b"", {"problem": problem_name, "error": f"run {runs.start} {error}"}
    if outcome.stop_reason == "interrupted":
        raise KeyboardInterrupt
    # Every row begins with these columns, and the core formats the others.
    cells = problem_name, routine_name, routine.method, routine.start, routine.text() or "none"
    rows = core.csv_rows(csv_text([[*cells, seed]])[:-1] + ",", runs.start, outcome, best_known)
    entry = {
        "problem": problem_name,
        "routine": routine_name,
        "costs": dataclasses.astuple(Summary.of(outcome.costs)),
        "seconds": float(outcome.run_seconds.sum()),
        "best_layout": data_of(problem).to_json(outcome.layout),
        "version": __version__,
    }
    if routine.method == "exact":
        is_proven = outcome.stop_reason == "lower_bound"
        entry["proof"] = [runs.start, outcome.cost, outcome.lower_bound, is_proven]
    return rows, entry
