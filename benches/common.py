"""Timing and table helpers for the benchmark commands."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
import rotlinks as rl
from rotlinks.experiments.store import environment
from rotlinks.experiments.tables import markdown

#: A trace has the seconds and the cost at each improvement of a search.
Trace: TypeAlias = list[tuple[float, float]]
#: A result counts if it comes within this multiple of the time limit.
TOLERANCE = 1.02


def seconds(action: Callable[[], object], repeats: int = 1) -> float:
    """Times `action` several times, and returns the shortest time."""
    timings = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        timings.append(time.perf_counter() - began)
    return min(timings)


def shuffled(problem: rl.Problem, seed: int) -> rl.Problem:
    """Renumbers facilities and locations at random, so that no solver gains from a file's order."""
    rng = np.random.default_rng(seed)
    matrices = problem.flows.matrix, problem.floor.distances
    orders = [rng.permutation(len(matrix)) for matrix in matrices]
    flows, distances = (m[np.ix_(x, x)] for m, x in zip(matrices, orders, strict=True))
    return rl.Problem(flows, distances)


def time_to(trace: Sequence[tuple[float, float]], cost: float) -> float:
    """Returns the time at which a trace first reaches `cost`, or infinity if it never does."""
    return next((at for at, found in trace if found <= cost), math.inf)


def gap_text(gap: float, median_seconds: float = math.inf) -> str:
    text = f"{gap:.3f}%" if 0 < gap < 0.1 else f"{gap:.2f}%" if 0 < abs(gap) < 10 else f"{gap:.0f}%"
    return text + (f" ({1000 * median_seconds:.0f} ms)" if median_seconds < math.inf else "")


def table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    texts = [list(header), *([str(cell) for cell in row] for row in rows)]
    return markdown(texts, [True] + [False] * (len(header) - 1))


def machine() -> str:
    return ", ".join(f"{key} {value}" for key, value in environment().items())
