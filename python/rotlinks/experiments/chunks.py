"""A chunk is the piece of a sweep that one worker runs, and that is stored in one step."""

from __future__ import annotations

import dataclasses
from typing import Any, NamedTuple, TypeAlias

from ..basics.checks import Cost
from ..basics.errors import NoLayoutError
from ..basics.native import __version__, core
from ..kinds.rows.problem import RowProblem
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
    layout = data_of(problem).to_json(outcome.layout)
    if isinstance(problem, RowProblem) and outcome.layout.ndim == 2:
        # The core cannot tell these places from rectangles. Such a chunk is always a single run.
        rows = rows[: rows.rindex(b",") + 1] + layout_text(layout).encode() + b"\n"
    entry = {
        "problem": problem_name,
        "routine": routine_name,
        "costs": dataclasses.astuple(Summary.of(outcome.costs)),
        "seconds": float(outcome.run_seconds.sum()),
        "best_layout": layout,
        "version": __version__,
    }
    if routine.method == "exact":
        is_proven = outcome.stop_reason == "lower_bound"
        entry["proof"] = [runs.start, outcome.cost, outcome.lower_bound, is_proven]
    return rows, entry


def layout_text(layout: Any) -> str:
    """Formats a layout as runs.csv does: its numbers, with a bar between rows of facilities."""
    if isinstance(layout, dict):  # Rows with gaps: 2@7.5 is facility 2, which starts at 7.5.
        starts = layout["starts"]
        return " | ".join(" ".join(f"{x}@{starts[x]!r}" for x in row) for row in layout["rows"])
    parts = layout if isinstance(layout[0], list) else [layout]
    # Rows hold facilities' numbers, which are integers. Rectangles hold floats.
    bar = ["|"] if all(isinstance(x, int) for part in parts for x in part) else []
    words = [str(x) for part in parts for x in (*bar, *part)]
    return " ".join(words[len(bar) :])
