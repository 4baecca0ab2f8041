"""The two experiments of Grobelny and Michalski (2019), as sweeps."""

from __future__ import annotations

import csv
import os
import statistics
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import resources
from typing import Any

from ..basics import checks
from ..io import files
from ..io.outputs import write_each
from ..kinds.cells.problem import Problem
from ..model.options import Links
from ..solving.pieces import assign, scatter_plot
from . import migration, store
from .routine import Routine
from .runner import SweepProgress, run_sweep
from .scatter_plots import plot_assignment, plot_rotation, plot_scatter, plot_unfolding
from .significance import Summary
from .state import SweepState
from .summaries import difference_rows, save_figure
from .sweep import Sweep, state_of
from .tables import write_table

_STARTS = ("random", "links", "rotlinks")
#: The paper's text has 10 n swaps at each temperature, but its results match 50 n. Both are run.
_METHODS = ("craft", "sa", "sa(epoch_factor=50)")
#: The routines whose mean costs are in published.csv.
_PUBLISHED = ("craft+random", "craft+links", "craft+rotlinks", "sa+random")
#: The paper leaves details of Links open. This reading of them comes closest to its results.
SECOND_READING = {"forces": "outward", "assignment": "left-to-right", "steps": 400}
#: CRAFT also starts from these readings, which the table "comparison" shows beside it.
_OTHER_READINGS: dict[str, dict[str, Any]] = {
    "first reading": {"forces": "target", "assignment": "nearest", "steps": 200},
    "by columns": {"assignment": "by-columns"},
}
#: The paper's Table 6: the best and the mean cost of earlier work, of its CRAFT and of its SA.
#: El-Baz's problem stands in a row here, as it did in El-Baz's own work.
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
    """Repeats an experiment of the paper, writes its tables, and returns it as a `Sweep`.

    Args:
        experiment: 1 for the generated links, or 2 for the four problems from the literature.
        out: The folder for the results. If it holds part of the experiment, the rest is run.
        runs: The runs of each of the paper's routines. The default solver gets a twentieth of them.
        threads: As in `run_sweep`.
        executor: As in `run_sweep`.
        progress: As in `run_sweep`.
    """
    experiment = checks.whole_number(experiment, "the experiment", 1, 2)
    runs = checks.whole_number(runs, "runs", 1)
    problems = [problem_table(name, row) for name, row in published(experiment).items()]
    for table in problems:
        table["start_parameters"] |= SECOND_READING
    others = [{"name": start} | x for x in _OTHER_READINGS.values() for start in _STARTS[1:]]
    craft = {"name": "craft", "starts": [*_STARTS, *others]}
    # No method has beaten the paper's best costs in Experiment 1, so there "auto" stops at them.
    auto = {"name": "auto", "starts": "random", "stop_at_best": experiment == 1}
    methods = [craft, "sa", {"name": "sa", "epoch_factor": 50}, auto | {"runs": -(-runs // 20)}]
    spec = {"runs": runs, "problems": problems, "methods": methods, "starts": _STARTS}
    if os.path.isfile((folder := files.as_path(out)) / store.MANIFEST):
        migration.align_paper_spec(spec, store.read_manifest(folder)["design"])
    sweep = run_sweep(spec, folder, threads=threads, executor=executor, progress=progress)
    if sweep.summaries:
        state, tables = state_of(sweep), (_write_costs, _write_differences, _write_comparison)
        last = partial(_write_figures if experiment == 1 else _write_earlier_work, state)
        write_each([*(partial(write, state, experiment) for write in tables), last])
    return sweep


def published(experiment: int) -> dict[str, dict[str, str]]:
    """Returns the best and mean costs in the paper's Tables 2 to 4 (CC BY 4.0), by condition.

    A condition is a set of flows on a floor, such as "grid36/square".
    """
    text = (resources.files(__package__) / "published.csv").read_text(encoding="utf-8")
    rows = (
        row for row in csv.DictReader(text.splitlines()) if row["experiment"] == str(experiment)
    )
    return {f"{row['flows']}{row['n']}/{row['floor']}": row for row in rows}


def problem_table(name: str, row: dict[str, str]) -> dict[str, Any]:
    """Returns a condition as a sweep's `[[problems]]` table, with the paper's parameters."""
    common = {"name": name, "floor": row["floor"], "best_known": int(row["best"])}
    if row["n"]:
        n, links = int(row["n"]), row["flows"]
        zone = 0.05 if n == 16 or links == "grid" else 0.02 if (n, links) == (64, "line") else 0.03
        parameters = {"alpha": 0.2, "neutral_zone": zone, "step_size": 0.1}
        return common | {"links": links, "n": n, "start_parameters": parameters}
    is_nugent = row["flows"] == "nug30"
    parameters = {"alpha": 0.8 if is_nugent else 0.2, "neutral_zone": 0.03, "step_size": 0.05}
    # nug30 has its distances first, and the paper counts each of its links once.
    options = {"flow_matrix": "second", "undirected": True} if is_nugent else {}
    return common | {"dataset": row["flows"], "start_parameters": parameters} | options


def _write_costs(state: SweepState, experiment: int) -> None:
    """Writes the counterpart of the paper's Table 2 or 4: the costs from each start."""
    figures = ("min", "max", "mean", "SE")
    header = ["condition", "method", *(f"{start} {x}" for start in _STARTS for x in figures)]
    rows = []
    for problem, summaries in state.by_problem().items():
        for method in _METHODS:
            costs = [summaries[x] for start in _STARTS if (x := f"{method}+{start}") in summaries]
            cells = [x for c in costs for x in (c.minimum, c.maximum, c.mean, c.standard_error)]
            rows.append([problem, method, *cells, *[None] * (len(header) - 2 - len(cells))])
    write_table(state.folder / f"table{2 * experiment}", header, rows)


def _write_differences(state: SweepState, experiment: int) -> None:
    """Writes the counterpart of the paper's Table 3 or 5: the gain of each start over another."""
    pairs = ("links/random", "rotlinks/random", "rotlinks/links")
    routines = [f"{method}+{start}" for method in _METHODS for start in _STARTS]
    rows: dict[tuple[str, str], list[Any]] = {}
    for problem, routine, _, lower, *_tests, level in difference_rows(state, routines):
        rows.setdefault((problem, routine.partition("+")[0]), []).extend([lower, level])
    header = ["condition", "method", *(x for pair in pairs for x in (f"{pair} %", f"{pair} level"))]
    lines = [[*key, *cells] for key, cells in rows.items()]
    write_table(state.folder / f"table{2 * experiment + 1}", header, lines)


def _write_comparison(state: SweepState, experiment: int) -> None:
    """Writes our mean costs beside the paper's. The last row has the geometric mean ratios."""
    table, conditions = state.by_problem(), published(experiment)
    rows = [dict(_columns(summaries, conditions[problem])) for problem, summaries in table.items()]
    ratios = [
        statistics.geometric_mean(x[name][0] / x[name][1] for x in rows) if theirs else None
        for name, (_, theirs) in rows[0].items()
    ]
    cells = [[name, *(ours for ours, _ in x.values())] for name, x in zip(table, rows, strict=True)]
    cells.append(["ours / paper's", *ratios])
    write_table(state.folder / "comparison", ["condition", *rows[0]], cells)


def _columns(
    summaries: dict[str, Summary], paper: dict[str, str]
) -> Iterator[tuple[str, tuple[float, float]]]:
    """Yields each column's heading, with its value and the paper's value to divide it by.

    The second value is 0 in a column that only quotes the paper.
    """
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


def _write_earlier_work(state: SweepState) -> None:
    """Writes the paper's Table 6, with our results beside it."""
    routines = ["craft+rotlinks", "sa+rotlinks", f"{_METHODS[2]}+random", "auto"]
    sources = ["earlier work", "paper's CRAFT", "paper's SA", *routines]
    header = ["condition", *(f"{source} {x}" for source in sources for x in ("best", "mean"))]
    rows = []
    for problem, summaries in state.by_problem().items():
        if problem in _EARLIER:
            ours = [x for name in routines for x in (summaries[name].minimum, summaries[name].mean)]
            rows.append([problem, *_EARLIER[problem], *ours])
    write_table(state.folder / "table6", header, rows)


def _write_figures(state: SweepState) -> None:
    """Draws the 36 grid links of the paper's Figs. 11 and 12, and their way to a layout."""
    name, folder = "grid36/square", state.folder
    problem = state.build(name)
    assert isinstance(problem, Problem)
    links = Links(**state.design["problems"][name]["start_parameters"])
    # The plot unfolds badly with 0.8 and well with 0.2. The figures below use the second plot.
    for alpha in (0.8, 0.2):
        plot = scatter_plot(problem, replace(links, alpha=alpha), seed=0)
        save_figure(folder / f"scatter-alpha-{alpha}.png", plot_scatter(problem, plot))
    save_figure(folder / "unfolding.png", plot_unfolding(problem, links, seed=0))
    rule = links.assignment
    save_figure(folder / "rotation.png", plot_rotation(problem, plot, assignment=rule))
    costs = {x: problem.cost(assign(plot, problem.floor, rule, angle=x)) for x in range(0, 360, 5)}
    angle = min(costs, key=lambda x: costs[x])
    figure = plot_assignment(problem, plot, assignment=rule, angle=angle)
    save_figure(folder / "assignment.png", figure)
