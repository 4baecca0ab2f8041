"""The two experiments of Grobelny and Michalski (2019), as sweeps."""

from __future__ import annotations

import csv
import os
import statistics
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import resources
from pathlib import Path
from typing import Any

from ..basics import checks
from ..io import files
from ..io.outputs import write_each
from ..kinds.cells.problem import Problem
from ..model.options import Links
from ..solving.pieces import assign, scatter_plot
from . import store
from .routine import Routine
from .runner import SweepProgress, run_sweep
from .scatter_plots import plot_assignment, plot_rotation, plot_scatter, plot_unfolding
from .significance import Summary
from .summaries import difference_rows, save_figure
from .sweep import Sweep, record_of
from .tables import write_table

_STARTS = ("random", "links", "rotlinks")
#: The text's epoch of 10 n swaps, and the 50 n that match its results.
_METHODS = ("craft", "sa", "sa(epoch_factor=50)")
_PUBLISHED = ("craft+random", "craft+links", "craft+rotlinks", "sa+random")
#: How Links is read, and the other readings that CRAFT also starts from, for `comparison`.
READING = {"forces": "outward", "assignment": "left-to-right", "steps": 400}
_OTHER_READINGS: dict[str, dict[str, Any]] = {
    "first reading": {"forces": "target", "assignment": "nearest", "steps": 200},
    "by columns": {"assignment": "by-columns"},
}
#: Table 6: the best and the best mean of earlier work; then the paper's best and mean for CRAFT
#: and for SA. For El-Baz's problem it uses the row, as El-Baz did.
_EARLIER = {
    "chan_tansri9/3x3": (4818, 4822, 4818, 4990, 4818, 4818),
    "kazerooni24/5x6": (11662, 11676, 11672, 13263, 11402, 12267),
    "elbaz12/row": (11440, None, 11055, 11443, 11055, 11062),
    "nug30/5x6": (3062, 3109, 3074, 3175, 3062, 3091),
}


def run_paper(
    experiment: int,
    out: files.PathArgument,
    *,
    runs: int = 100,
    threads: int | None = None,
    executor: Any = None,
    progress: SweepProgress | None = None,
) -> Sweep:
    """Runs Experiment 1 or 2 with the paper's parameters, and writes its tables into `out`.

    The default solver is one more routine, with a twentieth of the runs. A folder that was begun
    with the first reading of Links alone goes on with it. The other arguments are those of
    `run_sweep`.
    """
    experiment = checks.whole_number(experiment, "the experiment", 1, 2)
    runs = checks.whole_number(runs, "runs", 1)
    conditions = published(experiment)
    # The paper's best for Experiment 1 is not beaten, so there the default solver may stop at it.
    auto = {
        "name": "auto",
        "starts": "random",
        "runs": -(-runs // 20),
        "stop_at_best": experiment == 1,
    }
    problems = [recipe(name, row) for name, row in conditions.items()]
    methods: list[Any] = ["craft", "sa", {"name": "sa", "epoch_factor": 50}, auto]
    if _has_only_the_first_reading(files.as_path(out)):
        methods[2]["starts"] = "random"
    else:
        for problem in problems:
            problem["start_parameters"] |= READING
        others = [{"name": start} | x for x in _OTHER_READINGS.values() for start in _STARTS[1:]]
        methods[0] = {"name": "craft", "starts": [*_STARTS, *others]}
    spec = {"runs": runs, "problems": problems, "methods": methods, "starts": _STARTS}
    sweep = run_sweep(spec, out, threads=threads, executor=executor, progress=progress)
    if sweep.summaries:
        write_each(
            [
                partial(_write_costs, sweep, f"table{2 * experiment}"),
                partial(_write_differences, sweep, f"table{2 * experiment + 1}"),
                partial(_write_comparison, sweep, conditions),
                partial(_write_figures if experiment == 1 else _write_earlier_work, sweep),
            ]
        )
    return sweep


def _has_only_the_first_reading(folder: Path) -> bool:
    if not os.path.isfile(folder / store.MANIFEST):
        return False
    problems = store.read_manifest(folder)["design"]["problems"].values()
    return not any("forces" in problem.get("start_parameters", {}) for problem in problems)


def published(experiment: int) -> dict[str, dict[str, str]]:
    """By condition, the best cost and the means of the paper's Tables 2 to 4 (CC BY 4.0)."""
    text = (resources.files(__package__) / "published.csv").read_text(encoding="utf-8")
    rows = (
        row for row in csv.DictReader(text.splitlines()) if row["experiment"] == str(experiment)
    )
    return {f"{row['flows']}{row['n']}/{row['floor']}": row for row in rows}


def recipe(name: str, row: dict[str, str]) -> dict[str, Any]:
    """A condition as a `[[problems]]` table."""
    common = {"name": name, "floor": row["floor"], "best_known": int(row["best"])}
    if row["n"]:
        n, links = int(row["n"]), row["flows"]
        zone = 0.05 if n == 16 or links == "grid" else 0.02 if (n, links) == (64, "line") else 0.03
        parameters = {"alpha": 0.2, "neutral_zone": zone, "step_size": 0.1}
        return common | {"links": links, "n": n, "start_parameters": parameters}
    is_nugent = row["flows"] == "nug30"
    parameters = {"alpha": 0.8 if is_nugent else 0.2, "neutral_zone": 0.03, "step_size": 0.05}
    reading = {"flow_matrix": "second", "undirected": True} if is_nugent else {}
    return common | {"dataset": row["flows"], "start_parameters": parameters} | reading


def _write_costs(sweep: Sweep, table: str) -> None:
    figures = ("min", "max", "mean", "SE")
    header = ["condition", "method", *(f"{start} {x}" for start in _STARTS for x in figures)]
    rows = []
    for problem, summaries in record_of(sweep).by_problem().items():
        for method in _METHODS:
            costs = [summaries[x] for start in _STARTS if (x := f"{method}+{start}") in summaries]
            cells = [x for c in costs for x in (c.minimum, c.maximum, c.mean, c.standard_error)]
            rows.append([problem, method, *cells, *[None] * (len(header) - 2 - len(cells))])
    write_table(sweep.folder / table, header, rows)


def _write_differences(sweep: Sweep, table: str) -> None:
    pairs = ("links/random", "rotlinks/random", "rotlinks/links")
    routines = [f"{method}+{start}" for method in _METHODS for start in _STARTS]
    rows: dict[tuple[str, str], list[Any]] = {}
    for problem, routine, _, lower, *_tests, level in difference_rows(sweep, routines):
        rows.setdefault((problem, routine.partition("+")[0]), []).extend([lower, level])
    header = ["condition", "method", *(x for pair in pairs for x in (f"{pair} %", f"{pair} level"))]
    write_table(sweep.folder / table, header, [[*key, *cells] for key, cells in rows.items()])


def _write_comparison(sweep: Sweep, conditions: dict[str, dict[str, str]]) -> None:
    table = record_of(sweep).by_problem()
    rows = [dict(_compared(summaries, conditions[problem])) for problem, summaries in table.items()]
    last = [
        statistics.geometric_mean(x[name][0] / x[name][1] for x in rows) if theirs else None
        for name, (_, theirs) in rows[0].items()
    ]
    cells = [[name, *(ours for ours, _ in x.values())] for name, x in zip(table, rows, strict=True)]
    cells.append(["ours / paper's", *last])
    write_table(sweep.folder / "comparison", ["condition", *rows[0]], cells)


def _compared(
    summaries: dict[str, Summary], paper: dict[str, str]
) -> Iterator[tuple[str, tuple[float, float]]]:
    """Each column's heading, its figure, and the paper's to compare that with, or 0."""
    yield "paper's best", (int(paper["best"]), 0)
    yield "auto", (summaries["auto"].mean, int(paper["best"]))
    for name in _PUBLISHED:
        yield name, (summaries[name].mean, float(paper[name]))
        yield f"paper's {name}", (float(paper[name]), 0)
        for reading, parameters in _OTHER_READINGS.items():
            if other := summaries.get(f"{name}({Routine('', '', parameters).text()})"):
                yield f"{name}, {reading}", (other.mean, float(paper[name]))
    long_epochs = f"{_METHODS[2]}+random"
    yield long_epochs, (summaries[long_epochs].mean, float(paper["sa+random"]))


def _write_earlier_work(sweep: Sweep) -> None:
    routines = ["craft+rotlinks", "sa+rotlinks", f"{_METHODS[2]}+random", "auto"]
    sources = ["earlier work", "paper's CRAFT", "paper's SA", *routines]
    header = ["condition", *(f"{source} {x}" for source in sources for x in ("best", "mean"))]
    rows = []
    for problem, summaries in record_of(sweep).by_problem().items():
        if problem in _EARLIER:
            ours = [x for name in routines for x in (summaries[name].minimum, summaries[name].mean)]
            rows.append([problem, *_EARLIER[problem], *ours])
    write_table(sweep.folder / "table6", header, rows)


def _write_figures(sweep: Sweep) -> None:
    """The 36 grid links of the paper's Figs. 11 and 12, badly and well unfolded, and assigned."""
    record, name = record_of(sweep), "grid36/square"
    problem = record.problem(name)
    assert isinstance(problem, Problem)
    links = Links(**record.manifest["design"]["problems"][name]["start_parameters"])
    for alpha in (0.8, 0.2):
        plot = scatter_plot(problem, replace(links, alpha=alpha), seed=0)
        save_figure(sweep, f"scatter-alpha-{alpha}.png", plot_scatter(problem, plot))
    save_figure(sweep, "unfolding.png", plot_unfolding(problem, links, seed=0))
    how = links.assignment
    save_figure(sweep, "rotation.png", plot_rotation(problem, plot, assignment=how))
    best = min(
        range(0, 360, 5), key=lambda x: problem.cost(assign(plot, problem.floor, how, angle=x))
    )
    save_figure(sweep, "assignment.png", plot_assignment(problem, plot, assignment=how, angle=best))
