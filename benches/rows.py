"""Benchmarks layouts in rows on one thread: `python rows.py [SECTION ...] [--solver NAME=COMMAND]`.

An external solver's command may use {file} (in the published format), {seconds} and {seed}. At each
improvement it prints a line of the seconds so far and each row's facilities, numbered from 1, with
| between the rows.
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import shlex
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import rotlinks as rl
from common import TOLERANCE, Trace, machine, table, time_to
from rotlinks.reference import row_cost

SEEDS, SINGLE_SECONDS, SECONDS, LONG_SECONDS = range(5), 0.5, 2, 10


def shuffled(problem: rl.RowProblem, seed: int) -> rl.RowProblem:
    order = np.random.default_rng(seed).permutation(len(problem.lengths))
    links = problem.flows.matrix + problem.flows.matrix.T
    return rl.RowProblem(links[np.ix_(order, order)], problem.lengths[order], problem.rows, True)


def ours(problem: rl.RowProblem, limit: float, seed: int, target: float | None = None) -> Trace:
    began = time.perf_counter()
    fresh = rl.RowProblem(problem.flows.matrix, problem.lengths, problem.rows, True)
    set_up = time.perf_counter() - began
    result = rl.solve(fresh, time_limit=limit - set_up, seed=seed, threads=1, target=target)
    if result.trace[-1][1] != row_cost(problem, result.layout):
        raise SystemExit("rotlinks reported a wrong cost")
    return [(set_up + at, cost) for at, cost in result.trace]


def external(command: str, problem: rl.RowProblem, seed: int) -> Trace:
    lines: list[Any] = [
        [problem.rows],
        [len(problem.lengths)],
        problem.lengths,
        *problem.flows.matrix,
    ]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.txt")
        file.write_text("".join(" ".join(f"{x:g}" for x in line) + "\n" for line in lines))
        words = [x.format(file=file, seconds=SECONDS, seed=seed) for x in shlex.split(command)]
        output = subprocess.check_output(words, text=True, timeout=10 * SECONDS + 30)
    trace = []
    for at, _, layout in (line.partition(" ") for line in output.splitlines()):
        rows = [[int(word) - 1 for word in row.split()] for row in layout.split("|")]
        trace.append((float(at), problem.cost(rows)))
    return trace


def mean_gap(traces: list[Trace], best: float, limit: float) -> float:
    """Returns the mean gap in percent. A run with no layout by the limit counts with its first."""
    in_time = ([cost for at, cost in trace if at <= TOLERANCE * limit] for trace in traces)
    costs = [min([trace[0][1], *own]) for trace, own in zip(traces, in_time, strict=True)]
    return 100 * (statistics.fmean(costs) / best - 1)


def published(rows: range) -> list[rl.datasets.Dataset]:
    return [x for x in map(rl.datasets.load, rl.datasets.names("rows")) if x.problem.rows in rows]


def single(_: dict[str, str]) -> None:
    """Prints the gap, and the time to the best-known cost, for the published single rows."""
    rows = []
    for known in published(range(1, 2)):
        best = known.best_known
        traces = [ours(shuffled(known.problem, k), SINGLE_SECONDS, k, best) for k in SEEDS]
        times = [1000 * time_to(trace, best) for trace in traces]
        gap = mean_gap(traces, best, SINGLE_SECONDS)
        rows.append(
            (known.name, f"{gap:.4f}%", f"{statistics.fmean(times):.0f}", f"{max(times):.0f}")
        )
    print(table(["Problem", "Mean gap", "Mean (ms)", "Slowest (ms)"], rows))


def several(commands: dict[str, str]) -> None:
    """Prints the gaps with several rows, and in brackets the median time to the best-known cost."""
    rows, gaps = [], []
    for known in published(range(2, 100)):
        best, runs = known.best_known, [(shuffled(known.problem, k), k) for k in SEEDS]
        traces = [[ours(problem, SECONDS, k) for problem, k in runs]]
        traces += [[external(x, *run) for run in runs] for x in commands.values()]
        gaps.append([mean_gap(own, best, SECONDS) for own in traces])
        times = [statistics.median(time_to(x, best) for x in own) for own in traces]
        cells = (
            f"{gap:.4f}%" + f" ({1000 * at:.1f} ms)" * (at <= TOLERANCE * SECONDS)
            for gap, at in zip(gaps[-1], times, strict=True)
        )
        rows.append((known.name, *cells, min(trace[-1][1] for trace in traces[0]) - best))
    rows.append(("Mean", *(f"{gap:.4f}%" for gap in np.mean(gaps, axis=0)), ""))
    print(table(["Problem", "rotlinks", *commands, "Our lowest, less the best known"], rows))


def long_row(kind: str, seed: int) -> tuple[rl.RowProblem, float | None]:
    """Returns a row of about 1,000 shuffled facilities, and its optimum if that is known."""
    rng, n = np.random.default_rng(0), 1023 if kind == "binary tree" else 1000
    flows, later = np.zeros((n, n), np.int64), np.arange(1, n)
    lengths, best = rng.integers(1, 21, n), None
    if kind == "chain":
        flows[later - 1, later] = rng.integers(1, 50, n - 1)
        best = float(flows[later - 1, later] @ (lengths[:-1] + lengths[1:]) / 2)
    elif kind == "binary tree":
        flows[(later - 1) // 2, later], lengths, best = 1, np.ones(n, np.int64), 3696.0
    elif kind == "job shop":
        for _ in range(300):
            own = 40 * rng.integers(25) + rng.integers(0, 40, 10)
            route = np.where(rng.random(10) < 0.9, own, rng.integers(0, n, 10))
            np.add.at(flows, (route[:-1], route[1:]), 1 + int(rng.lognormal(3)))
    else:
        flows = rng.integers(0, 11, (n, n))
    order = np.random.default_rng(seed).permutation(n)
    return rl.RowProblem(flows[np.ix_(order, order)], lengths[order]), best


def _solved(kind: str, seed: int, limit: float) -> tuple[Any, ...]:
    problem, best = long_row(kind, seed)
    result = rl.solve(problem, seed=seed, threads=1, time_limit=limit)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    return result.cost, best, result.start_costs[0], result.seconds, megabytes


def scale(_: dict[str, str]) -> None:
    """Prints the gap, time and memory for long rows. Each run has a fresh process.

    If the optimum is unknown, the gap is to the best of these runs and of one six times as long.
    """
    rows = []
    for kind in ("chain", "binary tree", "job shop", "dense"):
        context = multiprocessing.get_context("spawn")
        runs = []
        for seed in SEEDS:
            with ProcessPoolExecutor(1, context) as pool:
                runs.append(pool.submit(_solved, kind, seed, LONG_SECONDS).result())
        costs, optima, starts, seconds, megabytes = zip(*runs, strict=True)
        best = optima[0] or min(*costs, _solved(kind, len(SEEDS), 6 * LONG_SECONDS)[0])
        gap, gain = np.mean(costs) / best - 1, 1 - np.mean(costs) / np.mean(starts)
        rows.append((kind, f"{gap:.2%}", f"{gain:.1%}", f"{max(seconds):.2f}", max(megabytes)))
    print(table(["Flows", "Gap", "Below a random order", "Took (s)", "MB"], rows))


SECTIONS = {x.__name__: x for x in (single, several, scale)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="|".join(SECTIONS))
    parser.add_argument("--solver", action="append", default=[], metavar="NAME=COMMAND")
    options = parser.parse_args()
    print(machine())
    for section in options.sections or SECTIONS:
        SECTIONS[section](dict(x.partition("=")[::2] for x in options.solver))
