"""Calls the core with checked options. `solve`, `alternatives` and sweeps all come through here."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from . import _checks, _core, _limits
from ._checks import Cost, Indices
from ._errors import InputError
from ._options import Annealing, Craft, Links
from ._problem import Problem

if TYPE_CHECKING:
    from ._core import Outcome

Method: TypeAlias = Craft | Annealing | None
Start: TypeAlias = Links | Indices | None
Progress: TypeAlias = Callable[[float, float], object]

LARGEST_SEED = 2**64 - 1
#: An odd constant that spreads run numbers over all seeds.
_RUN_STRIDE = 0x9E3779B97F4A7C15


@dataclass(frozen=True)
class Limits:
    seed: int
    threads: int
    time_limit: float | None = None
    target: Cost | None = None
    progress: Progress | None = None

    @property
    def simd(self) -> str | None:
        return forced_simd()


def forced_simd() -> str | None:
    return os.environ.get("ROTLINKS_SIMD", "").strip().lower() or None


def simd_level() -> str:
    """The instruction set in use: "avx512", "avx2", "neon" or "scalar".

    It is the widest that the processor has, unless the variable `ROTLINKS_SIMD` names another.
    Left to itself, rotlinks uses AVX2 in place of AVX-512 where rows are too short to gain.
    """
    return _core.simd_level(forced_simd())


def checked_seed(seed: int | None) -> int:
    if seed is None:
        return int.from_bytes(os.urandom(4), "little")
    return _checks.whole_number(seed, "seed", 0, LARGEST_SEED)


def checked_threads(threads: int | None) -> int:
    if threads is not None:
        return _checks.whole_number(threads, "threads", 1, _limits.THREADS)
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def checked_target(problem: Problem, target: Cost | None) -> Cost | None:
    """The target in the problem's own number type."""
    if target is None:
        return None
    number = _checks.real_number(target, "target")
    any_layout = np.arange(len(problem.flows.names), dtype=np.uint32)
    if isinstance(problem._native.cost(any_layout), float):
        return number
    whole = int(target) if isinstance(target, int | np.integer) else math.floor(number)
    return max(-(2**63), min(whole, 2**63 - 1))


def with_alpha(problem: Problem, links: Links, time_limit: float | None = None) -> Links:
    if links.alpha is not None:
        return links
    return replace(links, alpha=problem._balanced_alpha(time_limit))


def run(
    problem: Problem,
    method: Method,
    start: Start,
    runs: range,
    limits: Limits,
    *,
    keep_layouts: bool = False,
) -> Outcome:
    """Each of `runs` gives the same answer whichever others it is made with."""
    if method is None:
        return _run_auto(problem, start, runs, limits)
    began = time.perf_counter()
    begin: object = start
    if isinstance(start, Links):
        begin = with_alpha(problem, start, limits.time_limit), problem.floor.coordinates
    elif start is not None:
        begin = start.astype(np.uint32)
    limits = _after(limits, time.perf_counter() - began)
    return problem._native.solve_batch(method, begin, (runs.start, len(runs)), keep_layouts, limits)


def _after(limits: Limits, seconds: float, shares: int = 1) -> Limits:
    """What is left of the time limit, divided into equal shares."""
    if limits.time_limit is None:
        return limits
    return replace(limits, time_limit=max(0.0, limits.time_limit - seconds) / shares)


def _run_auto(problem: Problem, start: Start, runs: range, limits: Limits) -> Outcome:
    began = time.perf_counter()
    outcomes: list[Outcome] = []
    for done, number in enumerate(runs):
        own = replace(limits, seed=(limits.seed + number * _RUN_STRIDE) & LARGEST_SEED)
        if report := limits.progress:
            best = min((outcome["cost"] for outcome in outcomes), default=math.inf)
            own = replace(own, progress=_share_of(report, done, len(runs), best))
        layout, scattered = None, None
        if isinstance(start, Links):
            scattered = run(problem, Craft(max_swaps=0), start, range(number, number + 1), limits)
            layout = scattered["layout"]
        elif start is not None:
            layout = start.astype(np.uint32)
        offset = time.perf_counter() - began
        if scattered and scattered["stop_reason"] == "interrupted":
            outcome = scattered
        else:
            outcome = problem._native.solve_auto(layout, [], _after(own, offset, len(runs) - done))
        outcome["trace"] = [(seconds + offset, cost) for seconds, cost in outcome["trace"]]
        outcomes.append(outcome)
        out_of_time = time.perf_counter() - began >= (limits.time_limit or math.inf)
        if out_of_time or outcome["stop_reason"] in ("interrupted", "target"):
            break
    return _merged(outcomes)


def _share_of(report: Progress, done: int, count: int, best: float) -> Progress:
    return lambda fraction, cost: report((done + fraction) / count, min(cost, best))


def _merged(outcomes: list[Outcome]) -> Outcome:
    merged = min(outcomes, key=lambda outcome: outcome["cost"]).copy()
    for key in ("costs", "start_costs", "run_seconds", "layouts"):
        merged[key] = np.concatenate([outcome[key] for outcome in outcomes])
    merged["searches"] = sum(outcome["searches"] for outcome in outcomes)
    if merged["stop_reason"] != "lower_bound" or outcomes[-1]["stop_reason"] == "interrupted":
        merged["stop_reason"] = outcomes[-1]["stop_reason"]
    merged["trace"] = []
    for entry in (entry for outcome in outcomes for entry in outcome["trace"]):
        if not merged["trace"] or entry[1] < merged["trace"][-1][1]:
            merged["trace"].append(entry)
    return merged


def checked_start(problem: Problem, layout: object) -> Indices:
    start = problem._sites.layout(layout, "the start")
    if violation := problem._violation(start):
        raise InputError(f"the start breaks a constraint: {violation}")
    return start
