"""The two experiments of Grobelny and Michalski (2019), as sweeps."""

from __future__ import annotations

import csv
import statistics
from functools import partial
from importlib import resources
from typing import Any

from ..basics import checks
from ..io import files
from ..io.outputs import write_each
from ..model.options import Links
from ..solving.pieces import scatter_plot
from .plots import plot_rotation, plot_scatter
from .runner import SweepProgress, run_sweep
from .summaries import difference_rows, save_figure
from .sweep import Sweep, record_of
from .tables import write_table

_STARTS = ("random", "links", "rotlinks")
#: The text's epoch of 10 n swaps and, from random starts only, the 50 n that match its results.
_METHODS = ("craft", "sa", "sa(epoch_factor=50)")
_PUBLISHED = ("craft+random", "craft+links", "craft+rotlinks", "sa+random")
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

    The default solver is one more routine, with a twentieth of the runs. The other arguments are
    those of `run_sweep`.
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
    long_epochs = {"name": "sa", "epoch_factor": 50, "starts": "random"}
    spec = {
        "runs": runs,
        "problems": [recipe(name, row) for name, row in conditions.items()],
        "methods": ["craft", "sa", long_epochs, auto],
        "starts": _STARTS,
    }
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
    rows: dict[tuple[str, str], list[Any]] = {}
    for problem, routine, _, lower, *_tests, level in difference_rows(sweep):
        rows.setdefault((problem, routine.partition("+")[0]), []).extend([lower, level])
    header = ["condition", "method", *(x for pair in pairs for x in (f"{pair} %", f"{pair} level"))]
    write_table(sweep.folder / table, header, [[*key, *cells] for key, cells in rows.items()])


def _write_comparison(sweep: Sweep, conditions: dict[str, dict[str, str]]) -> None:
    columns = [(name, name) for name in _PUBLISHED] + [(f"{_METHODS[2]}+random", "sa+random")]
    header = ["condition", "paper's best", "auto"]
    header += [x for routine, _ in columns[:-1] for x in (routine, f"paper's {routine}")]
    rows: list[list[Any]] = []
    ratios: list[list[float]] = []
    for problem, summaries in record_of(sweep).by_problem().items():
        pairs = [
            (summaries[ours].mean, float(conditions[problem][theirs])) for ours, theirs in columns
        ]
        best, auto = int(conditions[problem]["best"]), summaries["auto"].mean
        rows.append([problem, best, auto, *(x for pair in pairs for x in pair)][:-1])
        ratios.append([auto / best, *(ours / theirs for ours, theirs in pairs)])
    auto, *means = map(statistics.geometric_mean, zip(*ratios, strict=True))
    rows.append(["ours / paper's", None, auto, *(x for mean in means for x in (mean, None))][:-1])
    write_table(sweep.folder / "comparison", [*header, columns[-1][0]], rows)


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
    """The 36 grid links of the paper's Figs. 11 and 12: badly and well unfolded."""
    problem = record_of(sweep).problem("grid36/square")
    for alpha in (0.8, 0.2):
        plot = scatter_plot(problem, Links(alpha=alpha, neutral_zone=0.05), seed=0)
        save_figure(sweep, f"scatter-alpha-{alpha}.png", plot_scatter(problem, plot))
    save_figure(sweep, "rotation.png", plot_rotation(problem, plot))
