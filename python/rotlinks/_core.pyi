from typing import Any, Literal, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from ._engine import Limits
from ._options import Annealing, Craft, Links

__all__ = ["Problem", "__version__", "assign", "csv_rows", "embed", "simd_level"]

__version__: str

@type_check_only
class Outcome(TypedDict):
    cost: int | float
    layout: NDArray[np.uint32]
    costs: NDArray[Any]
    start_costs: NDArray[Any]
    run_seconds: NDArray[np.float64]
    layouts: NDArray[np.uint32]
    trace: list[tuple[float, int | float]]
    lower_bound: int | float | None
    searches: int
    stop_reason: Literal["completed", "time_limit", "target", "lower_bound", "interrupted"]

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
    def balanced_alpha(self, time_limit: float | None) -> float | None: ...
    def scatter_plot(self, links: Links, seed: int, run: int) -> NDArray[np.float64]: ...
    def solve_batch(
        self,
        method: Craft | Annealing,
        start: object,
        runs: tuple[int, int],
        keep_layouts: bool,
        limits: Limits,
    ) -> Outcome: ...
    def solve_auto(
        self, start: NDArray[np.uint32] | None, without: list[str], limits: Limits
    ) -> Outcome: ...

def simd_level(forced: str | None) -> str: ...
def embed(distances: NDArray[np.float64]) -> NDArray[np.float64]: ...
def assign(
    plot: NDArray[np.float64],
    cells: NDArray[np.float64],
    method: str,
    degrees: float,
    simd: str | None,
) -> NDArray[np.uint32]: ...
def csv_rows(prefix: str, first_run: int, outcome: Outcome, best_known: float | None) -> bytes: ...
