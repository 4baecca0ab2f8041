"""Compares graph matching with SciPy's FAQ and graspologic's `graph_match`, on one thread."""

from __future__ import annotations

import importlib.util
import itertools
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import rotlinks as rl
import scipy.optimize
from common import table
from families import Matching
from threadpoolctl import threadpool_limits

#: Our time limit is FAQ's time, but no less than this.
LEAST_SECONDS = 0.02
DENSITIES = {100: (0.05, 0.3), 300: (0.02, 0.3), 1000: (0.02, 0.3)}


class Score(NamedTuple):
    value: float
    seconds: float


def kinds(sizes: list[int]) -> Iterator[Matching]:
    for n in sizes:
        variants = itertools.product(DENSITIES[n], (False, True), (0, 0.1), (0, 10))
        yield from (Matching(n, *variant) for variant in variants)


def run_solvers(kind: Matching, seed: int) -> dict[str, Score]:
    """Runs every solver on one problem. Each value is a share of an upper bound on the optimum."""
    first, second, matches = kind.graphs(seed)
    bound = np.sort(first, axis=None) @ np.sort(second, axis=None)

    def timed(solver: Callable[[], Any]) -> Score:
        began = time.perf_counter()
        order = solver()
        seconds = time.perf_counter() - began
        return Score(round((first * second[np.ix_(order, order)]).sum() / bound, 9), seconds)

    def call(function: Any, **more: Any) -> Score:
        options = {"maximize": True, "partial_match": matches, "rng": np.random.default_rng(seed)}
        return timed(lambda: function(first, second, options=options | more).col_ind)

    found = {"FAQ": call(scipy.optimize.quadratic_assignment)}
    limit = max(found["FAQ"].seconds, LEAST_SECONDS)
    found["rotlinks"] = call(rl.quadratic_assignment, threads=1, time_limit=limit)
    if not kind.noise:
        found["no limit"] = call(rl.quadratic_assignment, threads=1)
    if importlib.util.find_spec("graspologic"):
        match = importlib.import_module("graspologic.match").graph_match
        known = matches if kind.known else None
        found["graspologic"] = timed(
            lambda: match(first, second, partial_match=known, rng=seed).indices_B
        )
    return found


def report(sizes: list[int], seeds: int) -> str:
    rows, names = [], ("rotlinks", "FAQ", "graspologic", "no limit")
    # Without a time limit, a run is late if FAQ finds the optimum in under half our time.
    behind = late = total = 0
    for kind in kinds(sizes):
        with threadpool_limits(1):
            runs = [run_solvers(kind, seed) for seed in range(seeds)]
        total += len(runs)
        behind += sum(run["rotlinks"].value < run["FAQ"].value for run in runs)
        solved = [run for run in runs if "no limit" in run and run["FAQ"].value == 1]
        late += sum(run["no limit"].seconds > max(2 * run["FAQ"].seconds, 0.1) for run in solved)
        rows.append([kind, *(_mean([run[name] for run in runs if name in run]) for name in names)])
        print(*rows[-1], sep=" | ", flush=True)
    verdict = f"Behind FAQ in {behind} of {total} runs; without a limit, late in {late}.\n"
    return f"{table(['graphs', *names], rows)}\n{verdict}"


def _mean(runs: list[Score]) -> str:
    if not runs:
        return ""
    value, seconds = map(statistics.fmean, zip(*runs, strict=True))
    return f"{value:.2f} in {1000 * seconds:.0f} ms"
