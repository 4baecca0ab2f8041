"""The settings that every search takes: its seed, its threads, and when to stop."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from ..basics import checks, limits
from ..basics.checks import Cost
from ..basics.native import forced_simd

#: A callback that gets the share of the work that is done, and the best cost so far.
Progress: TypeAlias = Callable[[float, float], object]
#: A callback that gets only the share of the work that is done.
ShareDone: TypeAlias = Callable[[float], object]

LARGEST_SEED = 2**64 - 1


@dataclass(frozen=True)
class Limits:
    """The settings of one search. The core reads them by attribute."""

    seed: int
    threads: int
    #: Seconds counted from `began`, so that the preparation of a search counts too.
    time_limit: float | None = None
    target: Cost | None = None
    progress: Progress | None = None
    began: float = field(default_factory=time.perf_counter)

    @property
    def simd(self) -> str | None:
        return forced_simd()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    @property
    def seconds_left(self) -> float | None:
        return None if self.time_limit is None else max(0.0, self.time_limit - self.elapsed)

    def share(self, share: float) -> Limits:
        """Returns a copy that allows only this share of the time that is left."""
        left = self.seconds_left
        return self if left is None else replace(self, time_limit=self.elapsed + share * left)

    def shortened_by(self, seconds: float) -> Limits:
        """Returns a copy whose time limit ends this many seconds sooner."""
        limit = self.time_limit
        return self if limit is None else replace(self, time_limit=limit - seconds)


def checked_time_limit(time_limit: float | None) -> float | None:
    return None if time_limit is None else checks.real_number(time_limit, "time_limit", 0)


def checked_seed(seed: int | None) -> int:
    """Checks a seed, or draws a fresh one for `None`."""
    if seed is None:
        return int.from_bytes(os.urandom(4), "little")
    return checks.whole_number(seed, "seed", 0, LARGEST_SEED)


def checked_threads(threads: int | None) -> int:
    """Checks a number of threads. `None` means one for each core that the process may use."""
    if threads is not None:
        return checks.whole_number(threads, "threads", 1, limits.THREADS)
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
