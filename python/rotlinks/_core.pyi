from collections.abc import Callable, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from .basics.outcome import Outcome

__all__ = [
    "MAX_PROVEN_IN_A_ROW",
    "BlockProblem",
    "Problem",
    "RowProblem",
    "__version__",
    "assign",
    "csv_rows",
    "embed",
    "simd_level",
    "walk",
    "walked_loads",
]

__version__: str
MAX_PROVEN_IN_A_ROW: int

# Options and limits are read by attribute; their classes are in `model`, a layer above.
@final
class Problem:
    def __new__(
        cls,
        flows: NDArray[Any],
        distances: NDArray[Any],
        placement: NDArray[Any] | None,
        allowed: NDArray[np.bool_] | None,
        fixed: list[tuple[int, int]],
        cells: NDArray[np.float64] | None,
    ) -> Problem: ...
    def cost(self, layout: NDArray[np.uint32]) -> int | float: ...
    def swap_delta(self, layout: NDArray[np.uint32], first: int, second: int) -> int | float: ...
    def flow_count(self) -> int: ...
    def length_change(
        self, first: NDArray[np.uint32], second: NDArray[np.uint32]
    ) -> tuple[float, float]: ...
    def with_fewest_moves(
        self,
        layout: NDArray[np.uint32],
        images: list[NDArray[np.uint32]],
        current: NDArray[np.uint32],
        time_limit: float | None,
    ) -> NDArray[np.uint32]: ...
    def balanced_alpha(self, time_limit: float | None) -> float | None: ...
    def scatter_plot(
        self, links: object, seed: int, run: int, steps: int, simd: str | None
    ) -> NDArray[np.float64]: ...
    def solve_batch(
        self,
        method: object,
        start: object,
        runs: tuple[int, int],
        keep_layouts: bool,
        limits: object,
    ) -> Outcome: ...
    def solve_auto(
        self, start: NDArray[np.uint32] | None, without: list[str], limits: object
    ) -> Outcome: ...
    def solve_exact(self, start: NDArray[np.uint32] | None, limits: object) -> Outcome: ...
    def relaxed_starts(
        self, shares: NDArray[Any] | None, limits: object
    ) -> list[NDArray[np.uint32]]: ...

@final
class BlockProblem:
    def __new__(
        cls,
        flows: NDArray[np.float64],
        shapes: Sequence[tuple[float, ...]],
        hall: object,
        clearance: float,
        homes: Sequence[tuple[list[float], float, tuple[float, ...]]],
        span: float,
    ) -> BlockProblem: ...
    def cost(self, layout: NDArray[np.float64]) -> float: ...
    def faults(self, layout: NDArray[np.float64], as_new: bool) -> list[tuple[int, str, int]]: ...
    def misfits(self) -> list[int]: ...
    def packs(self) -> bool: ...
    def with_fewest_moves(self, layout: NDArray[np.float64]) -> NDArray[np.float64]: ...
    def balanced_alpha(self, time_limit: float | None) -> float | None: ...
    def scattered(
        self, links: object, angles: int, run: int, limits: object
    ) -> NDArray[np.float64] | None: ...
    def solve(
        self, start: NDArray[np.float64] | None, without: list[str], limits: object
    ) -> Outcome: ...

@final
class RowProblem:
    def __new__(
        cls,
        flows: NDArray[np.float64],
        lengths: Sequence[float],
        rows: tuple[int, float],
        rules: tuple[Sequence[int], Sequence[int], Sequence[tuple[int, int, int]]],
        homes: tuple[Sequence[tuple[int, float]], Sequence[float]] | None,
    ) -> RowProblem: ...
    def cost(self, layout: NDArray[np.int32]) -> float: ...
    def cost_at(self, places: Sequence[tuple[int, float]]) -> float: ...
    def relayout(self, packed: NDArray[np.int32], is_brief: bool, limits: object) -> Outcome: ...
    def trials(
        self, layout: NDArray[np.int32], kind: str, count: int, seed: int
    ) -> list[tuple[float, list[list[int]]]]: ...
    def balanced_alpha(self, time_limit: float | None) -> float | None: ...
    def scattered(
        self, links: object, angles: int, run: int, limits: object
    ) -> NDArray[np.int32] | None: ...
    def solve(self, start: NDArray[np.int32] | None, aim: str, limits: object) -> Outcome: ...

def simd_level(forced: str | None) -> str: ...
def embed(distances: NDArray[np.float64]) -> NDArray[np.float64]: ...
def assign(
    plot: NDArray[np.float64],
    cells: NDArray[np.float64],
    method: str,
    degrees: float,
    simd: str | None,
) -> NDArray[np.uint32]: ...
def walk(
    marks: str,
    width: int,
    steps: tuple[float, float],
    table: NDArray[Any],
    threads: int,
    progress: Callable[[float, float], object] | None,
) -> None: ...
def walked_loads(
    marks: str,
    width: int,
    steps: tuple[float, float],
    ends: NDArray[np.int64],
    loads: NDArray[np.float64],
) -> NDArray[np.float64]: ...
def csv_rows(prefix: str, first_run: int, outcome: Outcome, best_known: float | None) -> bytes: ...
