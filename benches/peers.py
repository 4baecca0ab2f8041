"""Compares rotlinks with SciPy, with graspologic if it is installed, and with any external solver,
at equal time and threads.

An external solver is NAME=COMMAND. The command may use {file} (QAPLIB), {seconds}, {seed} and
{threads}. At each improvement it prints a line of the seconds so far and each facility's location,
numbered from 1. A solver that prints only a permutation is credited with it at the time limit.
"""

from __future__ import annotations

import argparse
import importlib.util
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

import families
import matching
import numpy as np
import rotlinks as rl
import scipy.optimize
from common import TOLERANCE, Trace, gap_text, machine, shuffled, table, time_to
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

Solver: TypeAlias = Callable[[rl.Problem, float, int, int], Trace]
#: A descent takes flows, distances, a random generator and whether it is a restart. It returns a
#: layout.
Descent: TypeAlias = Callable[[Any, Any, Any, bool], Any]


def true_cost(problem: rl.Problem, layout: Any) -> float:
    """Recomputes a layout's cost with NumPy, so that no solver's own figure is trusted."""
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


def restarted(descend: Descent, problem: rl.Problem, limit: float, seed: int, _: int) -> Trace:
    """Restarts a descent until the time limit, at which an alarm signal interrupts it."""

    def expire(*_: object) -> None:
        raise _OutOfTimeError

    matrices = problem.flows.matrix.astype(float), problem.floor.distances.astype(float)
    rng, began = np.random.default_rng(seed), time.perf_counter()
    trace: Trace = []
    signal.signal(signal.SIGALRM, expire)
    signal.setitimer(signal.ITIMER_REAL, limit)
    try:
        while True:
            layout = descend(*matrices, rng, bool(trace))
            trace.append((time.perf_counter() - began, true_cost(problem, layout)))
    except _OutOfTimeError:
        return trace


def scipy_descent(method: Any, flows: Any, distances: Any, rng: Any, is_restart: bool) -> Any:
    options: Any = {"rng": rng} | ({"P0": "randomized"} if is_restart and method == "faq" else {})
    return scipy.optimize.quadratic_assignment(flows, distances, method, options).col_ind


def graspologic_descent(match: Any, flows: Any, distances: Any, rng: Any, is_restart: bool) -> Any:
    found = match(flows, distances, maximize=False, init_perturbation=0.5 * is_restart, rng=rng)
    return found.indices_B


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
    """Returns the mean gap in percent at time `at`. It is infinite if a seed has no layout yet."""
    costs = [
        min((cost for when, cost in trace if when <= at), default=math.inf) for trace in traces
    ]
    return 100 * (statistics.fmean(costs) - best) / best


def speed_up(traces: dict[str, list[Trace]], best: float, limit: float) -> float:
    """Returns the best peer's time to reach its final mean gap, divided by our time to reach it."""

    def first_time(name: str, gap: float) -> float:
        moments = sorted(at for trace in traces[name] for at, _ in trace if at <= limit)
        return next((at for at in moments if mean_gap(traces[name], best, at) <= gap), math.inf)

    gaps = {name: mean_gap(traces[name], best, limit) for name in traces if name != "rotlinks"}
    gap = min(gaps.values(), default=math.inf)
    if gap == math.inf:
        return math.inf
    return min(first_time(name, gap) for name in gaps) / first_time("rotlinks", gap)


def lowest(traces: dict[str, list[Trace]]) -> float:
    return min(cost for own in traces.values() for trace in own for _, cost in trace)


def plot(results: dict[str, dict[str, list[Trace]]], limit: float, path: Path) -> None:
    columns = min(5, len(results) + 1)
    rows = math.ceil((len(results) + 1) / columns)
    figure = Figure(figsize=(3.3 * columns, 2.5 * rows), layout="constrained")
    moments = np.geomspace(1e-3, limit, 80)
    for index, (instance, traces) in enumerate(results.items(), 1):
        axes = figure.add_subplot(rows, columns, index, title=instance[:20], xscale="log")
        best = families.load(instance).best_known or lowest(traces)
        for name, own in traces.items():
            gaps = [mean_gap(own, best, at) for at in moments]
            axes.plot(moments, gaps, label=name, linewidth=2.5 if name == "rotlinks" else 1)
        axes.set_yscale("symlog", linthresh=0.01)
        axes.set(xlim=(1e-3, limit), ylim=(-0.002, None))
    key = figure.add_subplot(rows, columns, len(results) + 1)
    key.legend(*axes.get_legend_handles_labels(), loc="center", frameon=False)
    key.set_axis_off()
    figure.supxlabel("seconds")
    figure.supylabel("mean gap, %")
    figure.savefig(path, dpi=90)


def compare(options: argparse.Namespace) -> str:
    solvers: dict[str, Solver] = {"rotlinks": ours}
    solvers |= {k: partial(external, v) for k, _, v in (x.partition("=") for x in options.solver)}
    for method in options.scipy:
        solvers[f"SciPy {method}"] = partial(restarted, partial(scipy_descent, method))
    if importlib.util.find_spec("graspologic"):
        match = importlib.import_module("graspologic.match").graph_match
        solvers["graspologic"] = partial(restarted, partial(graspologic_descent, match))
    results, rows, speed_ups, limit = {}, [], [], TOLERANCE * options.seconds
    for instance in options.instances:
        case = families.load(instance)
        runs = [(shuffled(case.problem, seed), seed) for seed in range(options.seeds)]
        with threadpool_limits(options.threads):
            traces = results[instance] = {
                name: [
                    solver(problem, options.seconds, seed, options.threads)
                    for problem, seed in runs
                ]
                for name, solver in solvers.items()
            }
        best = case.best_known or lowest(traces)
        cells = [_cell(own, best, limit, case.best_known is None) for own in traces.values()]
        speed_ups.append(speed_up(traces, best, limit))
        rows.append([instance, *cells, f"{speed_ups[-1]:.0f}×" if speed_ups[-1] < math.inf else ""])
        print(*rows[-1], sep=" | ", flush=True)
    plot(results, options.seconds, options.out / "peers.png")
    finite = [ratio for ratio in speed_ups if ratio < math.inf]
    report = table(["instance", *solvers, "sooner"], rows)
    if not finite:
        return f"{report}\nNo peer gave a layout to compare with.\n"
    mean_speed_up = statistics.geometric_mean(finite) if all(finite) else 0
    return f"{report}\nSooner, in geometric mean: {mean_speed_up:.0f}×.\n"


def _cell(traces: list[Trace], best: float, limit: float, as_cost: bool) -> str:
    if (gap := mean_gap(traces, best, limit)) == math.inf:
        return "unfinished"
    median = statistics.median(time_to(trace, best) for trace in traces)
    return f"{best * (1 + gap / 100):.0f}" if as_cost else gap_text(gap, median)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    every = [*families.STANDARD, *families.WIDE, *families.GENERATED]
    parser.add_argument("instances", nargs="*", default=every)
    parser.add_argument("--solver", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--scipy", nargs="*", default=["faq"], choices=["faq", "2opt"])
    parser.add_argument(
        "--matching",
        nargs="+",
        type=int,
        choices=list(matching.DENSITIES),
        help="compare on graph matching with so many nodes instead",
    )
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--out", type=Path, required=True)
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    report = (
        matching.report(options.matching, options.seeds) if options.matching else compare(options)
    )
    name = "matching.md" if options.matching else "peers.md"
    (options.out / name).write_text(f"{report}{machine()}\n", encoding="utf-8")
    print(report)


if __name__ == "__main__":
    main()
