"""The tables and plots that every sweep ends with."""

from __future__ import annotations

from collections.abc import Container, Iterator
from functools import partial
from typing import Any

from ..io import outputs
from ..report.export.tables import csv_file
from .plots import PANELS, plot_costs
from .significance import anova, fisher_lsd
from .sweep import Sweep, record_of
from .tables import write_table

BOUNDS, VERSIONS = "bounds.csv", "versions.csv"
SUMMARY = ("problem", "routine", "runs", "min", "max", "mean", "standard error", "gap %", "seconds")
DIFFERENCES = (
    "problem",
    "routine",
    "against",
    "lower by %",
    "ANOVA F",
    "ANOVA p",
    "LSD p",
    "level",
)
#: The paper's marks for differences that are significant at 0.05 and at 0.1.
LEVELS = {"a": 0.05, "b": 0.1}


def write_report(sweep: Sweep, plots: bool) -> None:
    if not sweep.summaries:
        return
    writers = [_write_summary, _write_differences, _write_best_layouts, _write_versions]
    writers += [_write_bounds] * bool(record_of(sweep).proofs)
    outputs.write_each(partial(write, sweep) for write in writers + [_write_costs] * plots)


def _write_summary(sweep: Sweep) -> None:
    write_table(sweep.folder / "summary", SUMMARY, list(summary_rows(sweep)))


def _write_differences(sweep: Sweep) -> None:
    if differences := list(difference_rows(sweep)):
        write_table(sweep.folder / "differences", DIFFERENCES, differences)


def _write_best_layouts(sweep: Sweep) -> None:
    best: list[tuple[Any, ...]] = [("problem", "routine", "cost", "layout")]
    for problem, summaries in record_of(sweep).by_problem().items():
        routine = min(summaries, key=lambda name: summaries[name].minimum)
        layout = _layout_text(sweep.best_layouts[problem, routine])
        best.append((problem, routine, summaries[routine].minimum, layout))
    outputs.write_atomically(sweep.folder / "best-layouts.csv", csv_file(best))


def _layout_text(layout: list[Any]) -> str:
    """As in the runs' file: the numbers end to end, with a bar between two rows of facilities."""
    parts = layout if isinstance(layout[0], list) else [layout]
    between = ["|"] * all(isinstance(x, int) for part in parts for x in part)
    return " ".join([str(x) for part in parts for x in (*between, *part)][len(between) :])


def _write_bounds(sweep: Sweep) -> None:
    rows = [(*proof[:-1], str(proof[-1]).lower()) for proof in record_of(sweep).proofs]
    header = "problem", "routine", "run", "cost", "lower_bound", "proven_optimal"
    outputs.write_atomically(sweep.folder / BOUNDS, csv_file([header, *rows]))


def proofs_text(sweep: Sweep) -> str:
    """What the runs of the exact method have proven; empty if there are none."""
    proven = [proof[-1] for proof in record_of(sweep).proofs]
    counts = f"{sum(proven)} of {len(proven)} exact runs"
    return f"Proven optimal: {counts}. The bounds are in {sweep.folder / BOUNDS}." * bool(proven)


def _write_versions(sweep: Sweep) -> None:
    rows: list[tuple[Any, ...]] = [("problem", "routine", "first_run", "last_run", "version")]
    for key, spans in record_of(sweep).versions.items():
        rows += [(*key, runs[0], runs[-1], version) for version, runs in spans]
    outputs.write_atomically(sweep.folder / VERSIONS, csv_file(rows))


def _write_costs(sweep: Sweep) -> None:
    problems = list(record_of(sweep).by_problem())
    for first in range(0, len(problems), PANELS):
        name = f"costs-{first // PANELS + 1}.png" if len(problems) > PANELS else "costs.png"
        save_figure(sweep, name, plot_costs(sweep, problems[first : first + PANELS]))


def save_figure(sweep: Sweep, name: str, figure: Any) -> None:
    from ..report.figures.rendering import rendered

    outputs.write_atomically(sweep.folder / name, rendered(figure, ".png"))


def summary_rows(sweep: Sweep) -> Iterator[tuple[Any, ...]]:
    for key, costs in sweep.summaries.items():
        best = record_of(sweep).best_known(key[0])
        gap = 100 * (costs.mean - best) / abs(best) if best else None
        figures = costs.count, costs.minimum, costs.maximum, costs.mean, costs.standard_error
        yield (*key, *figures, gap, record_of(sweep).seconds[key] / costs.count)


def difference_rows(sweep: Sweep, among: Container[str] | None = None) -> Iterator[tuple[Any, ...]]:
    """Each method's starts against one another; the methods, if each has only one start."""
    routines = record_of(sweep).manifest["design"]["routines"]
    for problem, summaries in record_of(sweep).by_problem().items():
        groups: dict[str, list[str]] = {}
        for name in (name for name in summaries if among is None or name in among):
            groups.setdefault(routines[name]["group"], []).append(name)
        for names in [x for x in groups.values() if len(x) > 1] or [list(summaries)]:
            samples = [summaries[name] for name in names]
            if len(samples) < 2:
                continue
            overall = anova(samples)
            for (i, j), p in fisher_lsd(samples).items():
                base = samples[i].mean
                lower = 100 * (base - samples[j].mean) / abs(base) if base else None
                passed = (mark for mark, level in LEVELS.items() if p < level and overall.p < level)
                yield problem, names[j], names[i], lower, overall.f, overall.p, p, next(passed, "")
