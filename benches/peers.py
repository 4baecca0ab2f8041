"""rotlinks beside SciPy and any external solver, at equal time and threads.

An external solver is NAME=COMMAND. The command may use {file} (QAPLIB), {seconds}, {seed} and
{threads}. At each improvement it prints a line of the seconds so far and each facility's location,
numbered from 1. A solver that prints only a permutation is credited with it at the time limit.
"""

from __future__ import annotations

import argparse
import math
import shlex
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import rotlinks as rl
import scipy.optimize
from common import INSTANCES, gap_text, machine, shuffled, table, time_to
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

Trace: TypeAlias = list[tuple[float, float]]
Solver: TypeAlias = Callable[[rl.Problem, float, int, int], Trace]

#: Every solver may overrun the limit by this share.
TOLERANCE = 1.02


def true_cost(problem: rl.Problem, layout: Any) -> float:
    """Recomputed with NumPy, whoever found the layout."""
    if sorted(layout) != list(range(len(problem.floor))):
        raise SystemExit(f"not a permutation: {layout}")
    return float((problem.flows.matrix * problem.floor.distances[np.ix_(layout, layout)]).sum())


def ours(problem: rl.Problem, limit: float, seed: int, threads: int) -> Trace:
    began = time.perf_counter()
    fresh = rl.Problem(problem.flows.matrix, problem.floor.distances)
    set_up = time.perf_counter() - began
    result = rl.solve(fresh, time_limit=limit - set_up, seed=seed, threads=threads)
    if result.trace[-1][1] != true_cost(problem, result.layout):
        raise SystemExit("rotlinks reported a wrong cost")
    return [(set_up + at, cost) for at, cost in result.trace]


class _OutOfTimeError(Exception):
    pass


def restarted_scipy(method: Any, problem: rl.Problem, limit: float, seed: int, _: int) -> Trace:
    def expire(*_: object) -> None:
        raise _OutOfTimeError

    options: Any = {"rng": np.random.default_rng(seed)}
    matrices = problem.flows.matrix.astype(float), problem.floor.distances.astype(float)
    began, trace = time.perf_counter(), []
    signal.signal(signal.SIGALRM, expire)
    signal.setitimer(signal.ITIMER_REAL, limit)
    try:
        while True:
            found = scipy.optimize.quadratic_assignment(*matrices, method, options)
            trace.append((time.perf_counter() - began, true_cost(problem, found.col_ind)))
            options |= {"P0": "randomized"} if method == "faq" else {}
    except _OutOfTimeError:
        return trace


def external(command: str, problem: rl.Problem, limit: float, seed: int, threads: int) -> Trace:
    with tempfile.TemporaryDirectory() as folder:
        rl.write_qaplib(file := Path(folder, "problem.dat"), problem)
        values = {"file": file, "seconds": limit, "seed": seed, "threads": threads}
        words = [word.format(**values) for word in shlex.split(command)]
        output = subprocess.check_output(words, text=True, timeout=10 * limit + 30)
    n, trace = len(problem.floor), []
    for line in map(str.split, output.splitlines()):
        if len(line) in (n, n + 1) and all(word.isdigit() for word in line[-n:]):
            at = float(line[0]) if len(line) > n else limit
            trace.append((at, true_cost(problem, [int(word) - 1 for word in line[-n:]])))
    return trace


def mean_gap(traces: list[Trace], best: float, at: float) -> float:
    """In percent; infinite until every seed has a layout."""
    costs = [
        min((cost for when, cost in trace if when <= at), default=math.inf) for trace in traces
    ]
    return 100 * (statistics.fmean(costs) - best) / best


def head_start(traces: dict[str, list[Trace]], best: float, limit: float) -> float:
    """How many times sooner our mean reaches the best peer's final mean than that peer's did."""

    def first_time(name: str, gap: float) -> float:
        moments = sorted(at for trace in traces[name] for at, _ in trace if at <= limit)
        return next((at for at in moments if mean_gap(traces[name], best, at) <= gap), math.inf)

    gaps = {name: mean_gap(traces[name], best, limit) for name in traces if name != "rotlinks"}
    gap = min(gaps.values())
    return min(first_time(name, gap) for name in gaps) / first_time("rotlinks", gap)


def plot(results: dict[str, dict[str, list[Trace]]], limit: float, path: Path) -> None:
    columns = min(4, len(results) + 1)
    rows = math.ceil((len(results) + 1) / columns)
    figure = Figure(figsize=(3.3 * columns, 2.5 * rows), layout="constrained")
    moments = np.geomspace(1e-3, limit, 80)
    for index, (instance, traces) in enumerate(results.items(), 1):
        axes = figure.add_subplot(rows, columns, index, title=instance, xscale="log")
        best = rl.datasets.load(instance).best_known
        for name, own in traces.items():
            gaps = [mean_gap(own, best, at) for at in moments]
            axes.plot(moments, gaps, label=name, linewidth=2.5 if name == "rotlinks" else 1)
        axes.set_yscale("symlog", linthresh=0.01)
        axes.set(xlim=(1e-3, limit), ylim=(-0.002, None))
    key = figure.add_subplot(rows, columns, len(results) + 1)
    key.legend(*axes.get_legend_handles_labels(), loc="center", frameon=False)
    key.set_axis_off()
    figure.supxlabel("seconds")
    figure.supylabel("mean gap to the best-known cost, %")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--solver", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--out", type=Path, required=True)
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    solvers: dict[str, Solver] = {"rotlinks": ours}
    solvers |= {k: partial(external, v) for k, _, v in (x.partition("=") for x in options.solver)}
    solvers |= {f"SciPy {name}": partial(restarted_scipy, name) for name in ("faq", "2opt")}
    results, rows, leads, limit = {}, [], [], TOLERANCE * options.seconds
    for instance in options.instances:
        dataset = rl.datasets.load(instance)
        runs = [(shuffled(dataset.problem, seed), seed) for seed in range(options.seeds)]
        with threadpool_limits(options.threads):
            traces = results[instance] = {
                name: [
                    solver(problem, options.seconds, seed, options.threads)
                    for problem, seed in runs
                ]
                for name, solver in solvers.items()
            }
        best, cells = dataset.best_known, []
        for own in traces.values():
            gap = mean_gap(own, best, limit)
            median = statistics.median(time_to(trace, best) for trace in own)
            cells.append(gap_text(gap, median) if gap < math.inf else "unfinished")
        leads.append(head_start(traces, best, limit))
        rows.append([instance, *cells, f"{leads[-1]:.0f}×"])
        print(*rows[-1], sep=" | ", flush=True)
    mean_lead = statistics.geometric_mean(leads) if all(leads) else 0
    report = table(["instance", *solvers, "sooner"], rows)
    report += f"\nSooner, in geometric mean: {mean_lead:.0f}×. {machine()}\n"
    (options.out / "peers.md").write_text(report, encoding="utf-8")
    plot(results, options.seconds, options.out / "peers.png")
    print(report)


if __name__ == "__main__":
    main()
