"""The search for a block layout."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...basics.checks import Layout, Mask
from ...basics.errors import NoLayoutError
from ...basics.outcome import Outcome
from ...model.options import Brief, Method
from ...model.settings import Limits
from ...model.solver import Solver
from .data import BlockData, centres
from .fitting import why_no_layout


class BlockSolver(Solver):
    data: BlockData

    def evaluation_seconds(self) -> float:
        return 5e-6 + 3e-9 * len(self.data.sizes) ** 2

    def search(
        self, method: Method, start: Layout | None, limits: Limits, without: Sequence[str] = ()
    ) -> Outcome:
        """`without` names parts of the solver to leave out, for an ablation."""
        without = ["brackets"] if isinstance(method, Brief) else list(without)
        try:
            outcome = self.data.native.solve(start, without, limits)
        except NoLayoutError:
            raise NoLayoutError(why_no_layout(self.data, limits.time_limit is not None)) from None
        return outcome._replace(layout=outcome.layout.reshape(-1, 4))

    def methods_for_alternatives(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        return [(Brief(), 10 + 6 * count)]

    def far_apart(self, first: Layout, second: Layout) -> Mask:
        """Two places are far apart if neither rectangle holds the other's centre."""
        apart = np.abs(centres(first) - centres(second))
        is_far: Mask = (apart - np.maximum(first, second)[:, 2:] / 2).max(axis=1) > 0
        return is_far

    def images(self, layout: Layout, other: Layout) -> Iterator[Layout]:
        sides = np.array([self.data.hall.width, self.data.hall.depth])
        # Only in a square hall can x and y be exchanged.
        for turned in [layout, layout[:, [1, 0, 3, 2]]] if sides[0] == sides[1] else [layout]:
            for flips in ([0, 0], [1, 0], [0, 1], [1, 1]):
                lows = np.where(flips, sides - turned[:, :2] - turned[:, 2:], turned[:, :2])
                yield np.ascontiguousarray(np.c_[lows, turned[:, 2:]])

    def with_fewest_moves(self, layout: Layout, current: Layout, seconds: float | None) -> Layout:
        data = self.data
        images, most = self.equally_cheap_images(layout, current)
        candidates = [*map(data.native.with_fewest_moves, images), layout]
        return min(
            (x for x in candidates if data.cost(x) <= most),
            key=lambda x: (data.moved(x, current).sum(), np.abs(x - current).sum()),
        )
