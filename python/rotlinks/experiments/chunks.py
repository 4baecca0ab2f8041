"""A piece of a sweep that one worker runs alone."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any, TypeAlias

from ..basics.checks import Cost
from ..basics.errors import NoLayoutError
from ..basics.native import __version__, core
from ..model.problem import BaseProblem, data_of, solver_of
from ..model.settings import Progress
from ..report.export.tables import csv_text
from .routine import Routine
from .significance import Summary

#: A chunk's rows, and their journal entry; or none, and an entry with an "error".
Rows: TypeAlias = tuple[bytes, dict[str, Any]]


@dataclass(frozen=True)
class Chunk:
    """Consecutive runs of one routine. The problem travels apart, as all its chunks share it."""

    #: Of the problem and of the routine.
    names: tuple[str, str]
    best_known: Cost | None
    routine: Routine
    seed: int
    runs: range


def run_chunk(chunk: Chunk, problem: BaseProblem, watch: Progress | None = None) -> Rows:
    routine, best = chunk.routine, chunk.best_known
    try:
        outcome = routine.run(solver_of(problem), best, chunk.seed, chunk.runs, watch)
    except NoLayoutError as error:
        return b"", {"problem": chunk.names[0], "error": f"run {chunk.runs.start} {error}"}
    if outcome.stop_reason == "interrupted":
        raise KeyboardInterrupt
    shared = [*chunk.names, routine.method, routine.start, routine.text() or "none", chunk.seed]
    rows = core.csv_rows(csv_text([shared])[:-1] + ",", chunk.runs.start, outcome, best)
    entry = {
        "problem": chunk.names[0],
        "routine": chunk.names[1],
        "costs": dataclasses.astuple(Summary.of(outcome.costs)),
        "seconds": float(outcome.run_seconds.sum()),
        "best_layout": data_of(problem).to_json(outcome.layout),
        "version": __version__,
    }
    if routine.method == "exact":
        is_proven = outcome.stop_reason == "lower_bound"
        entry["proof"] = [chunk.runs.start, outcome.cost, outcome.lower_bound, is_proven]
    return rows, entry
