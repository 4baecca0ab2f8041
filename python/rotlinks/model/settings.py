"""What every search is told, whatever its problem and method: seed, threads and when to stop."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from ..basics import checks, limits
from ..basics.checks import Cost
from ..basics.native import forced_simd

Progress: TypeAlias = Callable[[float, float], object]

LARGEST_SEED = 2**64 - 1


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

    def after(self, seconds: float, shares: int = 1) -> Limits:
        """What is left of the time limit, divided into equal shares."""
        if self.time_limit is None:
            return self
        return replace(self, time_limit=max(0.0, self.time_limit - seconds) / shares)


def checked_seed(seed: int | None) -> int:
    if seed is None:
        return int.from_bytes(os.urandom(4), "little")
    return checks.whole_number(seed, "seed", 0, LARGEST_SEED)


def checked_threads(threads: int | None) -> int:
    if threads is not None:
        return checks.whole_number(threads, "threads", 1, limits.THREADS)
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
