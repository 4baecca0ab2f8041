"""Writes the tables and plots that every sweep ends with."""

from __future__ import annotations

from collections.abc import Container, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from ..io import outputs
from ..report.export.tables import csv_file
from .chunks import layout_text
from .plots import PANELS, plot_costs
from .significance import anova, fisher_lsd
from .state import SweepState
from .sweep import Sweep, state_of, sweep_of
from .tables import write_table

BOUNDS, VERSIONS = "bounds.csv", "versions.csv"
#: The paper's marks for differences that are significant at 0.05 and at 0.1.
_LEVELS = {"a": 0.05, "b": 0.1}


def write_report(state: SweepState, plots: bool) -> None:
    """Writes every table that has rows, and the plots if they are wanted."""
    if state.summaries:
        writers = [_write_summary, _write_differences, _write_best, _write_versions, _write_bounds]
        writers += [_write_plots] if plots else []
        outputs.write_each(partial(write, state) for write in writers)


def _write_summary(state: SweepState) -> None:
    header = "problem,routine,runs,min,max,mean,standard error,gap %,seconds"
    rows = []
    for key, costs in state.summaries.items():
        best = state.best_known(key[0])
        gap = 100 * (costs.mean - best) / abs(best) if best else None
        figures = costs.count, costs.minimum, costs.maximum, costs.mean, costs.standard_error
        rows.append((*key, *figures, gap, state.seconds[key] / costs.count))
    write_table(state.folder / "summary", header.split(","), rows)


def _write_differences(state: SweepState) -> None:
    header = "problem,routine,against,lower by %,ANOVA F,ANOVA p,LSD p,level"
    if rows := list(difference_rows(state)):
        write_table(state.folder / "differences", header.split(","), rows)


def difference_rows(
    state: SweepState, among: Container[str] | None = None
) -> Iterator[tuple[Any, ...]]:
    """Yields the rows of the table "differences", for all routines or for those in `among`.

    The starts of each method are compared with one another. If no method has several starts, the
    methods are compared instead.
    """
    for problem, summaries in state.by_problem().items():
        groups: dict[str, list[str]] = {}
        for name in (name for name in summaries if among is None or name in among):
            groups.setdefault(state.design["routines"][name]["group"], []).append(name)
        for names in [x for x in groups.values() if len(x) > 1] or [list(summaries)]:
            samples = [summaries[name] for name in names]
            if len(samples) < 2:
                continue
            overall = anova(samples)
            for (i, j), p in fisher_lsd(samples).items():
                base = samples[i].mean
                lower = 100 * (base - samples[j].mean) / abs(base) if base else None
                marks = (mark for mark, level in _LEVELS.items() if p < level and overall.p < level)
                yield problem, names[j], names[i], lower, overall.f, overall.p, p, next(marks, "")


def _write_best(state: SweepState) -> None:
    rows: list[tuple[Any, ...]] = [("problem", "routine", "cost", "layout")]
    for problem, summaries in state.by_problem().items():
        routine = min(summaries, key=lambda name: summaries[name].minimum)
        layout = layout_text(state.best_layouts[problem, routine])
        rows.append((problem, routine, summaries[routine].minimum, layout))
    outputs.write_atomically(state.folder / "best-layouts.csv", csv_file(rows))


def _write_versions(state: SweepState) -> None:
    rows: list[tuple[Any, ...]] = [("problem", "routine", "first_run", "last_run", "version")]
    for key, ranges in state.versions.items():
        rows += [(*key, runs[0], runs[-1], version) for version, runs in ranges]
    outputs.write_atomically(state.folder / VERSIONS, csv_file(rows))


def _write_bounds(state: SweepState) -> None:
    header = "problem", "routine", "run", "cost", "lower_bound", "proven_optimal"
    if rows := [(*proof[:-1], str(proof[-1]).lower()) for proof in state.proofs]:
        outputs.write_atomically(state.folder / BOUNDS, csv_file([header, *rows]))


def proofs_text(sweep: Sweep) -> str:
    """Says how many runs of the exact method proved their optimum, or "" if there were none."""
    proven = [proof[-1] for proof in state_of(sweep).proofs]
    counts = f"{sum(proven)} of {len(proven)} exact runs"
    return f"Proven optimal: {counts}. The bounds are in {sweep.folder / BOUNDS}." if proven else ""


def _write_plots(state: SweepState) -> None:
    problems = list(state.by_problem())
    for first in range(0, len(problems), PANELS):
        name = f"costs-{first // PANELS + 1}.png" if len(problems) > PANELS else "costs.png"
        figure = plot_costs(sweep_of(state), problems[first : first + PANELS])
        save_figure(state.folder / name, figure)


def save_figure(path: Path, figure: Any) -> None:
    from ..report.figures.rendering import rendered

    outputs.write_atomically(path, rendered(figure, ".png"))
